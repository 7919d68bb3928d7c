"""The variables that a constraint solver optimises, and how they relate to the objective."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from eprime_dialects import flat
from eprime_dialects.semantics.bounds import free_terms, merged_terms
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import users_of
from eprime_dialects.support.errors import UnsupportedError


class Level(NamedTuple):
    """One level of the objective: `constant + coeff * term`, or just the constant."""

    maximise: bool
    constant: int
    coeff: int = 0
    term: Value | None = None

    @staticmethod
    def of(op: flat.ObjectiveOp) -> Level:
        free, fixed = free_terms(op.coeffs.data, op.terms)
        if len(free) > 1:
            raise UnsupportedError(
                "this back end optimises a variable, not a sum",
                op.location,
                "run unrolled-flatten{goal=true}",
            )
        coeff, term = free[0] if free else (0, None)
        return Level(op.maximise.data, op.constant.data + fixed, coeff, term)


class Goal(NamedTuple):
    """A value to optimise. Its cost is the value, negated if it is maximised."""

    value: Value
    maximise: bool
    weights: Mapping[Value, int] | None
    """The goal is `offset` plus the terms of the levels times these. None if that is unknown."""
    offset: int = 0

    def signed(self, number: int) -> int:
        """The cost of a value, or the value of a cost."""
        return -number if self.maximise else number

    @property
    def least_cost(self) -> int:
        return -self.value.hi if self.maximise else self.value.lo

    def costing_at_most(self, cost: int) -> Domain:
        low, high = (-cost, self.value.hi) if self.maximise else (self.value.lo, cost)
        return self.value.domain.clip(low, high)

    def cost_of(self, objective: Sequence[int], levels: Sequence[Level]) -> int | None:
        """The cost of any solution that has this objective."""
        if self.weights is None:
            return None
        terms = {
            level.term: (number - level.constant) // level.coeff
            for level, number in zip(levels, objective, strict=True)
            if level.term is not None
        }
        total = sum(weight * terms[term] for term, weight in self.weights.items())
        return self.signed(self.offset + total)

    def bound_on(self, level: Level, cost: int) -> int | None:
        """The best value of the first level, given that no solution costs less than this."""
        if level.term is None:
            return level.constant
        if not self.weights or level.term not in self.weights:
            return None
        others = sum(
            (min if self.maximise else max)(weight * term.lo, weight * term.hi)
            for term, weight in self.weights.items()
            if term is not level.term
        )
        term = Fraction(self.signed(cost) - self.offset - others, self.weights[level.term])
        bound = level.constant + level.coeff * term
        return floor(bound) if level.maximise else ceil(bound)


def goals_of(levels: Sequence[Level], combined: flat.GoalOp | None) -> list[Goal]:
    """What to optimise in turn: one variable for all levels if there is one, else each level."""
    if combined is None:
        return [
            Goal(level.term, level.maximise == (level.coeff > 0), {level.term: 1})
            for level in levels
            if level.term is not None
        ]
    value, maximise = combined.operand, combined.maximise.data
    if value.lo == value.hi:
        return []
    terms = {level.term for level in levels if level.term is not None}
    if value in terms:
        return [Goal(value, maximise, {value: 1})]
    return [Goal(value, maximise, *_definition(value, terms))]


def _definition(goal: Value, terms: Iterable[Value]) -> tuple[dict[Value, int] | None, int]:
    """The weights and the offset of the equation that gives the goal from the terms."""
    for op in users_of(goal):
        if type(op) is not flat.LinearOp or op.control is not None or op.relation.data != EQ:
            continue
        weights, constant = merged_terms(op.coeffs.data, op.terms)
        if weights.pop(goal, 0) == -1 and weights.keys() <= set(terms):
            return weights, constant - op.bound.data
    return None, 0
