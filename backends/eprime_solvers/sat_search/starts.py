"""First solutions, built greedily by fixing the order and the polarity of branching."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from random import Random

from eprime_dialects.sat import Number, NumberEncoding
from eprime_solvers.sat import tuning
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat_search.costs import Term
from eprime_solvers.sat_search.worker import Task

_FIXED = 1e60
"""Activities this far apart keep their order for some thousands of conflicts."""


def greedy_starts(solver: EmbeddedSolver, task: Task, random: Random) -> Iterator[int]:
    """Set the solver up for each way to start in turn, and yield the conflicts that it is worth."""
    cost, cells = task.costs[0], [cell for cell in task.problem.cells if cell.literals]
    if cost.is_sum:
        solver.prefer([-literal for term in cost.terms for literal in term.literals])
        branch_on_dearest(solver, cost.terms, random, noise=0.2 if task.seed else 0)
        yield tuning.START_CONFLICTS
    if task.seed:
        turn = random.randrange(len(cells) + 1)
        cells = cells[turn:] + cells[:turn]
    conflicts = tuning.START_CONFLICTS + tuning.START_CONFLICTS_PER_CELL * len(cells)
    outline = task.problem.outline
    if outline and len(outline.quantities.data) > 1:
        # In a schedule, this places first the tasks that have the most work after them.
        branch_in_order(solver, [task.problem.cells[at] for at in outline.quantities.data], -1)
        yield conflicts
    for direction in (-1, 1):
        branch_in_order(solver, cells, direction)
        yield conflicts


def branch_on_dearest(
    solver: EmbeddedSolver,
    terms: Sequence[Term],
    random: Random,
    noise: float,
    is_fixed: bool = False,
) -> None:
    """Rule out the dearest values of the terms first. Unless `is_fixed`, conflicts change that."""
    dearest = max((term.values[-1] for term in terms), default=1)
    activities = {}
    for values, literals in terms:
        factor = (_FIXED if is_fixed else 1) * (1 + noise * random.random())
        for value, literal in zip(values, literals, strict=True):
            activities[abs(literal)] = factor * (value / dearest)
    solver.branch_first(activities)


def branch_in_order(solver: EmbeddedSolver, cells: Sequence[Number], direction: int) -> None:
    """Give each cell in turn its least value, or its greatest if `direction` is 1."""
    literals = [
        direction * literal if weight > 0 else -direction * literal
        for cell in cells
        for weight, literal in zip(reversed(cell.weights), reversed(cell.literals), strict=True)
    ]
    branch_on(solver, literals)


def branch_at_random(solver: EmbeddedSolver, cells: Sequence[Number], random: Random) -> None:
    """Give each cell in turn a random value, or one near it. Middle values are the likeliest."""
    chosen: list[int] = []
    for cell in cells:
        literals, encoding = cell.literals, cell.encoding
        if encoding == NumberEncoding.BINARY:
            chosen += [random.choice((bit, -bit)) for bit in reversed(literals)]
        elif encoding == NumberEncoding.DIRECT:
            chosen += random.sample(literals, len(literals))
        else:
            split = round(random.triangular(0, len(literals)))
            above = [-literal for literal in literals[split:]]
            chosen += filter(None, chain(*zip_longest(reversed(literals[:split]), above)))
    solver.work += len(chosen)
    branch_on(solver, chosen)


def branch_on(solver: EmbeddedSolver, literals: Sequence[int]) -> None:
    """Make these true, in this order."""
    last_first = literals[::-1]
    solver.prefer(last_first)
    solver.branch_first({abs(x): _FIXED * rank for rank, x in enumerate(last_first, 1)})
