"""One solution of a model without an objective, from two solvers that take turns.

CaDiCaL is the better at refuting. The plainer MiniSat and Glucose often find a solution many times
sooner, so one of them gets an even share at first, and a small one from then on.
"""

from __future__ import annotations

from collections.abc import Generator
from contextlib import ExitStack, closing

from eprime_backends.common.optimise import GaveUp
from eprime_backends.protocol import Answer, Outcome, Request
from eprime_backends.sat.embedded import EmbeddedSolver
from eprime_backends.sat.hints import follow
from eprime_backends.sat.problem import Model, Problem

_EVEN_WORK = 1_000_000
_LATER_SHARE = 0.15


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
        cadical, plain = (
            stack.enter_context(closing(EmbeddedSolver(family, problem, seed, request, outcome)))
            for family in ("cadical", "glucose" if seed else "steered")
        )
        if request.hint and (model := follow(cadical, problem.cells, request.hint, (), request)):
            return model
        # Copies with different seeds may run side by side, so odd ones favour the other solver.
        share = 1 / _LATER_SHARE if seed % 2 else _LATER_SHARE
        solver = cadical
        while (verdict := solver.attempt(())) is None:
            allowed = max(min(cadical.work, _EVEN_WORK), share * cadical.work)
            solver = plain if plain.work < allowed else cadical
        return solver.model() if verdict else None
