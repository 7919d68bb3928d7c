"""Distinct solutions from a constraint solver, which may repeat itself."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import closing

from eprime_backends.common.flat_model import Question
from eprime_backends.common.readout import Solution
from eprime_dialects.support.errors import SolverError
from eprime_solvers.protocol import Answer, Outcome, Request

_MOST_REPEATS = 300
"""After this many repeats in a row, a new start that rules out the known keys is likely cheaper."""

Start = Callable[[Question, int | None, Request, Outcome], Generator[Solution, None, None]]
"""Starts a solver, for at most so many solutions; under a goal, for each improvement."""


def one_solution(
    start: Start, question: Question, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    # The solver ends first, so that its statistics are known when the answer is written.
    found = list(start(question, 1, request, outcome))
    if found:
        outcome.timed_out = False
        outcome.complete = not found[0].key or (outcome.complete and len(found) == 1)
        yield found[0].answer


def one_by_one(
    start: Start, known: list[tuple[int, ...]], request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """From a solver that stops at its first solution. Each start rules out the `known` keys."""
    while len(known) != request.solutions:
        found = list(start(Question(excluded=tuple(known)), 1, request, outcome))
        if not found:
            return
        if found[0].key in known:
            raise SolverError("the solver gave a solution that had been ruled out")
        known.append(found[0].key)
        outcome.complete = False
        yield found[0].answer


def distinct_solutions(
    start: Start,
    known: list[tuple[int, ...]],
    may_repeat: bool,
    request: Request,
    outcome: Outcome,
) -> Generator[Answer, None, None]:
    """Solutions until there are as many as the request asks for, with those of the `known` keys.

    `may_repeat` says that the solver can give a key twice.
    """
    seen = dict.fromkeys(known)
    limit = None if may_repeat or not request.solutions else request.solutions - len(seen)
    while True:
        repeats = count = 0
        last: Answer | None = None
        with closing(start(Question(excluded=list(seen)), limit, request, outcome)) as solutions:
            for count, (answer, key) in enumerate(solutions, 1):
                if key in seen:
                    repeats += 1
                    if may_repeat and repeats > _MOST_REPEATS:
                        break
                    continue
                repeats = 0
                seen[key] = None
                if len(seen) == request.solutions:
                    last = answer
                    if count == limit:
                        next(solutions, None)  # lets the solver end, and print its statistics
                    break
                yield answer
                if request.expired():  # the solver may be thousands of solutions ahead of us
                    outcome.complete, outcome.timed_out = False, True
                    return
            else:
                if count != limit or outcome.complete or outcome.timed_out:
                    return
                limit, may_repeat = None, True  # repeats used up the solver's allowance
        if last is not None:
            yield last
            return
