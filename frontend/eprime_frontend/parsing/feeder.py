"""Feeding tokens to lark's parser, and deciding which words are keywords where they stand."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from lark import Token, UnexpectedToken

from eprime_frontend.parsing.lexer import (
    CONTEXTUAL,
    END,
    EXPRESSION_STARTS,
    NESTING,
    STATEMENTS,
    SYNONYMS,
    token_at,
    tokens_from,
)
from eprime_frontend.parsing.numbers import scan_numbers
from eprime_frontend.parsing.tables import lark_parser
from eprime_frontend.syntax import Node

_STARTS_STATEMENT = {"HEADER", *STATEMENTS}


@cache
def _terminals() -> dict[str, str]:
    """lark's name for each kind of token that the grammar has."""
    kinds = ("HEADER", "ENUM", "TYPE", "NAME", "QUOTED", "NUMBER", "DECIMAL", "NUMBERS", END)
    declared = {kind: kind for kind in kinds}
    return declared | {each.pattern.value: each.name for each in lark_parser().terminals}


@lru_cache(maxsize=1)
def _types_in(text: str) -> set[str]:
    """The names that take ranges in round brackets, as `int` does."""
    is_function = "decimal" in text and re.search(r"\bletting\s+decimal\s*\(", text)
    types = set() if is_function else {"decimal"}
    declaration = r"\b(?:given|letting)\s+(\w+(?:\s*,\s*\w+)*)\s*(?:\bbe|=)?\s*new\s+type\s+enum"
    for names in re.findall(declaration, text) if "enum" in text else ():
        types.update(re.findall(r"\w+", names))
    return types


class Feeder:
    """One pass of the parser over a text, from `start` on. It stops at the first mistake.

    A clause is a statement, or one constraint of a `such that`. With `in_constraints`, the pass
    starts as if after those words. With `conditionals`, `if` may be a keyword.
    """

    def __init__(
        self, text: str, start: int, in_constraints: bool, conditionals: bool, max_depth: int
    ) -> None:
        self.text = text
        self.conditionals = conditionals
        self.max_depth = max_depth
        self.previous = Node("", "", (), start, start)
        """The last token that was accepted."""
        self.brackets: list[Node] = []
        """The brackets that are open."""
        self.statement = "such" if in_constraints else ""
        """The first word of the current statement."""
        self.clause_start = start
        self.clause_is_constraint = in_constraints
        self.is_too_deep = False
        self._count = 0
        self._types = _types_in(text)
        self._terminals = _terminals()
        self._parser = lark_parser().parse_interactive()
        for word in ("such", "that") if in_constraints else ():
            self._feed(Node(word, word, (), start, start))

    def feed_until(self, stop: int) -> Node | None:
        """Feed the tokens that start before `stop`. Returns the one that is refused, if any.

        One that is nested too deep is refused too, and sets `is_too_deep`.
        """
        while (token := self._next_token()).start < stop and token.kind != END:
            if not self._feed(token):
                return token
            kind = token.kind
            if kind in NESTING:
                if NESTING[kind] < 0:
                    self.brackets.pop()
                else:
                    self.brackets.append(token)
            elif kind in _STARTS_STATEMENT:
                self.statement = kind
                self.clause_start, self.clause_is_constraint = token.start, False
            elif kind == "that" or (kind == "," and not self.brackets and self._may_follow(END)):
                self.clause_start, self.clause_is_constraint = token.end, True
            self._count += 1
            if len(self.brackets) > self.max_depth or (not self._count % 1024 and self._is_deep()):
                self.is_too_deep = True
                return token
            self.previous = Node(kind, token.value, (), token.start, token.end)
        return None

    def _is_deep(self) -> bool:
        """Far past the limit, which the checker enforces exactly once a whole text is parsed."""
        stack = self._parser.parser_state.value_stack
        longest = max((each.depth for each in stack if isinstance(each, Node)), default=0)
        return len(stack) > 10 * self.max_depth + 100 or longest > 2 * self.max_depth + 100

    def finish(self) -> list[Node] | None:
        """The statements, unless the last one is incomplete."""
        try:
            statements: Node = self._parser.feed_eof()  # type: ignore[no-untyped-call]
        except UnexpectedToken:
            return None
        return statements.parts

    def acceptable(self) -> set[str]:
        """The kinds of token that may come next. This is exact, but too slow for every token."""
        names = self._parser.accepts()  # type: ignore[no-untyped-call]
        return {kind for kind, name in self._terminals.items() if name in names}

    def _may_follow(self, kind: str) -> bool:
        """By the tables alone, which is exact for names, and after a keyword or a comma."""
        return self._terminals[kind] in self._parser.choices()  # type: ignore[no-untyped-call]

    def _feed(self, node: Node) -> bool:
        if (name := self._terminals.get(node.kind)) is None:
            return False
        token = Token(name, "")
        token.value = node
        try:
            self._parser.feed_token(token)
        except UnexpectedToken:
            return False
        return True

    def _next_token(self) -> Node:
        offset = self.previous.end
        starts_literal = self.previous.kind == "[" and self._may_follow("NUMBERS")
        if starts_literal and (found := scan_numbers(self.text, offset)):
            return Node("NUMBERS", found[0], (), offset, found[1])
        token = token_at(self.text, offset)
        if token.kind != "NAME":
            return token
        if token.value in CONTEXTUAL and self._is_keyword(token):
            token.kind = SYNONYMS.get(token.value, token.value)
        elif token.value in self._types and token_at(self.text, token.end).kind == "(":
            token.kind = "TYPE"
        return token

    def _is_keyword(self, token: Node) -> bool:
        if token.value in ("matrix", "domain"):
            return self._may_follow(token.value)
        if token.value == "if":
            return self.conditionals and self._may_follow("if") and self._starts_condition(token)
        return not self._may_follow("NAME")

    def _starts_condition(self, word: Node) -> bool:
        """Whether an expression follows, and not the arguments of the function `if`."""
        first = token_at(self.text, word.end)
        if first.kind != "(":
            return first.kind in (*EXPRESSION_STARTS, "-", "{", "int", "bool")
        inside = tokens_from(self.text, first.start)
        next(inside)
        for token, depth in inside:
            if depth == 0 or (depth == 1 and token.kind == ","):
                return depth == 0
        return True
