"""Sums, powers and extremes in Minion's terms."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from eprime_backends.common.flat_model import compares
from eprime_backends.minion.variables import (
    FALSE,
    LARGEST_DISCRETE,
    MAX_INT,
    TRUE,
    Variables,
    any_of,
    numbers,
    too_large,
)
from eprime_dialects import flat
from eprime_dialects.semantics.bounds import free_terms, size_of, terms_span
from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.support.base import Value

_WIDE_POWER = 100_000
_MOST_POWERS = 10_000
Terms = Sequence[tuple[int, Value]]


class Arithmetic:
    """Each public method gives the constraints whose conjunction means the op."""

    def __init__(self, variables: Variables) -> None:
        self._names = variables
        self._totals: dict[tuple[Terms, int], str] = {}

    def linear(self, op: flat.LinearOp) -> list[str]:
        terms, constant = free_terms(op.coeffs.data, op.terms)
        relation, bound = op.relation.data, op.bound.data - constant
        if len(terms) < 2:
            return [self._unary(terms, relation, bound)]
        if len(terms) == 2 and (pair := self._binary(terms, relation, bound)):
            return pair
        size = _size(terms) + abs(bound) + (relation == NE)
        if size > MAX_INT:
            raise too_large(size, op, "the terms of this sum")
        if relation == LE:
            return self._sums(terms, ("leq",), bound)
        if relation == EQ:
            return self._sums(terms, ("leq", "geq"), bound)
        return [self._unequal(terms, bound, size)]

    def _unary(self, terms: Terms, relation: Relation, bound: int) -> str:
        if not terms:
            return TRUE if compares(0, relation, bound) else FALSE
        [(coeff, value)] = terms
        if relation != LE:
            values = Domain() if bound % coeff else Domain.single(bound // coeff)
            values = values if relation == EQ else INTEGERS.minus(values)
        elif coeff > 0:
            values = Domain.interval(value.lo, bound // coeff)
        else:
            values = Domain.interval(-(bound // -coeff), value.hi)
        return self._names.member(value, values)

    def _binary(self, terms: Terms, relation: Relation, bound: int) -> list[str]:
        """The special constraints for `x - y`, or nothing if none applies."""
        (first, left), (second, right) = terms
        if first * second != -1:
            return []
        if first < 0:
            left, right = right, left
        x, y = self._names[left], self._names[right]
        if relation == LE:
            return [f"ineq({x},{y},{bound})"]
        if relation == NE:
            return [] if bound else [f"diseq({x},{y})"]
        if bound:
            return [f"ineq({x},{y},{bound})", f"ineq({y},{x},{-bound})"]
        return [f"{'gaceq' if self._names.discrete((left, right)) else 'eq'}({x},{y})"]

    def _sums(self, terms: Terms, senses: Sequence[str], bound: int | str) -> list[str]:
        coeffs = [coeff for coeff, _ in terms]
        values = self._names.listed([value for _, value in terms])
        if coeffs.count(1) == len(coeffs):
            return [f"sum{sense}({values},{bound})" for sense in senses]
        if coeffs.count(-1) == len(coeffs) and isinstance(bound, int):
            return [f"sum{_OPPOSITE[sense]}({values},{-bound})" for sense in senses]
        weights = numbers(coeffs)
        return [f"weightedsum{sense}({weights},{values},{bound})" for sense in senses]

    def _unequal(self, terms: Terms, bound: int, size: int) -> str:
        """`sum != bound`. Solved for its last variable, it can remove a value between bounds."""
        coeff, last = terms[-1]
        if abs(coeff) == 1 and not last.is_bool and size < LARGEST_DISCRETE:
            rest = tuple([(-coeff * other, value) for other, value in terms[:-1]])
            return f"diseq({self._names[last]},{self._total(rest, coeff * bound)})"
        below, above = (
            self._sums(terms, ("leq",), bound - 1),
            self._sums(terms, ("geq",), bound + 1),
        )
        return any_of(below + above)

    def _total(self, terms: Terms, constant: int) -> str:
        """A variable that equals the terms plus a constant."""
        name = self._totals.get((terms, constant))
        if name is None:
            low, high = terms_span(terms)
            name = self._names.fresh(Domain.interval(low + constant, high + constant))
            self._totals[terms, constant] = name
            weights = numbers([*[coeff for coeff, _ in terms], -1])
            values = ",".join([*[self._names[value] for _, value in terms], name])
            self._names.definitions += [
                f"weightedsum{sense}({weights},[{values}],{-constant})" for sense in _OPPOSITE
            ]
        return name

    def power(self, op: flat.PowOp) -> list[str]:
        """Minion's `pow` takes time in proportion to the result, so a wide one goes by cases."""
        bases, exponents, names = op.base.domain, op.exponent.domain, self._names
        if size_of(op.output) <= _WIDE_POWER or bases.size * exponents.size > _MOST_POWERS:
            return [names.call("pow", op.args)]
        cases = []
        for base, exponent in product(bases.values(), exponents.values()):
            ways = [f"w-notliteral({names[op.base]},{base})"]
            ways.append(f"w-notliteral({names[op.exponent]},{exponent})")
            if (abs(base) < 2 or exponent < 32) and base**exponent in op.output.domain:
                ways.append(f"w-literal({names[op.output]},{base**exponent})")
            cases.append(any_of(ways))
        return cases

    def absolute(self, op: flat.AbsOp) -> list[str]:
        return [f"abs({self._names[op.output]},{self._names[op.operand]})"]

    def extreme(self, op: flat.MinOp | flat.MaxOp) -> list[str]:
        name = "min" if type(op) is flat.MinOp else "max"
        return [f"{name}({self._names.listed(op.items)},{self._names[op.output]})"]


_OPPOSITE = {"leq": "geq", "geq": "leq"}


def _size(terms: Terms) -> int:
    return sum([abs(coeff) * max(value.hi, -value.lo) for coeff, value in terms])
