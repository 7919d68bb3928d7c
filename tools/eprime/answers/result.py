"""The outcome of a search, as the Python API returns it and the commands report it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from eprime.answers.text import solution_text
from eprime.compile.driver import Driver
from eprime.solving.interface import Found, objective_value, plain_values
from eprime.solving.search import Search, Statistics, Status, translation_statistics
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.support.errors import Diagnostic

_MOST_SHOWN = 10


class EprimeWarning(UserWarning):
    """The category under which warnings about a model or its options reach `warnings`."""


class Solution(dict[str, Any]):
    """The value of each `find` by name: an int, a bool, or nested lists of them."""

    def __init__(self, found: Found, finds: Mapping[str, Shape]) -> None:
        super().__init__(plain_values(found.assignment))
        self._assignment = found.assignment
        self._finds = finds
        self.objective = objective_value(found.objective)
        """A number; a list for a lexicographic objective; None without one."""

    @property
    def text(self) -> str:
        """The solution as a `.solution` file holds it."""
        return solution_text(self._assignment, self._finds)

    def _repr_html_(self) -> str:
        from eprime.answers.page import assignment_html

        return assignment_html(self._assignment)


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
    bound: int | None = None
    """No solution is better than this on the first level of the objective."""
    gap: float | None = None
    """How far the objective is from the bound, as a fraction of the larger of the two."""
    solver: str | None = None
    """The flags of the solver that found the solution, or proved that there is none."""
    confirmed_by: str | None = None
    """With `confirm`, the second solver, if it has confirmed that status."""

    @staticmethod
    def of(search: Search, stream: Iterable[Found]) -> Result:
        """Take the solutions of a search, as they come, and then read what it has established."""
        kept: list[Found] = []
        for found in stream:
            kept[0 if search.improves else len(kept) :] = [found]
        reporter, status = search.driver.reporter, search.status
        return Result(
            status,
            [Solution(found, search.interface.finds) for found in kept],
            search.statistics(),
            reporter.warnings,
            reporter.messages,
            search.bound,
            search.gap,
            None if status == "unknown" else search.finder,
            search.confirming.confirmed_by if search.confirming else None,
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
    def objective(self) -> int | list[int] | None:
        return self.solutions[0].objective if self.solutions else None

    def __getitem__(self, name: str) -> Any:
        if not self.solutions:
            raise KeyError(f"there is no value of {name}: the status is {self.status}")
        return self.values[name]

    def __repr__(self) -> str:
        objective = "" if self.objective is None else f", objective={self.objective}"
        if self.gap:
            objective += f", bound={self.bound}"
        return f"Result(status={self.status!r}{objective}, values={self.values!r})"

    def _repr_html_(self) -> str:
        from html import escape

        heading = f"<strong>{self.status}</strong>"
        if self.objective is not None:
            heading += f", objective {self.objective}"
        if self.gap:
            heading += f", bound {self.bound}, gap {self.gap:.2%}"
        if len(self.solutions) > 1:
            heading += f", {len(self.solutions)} solutions"
        if len(self.solutions) > _MOST_SHOWN:
            heading += f" (the first {_MOST_SHOWN} are shown)"
        parts = [f"<p>{heading}</p>"]
        parts += [f"<p>Warning: {escape(str(warning))}</p>" for warning in self.warnings]
        parts += [solution._repr_html_() for solution in self.solutions[:_MOST_SHOWN]]
        return f"<div>{''.join(parts)}</div>"
