"""Products, quotients, remainders, powers and absolute values, in unary or in binary."""

from __future__ import annotations

from collections.abc import Callable
from operator import mul

from eprime_dialects import flat
from eprime_dialects.cnf.adders import Weighted, post_sum
from eprime_dialects.cnf.gates import Gates
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Op
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.relations.functions import post_function, post_grid
from eprime_passes.sat.from_flat.relations.linear import post_linear
from eprime_passes.sat.from_flat.relations.pairs import affords_pairs
from eprime_passes.sat.from_flat.translation import Translation

BinaryFunction = flat.MulOp | flat.DivOp | flat.ModOp | flat.PowOp

_VALUES: dict[type[Op], Callable[[int, int], int]] = {
    flat.MulOp: mul,
    flat.DivOp: bounds.total_div,
    flat.ModOp: bounds.total_mod,
}


class BooleanProduct(SatRule[flat.MulOp]):
    """z = x * y, all of them 0 or 1  →  z <-> x and y."""

    def translate(self, op: flat.MulOp, state: Translation) -> bool:
        x, y, z = state.integers_of((op.lhs, op.rhs, op.output))
        if not (x.lo == y.lo == z.lo == 0 and x.hi == y.hi == z.hi == 1):
            return False
        both = z.at_least(1)
        state.gates.post_all((x.at_least(1), y.at_least(1)), both, -both)
        return True


class FunctionByValues(SatRule[BinaryFunction]):
    """z = f(x, y)  →  x = a and y = b -> z = f(a, b), for all a and b; on bounds if f is monotone.

    f is a product, quotient, remainder or power.
    """

    def translate(self, op: BinaryFunction, state: Translation) -> bool:
        x, y, z = state.integers_of(op.args)
        cells = x.size if x is y else x.size * y.size
        unary = 2 * cells + min(3 * z.size, cells * z.width)
        if not state.budget.affords(unary, 17 * max(x.width, 1) * max(y.width, 1)):
            return False
        post_grid(state, _function_of(op, z), x, y, z)
        return True


def _function_of(op: BinaryFunction, z: Integer) -> Callable[[int, int], int]:
    if not isinstance(op, flat.PowOp):
        return _VALUES[type(op)]
    longest = max(1, -z.lo, z.hi).bit_length()

    def power(base: int, exponent: int) -> int:
        """One above z stands for all the powers that are too large to be z."""
        if abs(base) > 1 and exponent > longest:
            return z.hi + 1
        return min(bounds.total_pow(base, exponent), z.hi + 1)

    return power


def _product(gates: Gates, left: Weighted, right: Weighted) -> Weighted:
    return [(p * q, gates.all_of((a, b))) for p, a in left for q, b in right]


class ShiftAndAdd(SatRule[flat.MulOp]):
    """z = x * y  →  z = the sum of 2**(i + j) * (bit i of x and bit j of y), by adders."""

    def translate(self, op: flat.MulOp, state: Translation) -> bool:
        x, y, z = state.integers_of((op.lhs, op.rhs, op.output))
        post_sum(state.gates, _product(state.gates, x.bits(), y.bits()) + z.bits(-1), EQ, 0)
        return True


class DivisionByProduct(SatRule[flat.DivOp | flat.ModOp]):
    """q = x / y or r = x % y  →  x = y*q + r in binary, with r from 0 up to, and not at, y."""

    def translate(self, op: flat.DivOp | flat.ModOp, state: Translation) -> bool:
        x, y, z = state.integers_of((op.dividend, op.divisor, op.output))
        is_quotient = isinstance(op, flat.DivOp)
        domain = (bounds.remainder if is_quotient else bounds.quotient)(x.domain, y.domain)
        other = state.new_integer(Domain.interval(domain.lo, domain.hi))
        q, r = (z, other) if is_quotient else (other, z)
        gates = state.gates
        post_sum(gates, _product(gates, y.bits(), q.bits()) + r.bits() + x.bits(-1), EQ, 0)
        positive = y.at_least(1)
        for sign, guard in ((1, positive), (-1, -positive)):
            if guard != FALSE:
                post_linear(state, [(-sign, r)], LE, 0, guard)
                post_sum(gates, r.bits(sign) + y.bits(-sign), LE, -1, guard)
        return True


class SquareAndMultiply(SatRule[flat.PowOp]):
    """z = x ** y  →  for each bit of y from the top: square, and multiply by x if it is set.

    Each step is x to some power up to y, so none is larger in magnitude than z.
    """

    def translate(self, op: flat.PowOp, state: Translation) -> bool:
        x, y, z = state.integers_of((op.base, op.exponent, op.output))
        largest = max(1, -z.lo, z.hi)
        gates = state.gates

        def named(terms: Weighted, low: int, high: int) -> Weighted:
            result = state.new_integer(Domain.interval(low, high))
            post_sum(gates, terms + result.bits(-1), EQ, 0)
            return result.bits()

        places = range(y.hi.bit_length())
        if y.size == 1:
            exponent = [TRUE if y.lo >> place & 1 else FALSE for place in places]
        else:
            exponent = state.cnf.fresh_many(len(places))
            post_sum(gates, [(1 << place, exponent[place]) for place in places] + y.bits(-1), EQ, 0)
        power: Weighted = [(1, TRUE)]
        reach = 1
        for step, bit in enumerate(reversed(exponent)):
            if step:
                reach = min(reach * reach, largest)
                power = named(_product(gates, power, power), 0, reach)
            if bit != FALSE:
                factor = [*_product(gates, x.bits(), [(1, bit)]), (1, -bit)]
                reach = min(reach * max(1, -x.lo, x.hi), largest)
                power = named(_product(gates, power, factor), -reach if x.lo < 0 else 0, reach)
        post_sum(gates, power + z.bits(-1), EQ, 0)
        return True


class AbsByValues(SatRule[flat.AbsOp]):
    """z = |x|  →  x = v -> z = |v| and its converse; or z >= v <-> x >= v or x <= -v."""

    def translate(self, op: flat.AbsOp, state: Translation) -> bool:
        x, z = state.integers[op.operand], state.integers[op.output]
        if not affords_pairs(state, [x], x if x.size > z.size else z):
            return False
        if x.root.wants_direct or z.root.wants_direct or z.size > x.size:
            post_function(state, x, list(map(abs, x.values)), z)
            return True
        add = state.cnf.add
        add(z.at_least(0))
        for value in filter(None, x.values):
            add(-(x.at_least if value > 0 else x.at_most)(value), z.at_least(abs(value)))
        for value in z.domain.clip(1, z.hi).values():
            add(-z.at_least(value), x.at_least(value), x.at_most(-value))
        return True


class AbsByBits(SatRule[flat.AbsOp]):
    """z = |x|  →  x >= 0 -> z = x, and x < 0 -> z = -x, in binary."""

    def translate(self, op: flat.AbsOp, state: Translation) -> bool:
        x, z = state.integers[op.operand], state.integers[op.output]
        natural = x.at_least(0)
        for sign, guard in ((1, natural), (-1, -natural)):
            if guard != FALSE:
                post_sum(state.gates, x.bits(sign) + z.bits(-1), EQ, 0, guard)
        return True
