"""The factor encoding of overlapping tables (Likitvivatanavong, Xia and Yap, CP 2014)."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.unrolled import RequireOp, TableOp
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, rank_of
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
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
            for arg in table.items:
                self.holders[arg].add(number)
        distinct = {table.rows.data: len(table.items) for table in tables}
        self.steps = _FREE_STEPS + _STEPS_PER_COLUMN * sum(len(table.items) for table in tables)
        self.steps += _STEPS_PER_CELL * sum(len(rows) * width for rows, width in distinct.items())
        self._common: dict[frozenset[_Projection], Rows] = {}
        self._extended: dict[tuple[Rows, tuple[_Projection, ...]], Rows] = {}

    def overlaps(self) -> Iterator[tuple[list[Value], list[int]]]:
        """Each set of two or more operands where two scopes meet, and all tables that have it."""
        seen: set[frozenset[Value]] = set()
        for number, table in enumerate(self.tables):
            scope = frozenset(table.items)
            met = Counter([other for arg in scope for other in self.holders[arg] if other > number])
            self.steps -= sum(len(self.holders[arg]) for arg in scope)
            for other in sorted(other for other, shared in met.items() if shared > 1):
                common = scope.intersection(self.tables[other].items)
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


class _Factor(NamedTuple):
    number: int
    """Tables with the same number share the factor's variable."""
    projection: _Projection


class AddFactorColumns(Pattern[RequireOp]):
    """require(table(x, y, a))  →  require(table(x, y, a, f)), where f numbers the pairs (x, y)."""

    def __init__(self, builder: Builder, tables: dict[RequireOp, TableOp]) -> None:
        self.builder = builder
        self._tables = tables
        self._encoder = _Encoder(listed := list(tables.values()))
        self._variables: dict[int, Term] = {}
        factors: list[list[_Factor]] = [[] for _ in listed]
        for number, (shared, holders) in enumerate(self._encoder.overlaps()):
            projections = [
                _Projection(listed[at].rows.data, tuple(map(listed[at].items.index, shared)))
                for at in holders
            ]
            common = self._encoder.common_rows(projections)
            for at, (_, columns) in zip(holders, projections, strict=True):
                factors[at].append(_Factor(number, _Projection(common, columns)))
        self._factors = dict(zip(tables, factors, strict=True))

    def apply(self, op: RequireOp, rewriter: PatternRewriter) -> None:
        if factors := self._factors.get(op):
            builder, table = self.builder.appending_for(op, rewriter), self._tables[op]
            rows = self._encoder.extended(table.rows.data, tuple(f.projection for f in factors))
            longer = builder.table([*table.items, *map(self._variable, factors)], rows)
            builder.require(longer, op.origin.data)
            rewriter.erase(op)

    def _variable(self, factor: _Factor) -> Term:
        if factor.number not in self._variables:
            last = len(factor.projection.rows) - 1
            variable = self.builder.variable(Domain.interval(0, last)) if last > 0 else 0
            self._variables[factor.number] = variable
        return self._variables[factor.number]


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
        tables = {
            each: table
            for each in ops
            if type(each) is RequireOp and type(table := each.condition.op) is TableOp
        }
        if len(tables) < 2:
            return
        if apply_patterns(
            ctx, op, [AddFactorColumns(Builder.after(op.body.block, ops), tables)], tables
        ):
            remove_dead_ops(op)
