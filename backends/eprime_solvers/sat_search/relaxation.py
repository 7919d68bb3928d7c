"""A lower bound from the linear constraints on the cost's literals, by Lagrangian relaxation.

Adding multiples of those constraints to the cost gives `least`, plus a penalty for each literal
that is true. When the best solution is near `least`, few of those literals can be true in a better
one. The multipliers come from subgradient steps (Held, Wolfe and Crowder 1974). Any that are not
negative are sound, and the result is worked out from them in exact integers.

The bounds of HiGHS are as good. What it cannot give is these penalties on the CNF's own literals,
which guide greedy moves and are summed in clauses.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from random import Random
from typing import NamedTuple

from eprime_dialects.cnf.bounded_sums import encode_sum
from eprime_dialects.cnf.ladders import Ladder
from eprime_dialects.sat import Number
from eprime_solvers.sat.embedded import EmbeddedSolver
from eprime_solvers.sat_search.costs import Cost, Term
from eprime_solvers.sat_search.live_cnf import LiveCnf

_SCALE = 1 << 20
_LARGEST_NUMBER = 1 << 40
_STEPS = 500
_WORK = 1_000_000
_PATIENCE = 12
"""After this many steps without a better bound, the steps become half as long."""
_GRAIN = 48
"""Penalties are rounded down to this fraction of what a better solution can afford."""
_MOST_OPEN = 400
_SUM_CLAUSES = 60_000


class _Linear(NamedTuple):
    """`constant` plus the coefficients of the variables that are true."""

    constant: int
    coefficients: dict[int, int]

    @staticmethod
    def of(constant: int, terms: Iterable[tuple[int, int]]) -> _Linear:
        coefficients: dict[int, int] = {}
        for weight, literal in terms:
            if literal < 0:
                constant, weight = constant + weight, -weight
            coefficients[abs(literal)] = coefficients.get(abs(literal), 0) + weight
        return _Linear(constant, coefficients)

    @property
    def largest(self) -> int:
        return max(map(abs, self.coefficients.values()), default=0)


class Relaxation:
    """Of a `cost`, under `rows` that are each at most 0. Some solution costs `known`."""

    def __init__(self, cost: Cost, rows: Sequence[Number], known: int) -> None:
        self.work = 0
        goal = _Linear.of(cost.offset, (step for term in cost.terms for step in term.steps()))
        lines = [_Linear.of(at, zip(ws, xs, strict=True)) for at, ws, xs, _ in rows]
        lines = [line for line in lines if line.largest]
        sizes = [abs(known), *[abs(x.constant) + x.largest for x in (goal, *lines)]]
        multipliers = self._ascend(goal, lines, known) if max(sizes) < _LARGEST_NUMBER else []
        least = _SCALE * goal.constant
        reduced = {x: _SCALE * weight for x, weight in goal.coefficients.items()}
        for line, multiplier in zip(lines, multipliers, strict=False):
            factor = int(_SCALE * multiplier)
            least += factor * line.constant
            for x, weight in line.coefficients.items():
                reduced[x] = reduced.get(x, 0) + factor * weight
        self._least = least + sum(weight for weight in reduced.values() if weight < 0)
        self._penalties = {x if w > 0 else -x: abs(w) for x, w in reduced.items() if w}
        self._summed_within: int | None = None

    @property
    def least(self) -> int:
        return -(-self._least // _SCALE)

    def dearest_first(self, terms: Sequence[Term], random: Random, noise: float) -> list[int]:
        """The literals of the terms, by their penalties plus up to `noise` times their weights."""
        penalties = self._penalties

        def saving(step: tuple[int, int]) -> int:
            weight, literal = step
            extra = noise * _SCALE * min(weight, _LARGEST_NUMBER) * random.random()
            return penalties.get(-literal, 0) - penalties.get(literal, 0) - int(extra)

        return [x for _, x in sorted((step for term in terms for step in term.steps()), key=saving)]

    def implied_by(self, bound: int) -> list[int]:
        """Literals that are true in every solution within the bound."""
        room = _SCALE * bound - self._least
        return [-literal for literal, penalty in self._penalties.items() if penalty > room]

    def restrict(self, solver: EmbeddedSolver, bound: int) -> None:
        """Add clauses that hold in all solutions within the bound, which must not rise later."""
        room = _SCALE * bound - self._least
        if room < 0:
            solver.add([])
            return
        implied = self.implied_by(bound)
        for literal in implied:
            solver.add([literal])
        is_tighter = self._summed_within is None or 3 * room < 2 * self._summed_within
        if is_tighter and len(self._penalties) - len(implied) <= _MOST_OPEN:
            self._summed_within, grain = room, room // _GRAIN + 1
            terms = [
                Ladder.of((p // grain,), (x,))
                for x, p in self._penalties.items()
                if grain <= p <= room
            ]
            cnf = LiveCnf(solver)
            cnf.add(encode_sum(cnf, terms, room // grain + 1, _SUM_CLAUSES).at_most(room // grain))
            cnf.flush()

    def _ascend(self, goal: _Linear, lines: Sequence[_Linear], known: int) -> list[float]:
        """A multiplier for each line."""
        entries = sum(len(line.coefficients) + 4 for line in (goal, *lines))
        norms = [line.largest**2 for line in lines]
        start = {x: 0.0 for line in lines for x in line.coefficients}
        start.update(goal.coefficients)
        best = multipliers = [0.0] * len(lines)
        highest, pace, failures = -float("inf"), 1.0, 0
        for _ in range(min(_STEPS, 3 * _WORK // entries)):
            self.work += entries // 3
            value, reduced = float(goal.constant), start.copy()
            for (constant, coefficients), multiplier in zip(lines, multipliers, strict=True):
                if multiplier:
                    value += multiplier * constant
                    for x, weight in coefficients.items():
                        reduced[x] += multiplier * weight
            chosen = {x for x, weight in reduced.items() if weight < 0}
            value += sum(map(reduced.__getitem__, chosen))
            if value > highest:
                best, highest, failures = multipliers, value, 0
            elif (failures := failures + 1) == _PATIENCE:
                pace, failures = pace / 2, 0
            slopes = []
            for (constant, coefficients), multiplier in zip(lines, multipliers, strict=True):
                excess = constant + sum(coefficients[x] for x in chosen & coefficients.keys())
                slopes.append(excess if multiplier or excess > 0 else 0)
            length = sum(slope**2 / norm for slope, norm in zip(slopes, norms, strict=True))
            if not length or highest > known - 1 or pace < 1 / _SCALE:
                break
            stride = pace * (known - value) / length
            multipliers = [
                max(0.0, multiplier + stride * slope / norm)
                for multiplier, slope, norm in zip(multipliers, slopes, norms, strict=True)
            ]
        return best
