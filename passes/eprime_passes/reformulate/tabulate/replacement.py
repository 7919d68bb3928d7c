"""Replacing an expression by its table, if the limits allow."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import position_of
from eprime_dialects.unrolled import RequireOp
from eprime_passes.lower.describe import label_of
from eprime_passes.reformulate.tabulate.form import normal_form
from eprime_passes.reformulate.tabulate.sat_size import affordable_rows
from eprime_passes.reformulate.tabulate.search import Limits, Searcher
from eprime_passes.reformulate.tabulate.survey import Survey, is_hopeless
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, rank_of

MARKED = Limits(rows=200_000, steps=20_000_000)
TOP_LEVEL = Limits(rows=20_000, steps=1_000_000)
NESTED = Limits(rows=4096, steps=200_000)
_STEPS_PER_NODE_READ = 40
_PATIENCE = 12
"""After this many failures, similar expressions from the same source line are not tried."""
_NAMES_SHOWN = 8


class Tabulator:
    """`growth` is how many times larger than the expression's a table's SAT encoding may be."""

    def __init__(
        self, builder: Builder, growth: int | None, say: Callable[[str], None] | None
    ) -> None:
        self.builder = builder
        self.growth = growth
        self.say = say
        self.searcher = Searcher()
        self.budget = 0
        """The steps after which no further search starts."""
        self.changed: list[Value] = []
        """Values whose users may now simplify."""
        self.survey: Survey | None = None
        """If there is one, candidates that it shows to be hopeless are not searched."""
        self._failures: Counter[Hashable] = Counter()
        self._results: dict[Rows, Domain] = {}

    @property
    def is_exhausted(self) -> bool:
        """After new searches have stopped, known tables are still reused up to twice the budget."""
        return self.searcher.steps > 2 * self.budget

    def replace_constraints(
        self, constraints: Sequence[RequireOp], why: str, limits: Limits, rewriter: PatternRewriter
    ) -> bool:
        """Post one table where the last of these constraints is."""
        last = constraints[-1]
        found = self._table([each.condition for each in constraints], last, why, limits)
        if found is None:
            return False
        builder = self._builder_before(last, rewriter)
        builder.require(builder.table(*found), last.origin.data)
        for constraint in constraints:
            rewriter.erase(constraint)
        return True

    def replace_nested(
        self, value: Value, why: str, limits: Limits, rewriter: PatternRewriter
    ) -> bool:
        found = self._table([value], value.op, why, limits)
        if found is None:
            return False
        builder = self._builder_before(value.op, rewriter)
        result = builder.value(builder.table(*found) if value.is_bool else self._function(*found))
        rewriter.replace(value.op, (), (result,))
        self.changed.append(result)
        return True

    def _builder_before(self, op: Op, rewriter: PatternRewriter) -> Builder:
        self.builder.rewriter = rewriter
        return self.builder.before(op)

    def _function(self, variables: list[Value], rows: Rows) -> Term:
        domain = self._results.get(rows)
        if domain is None:
            domain = self._results[rows] = Domain.of_values([row[-1] for row in rows])
        if domain.lo == domain.hi:
            return domain.lo
        result = self.builder.variable(domain)
        self.builder.require(self.builder.table([*variables, result], rows))
        return result

    def _table(
        self, roots: list[Value], place: Op, why: str, limits: Limits
    ) -> tuple[list[Value], Rows] | None:
        is_nested = type(place) is not RequireOp
        is_function = is_nested and not roots[0].is_bool
        if self.survey is not None:
            scope = self.survey.facts[roots[0]].scope
            family = (place.location, why, is_nested, len(scope))
            if self._failures[family] >= _PATIENCE:
                self._report(place, why, scope, "not tabulated, like others from this line")
                return None
            if is_hopeless(roots, scope, is_function, limits.rows):
                self._report(place, why, scope, "not tabulated, too many assignments")
                return None
        form, variables = normal_form(roots, is_function)
        self.searcher.steps += _STEPS_PER_NODE_READ * len(form.nodes)
        most = limits.rows
        if self.growth is not None:
            limits = limits._replace(rows=affordable_rows(form, is_nested, self.growth, most))
        table, was_known = self.searcher.solve(form, limits, self.searcher.steps <= self.budget)
        if self.survey is not None:
            self._failures[family] += 1 if isinstance(table, str) else -_PATIENCE
        if not isinstance(table, str):
            outcome = f"tabulated, {len(table.rows)} tuples"
        elif limits.rows < most and table.endswith("tuples"):
            outcome = "not tabulated, the SAT encoding would grow"
        else:
            outcome = f"not tabulated, {table}"
        self._report(place, why, variables.values(), outcome + (" (cached)" if was_known else ""))
        if isinstance(table, str):
            return None
        return [variables[at] for at in table.order], table.rows

    def _report(self, place: Op, why: str, scope: Iterable[Value], outcome: str) -> None:
        if self.say:
            names = [label_of(each) or "(auxiliary)" for each in sorted(scope, key=rank_of)]
            if len(names) > _NAMES_SHOWN:
                names[_NAMES_SHOWN:] = ["..."]
            position = position_of(place.location)
            prefix = f"{position}: " if position else ""
            nested = "" if type(place) is RequireOp else ", nested"
            self.say(f"{prefix}{why}{nested}, on {', '.join(names)}: {outcome}")
