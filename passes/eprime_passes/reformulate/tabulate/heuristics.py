"""What to tabulate: the heuristics of Akgün et al. (CP 2018) and TabID, as rules."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import MakeTableOp, ObjectiveOp, RequireOp, SumOp
from eprime_passes.reformulate.tabulate.replacement import MARKED, NESTED, TOP_LEVEL, Tabulator
from eprime_passes.reformulate.tabulate.search import Limits
from eprime_passes.reformulate.tabulate.survey import Facts, Survey
from eprime_passes.rewriting.patterns import Pattern

_NODES_PER_VARIABLE = 5


class RemoveMark(Pattern[MakeTableOp]):
    """make_table(c)  →  c, noting that c is marked."""

    def __init__(self) -> None:
        self.marked: set[Value] = set()

    def apply(self, op: MakeTableOp, rewriter: PatternRewriter) -> None:
        self.marked.add(op.operand)
        rewriter.replace(op, (), (op.operand,))


class Heuristic(Pattern[RequireOp]):
    """require(c)  →  require(table(the variables of c, its solutions)), if it `selects` c."""

    WHY: ClassVar[str]
    LIMITS: ClassVar[Limits] = TOP_LEVEL
    NESTED_LIMITS: ClassVar[Limits] = NESTED

    def __init__(self, tabulator: Tabulator, tried: set[Value]) -> None:
        self.tabulator = tabulator
        self.tried = tried

    @abstractmethod
    def selects(self, value: Value) -> bool: ...

    def apply(self, op: RequireOp, rewriter: PatternRewriter) -> None:
        value = op.condition
        if value not in self.tried and self.selects(value) and not self.tabulator.is_exhausted:
            self.tried.add(value)
            self.tabulator.replace_constraints([op], self.WHY, self.LIMITS, rewriter)


class TabulateMarked(Heuristic):
    """require(make_table(c))  →  require(table(...)): the modeller asked for it."""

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
    """require(x*y + x = z)  →  require(table(x, y, z)): propagators would take x as two."""

    WHY = "duplicate variables"

    def holds_for(self, facts: Facts) -> bool:
        return facts.occurrences > len(facts.scope)


class TabulateLargeExpression(SurveyHeuristic):
    """require(a large tree on few variables)  →  require(table(...)), with no auxiliaries."""

    WHY = "large expression"

    def holds_for(self, facts: Facts) -> bool:
        return facts.size > _NODES_PER_VARIABLE * len(facts.scope) > 0


class TabulateWeakPropagation(SurveyHeuristic):
    """require(x*y = z)  →  require(table(x, y, z)), if x is in a constraint that prunes well."""

    WHY = "weak propagation"

    def holds_for(self, facts: Facts) -> bool:
        return (
            not facts.is_strong
            and len(facts.scope) > 1
            and not facts.scope.isdisjoint(self.survey.strongly_held)
        )


class TabulateIdenticalScopes(Pattern[RequireOp]):
    """require(c), require(d), on the same variables  →  one table for c and d."""

    def __init__(self, tabulator: Tabulator, survey: Survey) -> None:
        self.tabulator = tabulator
        self.groups = {group[-1]: group for group in survey.by_scope.values() if len(group) > 1}

    def apply(self, op: RequireOp, rewriter: PatternRewriter) -> None:
        if op in self.groups and not self.tabulator.is_exhausted:
            group = self.groups[op]
            self.tabulator.replace_constraints(group, "identical scopes", TOP_LEVEL, rewriter)


class TabulateNested(Pattern[RequireOp | ObjectiveOp]):
    """require(c or d)  →  require(table(...) or d), at the outermost parts that are selected.

    An integer part e becomes a new variable v, with require(the table for e = v).
    """

    def __init__(self, tabulator: Tabulator, heuristics: Sequence[Heuristic]) -> None:
        self.tabulator = tabulator
        self.heuristics = heuristics
        self.visited: set[Value] = set()

    def apply(self, op: RequireOp | ObjectiveOp, rewriter: PatternRewriter) -> None:
        pending = list(op.condition.op.args if isinstance(op, RequireOp) else op.terms)
        while pending and not self.tabulator.is_exhausted:
            value = pending.pop()
            if value.op.args and value not in self.visited:
                self.visited.add(value)
                if not self._replace(value, rewriter):
                    pending += value.op.args

    def _replace(self, value: Value, rewriter: PatternRewriter) -> bool:
        # A sum is no cheaper as a table, and the comparisons that use it could no longer inline it.
        if type(value.op) is not SumOp:
            for heuristic in self.heuristics:
                if heuristic.selects(value):
                    why, limits = heuristic.WHY, heuristic.NESTED_LIMITS
                    return self.tabulator.replace_nested(value, why, limits, rewriter)
        return False
