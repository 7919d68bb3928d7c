"""Solving a lowered module: running the back end, reading answers back, and checking them."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.runtime import compiling
from eprime.options.settings import split_words
from eprime_backends.protocol import Answer, Outcome, Request
from eprime_dialects.blocks import ops_of
from eprime_dialects.errors import SolverError
from eprime_dialects.matrix import Constant, Shape

if TYPE_CHECKING:
    from eprime.compile.driver import Driver
    from eprime.solving.checking import Checker

Status = Literal["optimal", "satisfiable", "unsatisfiable", "unknown"]
Statistics = dict[str, int | float | str]


class Found(NamedTuple):
    """A solution in the model's terms."""

    assignment: dict[str, Constant]
    objective: tuple[int, ...] = ()


class Interface(NamedTuple):
    """What a module shows its user: the `find`s in their order, and whether it optimises."""

    finds: dict[str, Shape]
    optimises: bool
    maximises: bool = False

    @staticmethod
    def of(module: ModuleOp) -> Interface:
        finds, optimises, maximises = {}, False, False
        for op in ops_of(module):
            if op.name.endswith(".find"):
                finds[op.label.data] = op.shape.data
            elif op.name.endswith(".objective"):
                optimises, maximises = True, op.maximise.data
        return Interface(finds, optimises, maximises)

    def read(self, answer: Answer) -> Found:
        expected = sum(shape.size for shape in self.finds.values())
        if len(answer.cells) != expected:
            raise SolverError(f"A solution has {len(answer.cells)} values instead of {expected}")
        cells = iter(answer.cells)
        assignment = {
            name: shape.fill(map(bool if shape.base.is_bool else int, cells))
            for name, shape in self.finds.items()
        }
        return Found(assignment, tuple(answer.objective))


def status_of(count: int, optimises: bool, outcome: Outcome) -> Status:
    if not count:
        return "unsatisfiable" if outcome.complete else "unknown"
    return "optimal" if optimises and outcome.complete else "satisfiable"


class Search:
    """One run of the solver. Iterate over `run`, then read the rest."""

    def __init__(self, driver: Driver, module: ModuleOp) -> None:
        self.driver = driver
        self.module = module
        self.interface = Interface.of(module)
        self.outcome = Outcome()
        self.count = 0
        self.last: Found | None = None
        self.seconds = 0.0
        self.say: Callable[[str], None] = driver.reporter.say
        """Receives the solver's status lines."""
        self.on_bound: Callable[[int], None] = lambda bound: None
        self._checker: Checker | None = None

    @property
    def enumerates(self) -> bool:
        """Whether each solution is a result. Otherwise only the last one is."""
        return self.driver.options.solutions != 1 and not self.interface.optimises

    @property
    def status(self) -> Status:
        return status_of(self.count, self.interface.optimises, self.outcome)

    @property
    def finished(self) -> bool:
        """Whether all that was asked for has been found, or shown not to exist."""
        enough = not self.interface.optimises and self.count == self.driver.options.solutions
        return enough or self.outcome.complete

    def run(self, written: str | None = None) -> Generator[Found, None, None]:
        """Yield solutions, or improvements under an objective. `written` holds the emitted file."""
        driver, options = self.driver, self.driver.options
        optimises = self.interface.optimises
        self._warn_about_counts()
        request = Request(
            path=Path(written or os.devnull),  # Solvers read private copies.
            solutions=1 if optimises else options.solutions,
            written=written is not None,
            solver_options=[word for text in options.solver_options for word in split_words(text)],
            deadline=driver.deadline,
            stop=driver.stop,
            say=self.say,
            warn=driver.reporter.warn,
            on_bound=self.on_bound,
        )
        with closing(driver.target.backend.solve(self.module, request, self.outcome)) as answers:
            while (answer := self._next(answers)) is not None:
                found = self.interface.read(answer)
                if options.check == "all" or not (optimises or self.count):
                    self._check(found)
                self.count += 1
                self.last = found
                yield found
        self.check_best()

    def check_best(self) -> None:
        """Under an objective, the default check waits for the last solution."""
        if self.interface.optimises and self.last and self.driver.options.check == "first":
            self._check(self.last)

    def statistics(self) -> Statistics:
        """The entries of the `.info` file."""
        entries = translation_statistics(self.driver)
        entries["SolverTotalTime"] = round(self.seconds, 6)
        entries.update(self.outcome.statistics)
        entries["SolverTimeOut"] = int(self.outcome.timed_out and not self.finished)
        entries["SolverSolutionsFound"] = self.count
        entries.pop("SolverSatisfiable", None)
        if self.status != "unknown":
            entries["SolverSatisfiable"] = int(self.count > 0)
        if self.interface.optimises:
            direction = "maximising" if self.interface.maximises else "minimising"
            entries["ObjectiveDirection"] = direction
            entries["OptimumFound"] = int(self.status == "optimal")
            if self.last:
                value = objective_value(self.last.objective)
                entries["ObjectiveValue"] = value if isinstance(value, int) else str(value)
        return entries

    def _next(self, answers: Iterator[Answer]) -> Answer | None:
        start = time.monotonic()
        try:
            return next(answers, None)
        finally:
            self.seconds += time.monotonic() - start

    def _check(self, found: Found) -> None:
        if self.driver.model is None:
            return
        with compiling(self.driver.options.max_depth):
            if self._checker is None:
                from eprime.solving.checking import Checker

                self._checker = Checker(self.driver.model)
            self._checker.require(found.assignment, found.objective)

    def _warn_about_counts(self) -> None:
        options, warn = self.driver.options, self.driver.reporter.warn
        if options.solutions == 1:
            return
        flag = "-all-solutions" if options.solutions is None else "-num-solutions"
        if self.interface.optimises:
            warn(f"Ignoring {flag} flag because it cannot be used with optimisation.")
        elif options.symmetry_level:
            warn(
                f"-S{options.symmetry_level} can remove solutions, so {flag} may miss some.",
                hint="Use -S0 to keep them all.",
            )


def translation_statistics(driver: Driver) -> Statistics:
    return {
        "SavileRowTotalTime": round(driver.translation_seconds, 3),
        "SavileRowTimeOut": 0,
        "SavileRowClauseOut": 0,
    }


def objective_value(levels: Sequence[int]) -> int | list[int] | None:
    """As users see it: a number, or a list for a lexicographic objective."""
    return None if not levels else levels[0] if len(levels) == 1 else list(levels)


def plain_values(assignment: Mapping[str, Constant]) -> dict[str, object]:
    return {
        name: value if isinstance(value, int) else value.tolist()
        for name, value in assignment.items()
    }
