"""The tabulation pass."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import reporter_of
from eprime_dialects.support.errors import UsageError
from eprime_passes.normalise.simplify import simplify
from eprime_passes.reformulate.tabulate.heuristics import (
    RemoveMark,
    TabulateDuplicateVariables,
    TabulateIdenticalScopes,
    TabulateLargeExpression,
    TabulateMarked,
    TabulateNested,
    TabulateWeakPropagation,
)
from eprime_passes.reformulate.tabulate.replacement import MARKED, Tabulator
from eprime_passes.reformulate.tabulate.search import MAX_ARITY
from eprime_passes.reformulate.tabulate.survey import Survey
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.patterns import apply_patterns
from eprime_passes.rewriting.sweep import check_unrolled, rebuild, remove_dead_ops

_ARITIES = {"all": MAX_ARITY, "light": 2, "none": 0}
_FREE_STEPS = 2_000_000
_STEPS_PER_OP = 300
_SAT_GROWTH = 2


@dataclass(frozen=True)
class TabulatePass(ModulePass):
    """Replace expressions by the tables of their solutions, which propagate fully.

    x, y : 1..3, require(x*y + x = 4)  →  require(table((x, y), [(1, 3), (2, 1)]))

    It takes what `make_table` marks, and what the `heuristics` select: "all", "light" (two
    variables at most) or "none". Marks are removed either way. A table's estimated SAT encoding
    may be twice the expression's under `for_sat`, and no larger under `sat_size_limit`.
    `diagnostics` reports each attempt. Keeps the solution set.
    """

    name = "unrolled-tabulate"
    heuristics: str = "all"
    for_sat: bool = False
    sat_size_limit: bool = False
    diagnostics: bool = False

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        if self.heuristics not in _ARITIES:
            raise UsageError(
                f"{self.name}: heuristics must be all, light or none, not '{self.heuristics}'"
            )
        changed = self._tabulate_marked(ctx, op)
        if self.heuristics != "none":
            changed |= self._tabulate_selected(ctx, op)
        if changed:
            simplify(op)

    def _tabulator(self, ctx: Context, module: ModuleOp, free_steps: int) -> Tabulator:
        ops = ops_of(module)
        growth = 1 if self.sat_size_limit else _SAT_GROWTH if self.for_sat else None
        say = reporter_of(ctx).say if self.diagnostics else None
        tabulator = Tabulator(Builder.after(module.body.block, ops), growth, say)
        tabulator.budget = free_steps + _STEPS_PER_OP * len(ops)
        return tabulator

    def _tabulate_marked(self, ctx: Context, module: ModuleOp) -> bool:
        marks = RemoveMark()
        if not apply_patterns(ctx, module, [marks]):
            return False
        tabulator = self._tabulator(ctx, module, 2 * MARKED.steps)
        heuristic = TabulateMarked(tabulator, marks.marked)
        apply_patterns(ctx, module, [heuristic])
        apply_patterns(ctx, module, [TabulateNested(tabulator, [heuristic])])
        rebuild(module, changed=[*marks.marked, *tabulator.changed])
        return True

    def _tabulate_selected(self, ctx: Context, module: ModuleOp) -> bool:
        tabulator = self._tabulator(ctx, module, _FREE_STEPS)
        survey = tabulator.survey = Survey(ops_of(module), _ARITIES[self.heuristics])
        tried: set[Value] = set()
        heuristics = [
            TabulateDuplicateVariables(tabulator, tried, survey),
            TabulateLargeExpression(tabulator, tried, survey),
            TabulateWeakPropagation(tabulator, tried, survey),
        ]
        changed = apply_patterns(ctx, module, [TabulateIdenticalScopes(tabulator, survey)])
        changed |= apply_patterns(ctx, module, heuristics)
        if apply_patterns(ctx, module, [TabulateNested(tabulator, heuristics)]):
            rebuild(module, changed=tabulator.changed)
            return True
        if changed:
            remove_dead_ops(module)
        return changed
