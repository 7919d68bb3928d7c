"""Running the LALR tables that lark makes of grammar.lark."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from eprime_dialects.errors import ModelError
from eprime_frontend.lexer import CONTEXTUAL, END, RESERVED, SYNONYMS, TOKEN, scan_numbers
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node, TreeBuilder
from eprime_frontend.tables import LAST_STATE, RULES, STATES

MAX_DEPTH = 2000
_NESTING = {"(": 1, "[": 1, "{": 1, ")": -1, "]": -1, "}": -1}


class Parser:
    """With `stop`, parsing ends before the token at that offset."""

    def __init__(self, locator: Locator, max_depth: int = MAX_DEPTH, stop: int = -1) -> None:
        self.locator = locator
        self.max_depth = max_depth
        self.stop = stop
        self.states = [0]
        self.nodes: list[Node] = []
        self.previous = Node("")
        """The last token that was accepted."""

    def parse(self) -> list[Node]:
        """The statements of a model or a parameter file."""
        builder = TreeBuilder(self.locator)
        rules: list[tuple[str, int, Any]] = [
            (symbol, size, name and getattr(builder, name)) for symbol, size, name in RULES
        ]
        states, nodes = self.states, self.nodes
        depth = 0
        while True:
            token = self._next_token()
            kind = token.kind
            if token.start == self.stop:
                return []
            row = STATES[states[-1]]
            while (action := row.get(kind) or row.get("", 0)) < 0:
                symbol, size, build = rules[~action]
                if size == 1 and not build:  # Most reductions only climb a level of precedence.
                    states[-1] = state = STATES[states[-2]][symbol]
                else:
                    state = self._reduce(symbol, size, build)
                row = STATES[state]
            if not action:
                if kind == END and states[-1] == LAST_STATE:
                    return nodes[0].parts
                raise self._syntax_error(token)
            states.append(action)
            nodes.append(token)
            self.previous = token
            depth += _NESTING.get(kind, 0)
            if depth > self.max_depth:
                raise self.locator.too_deep(token.start, self.max_depth)

    def _reduce(self, symbol: str, size: int, build: Callable[..., Node]) -> int:
        states, nodes = self.states, self.nodes
        if size:
            start, end = nodes[-size].start, nodes[-1].end
            node = build(*nodes[-size:])
            node.start, node.end = start, end
            del states[-size:], nodes[-size:]
        else:
            node = build()
            node.start = node.end = self.previous.end
        nodes.append(node)
        states.append(state := STATES[states[-1]][symbol])
        return state

    def _syntax_error(self, token: Node) -> ModelError:
        from eprime_frontend.syntax_errors import Mistake

        # The reductions made for this token hide what else could have stood here, so start again.
        before = Parser(self.locator, self.max_depth, token.start)
        before.parse()
        return Mistake(self.locator, before.nodes, before.previous, token, before.accepts).error()

    def accepts(self, kind: str) -> bool:
        """Whether a token of this kind may come next."""
        height, pushed = len(self.states), list[int]()
        while True:
            state = pushed[-1] if pushed else self.states[height - 1]
            action = STATES[state].get(kind) or STATES[state].get("", 0)
            if action >= 0:
                return action > 0 or (kind == END and state == LAST_STATE)
            symbol, size, _ = RULES[~action]
            height -= max(size - len(pushed), 0)
            del pushed[max(len(pushed) - size, 0) :]
            pushed.append(STATES[pushed[-1] if pushed else self.states[height - 1]][symbol])

    def _next_token(self) -> Node:
        text, offset = self.locator.source.text, self.previous.end
        if "NUMBERS" in STATES[self.states[-1]] and (found := scan_numbers(text, offset)):
            return Node("NUMBERS", found[0], (), offset, found[1])
        match = TOKEN.match(text, offset)
        assert match and match.lastgroup
        kind = group = match.lastgroup
        word = match[group]
        if group == "SYMBOL":
            kind = ":`" if word[0] == ":" and word[-1] == "`" else SYNONYMS.get(word, word)
        elif word in RESERVED or (word in CONTEXTUAL and self._is_keyword(word)):
            kind = SYNONYMS.get(word, word)
        elif group == "END":
            return Node(END, "", (), offset, offset)
        return Node(kind, word, (), match.start(group), match.end())

    def _is_keyword(self, word: str) -> bool:
        if word in ("matrix", "domain"):
            return self.accepts(word)
        return not self.accepts("NAME")
