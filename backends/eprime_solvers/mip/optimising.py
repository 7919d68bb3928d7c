"""Optimising the levels of an objective one after the other."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from eprime_backends.lp.program import Row
from eprime_solvers.mip.completion import Completer
from eprime_solvers.mip.highs import Highs, Listener, Verdict
from eprime_solvers.mip.matrix import Floats, Integers, Matrix
from eprime_solvers.mip.options import Settings
from eprime_solvers.mip.session import Bound, DoubtError, Session
from eprime_solvers.protocol import Answer

_ABSOLUTE_ERROR, _RELATIVE_ERROR = 1e-3, 1e-6
"""How far above the truth a bound of HiGHS is taken to be, at most."""
_CLOSED_GAP = 0.75
"""A solution this near the bound is optimal, as costs are integers."""
_ROOT_SECONDS, _ROOT_SECONDS_PER_ENTRY = 2.5, 5e-6
"""What the relaxation may take on its own, before branch and bound starts afresh."""
_SHARE_FOR_NEWS = 0.1
"""The most of the time that goes to completing other solvers' solutions."""


class Optimiser(Listener):
    def __init__(
        self, matrix: Matrix, settings: Settings, session: Session, doubt: str | None
    ) -> None:
        """With a `doubt`, it finds solutions but proves nothing."""
        self._matrix, self._session, self._doubt = matrix, session, doubt
        self._settings, self._reading = settings, matrix.program.reading
        self._solver = Highs(matrix, settings, session.stops)
        self._completer = Completer(matrix, settings, session)
        self._levels = list(map(matrix.costs, self._reading.levels))
        self._best: Integers | None = None
        self._best_costs: list[int] = []
        self._is_best_known = True
        """Whether HiGHS has the best solution as its own incumbent."""
        self._least_cost = -math.inf
        self._is_first_level = True
        self._taken: Answer | None = None
        self._next_news = 0.0

    def run(self, hint: Sequence[int | None] | None) -> bool:
        self._take_news()
        if self._best is None:
            self._keep(self._completer.of_hint(hint))
        self._solve_relaxation()
        for at, costs in enumerate(self._levels):
            self._is_first_level, self._is_best_known = not at, True
            if at or self._best is None or self._best_costs[0] > self._least_cost:
                self._solver.minimise(costs)
                verdict = self._solver.solve(self._best, self)
                self._session.nodes = self._solver.nodes
                if verdict is Verdict.STOPPED:
                    return False
                if verdict is Verdict.INFEASIBLE and self._best is None:
                    break
                if not self._is_optimal(at, verdict):
                    return False
            columns = costs.nonzero()[0]
            row = Row(columns.tolist(), costs[columns].tolist(), False, self._best_costs[at])
            self._solver.add(row)
        if self._doubt:
            raise DoubtError(self._doubt)
        return True

    def _solve_relaxation(self) -> None:
        """HiGHS has no bound until it has presolved and probed, which often takes much longer."""
        matrix, costs = self._matrix, self._levels[0]
        until = time.process_time() + _ROOT_SECONDS + len(matrix.coeffs) * _ROOT_SECONDS_PER_ENTRY

        def stops() -> bool:
            return self._session.stops() or time.process_time() > until

        relaxation = Highs(matrix, self._settings, stops, relaxed=True)
        relaxation.minimise(costs)
        if relaxation.solve() is Verdict.OPTIMAL and (values := relaxation.values) is not None:
            self._report(matrix.least(costs, relaxation.duals, matrix.box)[0])
            if matrix.solution_near(values) is not None:
                self.on_solution(values)
            self._take_news()

    def _is_optimal(self, level: int, verdict: Verdict) -> bool:
        """False if the run was stopped, or if a gap in the solver's options has ended it."""
        values = self._solver.values
        if verdict is not Verdict.OPTIMAL or values is None:
            raise DoubtError(self._doubt or "HiGHS has run into numerical trouble")
        claimed = float(self._levels[level] @ values)
        if self._best is None or self._best_costs[level] > claimed + _CLOSED_GAP:
            self.on_solution(values)
        if self._best is None or self._best_costs[level] > claimed + _CLOSED_GAP:
            if self._session.stops():
                return False
            raise DoubtError(self._doubt or "HiGHS's best solution is wrong in exact arithmetic")
        if self._best_costs[level] < self._solver.bound - _CLOSED_GAP:
            raise DoubtError(self._doubt or "HiGHS's bound rules out a solution")
        if self._best_costs[level] > self._solver.bound + _CLOSED_GAP:
            self.on_bound(self._solver.bound)
            return False
        self._report(self._best_costs[level])
        return True

    def on_solution(self, values: Floats) -> None:
        point = self._completer.exact(values)
        if self._keep(point) and point is not None:
            self._is_best_known = bool(abs(point - values).max() < 0.5)

    def on_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self._report(math.ceil(bound - _ABSOLUTE_ERROR - _RELATIVE_ERROR * abs(bound)))

    def offer(self) -> Integers | None:
        self._take_news()
        is_known, self._is_best_known = self._is_best_known, True
        return None if is_known else self._best

    def _report(self, cost: int) -> None:
        if self._is_first_level and cost > self._least_cost and not self._doubt:
            self._least_cost = cost
            level, maximise = self._reading.levels[0], self._matrix.program.maximise
            steps = -cost if maximise else cost
            self._session.send(Bound(level.constant + level.step * steps, maximise))

    def _keep(self, point: Integers | None, *, is_ours: bool = True) -> bool:
        if point is None:
            return False
        costs = [int(level @ point) for level in self._levels]
        if self._best is not None and costs >= self._best_costs:
            return False
        self._best, self._best_costs = point, costs
        if is_ours:
            self._session.send(self._reading.answer(point.tolist()))
        return True

    def _take_news(self) -> None:
        theirs, started = self._session.news.best, time.process_time()
        if theirs is None or theirs is self._taken or started < self._next_news:
            return
        self._taken, sign = theirs, -1 if self._matrix.program.maximise else 1
        levels = zip(self._reading.levels, theirs.objective, strict=True)
        costs = [sign * (number - level.constant) // level.step for level, number in levels]
        if self._best is None or costs < self._best_costs:
            if self._keep(self._completer.of_cells(theirs.cells), is_ours=False):
                self._is_best_known = False
            self._next_news = started + (time.process_time() - started) / _SHARE_FOR_NEWS
