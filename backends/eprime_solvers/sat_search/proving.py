"""The complete part of the search: refuting all better solutions, or those below a bound."""

from __future__ import annotations

from eprime_solvers.sat import tuning
from eprime_solvers.sat_search.costs import Bounds
from eprime_solvers.sat_search.relaxation import Relaxation
from eprime_solvers.sat_search.worker import Task, Worker


class Prover(Worker):
    """Works on one level of the objective, with a clause that excludes all but better solutions."""

    def __init__(self, task: Task) -> None:
        self.solver = task.new_solver(task.family, task.seed)
        self._task = task
        self._level = task.incumbent.level
        self._bounds = Bounds(self.solver, task.costs, tuning.PROVER_SUM_CLAUSES)
        self._relaxation: Relaxation | None = None
        self._excluded: int | None = None
        self._conflicts = tuning.PROVER_CONFLICTS
        self._descent = 1
        """How far below the best cost to ask for a solution."""
        self._ascent = 0
        """How far above the lower bound to try a refutation."""
        self._probing_work = 0
        self._failed_probes = 0

    def step(self) -> None:
        incumbent, level = self._task.incumbent, self._level
        if incumbent.best is None:
            self._ask(None, self._conflicts)
            self._conflicts *= 2
            return
        self._exclude_best()
        low, high = incumbent.lower[level], incumbent.costs[level] - 1
        if low > high:
            return
        if low < high and self._probing_work * (3 + 2 * self._failed_probes) < self.solver.work:
            self._probe(low, high)
            return
        target = max(high + 1 - self._descent, (low + high + 1) // 2)
        verdict = self._ask(target, self._conflicts)
        if verdict:
            self._descent = 2 * (high + 1 - min(incumbent.costs[level], target))
        else:
            self._descent = max(1, self._descent // 4)
        if verdict is None:
            self._conflicts += self._conflicts // 2

    def _probe(self, low: int, high: int) -> None:
        """Try to raise the lower bound."""
        before = self.solver.work
        ascent = min(self._ascent or (high - low) // 8 + 1, (high - low + 1) // 2)
        conflicts = tuning.PROBE_CONFLICTS * (1 + self._failed_probes)
        verdict = self._ask(low + ascent - 1, conflicts)
        self._ascent = max(1, ascent // 4) if verdict is None else 2 * ascent
        self._failed_probes += verdict is None
        self._probing_work += self.solver.work - before

    def _exclude_best(self) -> None:
        costs, level = self._task.incumbent.costs, self._level
        if self._excluded is None:
            self._relaxation = self._task.relaxation(level, self.solver)
            for earlier in range(level):
                self.solver.add([self._bounds.at_most(earlier, costs[earlier])])
        if self._excluded != costs[level]:
            self._excluded = costs[level]
            if self._relaxation:
                self._relaxation.restrict(self.solver, costs[level] - 1)
            better = self._bounds.at_most(level, costs[level] - 1)
            if self._bounds.can_keep(level):
                self.solver.add([better])

    def _ask(self, bound: int | None, conflicts: int) -> bool | None:
        """Look for a better solution, within the bound if there is one."""
        incumbent, level = self._task.incumbent, self._level
        if bound is not None and bound + 1 == self._excluded and self._bounds.can_keep(level):
            bound = None
        within = [] if bound is None else [self._bounds.at_most(level, bound)]
        if bound is not None and self._relaxation:
            within += self._relaxation.implied_by(bound)
        verdict = self.solver.attempt(within, conflicts)
        if verdict:
            incumbent.offer(self._task.problem.answer(self.solver.model()))
        elif verdict is False and bound is not None:
            self.solver.add([-within[0]])
            incumbent.raise_lower(level, bound + 1)
        elif verdict is False:
            incumbent.refute(level)
        return verdict
