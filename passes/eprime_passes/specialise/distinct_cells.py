"""A bound on an objective that reads one table at cells that must all differ."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.unrolled import AllDiffOp, ObjectiveOp, RequireOp
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.normal_form import collect
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.rewriting.sweep import check_unrolled
from eprime_passes.specialise.lookups import Lookup

_MOST_STEPS = 1_000_000


class BoundDistinctCells(Pattern[ObjectiveOp]):
    """minimise 3*d[x, y] + d[y, z], alldiff(x, y, z)  →  also hint(that >= 3*d1 + d2).

    Here d1 and d2 are the two least entries of d off its diagonal.
    """

    def __init__(self, module: ModuleOp) -> None:
        self._module = module

    def apply(self, op: ObjectiveOp, rewriter: PatternRewriter) -> None:
        sign = -1 if op.maximise.data else 1
        terms, coeffs, constant = collect([(sign, op.terms[0])])
        required = [each.condition.op for each in ops_of(self._module) if type(each) is RequireOp]
        groups = [set(each.args) for each in required if type(each) is AllDiffOp]
        group: set[Value] = max(groups, key=len, default=set())
        chosen: dict[tuple[Value, ...], tuple[int, Value]] = {}
        tables = set()
        for coeff, term in zip(coeffs, terms, strict=True):
            found = Lookup.of(term)
            if found and len(found.variables) == 2 and group.issuperset(found.variables):
                way = 1 if found.strides[0] > found.strides[1] else -1
                pair, strides = found.variables[::way], found.strides[::way]
                if pair not in chosen:
                    chosen[pair] = coeff, term
                    table = found._replace(variables=(), strides=strides)
                    tables.add((table, 1 if coeff > 0 else -1, pair[0].domain, pair[1].domain))
        if not 0 < sum(rows.size * columns.size for *_, rows, columns in tables) <= _MOST_STEPS:
            return
        cells: dict[tuple[int, int], int] = {}
        for table, way, rows, columns in tables:
            for cell in product(rows.values(), columns.values()):
                if cell[0] != cell[1]:
                    entry = way * table.at(*cell)
                    cells[cell] = min(entry, cells.get(cell, entry))
        weights = sorted((abs(coeff) for coeff, _ in chosen.values()), reverse=True)
        least = sum(map(int.__mul__, weights, sorted(cells.values()))) + constant
        others = set(zip(coeffs, terms, strict=True)).difference(chosen.values())
        least += sum(min(k * term.lo, k * term.hi) for k, term in others)
        builder = Builder.over(self._module).appending_for(op, rewriter)
        costs = Domain.interval(least, INFINITY)
        builder.hint(op.terms[0], costs if sign > 0 else costs.negate())


@dataclass(frozen=True)
class DistinctCellsPass(ModulePass):
    """Bound a sum of look-ups by pairs of variables that all differ, as in a facility layout.

    minimise Σ flow[i, j] * d[x[i], x[j]]  →  the same, and a hint that the sum is at least the
                                              heaviest flows times the least entries of d

    A linear relaxation does not see this bound. Keeps the solution set.
    """

    name = "unrolled-bound-distinct-cells"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        objectives = [each for each in ops_of(op) if type(each) is ObjectiveOp]
        apply_patterns(ctx, op, [BoundDistinctCells(op)], objectives)
