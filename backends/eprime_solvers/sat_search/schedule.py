"""The anytime search as a whole: which worker is next, and when to encode again."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing

from eprime_backends.emitter import GaveUp
from eprime_backends.sat.problem import Problem
from eprime_solvers.incumbent import Incumbent
from eprime_solvers.protocol import Answer, Outcome, Request
from eprime_solvers.sat import tuning
from eprime_solvers.sat.embedded import loading_work
from eprime_solvers.sat_search.cores import CoreFinder
from eprime_solvers.sat_search.costs import Cost
from eprime_solvers.sat_search.improving import Improver
from eprime_solvers.sat_search.proving import Prover
from eprime_solvers.sat_search.worker import Task, Worker


def optimise_anytime(
    problem: Problem, family: str, seed: int, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """Yield each improvement, and say in `outcome` how the search ended."""
    incumbent = Incumbent([level.maximise for level in problem.objectives], request, outcome)
    incumbent.lower.update(enumerate(level.cost.offset for level in problem.objectives))
    is_narrowed = False
    try:
        while True:
            costs = [Cost(problem, level) for level in range(len(problem.objectives))]
            task = Task(problem, costs, is_narrowed, incumbent, family, seed, request, outcome, {})
            with closing(Schedule(task)) as schedule:
                while not (incumbent.is_proved or schedule.wants_narrowing()):
                    schedule.step()
                    yield from incumbent.improvements()
            if incumbent.is_proved:
                break
            assert request.narrow and incumbent.best
            module, is_narrowed = request.narrow(incumbent.best.objective), True
            problem = problem if module is None else Problem(module)
        outcome.complete = True
    except GaveUp:
        outcome.timed_out = True
    yield from incumbent.improvements()


def _may_gain_by_narrowing(problem: Problem) -> bool:
    """If all is in unary, a clause for the bound narrows the rest by unit propagation."""
    wide = sum(shape.size for shape in problem.shapes if shape.base.size > tuning.WIDE_DOMAIN)
    return wide > 1 and problem.outline is not None and problem.outline.has_oversize.data


class Schedule:
    """Shares the counted work on one encoding among the workers."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._improver = Improver(task)
        self._workers: dict[type[Worker], Worker] = {Improver: self._improver}
        self._level = task.incumbent.level
        self._start_up = loading_work(task.problem) + 100 * (1 + len(task.costs[0].terms))
        self._credit: dict[type[Worker], float] = {Improver: 0}
        """The work that each is owed. One starts only when that covers loading its solver."""
        self._credit[Prover] = self._credit[CoreFinder] = -self._start_up
        self._work = 0
        self._last_gain = 0
        """The work that had been done when the improver last found a better solution."""
        self._may_narrow = task.request.narrow is not None and _may_gain_by_narrowing(task.problem)
        self._first_room = self._room() if task.is_narrowed else None
        task.incumbent.raise_lower(0, task.costs[0].least)

    def step(self) -> None:
        incumbent = self._task.incumbent
        incumbent.take_news()
        if incumbent.is_proved:
            return
        if incumbent.level != self._level:
            self._level = incumbent.level
            self._dismiss(Prover, CoreFinder)
        shares = self._shares()
        kind = max(shares, key=self._credit.__getitem__)
        if kind not in self._workers:
            self._workers[kind] = kind(self._task)
            self._credit[kind] += self._start_up
        worker, best = self._workers[kind], incumbent.best
        before = worker.solver.work
        worker.step()
        work = worker.solver.work - before + 10
        self._work += work
        self._credit[kind] -= work
        for each, share in shares.items():
            self._credit[each] += work * share / sum(shares.values())
        if incumbent.best is not best and (kind is Improver or best is None):
            self._last_gain = self._work

    def wants_narrowing(self) -> bool:
        """Whether some quantity has far more values than the best solution leaves room for."""
        task = self._task
        if not (self._may_narrow and task.incumbent.best):
            return False
        if self._work < max(self._start_up + tuning.WORK_BEFORE_NARROWING, 1.25 * self._last_gain):
            return False
        if self._first_room is not None and 1.25 * self._room() >= self._first_room:
            return False
        return 2 * task.costs[0].dearest > 3 * self._room()

    def close(self) -> None:
        self._dismiss(*self._workers)

    def _room(self) -> int:
        return self._task.incumbent.costs[0] - self._task.costs[0].offset

    def _shares(self) -> dict[type[Worker], float]:
        if self._task.incumbent.best is None:
            return {Improver: 1, Prover: 1 if self._improver.is_starting else 2}
        if self._improver.is_starting:
            return {Improver: 1}
        stalled = (self._work - self._last_gain) / (self._work + 4 * self._start_up)
        shares: dict[type[Worker], float] = {
            Improver: 1,
            Prover: tuning.PROVING_SHARE[0] + tuning.PROVING_SHARE[1] * stalled**3,
        }
        if self._task.costs[self._level].is_sum:
            shares[CoreFinder] = tuning.CORES_SHARE[0] + tuning.CORES_SHARE[1] * stalled
        for kind, worker in self._workers.items():
            if worker.is_exhausted:
                del shares[kind]
        return shares

    def _dismiss(self, *kinds: type[Worker]) -> None:
        for kind in kinds:
            if worker := self._workers.pop(kind, None):
                worker.solver.close()
