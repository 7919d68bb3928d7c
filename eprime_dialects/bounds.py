"""The domain of an operation's result, from the domains of its operands.

Results are exact, holes included, where the operands have few values. Otherwise they are
intervals.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import groupby
from operator import mul

from eprime_dialects.domain import Domain

MAX_BITS = 4000
"""No value is longer than this, which keeps all of them below `INFINITY`."""
_EXACT_PAIRS = 4096
_EXACT_SPAN = 1 << 16


class TooLargeError(Exception):
    """An expression can take values of more than `MAX_BITS` bits."""


def total_div(dividend: int, divisor: int) -> int:
    return dividend // (divisor or 1)


def total_mod(dividend: int, divisor: int) -> int:
    return dividend % (divisor or 1)


def total_pow(base: int, exponent: int) -> int:
    if (abs(base).bit_length() - 1) * exponent > MAX_BITS and abs(base) > 1:
        raise TooLargeError
    result: int = base ** max(exponent, 0)
    return result


def _image(function: Callable[[int, int], int], left: Domain, right: Domain) -> Domain | None:
    if left.size * right.size > _EXACT_PAIRS:
        return None
    others = right.values()
    return Domain.of_values([function(a, b) for a in left.values() for b in others])


def _hull(values: Sequence[int]) -> Domain:
    return Domain.interval(min(values), max(values))


@lru_cache(maxsize=4096)
def affine(domain: Domain, factor: int, offset: int) -> Domain:
    if abs(factor) == 1:
        return (domain if factor == 1 else domain.negate()).shift(offset)
    if domain.size <= _EXACT_PAIRS:
        return Domain.of_values([factor * value + offset for value in domain.values()])
    return _hull((factor * domain.lo + offset, factor * domain.hi + offset))


def reachable_sums(coeffs: Sequence[int], domains: Sequence[Domain], offset: int) -> Domain | None:
    """The exact values of a sum of independent terms, when that is cheap and may show holes."""
    terms = list(zip(coeffs, domains, strict=True))
    span = sum(abs(coeff) * (domain.hi - domain.lo) for coeff, domain in terms)
    dense = all(abs(coeff) == 1 and len(domain) == 1 for coeff, domain in terms)
    if dense or span > _EXACT_SPAN or sum(domain.size for domain in domains) > _EXACT_PAIRS:
        return None
    reached = 1  # bit k is set when offset + k is a sum
    for coeff, domain in terms:
        least = min(coeff * domain.lo, coeff * domain.hi)
        offset += least
        before, reached = reached, 0
        for value in domain.values():
            reached |= before << (coeff * value - least)
    bits = bin(reached)[:1:-1]
    return Domain.of_values([offset + k for k, bit in enumerate(bits) if bit == "1"])


@lru_cache(maxsize=4096)
def times(left: Domain, right: Domain) -> Domain:
    corners = [a * b for a in (left.lo, left.hi) for b in (right.lo, right.hi)]
    return _image(mul, left, right) or _hull(corners)


def product(factors: Sequence[tuple[object, Domain]]) -> Domain:
    """Neighbouring factors with the same first member are one and the same value."""
    result = Domain.single(1)
    for (_, domain), run in groupby(factors):
        count = len(list(run))
        result = times(result, domain if count == 1 else power(domain, Domain.single(count)))
        if max(-result.lo, result.hi).bit_length() > MAX_BITS:
            raise TooLargeError
    return result


@lru_cache(maxsize=4096)
def quotient(dividend: Domain, divisor: Domain) -> Domain:
    sides = (divisor.clip(divisor.lo, -1), divisor.clip(1, divisor.hi), divisor.clip(0, 0))
    extremes = [end for side in sides if side for end in (side.lo, side.hi)]
    corners = [total_div(a, b) for a in (dividend.lo, dividend.hi) for b in extremes]
    return _image(total_div, dividend, divisor) or _hull(corners)


@lru_cache(maxsize=4096)
def remainder(dividend: Domain, divisor: Domain) -> Domain:
    low, high = min(0, divisor.lo + 1), max(0, divisor.hi - 1)
    if dividend.lo >= 0:
        high = min(high, dividend.hi)
    return _image(total_mod, dividend, divisor) or Domain.interval(low, high)


@lru_cache(maxsize=4096)
def power(base: Domain, exponent: Domain) -> Domain:
    bases = {base.lo, base.hi, *(value for value in (-1, 0, 1) if base.lo < value < base.hi)}
    exponents = {exponent.lo, max(exponent.lo, exponent.hi - 1), exponent.hi}
    corners = [total_pow(a, b) for a in bases for b in exponents]
    if max(map(abs, corners)).bit_length() > MAX_BITS:
        raise TooLargeError
    return _image(total_pow, base, exponent) or _hull(corners)


def magnitude(domain: Domain) -> Domain:
    return domain.union(domain.negate()).clip(0, max(-domain.lo, domain.hi))
