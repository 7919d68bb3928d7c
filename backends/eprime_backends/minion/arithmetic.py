"""Sums and other arithmetic in Minion's terms."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

from eprime_backends.common.flat_model import compares, free_terms, magnitude
from eprime_backends.minion.variables import (
    FALSE,
    LARGEST_DISCRETE,
    TRUE,
    Variables,
    all_of,
    any_of,
    numbers,
)
from eprime_dialects import flat
from eprime_dialects.semantics.bounds import linear_span
from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import UnsupportedError

MAX_INT = 2**30 - 2
_MOST_CASES = 64
_WIDE_POWER = 100_000
_MOST_POWERS = 10_000
Terms = Sequence[tuple[int, Value]]


class Arithmetic:
    """Each public method gives the constraints whose conjunction means the op."""

    def __init__(self, variables: Variables) -> None:
        self._names = variables
        self._totals: dict[tuple[Any, ...], str] = {}

    def linear(self, op: flat.LinearOp) -> list[str]:
        terms, constant = free_terms(op.coeffs.data, op.terms)
        relation, bound = op.relation.data, op.bound.data - constant
        if len(terms) < 2:
            return [self._unary(terms, relation, bound)]
        if len(terms) == 2 and (pair := self._binary(terms, relation, bound)):
            return pair
        size = _size(terms) + abs(bound) + (relation == NE)
        if size > MAX_INT:
            raise _too_large(size, op, "the terms of this sum")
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
            low, high = linear_span([coeff for coeff, _ in terms], [value for _, value in terms])
            name = self._names.fresh(Domain.interval(low + constant, high + constant))
            self._totals[terms, constant] = name
            weights = numbers([*[coeff for coeff, _ in terms], -1])
            values = ",".join([*[self._names[value] for _, value in terms], name])
            self._names.definitions += [
                f"weightedsum{sense}({weights},[{values}],{-constant})" for sense in _OPPOSITE
            ]
        return name

    def product(self, op: flat.MulOp) -> list[str]:
        x, y, z = op.lhs, op.rhs, op.output
        size = magnitude(x) * magnitude(y)
        if size <= MAX_INT:
            return [self._call("product", op)]
        names = self._names

        def multiply(left: str, right: str) -> str:
            # At the top level, as a nested product looks for support by trying every value.
            result = names.fresh(Domain.interval(-MAX_INT, MAX_INT))
            names.definitions.append(f"product({left},{right},{result})")
            return f"eq({result},{names[z]})"

        cases = self._by_size(x, y, magnitude(z), 0, multiply)
        if cases is None:
            raise _too_large(size, op, "the factors of this product")
        return cases

    def quotient(self, op: flat.DivOp) -> list[str]:
        """Minion multiplies the bounds of divisor and quotient, and overflows silently."""
        x, y, z = op.dividend, op.divisor, op.output
        if magnitude(y) * (magnitude(z) + 1) <= MAX_INT:
            return [self._call("div", op)]
        cases = self._by_size(y, z, magnitude(x), 1, f"div({self._names[x]},{{}},{{}})".format)
        return cases or [f"check[assign]({self._call('div', op)})"]

    def _by_size(
        self, x: Value, y: Value, most: int, margin: int, relate: Callable[[str, str], str]
    ) -> list[str] | None:
        """Cases by the size of x, with copies of x and y whose bounds multiply safely.

        It takes |y| to be at most `most // |x| + margin`. None if there would be too many cases.
        """
        names = self._names
        domains: list[tuple[Domain, Domain]] = []
        low = 0
        while low <= magnitude(x):
            other = min(magnitude(y), most // low + margin) if low else magnitude(y)
            high = MAX_INT // max(other + margin, 1)
            if high < low or len(domains) == _MOST_CASES:
                return None
            own = x.domain.clip(-high, high).minus(Domain.interval(1 - low, low - 1))
            domains.append((own, y.domain.clip(-other, other)))
            low = high + 1
        constraints = []
        for own, others in domains:
            outside = names.member(x, x.domain.minus(own))
            if not own or not others:
                constraints.append(outside)
                continue
            left, right = names.fresh(own), names.fresh(others)
            used = [f"eq({names[x]},{left})", f"eq({names[y]},{right})"]
            constraints.append(any_of([outside, all_of([*used, relate(left, right)])]))
            # Free copies would have the search try each of their values.
            unused = [f"w-literal({left},{own.lo})", f"w-literal({right},{others.lo})"]
            constraints.append(any_of([names.member(x, own), all_of(unused)]))
        return constraints

    def remainder(self, op: flat.ModOp) -> list[str]:
        return [self._call("modulo", op)]

    def power(self, op: flat.PowOp) -> list[str]:
        """Minion's `pow` takes time in proportion to the result, so a wide one goes by cases."""
        bases, exponents, names = op.base.domain, op.exponent.domain, self._names
        if magnitude(op.output) <= _WIDE_POWER or bases.size * exponents.size > _MOST_POWERS:
            return [self._call("pow", op)]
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

    def _call(self, name: str, op: flat.FunctionOp) -> str:
        return f"{name}({','.join([self._names[value] for value in op.args])})"


_OPPOSITE = {"leq": "geq", "geq": "leq"}


def _size(terms: Terms) -> int:
    return sum([abs(coeff) * max(value.hi, -value.lo) for coeff, value in terms])


def _too_large(size: int, op: Any, what: str) -> UnsupportedError:
    """Minion judges by bounds alone, and then gives up or overflows."""
    return UnsupportedError(
        f"{what} can come to {size}, past Minion's integer range of ±{MAX_INT}",
        op.location,
        "narrow the domains, or use -or-tools, -sat or -smt, which take larger numbers",
    )
