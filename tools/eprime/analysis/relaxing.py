"""`--relax`: the plan that breaks the fewest constraints, and what it breaks."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from xdsl.dialects.builtin import ModuleOp

from eprime.analysis.data_used import DataUsed
from eprime.analysis.parts import Parts
from eprime.analysis.softening import softened
from eprime.answers.constraint_text import (
    Broken,
    StatementText,
    StatementTexts,
    plain_quantifiers,
)
from eprime.answers.result import Result, Solution
from eprime.compile.driver import Driver
from eprime.reference.expressions import Generator
from eprime.solving.interface import Found
from eprime.solving.preparing import prepare_search
from eprime.solving.search import Status
from eprime_dialects.semantics.matrix import Constant, UndefinedError
from eprime_dialects.semantics.notation import Number
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import InternalError, Position, UsageError
from eprime_frontend.source import Source

_ABOUT_SOLUTIONS = {
    *("solutions", "optimal_set", "gap", "streamline", "save_symbols"),
    *("out_solution", "solution_format", "show", "explain", "profile", "features"),
}
"""The settings that make no sense for a plan."""
_MOST_CHOICES_SHOWN = 12


class Relaxation:
    """Make it while translating. Then give the run of its `search` to `result`."""

    def __init__(
        self, driver: Driver, model: ModuleOp, hint: Source | Mapping[str, object] | None = None
    ) -> None:
        for flag in driver.options.given:
            if flag.sets in _ABOUT_SOLUTIONS and flag.name != "--pretty":
                raise UsageError(f"{flag.name} cannot be combined with --relax")
        self._driver, self._parts = driver, Parts(model)
        self._data_used = DataUsed(model)
        statements = self._parts.statements
        texts = StatementTexts(driver, statements)
        self._soft = _chosen({at: texts.at(at) for at in statements}, driver.options.relax_only)
        self.module = softened(model, self._parts, {statements[at] for at in self._soft})
        driver.options.relax = False  # From here on it is a model like any other.
        self.search = prepare_search(driver, self.module, hint)
        self.objective: tuple[int, ...] = ()
        """That of the model itself under the plan, once there is a result."""

    @property
    def least_broken(self) -> int:
        """No plan breaks fewer constraints than this."""
        bound = self.search.bound
        return max(self.search.interface.signed(bound or 0), 0)

    def result(self, stream: Iterable[Found]) -> Result:
        """Take the search's plans. The status and the objective are those of the model itself."""
        search, last = self.search, next(iter(deque(stream, 1)), None)
        reporter, statistics = self._driver.reporter, search.statistics()
        for key in [key for key in statistics if key.startswith(("Objective", "Optimum"))]:
            del statistics[key]
        broken, plan = [], None
        if last is not None:
            with self._driver.compiling():
                self.objective = self._parts.evaluator.objective(last.assignment) or ()
                broken = list(self._broken())
            if len(broken) != search.interface.signed(last.objective[0]):
                raise InternalError("Internal error: the broken constraints were miscounted")
            plan = Solution(Found(last.assignment, self.objective, last.shown), search.interface)
            statistics.update(Broken=len(broken), LeastBroken=self.least_broken)
        status = self._status(is_solution=plan is not None and not broken)
        solutions = [plan] if plan is not None and not broken else []
        statistics["SolverSolutionsFound"] = len(solutions)
        statistics.pop("SolverSatisfiable", None)
        if status != "unknown":
            statistics["SolverSatisfiable"] = len(solutions)
        result = Result(status, solutions, statistics, reporter.warnings, reporter.messages)
        solver = None if search.status == "unknown" else search.finder
        confirmed_by = search.confirming.confirmed_by if search.confirming else None
        return replace(result, solver=solver, confirmed_by=confirmed_by, plan=plan, broken=broken)

    def _status(self, *, is_solution: bool) -> Status:
        search = self.search
        if not is_solution:
            is_refuted = self.least_broken or search.status == "unsatisfiable"
            return "unsatisfiable" if is_refuted else "unknown"
        return search.status if self.objective else "satisfiable"

    def _broken(self) -> Iterator[Broken]:
        """Under the assignment that the evaluator holds."""
        for position, (source, comment, _) in self._soft.items():
            for values, amount in self._failures(self._parts.statements[position].condition, ()):
                plain = plain_quantifiers(values, self._parts.legend, position)
                data = self._data_used.by(position, values)
                yield Broken(*position[:3], source, plain, data, comment, amount)

    def _failures(
        self, value: Value, around: tuple[Generator, ...]
    ) -> list[tuple[dict[str, Constant], Number | None]]:
        """The quantifiers and the amount of each false constraint that the value falls into."""
        parts = self._parts
        if parts.closures[value].run():
            return []
        values = {generator.op.label.data: generator.cell[0] for generator in around}
        if parts.is_one_constraint(value):
            return [(values, sum(map(parts.miss, parts.comparisons(value))) or None)]
        if loop := parts.loop_of(value):
            steps, around = parts.evaluator.expressions.steps(loop), (*around, *loop.generators)
            try:
                return [each for _ in steps() for each in self._failures(loop.element, around)]
            except UndefinedError:
                return [(values, None)]
        inner = value.op.args[1:] if parts.is_guarded(value) else parts.conjuncts(value)
        return [each for part in inner for each in self._failures(part, around)]


def _chosen(
    texts: Mapping[Position, StatementText], names: Sequence[str]
) -> dict[Position, StatementText]:
    """Those that may give: all, or those that `--relax-only` names by line or by comment."""
    chosen: set[Position] = set() if names else set(texts)
    comments = {at: " ".join(text.comment.casefold().split()) for at, text in texts.items()}
    for name in names:
        wanted = " ".join(name.casefold().split())
        if re.fullmatch(r"[0-9]{1,9}", wanted):
            found = [at for at, text in texts.items() if at.line <= int(wanted) <= text.last_line]
        else:
            found = [at for at, text in comments.items() if wanted and text == wanted]
            found = found or [at for at, text in comments.items() if wanted and wanted in text]
        if not found:
            choices = [f"{at.line} {text.comment}".strip() for at, text in texts.items()]
            hint = f"By line and comment, they are: {'; '.join(choices[:_MOST_CHOICES_SHOWN])}."
            message = f"No constraint has '{name}' as its line, or in its comment"
            raise UsageError(message, hint=hint if choices else None)
        chosen.update(found)
    return {position: text for position, text in texts.items() if position in chosen}
