"""The factor encoding of overlapping tables (Likitvivatanavong, Xia and Yap, CP 2014)."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.blocks import ops_of, remove
from eprime_dialects.context import reporter_of
from eprime_dialects.domain import Domain
from eprime_dialects.matrix import Rows
from eprime_dialects.scalars import Value
from eprime_dialects.unrolled import RequireOp, TableOp
from eprime_passes.rewriting.editing import builder_after
from eprime_passes.rewriting.interner import Term, rank_of
from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops

_FREE_STEPS = 1_000_000
_STEPS_PER_COLUMN = 200
_STEPS_PER_CELL = 4


class _Projection(NamedTuple):
    rows: Rows
    columns: tuple[int, ...]


class _Encoder:
    """Tables with the same rows, overlapping in the same way, go on sharing their rows."""

    def __init__(self, tables: Sequence[TableOp]) -> None:
        self.tables = tables
        self.holders: defaultdict[Value, set[int]] = defaultdict(set)
        for number, table in enumerate(tables):
            for arg in table.args:
                self.holders[arg].add(number)
        distinct = {table.rows.data: len(table.args) for table in tables}
        self.steps = _FREE_STEPS + _STEPS_PER_COLUMN * sum(len(table.args) for table in tables)
        self.steps += _STEPS_PER_CELL * sum(len(rows) * width for rows, width in distinct.items())
        self._common: dict[frozenset[_Projection], Rows] = {}
        self._extended: dict[Any, Rows] = {}

    def overlaps(self) -> Iterator[tuple[list[Value], list[int]]]:
        """Each set of two or more operands where two scopes meet, and all tables that have it."""
        seen: set[frozenset[Value]] = set()
        for number, table in enumerate(self.tables):
            scope = frozenset(table.args)
            met = Counter([other for arg in scope for other in self.holders[arg] if other > number])
            self.steps -= sum(len(self.holders[arg]) for arg in scope)
            for other in sorted(other for other, shared in met.items() if shared > 1):
                common = scope.intersection(self.tables[other].args)
                if self.steps < 0:
                    return
                if common not in seen:
                    seen.add(common)
                    holders = set.intersection(*[self.holders[arg] for arg in common])
                    yield sorted(common, key=rank_of), sorted(holders)
            if self.steps < 0:
                return

    def common_rows(self, projections: Sequence[_Projection]) -> Rows:
        key = frozenset(projections)
        if key not in self._common:
            found = [set(map(itemgetter(*columns), rows)) for rows, columns in key]
            self._common[key] = Rows(sorted(set.intersection(*found)))
            self.steps -= sum(len(rows) for rows, _ in key)
        return self._common[key]

    def extended(self, rows: Rows, factors: tuple[_Projection, ...]) -> Rows:
        """Add the position of each row's projection in each factor; drop the rows without one."""
        if (rows, factors) not in self._extended:
            added = []
            for common, columns in factors:
                positions = {projection: at for at, projection in enumerate(common)}
                added.append(map(positions.get, map(itemgetter(*columns), rows)))
            longer = [row + new for row, new in zip(rows, zip(*added, strict=True), strict=True)]
            self._extended[rows, factors] = Rows([row for row in longer if None not in row])
        return self._extended[rows, factors]


@dataclass(frozen=True)
class FactorEncodingPass(ModulePass):
    """Give top-level tables that share several variables a column that numbers their values.

    require(table(x, y, a)), require(table(x, y, b))
    →  require(table(x, y, a, f)), require(table(x, y, b, f))

    f numbers the pairs (x, y) that both tables allow, so propagating each table makes them
    pairwise consistent. Keeps the solution set.
    """

    name = "unrolled-factor-encoding"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        ops = ops_of(op)
        constraints = [c for c in ops if type(c) is RequireOp and type(c.args[0].op) is TableOp]
        if len(constraints) < 2:
            return
        tables: list[Any] = [constraint.args[0].op for constraint in constraints]
        builder, encoder = builder_after(op, ops), _Encoder(tables)
        added: defaultdict[int, list[tuple[Term, _Projection]]] = defaultdict(list)
        for shared, holders in encoder.overlaps():
            projections = [
                _Projection(tables[n].rows.data, tuple(map(tables[n].args.index, shared)))
                for n in holders
            ]
            common = encoder.common_rows(projections)
            builder.location = constraints[holders[0]].location
            factor = builder.variable(Domain.interval(0, len(common) - 1)) if common[1:] else 0
            for number, (_, columns) in zip(holders, projections, strict=True):
                added[number].append((factor, _Projection(common, columns)))
            reporter_of(ctx).fired["FactorVariable"] += 1
        for number, factors in sorted(added.items()):
            table, constraint = tables[number], constraints[number]
            rows = encoder.extended(table.rows.data, tuple([each for _, each in factors]))
            builder.location = constraint.location
            longer = builder.table([*table.args, *[factor for factor, _ in factors]], rows)
            builder.require(longer, constraint.origin.data)
            remove(constraint)
        if added:
            remove_dead_ops(op)
