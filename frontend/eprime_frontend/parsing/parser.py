"""Parsing a whole text. After a mistake, it goes on at the next statement or constraint."""

from __future__ import annotations

import re
from itertools import pairwise

from eprime_dialects.semantics.notation import RESERVED
from eprime_frontend.error_list import ErrorList
from eprime_frontend.parsing.feeder import Feeder
from eprime_frontend.parsing.lexer import (
    END,
    EXPRESSION_STARTS,
    STATEMENTS,
    starts_line,
    token_at,
    tokens_from,
)
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node

_MORE_NAMES = r"\s*\w+\s*(?:,\s*\w+\s*){0,9}:"


def parse(locator: Locator, errors: ErrorList, max_depth: int, *, is_model: bool) -> list[Node]:
    """The statements of a model or a parameter file.

    Text with a mistake becomes a `broken` statement. Its value is its first token, and its parts
    are its other tokens. The constraints after it get a `such` statement of their own.
    """
    text = locator.source.text
    conditionals = "then" in text and re.search(r"\bthen\b", text) is not None
    if conditionals:
        # `if`, `then` and `else` are ordinary names in any text that can be read that way.
        plain = Feeder(text, 0, False, False, max_depth)
        if not plain.feed_until(len(text)) and (statements := plain.finish()) is not None:
            return statements
    return _Parser(locator, errors, max_depth, is_model, conditionals).parse()


class _Parser:
    def __init__(
        self,
        locator: Locator,
        errors: ErrorList,
        max_depth: int,
        is_model: bool,
        conditionals: bool,
    ) -> None:
        self.locator = locator
        self.errors = errors
        self.max_depth = max_depth
        self.is_model = is_model
        self.conditionals = conditionals
        self.text = locator.source.text
        """Stray text that has been reported, such as a foreign comment, is blanked out here."""
        self.statements: list[Node] = []

    def parse(self) -> list[Node]:
        start, in_constraints = 0, False
        while not self.errors.is_full:
            feeder = self._feeder(start, in_constraints)
            refused = feeder.feed_until(len(self.text))
            if refused is None and (rest := feeder.finish()) is not None:
                return self.statements + rest
            if refused and feeder.is_too_deep:
                raise self.locator.too_deep(refused.start, self.max_depth)
            self._keep(start, in_constraints, feeder.clause_start)
            token = refused or token_at(self.text, feeder.previous.end)
            start, in_constraints = self._recover(feeder, token)
        return self.statements

    def _feeder(self, start: int, in_constraints: bool) -> Feeder:
        return Feeder(self.text, start, in_constraints, self.conditionals, self.max_depth)

    def _keep(self, start: int, in_constraints: bool, stop: int) -> None:
        """Parse again some clauses that are known to be right, to get their tree."""
        feeder = self._feeder(start, in_constraints)
        feeder.feed_until(stop)
        self.statements += feeder.finish() or []

    def _recover(self, failed: Feeder, token: Node) -> tuple[int, bool]:
        """Report the mistake. Returns where to go on, and whether among constraints."""
        from eprime_frontend.parsing.syntax_errors import Mistake

        start, in_constraints = failed.clause_start, failed.clause_is_constraint
        # The reductions made for this token hide what else could have stood here, so start again.
        before = self._feeder(start, in_constraints)
        before.feed_until(token.start)
        before.previous = failed.previous  # It is in the clause before, if `token` starts one.
        mistake = Mistake(self.locator, before, token, self.is_model)
        self.errors.add(mistake.error())
        if stray := mistake.stray_text():
            low, high = stray
            self.text = self.text[:low] + " " * (high - low) + self.text[high:]
            return start, in_constraints
        follows_statement = mistake.accepts(END) and not in_constraints
        if follows_statement and token.kind == "NAME" and starts_line(self.text, token.start):
            self._keep(start, False, token.start)
            start = token.start
        return self._skip(start, in_constraints, token.end if mistake.is_keyword else token.start)

    def _skip(self, start: int, in_constraints: bool, mistake_at: int) -> tuple[int, bool]:
        skipped: list[Node] = []
        resume = len(self.text), False
        for (token, depth), (following, _) in pairwise(tokens_from(self.text, start)):
            is_past = token.start >= mistake_at
            is_inner = token.kind == "where" and depth and not starts_line(self.text, token.start)
            may_resume = is_past and (skipped or in_constraints) and not is_inner
            if may_resume and self._starts_statement(token, following):
                resume = token.start, False
                break
            skipped.append(token)
            if is_past and in_constraints and token.kind == "," and not depth:
                if re.compile(_MORE_NAMES).match(self.text, token.end):  # a misspelt `sum i, j : D`
                    continue
                resume = token.end, True
                break
        if skipped:
            first = skipped[0]
            self.statements.append(Node("broken", first, skipped[1:], first.start, skipped[-1].end))
        return resume

    def _starts_statement(self, token: Node, following: Node) -> bool:
        if token.value not in STATEMENTS or following.kind not in (*EXPRESSION_STARTS, "that", "-"):
            return False
        is_plain = following.kind == "NAME" and starts_line(self.text, token.start)
        return token.value in RESERVED or is_plain
