"""The levels of the objective as sums of terms, and bounds on them in one solver."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from operator import sub
from typing import NamedTuple

from eprime_backends.sat.problem import Numbers, Problem
from eprime_dialects.cnf.bounded_sums import Sum, encode_sum
from eprime_dialects.cnf.ladders import Ladder
from eprime_dialects.sat import FALSE, TRUE, Number
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat_search.live_cnf import LiveCnf


class Term(NamedTuple):
    """A cost that is 0 or one of the ascending `values`. Literal k says it reaches value k."""

    values: Sequence[int]
    literals: Sequence[int]

    def reaches(self, value: int) -> int:
        at = bisect_left(self.values, value)
        return TRUE if value <= 0 else self.literals[at] if at < len(self.values) else FALSE

    def steps(self) -> Iterator[tuple[int, int]]:
        """The cost as a sum of weights on its literals."""
        return zip(map(sub, self.values, (0, *self.values)), self.literals, strict=True)


class Cost:
    """One level of the objective: `offset` plus the `terms`, each of which depends on `cells`."""

    def __init__(self, problem: Problem, level: int) -> None:
        _, encoding, _, (offset, weights, literals, _) = problem.objectives[level]
        self.whole = Term(list(accumulate(weights)), literals) if encoding == "order" else None
        """The cost less `whole_offset`, if the model's own clauses have it in unary."""
        self.whole_offset = self.offset = offset
        self.terms: list[Term]
        self.cells: Sequence[Sequence[int]]
        if described := problem.terms.get(level):
            self.offset = described.offset.data
            self.terms = [Term(*group[1:]) for group in described.groups.data]
            self.cells = described.cells.data
        else:
            singles = [Term((w,), (x,)) for w, x in zip(weights, literals, strict=True)]
            self.terms = [self.whole] if self.whole and weights else singles
            self.cells = [()] * len(self.terms)
        tops = [term.values[-1] for term in self.terms]
        self.is_sum = any(after != 2 * before for before, after in pairwise(tops))
        """Whether the terms are more than one number, or the bits of one."""
        self.dearest = max(tops, default=0)
        self.least = max(self.offset, self.whole_offset)
        self.most = self.offset + sum(tops)
        self.numbers = Numbers(
            [
                Number(0, tuple(map(sub, values, (0, *values))), tuple(literals))
                for values, literals in self.terms
            ]
        )
        """Reads the terms from a model."""

    def implied_by(self, bound: int) -> list[int]:
        """Literals that are true in every solution within the bound."""
        if self.whole is not None:
            return self.whole_at_most(bound)
        room = bound - self.offset
        dear = self.terms if self.dearest > room else ()
        return [-term.reaches(room + 1) for term in dear if term.values[-1] > room]

    def whole_at_most(self, bound: int) -> list[int]:
        assert self.whole is not None
        return [-self.whole.reaches(bound - self.whole_offset + 1)]


class Bounds:
    """Literals that bound the costs. A sum is encoded when it is first bounded."""

    def __init__(self, solver: EmbeddedSolver, costs: Sequence[Cost], clauses: int) -> None:
        self._cnf = LiveCnf(solver)
        self._costs = costs
        self._clauses = clauses
        self._sums: dict[int, Sum] = {}

    def at_most(self, level: int, bound: int) -> int:
        """A literal that implies the bound."""
        cost = self._costs[level]
        if bound < cost.least:
            return FALSE
        if bound >= cost.most:
            return TRUE
        if cost.whole is not None:
            return -cost.whole.reaches(bound - cost.whole_offset + 1)
        bound -= cost.offset
        total = self._sums.get(level)
        if total is None or bound >= total.cap:
            # The cost of a later level rises whenever an earlier one improves.
            cap = bound + 1 if total is None else 2 * bound + 1
            terms = [Ladder.of(*term) for term in cost.terms]
            total = self._sums[level] = encode_sum(self._cnf, terms, cap, self._clauses)
        within = total.at_most(bound)
        self._cnf.flush()
        return within

    def can_keep(self, level: int) -> bool:
        """Whether the bound last asked for can hold for ever, beside any tighter one."""
        return level not in self._sums or not self._sums[level].takes_one_bound
