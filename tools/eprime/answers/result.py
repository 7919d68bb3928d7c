"""The outcome of a search, as the Python API returns it and the commands report it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from eprime.answers.text import solution_text
from eprime.compile.driver import Driver
from eprime.compile.runtime import compiling
from eprime.solving.interface import Found, Interface
from eprime.solving.search import Progress, Search, Statistics, Status, translation_statistics
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.semantics.notation import Number, Plain, cell_text
from eprime_dialects.support.errors import Diagnostic, UsageError

if TYPE_CHECKING:
    import pandas

    from eprime.answers.constraint_text import Broken
    from eprime.answers.tasks import Resource

MOST_SHOWN = 10
"""How many solutions a page holds."""


class EprimeWarning(UserWarning):
    """The category under which warnings about a model or its options reach `warnings`."""


class Solution(dict[str, Any]):
    """The value of each `find` by name: a number, a bool or a name, or lists and dicts of them."""

    def __init__(self, found: Found, interface: Interface) -> None:
        super().__init__(interface.legend.plain_values(found.assignment))
        self._found, self._interface = found, interface
        self.objective = interface.legend.objective(found.objective)
        """A number; a list for a lexicographic objective; None without one."""
        self.shown = interface.legend.plain_values(found.shown)
        """The lettings that `show` names. Indexing finds them too."""

    def __missing__(self, name: str) -> Plain:
        return self.shown[name]

    @property
    def text(self) -> str:
        """The solution as a `.solution` file holds it."""
        return solution_text(self._found.assignment, self._interface)

    def to_pandas(self, name: str) -> pandas.Series | pandas.DataFrame:
        """A vector as a Series, and any other matrix as a DataFrame, labelled by its indices."""
        from eprime.answers.tables import Table

        value = self._values.get(name)
        if not isinstance(value, Matrix):
            hint = f"It is {self[name]}." if name in self._values else "A letting needs show=."
            raise UsageError(f"The solution has no matrix named {name}", hint=hint)
        if find_spec("pandas") is None:
            raise UsageError("to_pandas needs pandas", hint="Install it with pip.")
        return Table.of(name, value, self._interface.legend.of(name)).to_pandas()

    @property
    def _values(self) -> dict[str, Constant]:
        return {**self._found.assignment, **self._found.shown}

    def _values_html(self) -> str:
        from eprime.answers import page

        return page.values_html(self._values, self._interface.legend)

    def _repr_html_(self) -> str:
        from eprime.answers import page

        return page.styled([self._values_html()])


class _Resources:
    """Those of a solution. Finding them costs as much as checking it, so it waits for a page."""

    def __init__(self, search: Search, found: Found) -> None:
        self._model, self._legend = search.driver.model, search.interface.legend
        self._registry, self._depth = search.driver.registry, search.driver.options.max_depth
        self._found = found

    def __iter__(self) -> Iterator[Resource]:
        from eprime.answers.tasks import TaskFinder

        first = self._model.body.block.first_op if self._model else None
        if self._model is None or first is None or first.dialect_name() != "eprime":
            return iter(())
        with self._registry.active(), compiling(self._depth):
            return iter(TaskFinder(self._model, self._legend).resources(self._found.assignment))

    def __reduce__(self) -> tuple[type[list[Resource]], tuple[list[Resource]]]:
        """A copy or a pickle holds the resources, and no IR."""
        return list, (list(self),)


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`. `result["x"]` is short for `result.values["x"]`."""

    status: Status
    """"optimal", "satisfiable", "unsatisfiable", or "unknown" when time ran out first."""
    solutions: list[Solution] = field(default_factory=list)
    """As many as were asked for and found; under an objective, only the best."""
    statistics: Statistics = field(default_factory=dict)
    """The entries of the `.info` file."""
    warnings: list[Diagnostic] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    """The status lines that the command would have printed."""
    bound: Number | None = None
    """No solution is better than this on the first level of the objective."""
    gap: float | None = None
    """How far the objective is from the bound, as a fraction of the larger of the two."""
    solver: str | None = None
    """The flags of the solver that found the solution, or proved that there is none."""
    confirmed_by: str | None = None
    """With `confirm`, the second solver, if it has confirmed that status."""
    _history: Sequence[Progress] = field(default=(), compare=False)
    _resources: Iterable[Resource] = field(default=(), compare=False)
    plan: Solution | None = None
    """With `relax`, the values that break the fewest constraints."""
    broken: Sequence[Broken] = ()
    """The constraints that `plan` breaks. Unless there are none, it is not a solution."""

    @staticmethod
    def of(search: Search, stream: Iterable[Found]) -> Result:
        """Take the solutions of a search, as they come, and then read what it has established."""
        kept: list[Found] = []
        for found in stream:
            kept[0 if search.improves else len(kept) :] = [found]
        reporter, status, bound = search.driver.reporter, search.status, search.bound
        return Result(
            status,
            [Solution(found, search.interface) for found in kept],
            search.statistics(),
            reporter.warnings,
            reporter.messages,
            None if bound is None else search.interface.legend.level(bound),
            search.gap,
            None if status == "unknown" else search.finder,
            search.confirming.confirmed_by if search.confirming else None,
            search.history,
            _Resources(search, kept[0]) if kept else (),
        )

    @staticmethod
    def untranslated(driver: Driver) -> Result:
        """For a run whose time ran out before its search began."""
        statistics = translation_statistics(driver) | {"SavileRowTimeOut": 1}
        return Result("unknown", [], statistics, driver.reporter.warnings, driver.reporter.messages)

    @property
    def values(self) -> dict[str, Any]:
        """The first solution; empty if there is none."""
        return self.solutions[0] if self.solutions else {}

    @property
    def objective(self) -> Number | list[Number] | None:
        return self.solutions[0].objective if self.solutions else None

    def __getitem__(self, name: str) -> Any:
        return self._first(name)[name]

    def to_pandas(self, name: str) -> pandas.Series | pandas.DataFrame:
        """A matrix of the first solution, labelled by its indices."""
        return self._first(name).to_pandas(name)

    def _first(self, name: str) -> Solution:
        if not self.solutions:
            advice = ", so read it from the result's plan" if self.plan else ""
            raise KeyError(f"there is no value of {name}: the status is {self.status}{advice}")
        return self.solutions[0]

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective={_text(self.objective)}"
        if self.gap:
            objective += f", bound={self.bound}"
        if self.broken:
            return f"Result(status={self.status!r}, broken={len(self.broken)}, plan={self.plan!r})"
        return f"Result(status={self.status!r}{objective}, values={self.values!r})"

    def _repr_html_(self) -> str:
        from eprime.answers import page

        parts = [page.figures(_summary(self))]
        parts += [page.warning(f"Warning: {warning}") for warning in self.warnings]
        if self.plan and self.broken:
            from eprime.answers.constraint_text import broken_text

            parts += [page.heading("A plan that is not a solution"), self.plan._values_html()]
            parts += [page.heading("What must give"), page.verbatim(broken_text(self.broken))]
        if not self.solutions:
            return page.styled(parts)
        from eprime.answers.charts import gantt_chart, progress_chart

        legend = self.solutions[0]._interface.legend
        count = int(self.statistics.get("SolverSolutionsFound", 1)) if self.solutions[1:] else 1
        for number, solution in enumerate(self.solutions[:MOST_SHOWN], 1):
            title = f"Solution {number} of {count}" if count > 1 else "Solution"
            if count > 1 and solution.objective is not None:
                title += f", with objective {_text(solution.objective)}"
            parts += [page.heading(title), solution._values_html()]
            if number == 1 and (resources := list(self._resources)):
                parts += [page.heading("Schedule"), gantt_chart(resources)]
        if self._history:
            parts += [
                page.heading("The objective against time"),
                progress_chart(self._history, legend),
            ]
        return page.styled(parts)


def _summary(result: Result) -> dict[str, str]:
    """The figures that head a page."""
    statistics = result.statistics
    seconds = sum(
        float(statistics.get(key, 0)) for key in ("SavileRowTotalTime", "SolverTotalTime")
    )
    figures = {
        "Status": result.status,
        "Broken": str(statistics.get("Broken", "")),
        "Objective": _text(result.objective) if "ObjectiveValue" in statistics else "",
        "Bound": _text(result.bound),
        "Gap": f"{result.gap:.2%}" if result.gap else "",
        "Time": f"{seconds:.2f} s",
        "Solver": result.solver,
        "Confirmed by": result.confirmed_by,
    }
    return {label: text for label, text in figures.items() if text}


def _text(figure: Number | list[Number] | None) -> str:
    if isinstance(figure, list):
        return f"[{', '.join(map(cell_text, figure))}]"
    return "" if figure is None else cell_text(figure)
