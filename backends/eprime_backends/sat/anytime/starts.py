"""First solutions, built greedily by fixing the order and the polarity of branching."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from eprime_backends.sat.anytime.ladders import Ladder
from eprime_backends.sat.anytime.worker import Task
from eprime_backends.sat.embedded import EmbeddedSolver
from eprime_dialects.sat import Number

_CONFLICTS = 300
_CONFLICTS_PER_CELL = 2
_FIXED = 1e60
"""Activities this far apart keep their order for some thousands of conflicts."""


def greedy_starts(solver: EmbeddedSolver, task: Task, random: Random) -> Iterator[int]:
    """Set the solver up for each way to start in turn, and yield the conflicts that it is worth."""
    cost, cells = task.costs[0], [cell for cell in task.problem.cells if cell.literals]
    if cost.is_sum:
        solver.prefer([-literal for term in cost.terms for literal in term.literals])
        branch_on_dearest(solver, cost.terms, random, noise=0.2 if task.seed else 0)
        yield _CONFLICTS
    if task.seed:
        turn = random.randrange(len(cells) + 1)
        cells = cells[turn:] + cells[:turn]
    conflicts = _CONFLICTS + _CONFLICTS_PER_CELL * len(cells)
    outline = task.problem.outline
    if outline and len(outline.quantities.data) > 1:
        # In a schedule, this places first the tasks that have the most work after them.
        branch_in_order(solver, [task.problem.cells[at] for at in outline.quantities.data], -1)
        yield conflicts
    for direction in (-1, 1):
        branch_in_order(solver, cells, direction)
        yield conflicts


def branch_on_dearest(
    solver: EmbeddedSolver, terms: Sequence[Ladder], random: Random, noise: float
) -> None:
    """Rule out the dearest values of the terms first, until conflicts suggest another order."""
    dearest = max((term.values[-1] for term in terms), default=1)
    activities = {}
    for values, literals in terms:
        factor = 1 + noise * random.random()
        for value, literal in zip(values, literals, strict=True):
            activities[abs(literal)] = factor * (value / dearest)
    solver.branch_first(activities)


def branch_in_order(solver: EmbeddedSolver, cells: Sequence[Number], direction: int) -> None:
    """Give each cell in turn its least value, or its greatest if `direction` is 1."""
    last_first = [
        direction * literal if weight > 0 else -direction * literal
        for cell in reversed(cells)
        for weight, literal in zip(cell.weights, cell.literals, strict=True)
    ]
    solver.prefer(last_first)
    solver.branch_first({abs(x): _FIXED * rank for rank, x in enumerate(last_first, 1)})
