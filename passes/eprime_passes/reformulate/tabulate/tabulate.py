"""Tabulation: the heuristics of Akgün et al. (CP 2018) and TabID, as rewrite patterns."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import unrolled
from eprime_dialects.blocks import ops_of
from eprime_dialects.context import reporter_of
from eprime_dialects.errors import UsageError
from eprime_dialects.scalars import Value
from eprime_passes.normalise.simplify import simplify
from eprime_passes.reformulate.tabulate.replacement import MARKED, NESTED, TOP_LEVEL, Tabulator
from eprime_passes.reformulate.tabulate.search import MAX_ARITY, Limits
from eprime_passes.reformulate.tabulate.survey import Facts, Survey
from eprime_passes.rewriting.editing import builder_after
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.rewriting.sweep import check_unrolled, rebuild, remove_dead_ops

_ARITIES = {"all": MAX_ARITY, "light": 2, "none": 0}
_FREE_STEPS = 2_000_000
_STEPS_PER_OP = 300
_SAT_GROWTH = 2
_NODES_PER_VARIABLE = 5


class RemoveMark(Pattern):
    """make_table(c)  →  c, noting that c is marked."""

    MATCHES = (unrolled.MakeTableOp,)

    def __init__(self) -> None:
        self.marked: set[Value] = set()

    def match_and_rewrite(self, op: Any, rewriter: PatternRewriter, /) -> None:
        self.marked.add(op.args[0])
        rewriter.replace(op, (), op.args)


class Heuristic(Pattern):
    """require(c)  →  require(table(the variables of c, its solutions)), if it `selects` c."""

    MATCHES = (unrolled.RequireOp,)
    WHY: ClassVar[str]
    LIMITS: ClassVar[Limits] = TOP_LEVEL
    NESTED_LIMITS: ClassVar[Limits] = NESTED

    def __init__(self, tabulator: Tabulator, tried: set[Value]) -> None:
        self.tabulator = tabulator
        self.tried = tried

    @abstractmethod
    def selects(self, value: Value) -> bool: ...

    def match_and_rewrite(self, op: Any, rewriter: PatternRewriter, /) -> None:
        value = op.args[0]
        if value not in self.tried and self.selects(value) and not self.tabulator.is_exhausted:
            self.tried.add(value)
            self.tabulator.replace_constraints([op], self.WHY, self.LIMITS, rewriter)


class TabulateMarked(Heuristic):
    """The modeller asked for it."""

    WHY = "makeTable"
    LIMITS = NESTED_LIMITS = MARKED

    def __init__(self, tabulator: Tabulator, marked: set[Value]) -> None:
        super().__init__(tabulator, set())
        self.marked = marked

    def selects(self, value: Value) -> bool:
        return value in self.marked


class SurveyHeuristic(Heuristic):
    def __init__(self, tabulator: Tabulator, tried: set[Value], survey: Survey) -> None:
        super().__init__(tabulator, tried)
        self.survey = survey

    @abstractmethod
    def holds_for(self, facts: Facts) -> bool: ...

    def selects(self, value: Value) -> bool:
        facts = self.survey.facts.get(value)
        return facts is not None and self.holds_for(facts)


class TabulateDuplicateVariables(SurveyHeuristic):
    """A variable occurs twice, and propagators would treat it as two."""

    WHY = "duplicate variables"

    def holds_for(self, facts: Facts) -> bool:
        return facts.occurrences > len(facts.scope)


class TabulateLargeExpression(SurveyHeuristic):
    """One table is cheaper than the many auxiliary variables of a large tree."""

    WHY = "large expression"

    def holds_for(self, facts: Facts) -> bool:
        return facts.size > _NODES_PER_VARIABLE * len(facts.scope) > 0


class TabulateWeakPropagation(SurveyHeuristic):
    """It propagates weakly, and shares a variable with a constraint that propagates well."""

    WHY = "weak propagation"

    def holds_for(self, facts: Facts) -> bool:
        return (
            not facts.is_strong
            and len(facts.scope) > 1
            and not facts.scope.isdisjoint(self.survey.strongly_held)
        )


class TabulateIdenticalScopes(Pattern):
    """require(c), require(d), on the same variables  →  one table for c and d."""

    MATCHES = (unrolled.RequireOp,)

    def __init__(self, tabulator: Tabulator, survey: Survey) -> None:
        self.tabulator = tabulator
        self.groups = {group[-1]: group for group in survey.by_scope.values() if len(group) > 1}

    def match_and_rewrite(self, op: Any, rewriter: PatternRewriter, /) -> None:
        if op in self.groups and not self.tabulator.is_exhausted:
            group = self.groups[op]
            self.tabulator.replace_constraints(group, "identical scopes", TOP_LEVEL, rewriter)


class TabulateNested(Pattern):
    """The outermost parts of a statement that a heuristic selects: a Boolean one becomes a
    nested table; an integer e becomes a new variable v, with require(table for e = v)."""

    MATCHES = (unrolled.RequireOp, unrolled.ObjectiveOp)

    def __init__(self, tabulator: Tabulator, heuristics: Sequence[Heuristic]) -> None:
        self.tabulator = tabulator
        self.heuristics = heuristics
        self.visited: set[Value] = set()

    def match_and_rewrite(self, op: Any, rewriter: PatternRewriter, /) -> None:
        pending = list(op.args[0].op.args if type(op) is unrolled.RequireOp else op.args)
        while pending and not self.tabulator.is_exhausted:
            value = pending.pop()
            if value.op.args and value not in self.visited:
                self.visited.add(value)
                if not self._replace(value, rewriter):
                    pending += value.op.args

    def _replace(self, value: Value, rewriter: PatternRewriter) -> bool:
        # A sum is no cheaper as a table, and the comparisons that use it would lose sight of it.
        if type(value.op) is not unrolled.SumOp:
            for heuristic in self.heuristics:
                if heuristic.selects(value):
                    why, limits = heuristic.WHY, heuristic.NESTED_LIMITS
                    return self.tabulator.replace_nested(value, why, limits, rewriter)
        return False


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
        tabulator = Tabulator(builder_after(module, ops), growth, say)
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
