"""Bounds on the cost that last for one neighbourhood.

With most cells held, most terms are fixed. A sum of the others is small, and propagates far better
than a sum of all terms would.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence, Set

from eprime_dialects.sat import FALSE
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat_search.costs import Cost
from eprime_solvers.sat_search.ladders import Ladder
from eprime_solvers.sat_search.sums import Sum, encode_sum

_CLAUSES = 4000


class Scratch:
    """Clauses that hold while `guard` is assumed. After `clear`, their variables are reused."""

    def __init__(self, solver: EmbeddedSolver) -> None:
        self.guard = solver.fresh()
        self._solver = solver
        self._variables: list[int] = []
        self._used = 0
        self._has_clauses = False

    def fresh_many(self, count: int) -> Sequence[int]:
        self._used += count
        self._variables += self._solver.fresh_many(max(0, self._used - len(self._variables)))
        return self._variables[self._used - count : self._used]

    def add_all(self, clauses: Sequence[tuple[int, ...]]) -> None:
        self._has_clauses = True
        escape = (-self.guard,)
        self._solver.add_all([clause + escape for clause in clauses])

    def clear(self) -> None:
        """What the solver has learnt from the clauses has the guard too, and goes with them."""
        if self._has_clauses:
            self._solver.add([-self.guard])
            self.guard, self._used, self._has_clauses = self._solver.fresh(), 0, False


class OpenCost:
    """One level of the cost, as `least` plus the `terms` that the `implied` literals leave open."""

    def __init__(self, cost: Cost, implied: Set[int], scratch: Scratch) -> None:
        self.least = cost.offset
        self.terms: list[Ladder] = []
        self._scratch = scratch
        self._sum: Sum | None = None
        self._too_dear: list[int] = []
        for values, literals in cost.terms:
            low = bisect_left(literals, True, key=lambda literal: literal not in implied)
            floor = values[low - 1] if low else 0
            self.least += floor
            if low < len(literals) and -literals[low] not in implied:
                high = bisect_left(literals, True, low, key=lambda literal: -literal in implied)
                self.terms.append(Ladder([v - floor for v in values[low:high]], literals[low:high]))

    def at_most(self, bound: int) -> list[int]:
        """Assumptions that imply the bound. No later bound may be higher than the first."""
        room = bound - self.least
        if room < 0:
            return [FALSE]
        if self._sum is None:
            terms = []
            for values, literals in self.terms:
                affordable = bisect_left(values, room + 1)
                self._too_dear += [-literal for literal in literals[affordable : affordable + 1]]
                if affordable:
                    terms.append(Ladder(values[:affordable], literals[:affordable]))
            self._sum = encode_sum(self._scratch, terms, room + 1, _CLAUSES)
        return [self._scratch.guard, self._sum.at_most(room), *self._too_dear]
