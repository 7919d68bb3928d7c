"""`--profile`: what each source line costs."""

from __future__ import annotations

import sys
from collections import Counter, defaultdict

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Attribute
from xdsl.passes import ModulePass

from eprime.commands.common.session import Session
from eprime_dialects.blocks import ops_of
from eprime_dialects.errors import Position, position_of

_COLUMNS = ("constraints", "variables", "clauses")
_ITEMS_PER_SECOND = 100_000
"""Weighs time against size when lines are ranked: about what the compiler makes in a second."""


class Profile:
    """A callback for the driver. Each count comes from the last IR that has such things."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.counts: dict[str, Counter[Position]] = {}

    def __call__(self, ran: ModulePass | None, module: ModuleOp, due: ModulePass | None) -> None:
        if ran is None:
            return
        if ran.name == "eprime-unroll":
            self._count("constraints", module, "unrolled.require")
        if ran.name == "eprime-unroll" or due is None or due.name == "flat-to-sat":
            self._count("variables", module, "unrolled.var", "flat.var")
        if due is None:
            self._count("clauses", module, "sat.clauses")

    def _count(self, column: str, module: ModuleOp, *names: str) -> None:
        locations: dict[int, Attribute] = {}
        totals: Counter[int] = Counter()
        for op in ops_of(module):
            if op.name in names:
                locations[id(op.location)] = op.location
                totals[id(op.location)] += op.literals.data.count(0) if column == "clauses" else 1
        if totals:
            self.counts[column] = Counter()
            for key, total in totals.items():
                self.counts[column][_line_of(position_of(locations[key]))] += total

    def show(self) -> None:
        seconds: dict[Position, float] = defaultdict(float)
        for position, spent in self.session.reporter.unroll_seconds.items():
            seconds[_line_of(position)] += spent
        columns = [column for column in _COLUMNS if column in self.counts]
        sizes = {
            line: [self.counts[column][line] for column in columns]
            for line in [*seconds, *(line for counts in self.counts.values() for line in counts)]
        }
        lines = [line for line in sizes if any(sizes[line]) or seconds[line] >= 0.001]
        lines.sort(key=lambda line: -sum(sizes[line]) - seconds[line] * _ITEMS_PER_SECOND)
        if self.session.options.json:
            rows = [
                {"file": line.file, "line": line.line, "seconds": round(seconds[line], 6)}
                | dict(zip(columns, sizes[line], strict=True))
                for line in lines
            ]
            self.session.write_json(type="profile", lines=rows)
            return
        table = ["  Line" + "".join(f"{c.title():>13}" for c in columns) + "  Unrolling  Source"]
        for line in lines:
            figures = "".join(f"{size:13,}" for size in sizes[line])
            source = self.session.source_line(line)[:70] if line.line else "(made by eprime)"
            table.append(f"{line.line or '':6}{figures}{seconds[line]:9.3f} s  {source}")
        self.session.write("\n".join(table) + "\n", sys.stderr)


def _line_of(position: Position | None) -> Position:
    return Position(position.file, position.line, 1) if position else Position("", 0, 0)
