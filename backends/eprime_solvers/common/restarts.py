"""Optimising with a solver that has a branch and bound of its own, but takes no input once started.

Most runs need one start. The solver is started again for each further level of an objective, to
jump ahead when it improves in tiny steps, and to continue from another solver's solution.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from enum import Enum, auto

from eprime_backends.common.flat_model import FlatModel, Question
from eprime_backends.common.readout import Solution
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import SolverError
from eprime_solvers.common.enumeration import Start
from eprime_solvers.common.pacing import Jumps, NewsWatch
from eprime_solvers.incumbent import Incumbent
from eprime_solvers.protocol import Answer, Outcome, Request, report_bound


@dataclass
class _Interruptible(Request):
    """A request that also expires, for good, once `interrupt` says so."""

    interrupt: Callable[[], bool] = bool
    interrupted: bool = False

    def expired(self) -> bool:
        self.interrupted = self.interrupted or self.interrupt()
        return self.interrupted or super().expired()


class _End(Enum):
    EXHAUSTED = auto()
    JUMP = auto()
    INTERRUPTED = auto()
    GAVE_UP = auto()


class Optimiser:
    """`from_hints` says that the solver improves on a solution that it is given as a hint.

    Such a solver has a local search, which jumps would only rob of its starting point.
    """

    _LEAST_JUMP_SECONDS = 0.5

    def __init__(
        self, start: Start, model: FlatModel, from_hints: bool, request: Request, outcome: Outcome
    ) -> None:
        self._start = start
        self._model = model
        self._from_hints = from_hints
        self._request = request
        self._outcome = outcome
        self._incumbent = Incumbent([each.maximise for each in model.levels], request, outcome)
        self._settled: dict[Value, Domain] = {}
        """The optimum of each earlier goal."""
        self._goal = model.goals[0]
        self._cost: int | None = None
        """Of the best solution, on the current goal."""
        self._least = 0
        """No solution costs less."""
        self._jumps = Jumps()
        self._jump_seconds = self._LEAST_JUMP_SECONDS
        self._news = NewsWatch()

    @property
    def _best(self) -> Answer | None:
        return self._incumbent.best

    def improvements(self, first: Solution | None) -> Generator[Answer, None, None]:
        """`first` is a solution that is known already, and is yielded too."""
        self._raise_least(self._goal.least_cost, reset=True)
        if first is not None and self._improves(first):
            yield first.answer
        for goal in self._model.goals:
            if goal is not self._goal and self._best is not None:
                self._goal, self._jumps = goal, Jumps()
                self._cost = goal.cost_of(self._best.objective, self._model.levels)
                self._raise_least(goal.least_cost, reset=True)
            if not (yield from self._optimise_goal()):
                self._outcome.timed_out = True
                return
            if self._cost is None:
                break
            self._settled[goal.value] = goal.costing_at_most(self._cost)
        self._outcome.complete = True

    def _optimise_goal(self) -> Generator[Answer, None, bool]:
        """Returns whether the optimum, or that there is no solution, has been proved."""
        while True:
            self._take_news()
            if self._cost is not None and self._cost <= self._least:
                return True
            ceiling = self._ceiling()
            end = yield from self._run(ceiling)
            if end is _End.GAVE_UP:
                return False
            if end is _End.INTERRUPTED:
                self._jumps.abandoned()
            elif end is _End.EXHAUSTED:
                if self._cost is None:
                    return True
                self._raise_least(self._cost if ceiling is None else min(self._cost, ceiling + 1))
                self._jumps.refuted(self._cost, self._least)

    def _ceiling(self) -> int | None:
        """The most that a solution of the next start may cost."""
        if self._cost is None or self._from_hints:  # the hint must stay a solution
            return self._cost
        return self._cost - max(self._jumps.size, 1)

    def _question(self, ceiling: int | None) -> Question:
        goal, limits = self._goal, dict(self._settled)
        if ceiling is not None:
            allowed = goal.costing_at_most(ceiling)
            limits[goal.value] = allowed.intersect(limits.get(goal.value, allowed))
        cells: Sequence[int | None] | None = self._best.cells if self._best else self._request.hint
        hint = self._model.assignment(cells) if cells and self._from_hints else {}
        return Question(goal, limits, hint=hint)

    def _run(self, ceiling: int | None) -> Generator[Answer, None, _End]:
        started = time.monotonic()
        give_up_at = started + self._jump_seconds if self._jumps.size else None

        def interrupt() -> bool:
            if give_up_at is not None:
                return time.monotonic() > give_up_at
            self._news.tick()
            theirs = self._better_news()
            return theirs is not None and self._news.is_due(self._best, theirs)

        def on_bound(bound: int) -> None:
            limits = [self._goal.signed(bound), self._cost, ceiling]
            self._raise_least(min(limit for limit in limits if limit is not None))

        request = _Interruptible(**{**vars(self._request), "on_bound": on_bound})
        request.interrupt = interrupt
        outcome = Outcome(statistics=self._outcome.statistics)
        self._jumps.started()
        self._news.started()
        count = 0
        with closing(self._start(self._question(ceiling), None, request, outcome)) as solutions:
            for count, solution in enumerate(solutions, 1):
                give_up_at = None
                if count == 1 and not self._jumps.size:  # a jump pays for the solver's set-up too
                    setup = time.monotonic() - started
                    self._jump_seconds = max(self._LEAST_JUMP_SECONDS, 2 * setup)
                self._news.solver_improved()
                if not self._improves(solution):
                    continue
                yield solution.answer
                if self._from_hints or request.expired():
                    continue
                if self._jumps.is_due(self._goal.signed(solution.key[0]), self._least):
                    return _End.JUMP
        if outcome.complete:
            missed = self._better_news() or (self._best if self._from_hints and not count else None)
            if missed is not None:
                objective = ", ".join(map(str, missed.objective))
                raise SolverError(
                    f"the solver's proof is contradicted by a solution of {objective}"
                )
            return _End.EXHAUSTED
        is_ours = request.interrupted and not self._request.expired()
        return _End.INTERRUPTED if is_ours else _End.GAVE_UP

    def _improves(self, solution: Solution) -> bool:
        """Keep a solution if it is strictly better. A parallel solver also gives others."""
        cost = self._goal.signed(solution.key[0])
        if self._cost is not None and cost >= self._cost:
            return False
        self._incumbent.keep(solution.answer)
        self._cost = cost
        return True

    def _better_news(self) -> Answer | None:
        """Another solver's solution, if it ties on the settled goals and is better on this one."""
        theirs = self._request.news().best if self._from_hints else None
        if theirs is None:
            return None
        goals, levels = self._model.goals, self._model.levels
        for goal in goals[: goals.index(self._goal)]:
            cost = goal.cost_of(theirs.objective, levels)
            if cost is None or goal.signed(cost) not in self._settled[goal.value]:
                return None
        cost = self._goal.cost_of(theirs.objective, levels)
        return theirs if cost is not None and (self._cost is None or cost < self._cost) else None

    def _take_news(self) -> None:
        if theirs := self._better_news():
            self._incumbent.keep(theirs)
            self._cost = self._goal.cost_of(theirs.objective, self._model.levels)
        bound = self._request.news().bound if self._from_hints else None
        if self._best and self._cost is not None and self._best.objective == (bound,):
            self._raise_least(self._cost)

    def _raise_least(self, cost: int, reset: bool = False) -> None:
        self._least = cost if reset else max(self._least, cost)
        level = self._model.levels[0]
        if self._goal is self._model.goals[0]:
            bound = self._goal.bound_on(level, self._least)
            if bound is not None:
                report_bound(bound, level.maximise, self._request, self._outcome)
