"""Arithmetic on spans and domains.

A *span* is a least and a greatest value. A result's *domain* is exact, holes included, where the
operands have few values, and is otherwise its span. No bound is computed past `MAX_BITS` bits:
it becomes `UNBOUNDED` instead, which says that nothing is known on that side.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import groupby
from operator import mul
from typing import Final, Protocol, TypeAlias, TypeVar

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.errors import LimitError

MAX_BITS: Final = 4000
UNBOUNDED: Final = 1 << 4024
"""Far enough from both `MAX_BITS` and `INFINITY` that a sum with it reaches neither."""
_WEAK_BOUND = 1 << 64
"""What is kept of the bound nearest to 0 when the other one is `UNBOUNDED`."""
_EXACT_PAIRS = 4096
_EXACT_SPAN = 1 << 16

Span: TypeAlias = tuple[int, int]


class Bounded(Protocol):
    """A domain, or a value of the IR."""

    @property
    def lo(self) -> int: ...
    @property
    def hi(self) -> int: ...


BoundedT = TypeVar("BoundedT", bound=Bounded)


class TooLargeError(LimitError):
    """A value of more than `MAX_BITS` bits was asked for."""

    def __init__(self) -> None:
        super().__init__(f"a power has more than {MAX_BITS} bits")


def is_huge(bound: int) -> bool:
    """Whether a bound is, or comes from, `UNBOUNDED`. Nothing may be deduced from it."""
    return bound.bit_length() > MAX_BITS


def is_unbounded(domain: Bounded) -> bool:
    return is_huge(domain.lo) or is_huge(domain.hi)


def largest(span: Span) -> int:
    """The greatest absolute value."""
    return max(-span[0], span[1])


def size_of(value: Bounded) -> int:
    """The greatest absolute value."""
    return max(-value.lo, value.hi)


def integer_root(number: int, degree: int) -> int:
    """The greatest integer whose power of this degree is at most the number."""
    root = 0
    for bit in reversed(range(number.bit_length() // degree + 1)):
        if (root | 1 << bit) ** degree <= number:
            root |= 1 << bit
    return root


def _capped(least: int, most: int) -> Span:
    if is_huge(most) and most > 0:
        least, most = min(least, _WEAK_BOUND), UNBOUNDED
    if is_huge(least):
        least, most = -UNBOUNDED, max(most, -_WEAK_BOUND)
    return least, most


def spans_of(domains: Iterable[Bounded]) -> list[Span]:
    return [(domain.lo, domain.hi) for domain in domains]


def _image(function: Callable[[int, int], int], left: Domain, right: Domain, span: Span) -> Domain:
    if left.size * right.size > _EXACT_PAIRS or is_huge(largest(span)):
        return Domain.interval(*span)
    others = right.values()
    return Domain.of_values([function(a, b) for a in left.values() for b in others])


# Sums


def linear_span(coeffs: Iterable[int], terms: Iterable[Bounded]) -> Span:
    """The span of a weighted sum of values or domains."""
    least = most = 0
    for coeff, term in zip(coeffs, terms, strict=True):
        if coeff > 0:
            least += coeff * term.lo
            most += coeff * term.hi
        else:
            least += coeff * term.hi
            most += coeff * term.lo
    return least, most


def terms_span(terms: Sequence[tuple[int, Bounded]]) -> Span:
    """As `linear_span`, of coefficients with their terms."""
    return linear_span([coeff for coeff, _ in terms], [term for _, term in terms])


def free_terms(
    coeffs: Iterable[int], values: Iterable[BoundedT]
) -> tuple[list[tuple[int, BoundedT]], int]:
    """The terms of a sum that can vary, and the total of the rest."""
    terms = []
    constant = 0
    for coeff, value in zip(coeffs, values, strict=True):
        if value.lo == value.hi:
            constant += coeff * value.lo
        elif coeff:
            terms.append((coeff, value))
    return terms, constant


def merged_terms(
    coeffs: Iterable[int], values: Iterable[BoundedT]
) -> tuple[dict[BoundedT, int], int]:
    """As `free_terms`, with one coefficient for each distinct term. Terms that cancel go."""
    terms, constant = free_terms(coeffs, values)
    weights: dict[BoundedT, int] = {}
    for coeff, value in terms:
        weights[value] = weights.get(value, 0) + coeff
    return {value: weight for value, weight in weights.items() if weight}, constant


def scaled(coeff: int, span: Span) -> Span:
    return (coeff * span[0], coeff * span[1]) if coeff > 0 else (coeff * span[1], coeff * span[0])


@lru_cache(maxsize=4096)
def affine(domain: Domain, factor: int, offset: int) -> Domain:
    if abs(factor) == 1:
        return (domain if factor == 1 else domain.negate()).shift(offset)
    if domain.size <= _EXACT_PAIRS:
        return Domain.of_values([factor * value + offset for value in domain.values()])
    return Domain.interval(*scaled(factor, (domain.lo, domain.hi))).shift(offset)


def reachable_sums(coeffs: Sequence[int], domains: Sequence[Domain], offset: int) -> Domain | None:
    """The exact values of a sum of independent terms, when that is cheap and may show holes."""
    return _reachable_sums(tuple(zip(coeffs, domains, strict=True)), offset)


@lru_cache(maxsize=256)
def _reachable_sums(terms: tuple[tuple[int, Domain], ...], offset: int) -> Domain | None:
    span = sum(abs(coeff) * (domain.hi - domain.lo) for coeff, domain in terms)
    dense = all(abs(coeff) == 1 and len(domain) == 1 for coeff, domain in terms)
    if dense or span > _EXACT_SPAN or sum(domain.size for _, domain in terms) > _EXACT_PAIRS:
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


# Products and powers


def product_span(left: Span, right: Span) -> Span:
    if left[0] >= 0 and right[0] >= 0:
        return _capped(left[0] * right[0], left[1] * right[1])
    corners = [a * b for a in left for b in right]
    return _capped(min(corners), max(corners))


@lru_cache(maxsize=4096)
def times(left: Domain, right: Domain) -> Domain:
    return _image(mul, left, right, product_span((left.lo, left.hi), (right.lo, right.hi)))


def product(factors: Sequence[tuple[object, Domain]]) -> Domain:
    """Neighbouring factors with the same first member are one and the same value."""
    result = Domain.single(1)
    for (_, domain), run in groupby(factors):
        count = len(list(run))
        result = times(result, domain if count == 1 else power(domain, Domain.single(count)))
    return result


def total_pow(base: int, exponent: int) -> int:
    if is_huge(result := _capped_pow(base, exponent)):
        raise TooLargeError
    return result


def _capped_pow(base: int, exponent: int) -> int:
    if abs(base) > 1 and (base.bit_length() - 1) * exponent > MAX_BITS:
        return -UNBOUNDED if base < 0 and exponent % 2 else UNBOUNDED
    result: int = base ** max(exponent, 0)
    return result


def power_span(base: Span, exponent: Span) -> Span:
    (low, high), (least, most) = base, exponent
    bases = {low, high, *[each for each in (-1, 0, 1) if low < each < high]}
    exponents = {least, max(least, most - 1), most}
    corners = [_capped_pow(a, k) for a in bases for k in exponents]
    return _capped(min(corners), max(corners))


@lru_cache(maxsize=4096)
def power(base: Domain, exponent: Domain) -> Domain:
    return _image(total_pow, base, exponent, power_span(*spans_of((base, exponent))))


# Division


def total_div(dividend: int, divisor: int) -> int:
    return dividend // (divisor or 1)


def total_mod(dividend: int, divisor: int) -> int:
    return dividend % (divisor or 1)


def quotient_span(dividend: Span, divisors: Iterable[int]) -> Span:
    corners = [
        (a if b >= 0 else -a) if is_huge(a) else total_div(a, b) for b in divisors for a in dividend
    ]
    return min(corners), max(corners)


@lru_cache(maxsize=4096)
def quotient(dividend: Domain, divisor: Domain) -> Domain:
    sides = (divisor.clip(divisor.lo, -1), divisor.clip(1, divisor.hi), divisor.clip(0, 0))
    extremes = [end for side in sides if side for end in (side.lo, side.hi)]
    span = quotient_span((dividend.lo, dividend.hi), extremes)
    return _image(total_div, dividend, divisor, span)


def remainder_span(dividend: Span, divisor: Span) -> Span:
    most = max(0, divisor[1] - 1)
    return min(0, divisor[0] + 1), min(most, dividend[1]) if dividend[0] >= 0 else most


@lru_cache(maxsize=4096)
def remainder(dividend: Domain, divisor: Domain) -> Domain:
    return _image(total_mod, dividend, divisor, remainder_span(*spans_of((dividend, divisor))))
