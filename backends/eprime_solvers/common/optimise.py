"""Optimising with a solver that only decides: is there a solution within this bound?

Every level of the objective is seen as a cost to minimise: its value, negated if it is maximised.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from typing import NamedTuple

from eprime_backends.emitter import GaveUp
from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.protocol import Answer, Outcome, Request, report_bound

STRATEGIES = ("bisect", "linear", "unsat")

_SINGLE_STEPS = 16
"""How many costs `unsat` refutes one by one before its steps begin to double."""


class Level(NamedTuple):
    """One level of the objective. No solution costs less than `least` or more than `most`."""

    maximise: bool
    least: int
    most: int

    def signed(self, number: int) -> int:
        """The cost of a value, or the value of a cost."""
        return -number if self.maximise else number


class Bounded(ABC):
    """A problem that can be solved again and again under bounds on its costs."""

    levels: Sequence[Level]

    @abstractmethod
    def solve_within(self, level: int, cost: int) -> Answer | None:
        """A solution that costs at most this on that level, or None. May raise `GaveUp`.

        The bound holds for this call only.
        """

    @abstractmethod
    def restrict(self, level: int, cost: int) -> None:
        """From now on, only solutions that cost at most this on that level are wanted."""

    def cost_after(self, level: int, cost: int) -> int:
        """The next higher cost that a solution might have."""
        return cost + 1


def check_strategy(strategy: str) -> str:
    if strategy not in STRATEGIES:
        hint = f"choose from {', '.join(STRATEGIES)}"
        raise UsageError(f"there is no optimisation strategy '{strategy}'", hint=hint)
    return strategy


def optimise(
    problem: Bounded, strategy: str, request: Request, outcome: Outcome, best: Answer | None = None
) -> Generator[Answer, None, None]:
    """Yield each improvement, on `best` if one is known, and say in `outcome` how it ended."""
    check_strategy(strategy)
    try:
        for index in range(len(problem.levels)):
            best = yield from _minimise(problem, index, strategy, request, outcome, best)
            if best is None:
                break
        outcome.complete = True
    except GaveUp:
        outcome.timed_out = True


def _minimise(
    problem: Bounded,
    index: int,
    strategy: str,
    request: Request,
    outcome: Outcome,
    best: Answer | None,
) -> Generator[Answer, None, Answer | None]:
    level = problem.levels[index]
    is_last = index == len(problem.levels) - 1
    # The costs from `low` to `high` are those still open: not refuted, and better than the best.
    low, high = level.least, level.most
    if best is not None:
        high = level.signed(best.objective[index]) - 1
        problem.restrict(index, high + 1)
    refuted = 0
    while low <= high:
        if request.expired():
            raise GaveUp
        if strategy == "unsat" and best is None:
            probe = min(low + (1 << max(refuted - _SINGLE_STEPS, 0)) - 1, high)
        elif strategy == "unsat":
            probe = min(low + (1 << max(refuted - _SINGLE_STEPS, 0)) - 1, (low + high) // 2)
        elif strategy == "bisect" and best is not None:
            probe = (low + high) // 2
        else:
            probe = high
        if strategy == "unsat":
            request.say(f"Testing value: {level.signed(probe)}")
        elif strategy == "bisect":
            lower, upper = sorted(map(level.signed, (low, high)))
            midpoint = "" if best is None else f" midpoint: {level.signed(probe)}"
            request.say(f"In dichotomic search, lower: {lower} upper: {upper}{midpoint}")
        answer = problem.solve_within(index, probe)
        if answer is None:
            refuted += 1
            low = min(problem.cost_after(index, probe), high + 1)
            if index == 0 and low <= level.most:
                report_bound(level.signed(low), level.maximise, request, outcome)
            continue
        cost = level.signed(answer.objective[index])
        if cost > probe:
            raise SolverError("the solver gave a solution that breaks the bound on the objective")
        best, high = answer, cost - 1
        request.say(f"While optimising, found value: {request.level_text(answer.objective[index])}")
        yield answer
        # Later levels are optimised among the solutions that tie on this one.
        problem.restrict(index, high if is_last else cost)
    return best
