"""`--all-optimal` and `--pareto`: sets of optimal solutions, by solving again and again."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from dataclasses import replace

from eprime.solving.restriction import Restriction
from eprime.solving.solver import Solver
from eprime_dialects.support.errors import SolverError
from eprime_solvers.protocol import Answer, Outcome, Request


def all_optimal(
    solver: Solver, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """Prove the optimum, then enumerate its solutions. If time runs out first, yield the best."""
    best = _optimise(solver, request, outcome, None)
    if best is None:
        return
    if not outcome.complete:
        yield best
        return
    outcome.bound = best.objective[0]
    outcome.statistics["OptimumFound"] = 1
    outcome.complete, is_empty = False, True
    fixed = Restriction(equal_to=best.objective)
    with closing(solver.solve(request, outcome, fixed)) as answers:
        for answer in answers:
            is_empty = False
            yield Answer(answer.cells, best.objective)
    if is_empty and outcome.complete:
        raise SolverError("the solver found an optimal solution, and then said that there is none")
    if is_empty:
        yield best


def pareto_front(
    solver: Solver, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """One solution for each point of the front, in lexicographic order.

    No solution dominates a lexicographic optimum. So each round finds that optimum among the
    solutions that no earlier point dominates or equals. If time runs out, the last solution
    yielded may be short of the front.
    """
    request = replace(request, on_bound=lambda bound: None)
    front: list[tuple[int, ...]] = []
    while True:
        outcome.complete = False
        restriction = Restriction(undominated_by=tuple(front)) if front else None
        best = _optimise(solver, request, outcome, restriction)
        outcome.bound = None
        if best is None:
            return
        if restriction and not restriction.admits(best.objective, solver.interface):
            raise SolverError("the solver gave a solution that an earlier one dominates")
        is_proven, outcome.complete = outcome.complete, False
        front.append(best.objective)
        yield best
        if not is_proven or len(front) == request.solutions:
            return


def _optimise(
    solver: Solver, request: Request, outcome: Outcome, restriction: Restriction | None
) -> Answer | None:
    best = None
    with closing(solver.solve(replace(request, solutions=1), outcome, restriction)) as answers:
        for answer in answers:
            if solver.interface.is_better(answer.objective, best.objective if best else None):
                best = answer
    return best
