"""Bounds on the cost that last for one neighbourhood.

With most cells held, most terms are fixed. A sum of the others is small, and propagates far better
than a sum of all terms would.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Set

from eprime_dialects.cnf.bounded_sums import Sum, encode_sum
from eprime_dialects.cnf.ladders import Ladder
from eprime_dialects.sat import FALSE
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat_search.costs import Cost, Term
from eprime_solvers.sat_search.live_cnf import LiveCnf

_CLAUSES = 4000


class Scratch(LiveCnf):
    """Clauses that hold while `guard` is assumed. After `clear`, their variables are reused."""

    def __init__(self, solver: EmbeddedSolver) -> None:
        super().__init__(solver)
        self.guard = solver.fresh()
        self._variables: list[int] = []
        self._used = 0

    def fresh_many(self, count: int) -> list[int]:
        self._used += count
        self._variables += super().fresh_many(max(0, self._used - len(self._variables)))
        return self._variables[self._used - count : self._used]

    def clear(self) -> None:
        """What the solver has learnt from the clauses has the guard too, and goes with them."""
        if self._used:
            self.solver.add([-self.guard])
            self.guard, self._used = self.solver.fresh(), 0


class OpenCost:
    """One level of the cost, as `least` plus the `terms` that the `implied` literals leave open."""

    def __init__(self, cost: Cost, implied: Set[int], scratch: Scratch) -> None:
        self.least = cost.offset
        self.terms: list[Term] = []
        self._scratch = scratch
        self._sum: Sum | None = None
        self._too_dear: list[int] = []
        for values, literals in cost.terms:
            low = bisect_left(literals, True, key=lambda literal: literal not in implied)
            floor = values[low - 1] if low else 0
            self.least += floor
            if low < len(literals) and -literals[low] not in implied:
                high = bisect_left(literals, True, low, key=lambda literal: -literal in implied)
                self.terms.append(Term([v - floor for v in values[low:high]], literals[low:high]))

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
                    terms.append(Ladder.of(values[:affordable], literals[:affordable]))
            self._sum = encode_sum(self._scratch, terms, room + 1, _CLAUSES)
        within = self._sum.at_most(room)
        self._scratch.flush(-self._scratch.guard)
        return [self._scratch.guard, within, *self._too_dear]
