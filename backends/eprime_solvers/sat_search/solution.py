"""The solution that is being improved."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from random import Random

from eprime_backends.sat.problem import Model, Problem
from eprime_solvers.sat_search.costs import Cost


class Solution:
    """A model of the clauses, and what is read from it."""

    def __init__(self, problem: Problem, levels: Sequence[Cost], model: Model) -> None:
        self.model = model[: problem.variables]
        self.answer = problem.answer(model)
        self.costs = problem.costs(model)
        self._levels = levels
        self._parts: dict[int, list[int]] = {}

    def parts(self, level: int) -> list[int]:
        """The value of each term of the cost."""
        if level not in self._parts:
            self._parts[level] = self._levels[level].numbers.read(self.model)
        return self._parts[level]

    def dear_term(self, level: int, random: Random) -> int | None:
        """The position of a term, drawn with a chance in proportion to its value."""
        running = list(accumulate(self.parts(level)))
        if not running or not running[-1]:
            return None
        return bisect_right(running, random.randrange(running[-1]))
