"""Listing the solutions of a normal form, within limits that are counted and never timed."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence, Sized
from math import prod
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.matrix import Rows
from eprime_passes.reformulate.tabulate.form import Form
from eprime_passes.reformulate.tabulate.program import Program

MAX_ARITY = 20
"""Python nests no more loops than this."""
_STEPS_PER_NODE = 60
_STEPS_PER_CHARACTER_COMPILED = 10
_STEPS_PER_CELL = 4
"""A table costs time to write out, too."""
_FIRST_CHECK = 100
"""Progress is first checked after this fraction of the steps."""
_UNEVENNESS = 3
"""Solutions may be this many times denser at the start of a search than over all of it."""


class Limits(NamedTuple):
    rows: int
    steps: int
    """A step is about one operand evaluated once."""


class Table(NamedTuple):
    order: list[int]
    """The `var` node of each column."""
    rows: Rows


class _GiveUpError(Exception):
    """Its argument is the reason."""


class _Progress:
    """Stops a search that has passed its limits, or is going to at its present rate."""

    def __init__(self, domains: list[Sequence[int]], rows: Sized, limits: Limits) -> None:
        self.domains, self.rows, self.limits = domains, rows, limits
        self.steps = 0

    def __call__(self, steps: int, assigned: tuple[int, ...]) -> int:
        self.steps = steps
        if len(self.rows) > self.limits.rows:
            raise _GiveUpError("too many tuples")
        if steps > self.limits.steps:
            raise _GiveUpError("too much search")
        if assigned:
            # The assignment, read as a mixed-radix number, is the part of the space left behind.
            behind, space = 0, 1
            for values, value in zip(self.domains, assigned, strict=False):
                behind = behind * len(values) + bisect_left(values, value)
                space *= len(values)
            if steps * space > self.limits.steps * (behind + 1):
                raise _GiveUpError("too little progress")
            if len(self.rows) * space > _UNEVENNESS * self.limits.rows * (behind + 1):
                raise _GiveUpError("heading for too many tuples")
        return steps + self.limits.steps // _FIRST_CHECK


class Searcher:
    """Remembers tables and failures by normal form, and compiled code by its text."""

    def __init__(self) -> None:
        self.steps = 0
        """The work done so far."""
        self._outcomes: dict[tuple[Hashable, int], Table | str] = {}
        self._functions: dict[str, Callable[..., int]] = {}
        self._tables: dict[Rows, Rows] = {}

    def solve(self, form: Form, limits: Limits, may_search: bool) -> tuple[Table | str, bool]:
        """The table or the reason why there is none, and whether that was known already."""
        key = (form.key, limits.rows)
        outcome = self._outcomes.get(key)
        if outcome is not None:
            return outcome, True
        if not may_search:
            return "the work allowed for this instance is spent", False
        outcome = self._outcomes[key] = self._search(form, limits)
        return outcome, False

    def _search(self, form: Form, limits: Limits) -> Table | str:
        sizes = [node.domain.size for node in form.nodes if type(node.op) is unrolled.VarOp]
        if not 0 < len(sizes) <= MAX_ARITY:
            return "too many variables" if sizes else "no variables"
        if max(sizes) > limits.steps // _FIRST_CHECK:
            return "a domain is too large"
        if form.is_function and prod(sizes) > limits.rows:
            return "too many tuples"
        program = Program(form)
        self.steps += sum(sizes) + _STEPS_PER_NODE * len(form.nodes)
        rows: list[tuple[int, ...]] = []
        progress = _Progress([form.nodes[at].domain.values() for at in program.order], rows, limits)
        try:
            self.steps += self._compiled(program)(program.constants, rows.append, progress)
        except _GiveUpError as reason:
            self.steps += progress.steps
            return str(reason)
        if len(rows) > limits.rows:
            return "too many tuples"
        self.steps += _STEPS_PER_CELL * len(rows) * len(sizes)
        table = Rows(rows)
        return Table(program.order, self._tables.setdefault(table, table))

    def _compiled(self, program: Program) -> Callable[..., int]:
        function = self._functions.get(program.source)
        if function is None:
            namespace: dict[str, Callable[..., int]] = {}
            exec(compile(program.source, "<tabulation>", "exec"), namespace)
            function = self._functions[program.source] = namespace["search"]
            self.steps += _STEPS_PER_CHARACTER_COMPILED * len(program.source)
        return function
