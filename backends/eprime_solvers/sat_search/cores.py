"""Raising the lower bound by unsatisfiable cores.

This is OLL (Morgado, Dodaro and Marques-Silva 2014), with stratified weights and with totalizers
delayed until no disjoint core is left (Berg and Järvisalo 2017).
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence

from eprime_dialects.cnf.ladders import Ladder
from eprime_dialects.cnf.totalizer import total_of
from eprime_solvers.sat import tuning
from eprime_solvers.sat_search.costs import Bounds
from eprime_solvers.sat_search.live_cnf import LiveCnf
from eprime_solvers.sat_search.worker import Task, Worker


class CoreFinder(Worker):
    """Keeps one level of the cost as a proved `_lower` bound, plus `_weights` on literals."""

    def __init__(self, task: Task) -> None:
        self.solver = task.new_solver("glucose", task.seed)
        self._task = task
        self._level = task.incumbent.level
        self._lower = task.costs[self._level].offset
        self._weights: dict[int, int] = {}
        self._later: dict[int, list[Iterator[tuple[int, int]]]] = {}
        """The further steps of each literal's ladders. They wait until it is in a core."""
        self._steps = self._run()

    def step(self) -> None:
        self.is_exhausted = not next(self._steps, False)

    def _run(self) -> Iterator[bool]:
        """Yields after each call to the solver."""
        task, solver, weights = self._task, self.solver, self._weights
        bounds = Bounds(solver, task.costs, tuning.CORES_SUM_CLAUSES)
        for earlier in range(self._level):
            solver.add([bounds.at_most(earlier, task.incumbent.costs[earlier])])
        for term in task.costs[self._level].terms:
            self._climb(term.steps())
        stratum = max(weights.values(), default=0) // 2
        delayed: list[tuple[int, list[int]]] = []
        while True:
            assumptions = [-literal for literal, weight in weights.items() if weight > stratum]
            solver.work += len(weights) // 8
            while (verdict := self._attempt(assumptions, tuning.CORE_CONFLICTS)) is None:
                yield True
            if not verdict:
                core = yield from self._shrunk(solver.core(assumptions))
                if not core:
                    task.incumbent.refute(self._level)
                    return
                delayed.append(self._relax([-literal for literal in core]))
            else:
                task.incumbent.offer(task.problem.answer(solver.model()))
                if not delayed and not stratum:
                    return
                if not delayed:
                    stratum = max((w for w in weights.values() if w <= stratum), default=0) // 2
                while delayed:
                    self._count(*delayed.pop())
            yield True

    def _attempt(self, assumptions: list[int], conflicts: int) -> bool | None:
        """Learnt clauses are about as long as the assumptions, which makes conflicts slower."""
        before = self.solver.conflicts
        verdict = self.solver.attempt(assumptions, conflicts)
        self.solver.work += (self.solver.conflicts - before) * min(len(assumptions), 400) // 4
        return verdict

    def _shrunk(self, core: list[int]) -> Generator[bool, None, list[int]]:
        """The core without the literals that a short search shows to be needless."""
        if len(core) > tuning.LONGEST_SHRUNK_CORE:
            return core
        needed: list[int] = []
        doubtful = sorted(core, key=lambda literal: -self._weights[-literal])
        while doubtful and len(needed) + len(doubtful) > 1:
            literal = doubtful.pop()
            rest = needed + doubtful
            if self._attempt(rest, tuning.SHRINKING_CONFLICTS) is False:
                smaller = set(self.solver.core(rest))
                doubtful = [each for each in doubtful if each in smaller]
            else:
                needed.append(literal)
            yield True
        return needed + doubtful

    def _relax(self, literals: list[int]) -> tuple[int, list[int]]:
        """One of the literals is true: move their least weight into the bound."""
        least = min(map(self._weights.__getitem__, literals))
        self._lower += least
        self._task.incumbent.raise_lower(self._level, self._lower)
        self.solver.add(literals)
        for literal in literals:
            self._weights[literal] -= least
            if not self._weights[literal]:
                del self._weights[literal]
        for literal in literals:
            for steps in self._later.pop(literal, ()):
                self._climb(steps)
        return least, literals

    def _count(self, weight: int, literals: Sequence[int]) -> None:
        """Each true literal after the first costs the weight again."""
        cnf = LiveCnf(self.solver)
        count = total_of(cnf, [Ladder.of((1,), (x,)) for x in literals], tuning.HIGHEST_COUNT)
        cnf.flush()
        self._climb((weight, -below) for below in count.below[2:])

    def _climb(self, steps: Iterator[tuple[int, int]]) -> None:
        """Charge for the next step of a ladder."""
        for weight, literal in steps:
            self._weights[literal] = self._weights.get(literal, 0) + weight
            self._later.setdefault(literal, []).append(steps)
            return
