"""One solution of a model without an objective, from three searches that take turns.

CaDiCaL is the best at refuting, but Glucose is many times quicker on some instances. Where each
conflict is slow, both learn too little, and restarts that try random values in the order of the
cells, as a constraint solver would, find solutions sooner.
"""

from __future__ import annotations

from collections.abc import Generator
from contextlib import ExitStack, closing
from random import Random

from eprime_backends.emitter import GaveUp
from eprime_backends.sat.problem import Model, Problem
from eprime_solvers.protocol import Answer, Outcome, Request
from eprime_solvers.sat import tuning
from eprime_solvers.sat.embedded import EmbeddedSolver, loading_work
from eprime_solvers.sat.hints import follow
from eprime_solvers.sat_search.starts import branch_at_random


def satisfy(
    problem: Problem, seed: int, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    try:
        model = _find_model(problem, seed, request, outcome)
    except GaveUp:
        outcome.timed_out = True
        return
    if model is None:
        outcome.complete = True
    else:
        yield problem.answer(model)


def _find_model(problem: Problem, seed: int, request: Request, outcome: Outcome) -> Model | None:
    with ExitStack() as stack:
        cadical, glucose, restarting = (
            stack.enter_context(
                closing(EmbeddedSolver(family, problem, its_seed, request, outcome))
            )
            for family, its_seed in (("cadical", seed), ("glucose", seed), ("steered", 0))
        )
        if request.hint and (model := follow(cadical, problem.cells, request.hint, (), request)):
            return model
        random, loading = Random(seed), loading_work(problem)
        share = tuning.GLUCOSE_SHARES[seed % 2]
        solver, conflicts = cadical, None
        while (verdict := solver.attempt((), conflicts)) is None:
            searched = cadical.work - loading
            slowness = min(2.0, (searched / max(cadical.conflicts, 1) / tuning.SLOW_CONFLICT) ** 2)
            solver, conflicts = cadical, None
            if searched < tuning.CADICAL_HEAD_START:
                continue
            if max(restarting.work, loading) < slowness * searched:
                solver, conflicts = restarting, tuning.RESTART_CONFLICTS
                branch_at_random(solver, problem.cells, random)
            elif max(glucose.work, loading) < max(
                min(searched, tuning.EVEN_WORK), share * searched
            ):
                solver = glucose
        return solver.model() if verdict else None
