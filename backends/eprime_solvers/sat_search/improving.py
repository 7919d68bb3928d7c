"""Large neighbourhood search (Shaw 1998): free some cells, hold the rest, and ask for better.

The solver branches towards the current solution, and on the cost towards its cheap values, as in
TORC (Nadel 2019).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from random import Random

from eprime_solvers.protocol import Answer
from eprime_solvers.sat import tuning
from eprime_solvers.sat.hints import follow, literals_for
from eprime_solvers.sat_search.fixing import ways_to_fix
from eprime_solvers.sat_search.local_sums import OpenCost, Scratch
from eprime_solvers.sat_search.moves import Move, Moves
from eprime_solvers.sat_search.neighbourhoods import Layout, Situation
from eprime_solvers.sat_search.relaxation import Relaxation
from eprime_solvers.sat_search.solution import Solution
from eprime_solvers.sat_search.starts import branch_on, branch_on_dearest, greedy_starts
from eprime_solvers.sat_search.worker import Task, Worker

AtMost = Callable[[int], list[int]]
"""Gives the assumptions that bound one level of the cost."""


class Improver(Worker):
    """Finds first solutions, and then improves its `_current` one."""

    def __init__(self, task: Task) -> None:
        self.solver = task.new_solver("steered")
        self.is_starting = not task.is_narrowed
        self._task = task
        self._random = Random(task.seed)
        self._scratch = Scratch(self.solver)
        self._starts = greedy_starts(self.solver, task, self._random)
        self._hint = None if task.is_narrowed else task.request.hint
        self._current: Solution | None = None
        self._last_seen: Answer | None = None
        self._moves: Moves | None = None
        self._relaxation: Relaxation | None = None
        self._failures = 0
        # The first level has the last word on a literal.
        terms = [term for cost in reversed(task.costs) for term in cost.terms]
        self._cheap = [-literal for term in terms for literal in term.literals]

    def step(self) -> None:
        task, current = self._task, self._current
        best = task.incumbent.best
        if best is not None and best is not self._last_seen:
            self._last_seen = best
            if current is None or task.incumbent.costs < current.costs:
                self._consider(follow(self.solver, task.problem.cells, best.cells))
        elif self._hint:
            hint, self._hint = self._hint, None
            self._consider(follow(self.solver, task.problem.cells, hint, (), task.request))
        elif current is None or self.is_starting:
            self._start()
        else:
            self._improve(current)

    def _start(self) -> None:
        """Try the next greedy start; after the last, search freely until there is a solution."""
        conflicts = next(self._starts, None) if self.is_starting else None
        if conflicts is None and self.is_starting:
            self.is_starting = False
            self.solver.branch_first({})
            if self._current:
                self._move_to(self._current)
                return
        verdict = self.solver.attempt((), conflicts)
        if verdict:
            self._consider(self.solver.model())
        elif verdict is False and self._task.incumbent.best is None:
            self._task.incumbent.refute(0)

    def _consider(self, model: list[int] | None) -> bool:
        """Move to a model unless it is worse than the current one, and say which."""
        problem = self._task.problem
        if model is None or (self._current and problem.costs(model) > self._current.costs):
            return False
        self._move_to(Solution(problem, self._task.costs, model))
        return True

    def _move_to(self, solution: Solution) -> None:
        task, solver = self._task, self.solver
        task.incumbent.offer(solution.answer)
        if solution.costs <= task.incumbent.costs:
            self._last_seen = task.incumbent.best
        self._current = solution
        solver.work += 100 + len(solution.answer.cells) + len(self._cheap) // 4
        for literal in task.costs[0].implied_by(solution.costs[0]):
            solver.add([literal])
        solver.prefer(solution.model)
        solver.prefer(self._cheap)

    def _make_moves(self, current: Solution) -> Iterator[Move]:
        task = self._task
        layout = Layout(task.problem, self._random)
        costly = {cell for cost in task.costs for cells in cost.cells for cell in cells}
        ways = ways_to_fix(self.solver, task.problem, layout.finds, costly, current)
        for way, fixing in ways.items():
            fixing.move_to(current)
            for name, neighbourhood in layout.neighbourhoods(fixing.pool).items():
                yield Move(f"{name}, fixing {way}", neighbourhood, fixing, is_greedy=False)
                if any(cost.is_sum for cost in task.costs):
                    yield Move(f"{name}, fixing {way}", neighbourhood, fixing, is_greedy=True)

    def _improve(self, current: Solution) -> None:
        if self._moves is None:
            moves = list(self._make_moves(current))
            self._moves = Moves(self._random.sample(moves, len(moves)))
            self.is_exhausted = not moves
            self._start_from_relaxation()
            return
        move, level, work = self._moves.next(), self._task.incumbent.level, self.solver.work
        while level + 1 < len(current.costs) and self._random.random() < tuning.LATER_LEVEL_CHANCE:
            level += 1
        wants_term = move.is_greedy or self._random.random() < tuning.COSTLY_CENTRE_CHANCE
        term = current.dear_term(level, self._random) if wants_term else None
        free = self._free_cells(move, current, level, term)
        held = move.fixing.literals(set(free))
        if move.is_greedy:
            kept = move.fixing.held.difference(free)
            should_grow = self._refill(current, level, term, held, kept)
        else:
            should_grow = self._search(current, level, held, free)
            self._scratch.clear()
        gain = max(0, current.costs[level] - (self._current or current).costs[level])
        self._failures = 0 if gain else self._failures + 1
        if should_grow is not None and not gain:
            self._moves.resize(move, should_grow)
        self._moves.record(move, gain, self.solver.work - work)

    def _start_from_relaxation(self) -> None:
        """Build one more greedy solution, in the order that the linear constraints suggest."""
        cost, relaxation = self._task.costs[0], self._task.relaxation(0, self.solver)
        if relaxation and relaxation.least > cost.least:
            self._relaxation = relaxation
            order = relaxation.dearest_first(cost.terms, self._random, noise=0)
            branch_on(self.solver, [-literal for literal in order])
            if self.solver.attempt((), tuning.MOVE_CONFLICTS):
                self._consider(self.solver.model())

    def _free_cells(self, move: Move, current: Solution, level: int, term: int | None) -> list[int]:
        fixing, random = move.fixing, self._random
        fixing.move_to(current)
        pool = set(fixing.pool)
        wanted = min(max(2, round(move.share * len(pool))), len(pool))
        around = () if term is None else self._task.costs[level].cells[term]
        situation = Situation(
            current.answer.cells, fixing.pool, random.choice(around or fixing.pool)
        )
        free: dict[int, None] = {}
        others = (random.choice(fixing.pool) for _ in pool)
        for cell in chain(move.neighbourhood(situation), others):
            if cell in pool:
                free[cell] = None
                if len(free) == wanted:
                    break
        self.solver.work += 200 + len(pool) + 5 * len(free)
        return list(free)

    def _refill(
        self, current: Solution, level: int, term: int | None, held: list[int], kept: set[int]
    ) -> bool | None:
        """Make one term cheaper, and fill the free cells greedily, with no bound on the cost.

        Like `_search`, it returns whether the move should free more cells, or None for the same.
        """
        cost = self._task.costs[level]
        pairs = zip(cost.terms, cost.cells, strict=True)
        terms = [each for each, cells in pairs if not (cells and kept.issuperset(cells))]
        if self._relaxation and not level and self._random.random() < tuning.RELAXED_CHANCE:
            order = self._relaxation.dearest_first(terms, self._random, tuning.RELAXED_NOISE)
            branch_on(self.solver, [-literal for literal in order])
        else:
            branch_on_dearest(self.solver, terms, self._random, tuning.GREEDY_NOISE, is_fixed=True)
        self.solver.work += len(cost.terms) // 3
        cheaper = [] if term is None else [-cost.terms[term].reaches(current.parts(level)[term])]
        verdict = self.solver.attempt(cheaper + held, tuning.MOVE_CONFLICTS)
        if not verdict:
            return verdict is False
        if self._consider(self.solver.model()):
            return True
        return False if self._random.random() < tuning.SHRINK_CHANCE else None

    def _search(self, current: Solution, level: int, held: list[int], free: list[int]) -> bool:
        """Improve one level of the cost in ever longer strides, and let no earlier one rise."""
        bounds = self._bounds(current, level, held)
        if bounds is None:
            return False
        *earlier, at_most = bounds
        for earlier_at_most, cost in zip(earlier, current.costs, strict=False):
            held = earlier_at_most(cost) + held
        start = cost = current.costs[level]
        is_stuck = self._failures > tuning.FAILURES_BEFORE_SIDEWAYS
        no_worse = (
            at_most(start) if is_stuck and self._random.random() < tuning.SIDEWAYS_CHANCE else None
        )
        stride = 1
        while verdict := self.solver.attempt(at_most(cost - stride) + held, tuning.MOVE_CONFLICTS):
            solution = Solution(self._task.problem, self._task.costs, self.solver.model())
            self._move_to(solution)
            if solution.costs[level] >= cost:
                break
            if cost < start:
                stride = max(2 * stride, (start - solution.costs[level]) // 2)
            cost = solution.costs[level]
        if no_worse is not None and cost == start:
            self._step_aside(current, no_worse + held, self._random.choice(free))
        return verdict is False

    def _bounds(self, current: Solution, level: int, held: list[int]) -> list[AtMost] | None:
        """For the levels up to this one. None if too many of their terms are open."""
        bounds: list[AtMost] = []
        implied: set[int] = set()
        for cost, value in zip(self._task.costs[: level + 1], current.costs, strict=False):
            if cost.whole is not None:
                bounds.append(cost.whole_at_most)
                continue
            implied = implied or set(self.solver.implied(held))
            self.solver.work += 2 * len(cost.terms)
            rest = OpenCost(cost, implied, self._scratch)
            if (
                sum(term.values[0] <= value - rest.least for term in rest.terms)
                > tuning.MOST_OPEN_TERMS
            ):
                return None
            bounds.append(rest.at_most)
            branch_on_dearest(self.solver, rest.terms, self._random, tuning.GREEDY_NOISE)
        return bounds

    def _step_aside(self, current: Solution, held: list[int], cell: int) -> None:
        """Move to an equally good solution in which the cell differs, to get off a plateau."""
        literals = literals_for(self._task.problem.cells[cell], current.answer.cells[cell])
        if literals and self.solver.attempt(
            [-self._random.choice(literals), *held], tuning.MOVE_CONFLICTS
        ):
            self._consider(self.solver.model())
