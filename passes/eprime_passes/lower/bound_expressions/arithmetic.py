"""Products and powers that stop growing at a cap, built from numbers that do not pass it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from eprime_dialects.semantics import bounds
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of, high, low

_LONGEST_LOOKUP = 256


def clamped(builder: Builder, term: Term, cap: int) -> Term:
    return builder.max([builder.min([term, cap]), -cap])


def capped_power(builder: Builder, base: Term, exponent: Term, cap: int) -> Term:
    """x ** y  →  [x ** 0, x ** 1, ..., x ** k][min(y, k)], where 2 ** k passes the cap."""
    cap = max(cap, 2)
    last = cap.bit_length()
    if low(base) < 0 and high(exponent) > last + 1:
        parity = builder.mod(builder.add([exponent, last]), 2)
        exponent = builder.min([exponent, builder.add([parity, last])])
    first, last = (min(max(end, 0), last + 1) for end in (low(exponent), high(exponent)))
    powers = [_constant_power(builder, base, k, cap) for k in range(first, last + 1)]
    return builder.element(exponent, first, powers)


def _constant_power(builder: Builder, base: Term, exponent: int, cap: int) -> Term:
    if exponent < 2:
        return clamped(builder, base, cap) if exponent else 1
    root = bounds.integer_root(cap - 1, exponent)
    first, last = (min(max(end, -root - 1), root + 1) for end in (low(base), high(base)))
    if last - first < _LONGEST_LOOKUP:
        entries = [min(max(each**exponent, -cap), cap) for each in range(first, last + 1)]
        return builder.element(base, first, entries)
    inside = builder.product([clamped(builder, base, root)] * exponent)
    rest = cap - root**exponent
    above, below = builder.lt(root, base), builder.lt(base, -root)
    if exponent % 2:
        return builder.sum(((1, inside), (rest, above), (-rest, below)))
    return builder.sum(((1, inside), (rest, builder.or_([above, below]))))


def capped_product(builder: Builder, factors: Sequence[Term], cap: int, limit: int | None) -> Term:
    """x * y * z  →  min(min(x, cap) * min(y, cap), cap) * min(z, cap), and likewise below 0."""
    result, *others = [
        _constant_power(builder, factor, times, cap) for factor, times in Counter(factors).items()
    ]
    for factor in others:
        result = clamped(builder, result, cap)
        reach = bounds.times(domain_of(result), domain_of(factor))
        if limit is None or bounds.largest((reach.lo, reach.hi)) <= limit:
            result = builder.product([result, factor])
        else:
            result = _product_by_division(builder, result, factor, cap)
    return result


def _product_by_division(builder: Builder, left: Term, right: Term, cap: int) -> Term:
    """x * y  →  x * y if |y| <= cap / |x|, and otherwise the cap with the sign of x * y."""
    room = builder.div(cap, builder.max([builder.abs(left), 1]))
    allowed = builder.max([builder.min([right, room]), builder.sum(((-1, room),))])
    exact = builder.product([left, allowed])
    # Only a variable can have a type that is narrower than its factors show.
    named = builder.variable(domain_of(exact).clip(-cap, cap))
    builder.require(builder.eq(named, exact))
    is_over = builder.lt(room, builder.abs(right))
    signs_differ = builder.xor([builder.lt(left, 0), builder.lt(right, 0)])
    case = builder.add([is_over, builder.and_([is_over, signs_differ])])
    return builder.element(case, 0, [named, cap, -cap])
