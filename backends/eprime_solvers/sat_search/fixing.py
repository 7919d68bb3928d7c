"""Ways to keep the cells outside a neighbourhood as they are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence, Set

from eprime_backends.sat.problem import Problem
from eprime_solvers.sat import tuning
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat.hints import literals_for
from eprime_solvers.sat_search.solution import Solution


class Values:
    """Holds the cells of a `pool` at their values."""

    def __init__(self, problem: Problem, cells: Sequence[int]) -> None:
        self.pool = self._cells = cells
        self.held = set(cells)
        """The cells whose values are kept."""
        self._problem = problem
        self._solution: Solution | None = None
        self._known: dict[tuple[int, int], Sequence[int]] = {}
        self._literals: list[tuple[int, Sequence[int]]] = []

    def move_to(self, solution: Solution) -> None:
        if solution is not self._solution:
            self._solution = solution
            self._take(solution)

    def literals(self, free: Set[int]) -> list[int]:
        return [x for cell, literals in self._literals if cell not in free for x in literals]

    def _take(self, solution: Solution) -> None:
        self._hold(self._cells, solution)

    def _hold(self, cells: Sequence[int], solution: Solution) -> None:
        known, values = self._known, solution.answer.cells
        for cell in cells:
            if (cell, values[cell]) not in known:
                known[cell, values[cell]] = literals_for(self._problem.cells[cell], values[cell])
        self._literals = [(cell, known[cell, values[cell]]) for cell in cells]


class RareValues(Values):
    """Holds only the cells that differ from the commonest value: what is chosen stays chosen."""

    def _take(self, solution: Solution) -> None:
        values = solution.answer.cells
        ((commonest, _),) = Counter(map(values.__getitem__, self._cells)).most_common(1)
        self.pool = [cell for cell in self._cells if values[cell] != commonest] or self._cells
        self.held = set(self.pool)
        self._hold(self.pool, solution)


class Choices(Values):
    """Holds the outcome of tests on quantities in place of their values: order, and not times."""

    def __init__(
        self, problem: Problem, cells: Sequence[int], tests: Sequence[Sequence[int]]
    ) -> None:
        super().__init__(problem, cells)
        self.pool = sorted({*cells, *[cell for test in tests for cell in test[1:]]})
        self._tests = tests
        self._outcomes: list[tuple[int, Sequence[int]]] = []

    def _take(self, solution: Solution) -> None:
        super()._take(solution)
        self._outcomes = [(solution.model[abs(test[0]) - 1], test[1:]) for test in self._tests]

    def literals(self, free: Set[int]) -> list[int]:
        kept = [literal for literal, cells in self._outcomes if free.isdisjoint(cells)]
        return super().literals(free) + kept


def ways_to_fix(
    solver: EmbeddedSolver,
    problem: Problem,
    finds: Sequence[range],
    costly: Set[int],
    solution: Solution,
) -> dict[str, Values]:
    """Those that suit this problem. `costly` are the cells that the cost depends on."""
    quantities = set(problem.outline.quantities.data if problem.outline else ())
    cells = _deciding_cells(solver, problem, finds, quantities | costly, solution)
    if not cells:
        return {}
    ways = {"values": Values(problem, cells)}
    counts = Counter(map(solution.answer.cells.__getitem__, cells))
    if 2 * max(counts.values()) > len(cells):
        ways["rare values"] = RareValues(problem, cells)
    if problem.outline and not quantities.isdisjoint(cells):
        others = [cell for cell in cells if cell not in quantities]
        choices = Choices(problem, others, problem.outline.tests.data)
        if choices.pool:
            ways["choices"] = choices
    return ways


def _deciding_cells(
    solver: EmbeddedSolver,
    problem: Problem,
    finds: Sequence[range],
    suspects: Set[int],
    solution: Solution,
) -> list[int]:
    """The cells of the finds that others do not determine, without the objective's own variable."""
    measured = {abs(x) for objective in problem.objectives for x in objective.value.literals}
    kept = []
    for find in finds:
        cells = [cell for cell in find if problem.cells[cell].literals]
        is_objective = len(find) == 1 and cells and _variables(problem, cells) <= measured
        if cells and not is_objective:
            kept.append(cells)
    values = Values(problem, [cell for cells in kept for cell in cells])
    values.move_to(solution)
    free: set[int] = set()
    unfixed = set(map(abs, solver.implied(values.literals(free))))
    # Quantities and costs are likeliest to be derived, and then whatever is declared last.
    kept.sort(key=lambda cells: (not suspects.isdisjoint(cells), cells[0]), reverse=True)
    for cells in kept[: min(len(kept) - 1, tuning.MOST_FINDS_TESTED)]:
        unknown = unfixed.difference(map(abs, solver.implied(values.literals(free.union(cells)))))
        undetermined = sum(not unknown.isdisjoint(_variables(problem, [cell])) for cell in cells)
        if 4 * undetermined <= len(cells):
            free.update(cells)
    return [cell for cell in values.pool if cell not in free]


def _variables(problem: Problem, cells: Sequence[int]) -> set[int]:
    return {abs(literal) for cell in cells for literal in problem.cells[cell].literals}
