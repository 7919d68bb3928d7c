"""The answers to a request, from python-sat's solvers."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing

from eprime_backends.sat.problem import Problem
from eprime_solvers.protocol import Answer, Outcome, Request
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat.search import search
from eprime_solvers.sat.solver_options import absorb_options


def solve_embedded(
    family: str | None,
    strategy: str | None,
    seed: int,
    problem: Problem,
    request: Request,
    outcome: Outcome,
) -> Generator[Answer, None, None]:
    """Without a `strategy` the anytime search optimises. Without a `family` we choose solvers."""
    request, seed = absorb_options(request, seed)
    if problem.objectives and strategy is None:
        from eprime_solvers.sat_search.schedule import optimise_anytime

        yield from optimise_anytime(problem, family or "cadical", seed, request, outcome)
    elif not problem.objectives and request.solutions == 1 and family is None:
        from eprime_solvers.sat_search.satisfying import satisfy

        yield from satisfy(problem, seed, request, outcome)
    else:
        with closing(
            EmbeddedSolver(family or "cadical", problem, seed, request, outcome)
        ) as solver:
            solver.hint = request.hint
            yield from search(solver, problem, strategy or "bisect", request, outcome)
