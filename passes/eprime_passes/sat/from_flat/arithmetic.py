"""Products, quotients, remainders, powers and absolute values, in unary or in binary."""

from __future__ import annotations

from operator import floordiv, mod, mul

from eprime_dialects.domain import Domain
from eprime_dialects.sat import FALSE, TRUE
from eprime_passes.sat.from_flat.adders import Weighted, post_sum
from eprime_passes.sat.from_flat.compare import affords_pairs
from eprime_passes.sat.from_flat.functions import post_function, post_grid
from eprime_passes.sat.from_flat.gates import Gates
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.linear import post_linear
from eprime_passes.sat.from_flat.state import Encoder


def _affords_grid(encoder: Encoder, x: Integer, y: Integer, z: Integer) -> bool:
    cells = x.size if x is y else x.size * y.size
    unary = 2 * cells + min(3 * z.size, cells * z.width)
    return encoder.budget.affords(unary, 17 * max(x.width, 1) * max(y.width, 1))


def _product(gates: Gates, left: Weighted, right: Weighted) -> Weighted:
    return [(p * q, gates.all_of((a, b))) for p, a in left for q, b in right]


def post_mul(encoder: Encoder, x: Integer, y: Integer, z: Integer) -> None:
    if x.lo == y.lo == z.lo == 0 and x.hi == y.hi == z.hi == 1:
        both = z.at_least(1)
        encoder.gates.post_all((x.at_least(1), y.at_least(1)), both, -both)
    elif _affords_grid(encoder, x, y, z):
        post_grid(encoder, mul, x, y, z)
    else:
        post_sum(encoder.gates, _product(encoder.gates, x.bits(), y.bits()) + z.bits(-1), "eq", 0)


def post_div(encoder: Encoder, x: Integer, y: Integer, z: Integer) -> None:
    if _affords_grid(encoder, x, y, z):
        post_grid(encoder, floordiv, x, y, z)
    else:
        remainder = encoder.new_integer(Domain.interval(min(0, y.lo + 1), max(0, y.hi - 1)))
        _post_division(encoder, x, y, z, remainder)


def post_mod(encoder: Encoder, x: Integer, y: Integer, z: Integer) -> None:
    if _affords_grid(encoder, x, y, z):
        post_grid(encoder, mod, x, y, z)
        return
    sides = (y.domain.clip(y.lo, -1), y.domain.clip(1, y.hi))
    corners = [a // b for a in (x.lo, x.hi) for side in sides if side for b in (side.lo, side.hi)]
    quotient = encoder.new_integer(Domain.interval(min(corners), max(corners)))
    _post_division(encoder, x, y, quotient, z)


def _post_division(encoder: Encoder, x: Integer, y: Integer, q: Integer, r: Integer) -> None:
    """x = y * q + r, where r is between 0 and y, and short of y."""
    gates = encoder.gates
    post_sum(gates, _product(gates, y.bits(), q.bits()) + r.bits() + x.bits(-1), "eq", 0)
    positive = y.at_least(1)
    for sign, guard in ((1, positive), (-1, -positive)):
        if guard != FALSE:
            post_linear(encoder, [(-sign, r)], "le", 0, guard)
            post_sum(gates, r.bits(sign) + y.bits(-sign), "le", -1, guard)


def post_pow(encoder: Encoder, x: Integer, y: Integer, z: Integer) -> None:
    largest = max(1, -z.lo, z.hi)

    def power(base: int, exponent: int) -> int:
        if abs(base) > 1 and exponent > largest.bit_length():
            return z.hi + 1
        return min(int(base**exponent), z.hi + 1)

    if _affords_grid(encoder, x, y, z):
        post_grid(encoder, power, x, y, z)
    else:
        _square_and_multiply(encoder, x, y, z, largest)


def _square_and_multiply(
    encoder: Encoder, x: Integer, y: Integer, z: Integer, largest: int
) -> None:
    """Each step is x to some power up to y, so none is larger in magnitude than z."""
    gates = encoder.gates

    def named(terms: Weighted, low: int, high: int) -> Weighted:
        result = encoder.new_integer(Domain.interval(low, high))
        post_sum(gates, terms + result.bits(-1), "eq", 0)
        return result.bits()

    places = range(y.hi.bit_length())
    if y.size == 1:
        exponent = [TRUE if y.lo >> place & 1 else FALSE for place in places]
    else:
        exponent = encoder.cnf.fresh_many(len(places))
        post_sum(gates, [(1 << place, exponent[place]) for place in places] + y.bits(-1), "eq", 0)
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
    post_sum(gates, power + z.bits(-1), "eq", 0)


def post_abs(encoder: Encoder, x: Integer, z: Integer) -> None:
    add = encoder.cnf.add
    if not affords_pairs(encoder, [x], x if x.size > z.size else z):
        natural = x.at_least(0)
        for sign, guard in ((1, natural), (-1, -natural)):
            if guard != FALSE:
                post_sum(encoder.gates, x.bits(sign) + z.bits(-1), "eq", 0, guard)
    elif x.root.wants_direct or z.root.wants_direct or z.size > x.size:
        post_function(encoder, x, list(map(abs, x.values)), z)
    else:
        add(z.at_least(0))
        for value in filter(None, x.values):
            add(-(x.at_least if value > 0 else x.at_most)(value), z.at_least(abs(value)))
        for value in z.domain.clip(1, z.hi).values():
            add(-z.at_least(value), x.at_least(value), x.at_most(-value))
