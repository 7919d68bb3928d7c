"""One search: running a solver, reading its answers back, checking them, and keeping the best."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from typing import TYPE_CHECKING, Literal, NamedTuple

from eprime.compile.driver import Driver
from eprime.compile.losses import Risk
from eprime.compile.runtime import TimeLimitError
from eprime.options.settings import split_words
from eprime.solving.checking import Checker
from eprime.solving.interface import Found, relative_gap
from eprime.solving.solver import Solver, finder_of
from eprime_dialects.support.errors import UsageError
from eprime_solvers.protocol import Answer, Outcome, Request

if TYPE_CHECKING:
    from eprime.solving.confirming import Confirming
    from eprime.solving.hints import Hint
    from eprime.solving.shown import Shown

Status = Literal["optimal", "satisfiable", "unsatisfiable", "unknown"]
Statistics = dict[str, int | float | str]


class Progress(NamedTuple):
    """The first level of the best objective, and its bound, at some time since the run began."""

    seconds: float
    objective: int | None
    bound: int | None


class _SearchStop(threading.Event):
    """Is set with the run's own. Setting only this one leaves time to check the best solution."""

    def __init__(self, of_run: threading.Event) -> None:
        super().__init__()
        self._of_run = of_run

    def is_set(self) -> bool:
        return super().is_set() or self._of_run.is_set()


class Search:
    """Iterate over `run`, then read the rest."""

    def __init__(self, driver: Driver, solver: Solver, hint: Hint | None = None) -> None:
        self.driver = driver
        self.solver = solver
        self.interface = solver.interface
        self.outcome = Outcome()
        self.count = 0
        self.last: Found | None = None
        self.seconds = 0.0
        self.history: list[Progress] = []
        self.say: Callable[[str], None] = driver.reporter.say
        """Receives the solver's status lines."""
        self.on_bound: Callable[[], None] = lambda: None
        """Is called when `bound` has moved."""
        self._hint = hint
        self._stop = _SearchStop(driver.stop)
        self._checker = Checker(driver)
        self._is_last_checked = False
        self._start: Answer | None = None
        self.shown: Shown | None = None
        if driver.options.shown:
            from eprime.solving import shown

            self.shown = shown.Shown(driver, self._checker)
        self.confirming: Confirming | None = None
        if driver.options.confirm:
            from eprime.solving import confirming

            self.confirming = confirming.Confirming(driver, solver, self._checker)
        if (goal := driver.options.optimal_set) and not self.interface.optimises:
            raise UsageError(f"--{goal} needs a model with an objective")

    @property
    def improves(self) -> bool:
        """Whether each solution replaces the one before."""
        return self.interface.optimises and not self.driver.options.optimal_set

    @property
    def wanted(self) -> int | None:
        """How many solutions make the result. None stands for all."""
        options = self.driver.options
        if options.optimal_set and not options.was_given("solutions"):
            return None
        return 1 if self.improves else options.solutions

    @property
    def enumerates(self) -> bool:
        """Whether each solution is a result. Otherwise only the last one is."""
        return self.wanted != 1

    @property
    def status(self) -> Status:
        if not self.count:
            is_proved = self.outcome.complete and not self._culprits(Risk.SATISFIABILITY)
            return "unsatisfiable" if is_proved else "unknown"
        if not self._claims_optimum:
            return "satisfiable"
        at_stake = Risk.SOLUTIONS if self.is_front else Risk.OPTIMUM
        return "satisfiable" if self._culprits(at_stake) else "optimal"

    @property
    def finished(self) -> bool:
        """Whether the solver has found all that was asked for, or has come to its end."""
        if self.improves and self.last:
            bound = self.outcome.bound
            return self.outcome.complete or self.interface.meets(self.last.objective, bound)
        if self.interface.optimises and self.outcome.timed_out:
            return self.outcome.complete
        return self.outcome.complete or self.count == self.wanted

    @property
    def reached_gap(self) -> bool:
        # A gap of 0 is left to the solver, which has later levels to optimise, or is about to end.
        limit, gap = self.driver.options.gap, self.gap
        return limit is not None and gap is not None and gap <= limit and limit > 0

    @property
    def may_miss(self) -> bool:
        """Whether the solutions are fewer than were wanted, and a rewrite may have lost others."""
        is_short = self.enumerates and 0 < self.count != self.wanted
        return is_short and bool(self._losing_flag or self._culprits(Risk.SOLUTIONS))

    @property
    def _claims_optimum(self) -> bool:
        if self.driver.options.optimal_set == "all-optimal":
            return bool(self.outcome.statistics.get("OptimumFound"))
        return self.interface.optimises and self.finished

    @property
    def _losing_flag(self) -> str | None:
        """One that lets our own passes drop solutions. They keep each point of a front."""
        options = self.driver.options
        if self.is_front or not (options.drops_unused or options.breaks_symmetry):
            return None
        if options.symmetry_level:
            return f"-S{options.symmetry_level}"
        return "-var-sym-breaking" if options.var_sym_breaking else "-remove-redundant-vars"

    def _culprits(self, risk: Risk) -> str:
        """The user's rewrites that run this risk. A confirmed proof does not rest on them."""
        is_listing = risk is Risk.SOLUTIONS and not self.is_front
        if self.confirming and self.confirming.confirmed_by and not is_listing:
            return ""
        names = [loss.culprit for loss in self.driver.losses if loss.risk >= risk]
        return " and ".join(dict.fromkeys(names))

    @property
    def bound(self) -> int | None:
        """No solution is better than this on the first level of the objective."""
        bound, signed = self.outcome.bound, self.interface.signed
        if self.is_front or not self.interface.optimises or self.status == "unsatisfiable":
            return None
        if self._culprits(Risk.OPTIMUM):
            return None
        if self.last is None:
            return bound
        best = self.last.objective[0]
        if self.status == "optimal":
            return best
        return None if bound is None else min(bound, best, key=signed)

    @property
    def gap(self) -> float | None:
        bound = self.bound
        if self.last is None or bound is None:
            return None
        return relative_gap(self.last.objective[0], bound)

    @property
    def finder(self) -> str:
        """Who found the last solution, or proved that there is none."""
        is_hint = self._start is not None and self.count == 1
        return "the hint" if is_hint else finder_of(self.solver, self.outcome)

    def run(self) -> Generator[Found, None, None]:
        """Yield solutions, or improvements under an objective."""
        self._warn_about_counts()
        with closing(self._answers(self._request())) as answers:
            while (answer := self._next(answers)) is not None:
                best = self.last.objective if self.last else None
                if self.improves and not self.interface.is_better(answer.objective, best):
                    continue  # A parallel solver can report its solutions out of order.
                found = self.interface.read(answer)
                self._is_last_checked = answer is self._start
                if self._must_check_next() and not self._is_last_checked:
                    self._check(found)
                self.count += 1
                self.last = self.shown.added_to(found) if self.shown else found
                self._note_progress()
                yield self.last
        self._note_progress()
        self.check_best()
        self._warn_about_proofs()
        if self.driver.options.gap is not None and self.last and self.gap is None:
            reason = "the solver gave no bound" if self.improves else "there is no objective"
            self.driver.reporter.warn(f"--gap had no effect: {reason}.")

    def check_best(self) -> None:
        """Under an objective, the default check waits for the last solution."""
        if self.improves and self.last and not self._is_last_checked:
            self._check(self.last)

    def statistics(self) -> Statistics:
        """The entries of the `.info` file."""
        entries = translation_statistics(self.driver)
        entries["SolverTotalTime"] = round(self.seconds, 6)
        entries.update(self.outcome.statistics)
        was_cut_short = self.outcome.timed_out and not (self.finished or self.reached_gap)
        entries["SolverTimeOut"] = int(was_cut_short)
        entries["SolverSolutionsFound"] = self.count
        entries.pop("SolverSatisfiable", None)
        if self.status != "unknown":
            entries["SolverSatisfiable"] = int(self.count > 0)
        if self.interface.optimises:
            direction = "maximising" if self.interface.maximises else "minimising"
            entries["ObjectiveDirection"] = direction
            entries["OptimumFound"] = int(self.status == "optimal")
            if self.last and not self.is_front:
                entries["ObjectiveValue"] = self._entry(self.last.objective)
            if (bound := self.bound) is not None:
                entries["ObjectiveBound"] = self._entry([bound])
            if (gap := self.gap) is not None:
                entries["ObjectiveGap"] = round(gap, 6)
        if self.may_miss:
            entries["SolutionsMayBeMissing"] = 1
        if self.confirming and (self.confirming.confirmed_by or self.confirming.doubt):
            entries["Confirmed"] = int(not self.confirming.doubt)
            if self.confirming.confirmed_by:
                entries["ConfirmedBy"] = self.confirming.confirmed_by
        return entries

    @property
    def is_front(self) -> bool:
        return self.driver.options.optimal_set == "pareto"

    def _request(self) -> Request:
        driver, options = self.driver, self.driver.options
        return Request(
            solutions=self.wanted,
            solver_options=[word for text in options.solver_options for word in split_words(text)],
            deadline=driver.deadline,
            stop=self._stop,
            say=self.say,
            level_text=lambda value: self.interface.legend.objective_text([value]),
            warn=driver.reporter.warn,
            on_bound=self._bound_moved,
            threads=options.threads,
        )

    def _answers(self, request: Request) -> Generator[Answer, None, None]:
        if self._hint is not None:
            self._take_hint(self._hint, request)
        solver = self.confirming or self.solver
        if goal := self.driver.options.optimal_set:
            from eprime.solving.optimal_sets import all_optimal, pareto_front

            listing = pareto_front if goal == "pareto" else all_optimal
            return listing(solver, request, self.outcome)
        if self._start is not None:
            from eprime.solving.hints import improve_on

            answers = improve_on(self._start, self.solver, request, self.outcome)
            confirming = self.confirming
            return confirming.follow(answers, request, self.outcome) if confirming else answers
        return solver.solve(request, self.outcome)

    def _take_hint(self, hint: Hint, request: Request) -> None:
        from eprime.solving.hints import hinted_cells, hinted_solution

        driver = self.driver
        try:
            with driver.until_stopped():
                cells = hinted_cells(hint, self.interface.finds, driver)
                solution = hinted_solution(cells, self.interface, self._checker, driver)
        except TimeLimitError:
            return
        if not (self.enumerates or driver.options.optimal_set):
            self._start = solution
        if solution is None and (culprits := self._culprits(Risk.SOLUTIONS)):
            driver.reporter.warn(f"Even a sound hint may fail, as {culprits} can remove solutions.")
        if self.solver.takes_hint:
            request.hint = cells if any(cell is not None for cell in cells) else None
        elif self._start is None:
            driver.reporter.warn(f"The hint is not used: {self.solver.name} cannot start from it.")

    def _entry(self, levels: Sequence[int]) -> int | str:
        """A decimal is given as text, which keeps all its digits."""
        value = self.interface.legend.objective(levels)
        return value if isinstance(value, int) else self.interface.legend.objective_text(levels)

    def _bound_moved(self, bound: int) -> None:
        self.outcome.bound = bound
        self._note_progress()
        self.on_bound()

    def _note_progress(self) -> None:
        if self.improves:
            best = self.last.objective[0] if self.last else None
            self.history.append(Progress(time.monotonic() - self.driver.started, best, self.bound))
        if self.reached_gap:
            self._stop.set()

    def _next(self, answers: Iterator[Answer]) -> Answer | None:
        start = time.monotonic()
        try:
            with self.driver.registry.active():
                return next(answers, None)
        finally:
            self.seconds += time.monotonic() - start

    def _must_check_next(self) -> bool:
        is_first_result = not (self.improves or self.count)
        options = self.driver.options
        is_doubted = not options.uses_portfolio and self.driver.target.checks_every_answer
        return options.check == "all" or self.is_front or is_first_result or is_doubted

    def _check(self, found: Found) -> None:
        if self.driver.options.check != "none" and not self.solver.checks_solutions:
            self._checker.require(found)
        self._is_last_checked = True

    def _warn_about_counts(self) -> None:
        options, warn = self.driver.options, self.driver.reporter.warn
        flag = "-all-solutions" if options.solutions is None else "-num-solutions"
        if self.improves and options.solutions != 1:
            warn(f"Ignoring {flag} flag because it cannot be used with optimisation.")
        elif self.enumerates:
            flag = f"--{options.optimal_set}" if options.optimal_set else flag
            if own := self._losing_flag:
                advice = "Use -S0" if options.symmetry_level else "Leave it out"
                message = f"{own} can remove solutions, so {flag} may miss some."
                warn(message, hint=f"{advice} to keep them all.")
            if culprits := self._culprits(Risk.SOLUTIONS):
                warn(f"{flag} may miss solutions, since {culprits} can remove some.")

    def _warn_about_proofs(self) -> None:
        warn = self.driver.reporter.warn
        if self.status == "unknown" and self.outcome.complete:
            culprits = self._culprits(Risk.SATISFIABILITY)
            warn(f"There may still be a solution: {culprits} can remove them all.")
        elif self.count and self._claims_optimum and (culprits := self._culprits(Risk.OPTIMUM)):
            warn(f"There may be a better solution: {culprits} can remove the best ones.")
        elif self.confirming and self.confirming.doubt:
            warn(f"The proof is not confirmed: {self.confirming.doubt}.")


def translation_statistics(driver: Driver) -> Statistics:
    return {
        "SavileRowTotalTime": round(driver.translation_seconds, 3),
        "SavileRowTimeOut": 0,
        "SavileRowClauseOut": 0,
    }
