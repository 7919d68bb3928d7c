"""What each source line costs."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Attribute
from xdsl.passes import ModulePass

from eprime.analysis.source_lines import source_line
from eprime.compile.driver import Driver
from eprime_dialects import sat
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import Position, position_of

COLUMNS = ("constraints", "variables", "clauses")
_ITEMS_PER_SECOND = 100_000
"""Weighs time against size when lines are ranked: about what the compiler makes in a second."""


class LineCost(NamedTuple):
    """Line 0 stands for what eprime made of its own. A count is None if no IR had such things."""

    file: str
    line: int
    source: str
    seconds: float
    """The time to unroll it."""
    constraints: int | None
    variables: int | None
    clauses: int | None


class Profiler:
    """A callback for the driver. Each count comes from the last IR that has such things."""

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.counts: dict[str, Counter[Position]] = {}

    def __call__(
        self, ran: ModulePass | None, module: ModuleOp, following: ModulePass | None
    ) -> None:
        if ran is None:
            return
        if ran.name == "eprime-unroll":
            self._count("constraints", module, "unrolled.require")
        if ran.name == "eprime-unroll" or following is None or following.name == "flat-to-sat":
            self._count("variables", module, "unrolled.var", "flat.var")
        if following is None:
            self._count("clauses", module, "sat.clauses")

    def _count(self, column: str, module: ModuleOp, *names: str) -> None:
        locations: dict[int, Attribute] = {}
        totals: Counter[int] = Counter()
        for op in ops_of(module):
            if op.name in names:
                locations[id(op.location)] = op.location
                totals[id(op.location)] += (
                    op.literals.data.count(0) if isinstance(op, sat.ClausesOp) else 1
                )
        if totals:
            self.counts[column] = Counter()
            for key, total in totals.items():
                self.counts[column][_line_of(position_of(locations[key]))] += total

    def costs(self) -> list[LineCost]:
        """The dearest line first."""
        seconds: dict[Position, float] = defaultdict(float)
        for position, spent in self.driver.reporter.unroll_seconds.items():
            seconds[_line_of(position)] += spent
        columns = [self.counts.get(column) for column in COLUMNS]
        ranked = []
        for line in dict.fromkeys(
            [*seconds, *(line for counts in columns for line in counts or ())]
        ):
            sizes = [None if counts is None else counts[line] for counts in columns]
            if any(sizes) or seconds[line] >= 0.001:
                text = source_line(self.driver, line)
                cost = LineCost(line.file, line.line, text, round(seconds[line], 6), *sizes)
                ranked.append((sum(filter(None, sizes)) + cost.seconds * _ITEMS_PER_SECOND, cost))
        return [cost for _, cost in sorted(ranked, key=lambda pair: -pair[0])]


def _line_of(position: Position | None) -> Position:
    return Position(position.file, position.line, 1) if position else Position("", 0, 0)
