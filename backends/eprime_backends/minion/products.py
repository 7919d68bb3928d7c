"""Products, quotients and remainders, which Minion can only take as they are when they are narrow.

It multiplies the bounds of two operands in 32 bits, only narrows factors that are not negative, and
never narrows the operands of a remainder. So a wide one is put in terms of absolute values.
"""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

from eprime_backends.minion.variables import FALSE, MAX_INT, TRUE, Variables, any_of, too_large
from eprime_dialects import flat
from eprime_dialects.semantics.bounds import size_of
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value

_MOST_CASES = 64
_WIDE = 100_000
_NATURAL, _NOT_POSITIVE = Domain.interval(0, MAX_INT), Domain.interval(-MAX_INT, 0)


class _Natural(NamedTuple):
    """A variable or constant from 0 to `most`."""

    name: str
    most: int


class _Case(NamedTuple):
    """While one factor is from `low` to `high`, the other is at most `other`."""

    low: int
    high: int
    other: int


class Products:
    """Each public method gives the constraints whose conjunction means the op."""

    def __init__(self, variables: Variables) -> None:
        self._names = variables
        self._absolutes: dict[Value, _Natural] = {}

    def product(self, op: flat.MulOp) -> list[str]:
        names, x, y, z = self._names, op.lhs, op.rhs, op.output
        size = size_of(x) * size_of(y)
        is_easy = size < _WIDE or x.is_bool or y.is_bool or min(x.lo, y.lo) >= 0
        if size <= MAX_INT and is_easy:
            return [names.call("product", op.args)]
        cases = _cases(size_of(x), size_of(y), size_of(z))
        if cases is None:
            raise too_large(size, op, "the factors of this product")
        sizes = self._multiply(self._absolute(x), self._absolute(y), self._absolute(z), cases)
        return sizes + self._signs(x, y, z)

    def quotient(self, op: flat.DivOp) -> list[str]:
        x, y, z = op.dividend, op.divisor, op.output
        native = self._names.call("div", op.args)
        if size_of(y) * (size_of(z) + 1) <= MAX_INT:
            return [native]
        cases = _multiple_cases(x, y, size_of(z))
        if cases is None:
            return [f"check[assign]({native})"]
        sizes = self._divide(x, y, self._absolute(z), self._fresh(size_of(y) - 1), cases)
        return sizes + self._signs(x, y, z)

    def remainder(self, op: flat.ModOp) -> list[str]:
        names, x, y, z = self._names, op.dividend, op.divisor, op.output
        native = [names.call("modulo", op.args)]
        whole = -(-size_of(x) // max(y.lo, -y.hi, 1))
        cases = _multiple_cases(x, y, whole) if size_of(x) >= _WIDE else None
        if cases is None:
            return native
        # The native constraint gives the sign.
        return native + self._divide(x, y, self._fresh(whole), self._absolute(z), cases)

    def _divide(
        self, x: Value, y: Value, whole: _Natural, rest: _Natural, cases: list[_Case]
    ) -> list[str]:
        """|x| is within `rest` of `whole` * |y|: above it if x and y have one sign, else below."""
        dividend, divisor = self._absolute(x), self._absolute(y)
        # From a variable that is not BOUND, `difference` removes a range value by value.
        most = _largest_multiple(x, y)
        multiple = _Natural(self._names.fresh_bound(0, most), most)
        copy = self._names.fresh_bound(0, dividend.most)
        above = f"ineq({multiple.name},{dividend.name},0)"
        below = f"ineq({dividend.name},{multiple.name},0)"
        return [
            *self._multiply(divisor, whole, multiple, cases),
            *self._by_signs(x, y, above, below),
            f"eq({copy},{dividend.name})",
            f"difference({copy},{multiple.name},{rest.name})",
            f"ineq({rest.name},{divisor.name},-1)",
        ]

    def _multiply(self, x: _Natural, y: _Natural, z: _Natural, cases: list[_Case]) -> list[str]:
        """z = x * y  →  z >= min(x, high) * min(y, other) for each case, with equality in x's own.

        No product is nested in a connective, where it would look for support value by value.
        """
        if len(cases) == 1:
            return [f"product({x.name},{y.name},{z.name})"]
        constraints = []
        for low, high, other in cases:
            left, right = self._at_most(x, high), self._at_most(y, other)
            part = self._fresh(min(left.most * right.most, z.most)).name
            below, above = f"ineq({x.name},{low},-1)", f"ineq({high},{x.name},-1)"
            constraints += [
                f"product({left.name},{right.name},{part})",
                f"ineq({part},{z.name},0)",
                any_of([below, f"ineq({y.name},{other},0)"]),
                any_of([below, above, f"ineq({z.name},{part},0)"]),
            ]
        return constraints

    def _signs(self, x: Value, y: Value, z: Value) -> list[str]:
        member = self._names.member
        return self._by_signs(x, y, member(z, _NATURAL), member(z, _NOT_POSITIVE))

    def _by_signs(self, x: Value, y: Value, if_alike: str, otherwise: str) -> list[str]:
        """What holds if x and y have the same sign, and what if not. 0 has both signs."""
        constraints = []
        for xs, ys in product((_NATURAL, _NOT_POSITIVE), repeat=2):
            ways = [self._names.member(v, v.domain.minus(vs)) for v, vs in ((x, xs), (y, ys))]
            ways.append(if_alike if xs is ys else otherwise)
            if TRUE not in ways:
                constraints.append(any_of([way for way in ways if way != FALSE]))
        return constraints

    def _absolute(self, value: Value) -> _Natural:
        if value.lo >= 0:
            return _Natural(self._names[value], value.hi)
        if value not in self._absolutes:
            size = self._absolutes[value] = self._fresh(size_of(value))
            self._names.definitions.append(f"abs({size.name},{self._names[value]})")
        return self._absolutes[value]

    def _at_most(self, number: _Natural, cap: int) -> _Natural:
        if number.most <= cap:
            return number
        capped = self._fresh(cap)
        self._names.definitions.append(f"min([{number.name},{cap}],{capped.name})")
        return capped

    def _fresh(self, most: int) -> _Natural:
        return _Natural(self._names.fresh(Domain.interval(0, most)) if most else "0", most)


def _cases(largest: int, largest_other: int, most: int) -> list[_Case] | None:
    """Ranges of a factor in which the bounds multiply safely, for a product of at most `most`."""
    cases: list[_Case] = []
    low = 0
    while low <= largest:
        other = min(largest_other, most // low) if low else largest_other
        high = MAX_INT // max(other, 1)
        if high < low or len(cases) == _MOST_CASES:
            return None
        cases.append(_Case(low, high, other))
        low = high + 1
    return cases


def _largest_multiple(x: Value, y: Value) -> int:
    """The most that |y * (x / y)| can be. A negative quotient is rounded away from 0."""
    is_natural = min(x.lo, y.lo) >= 0 or max(x.hi, y.hi) <= 0
    return size_of(x) + (0 if is_natural else size_of(y) - 1)


def _multiple_cases(x: Value, y: Value, largest_quotient: int) -> list[_Case] | None:
    most = _largest_multiple(x, y)
    return _cases(size_of(y), largest_quotient, most) if most <= MAX_INT else None
