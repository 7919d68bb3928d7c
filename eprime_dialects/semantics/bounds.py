"""The value and the bounds of each integer operator, stated once for all passes.

A *span* is a least and a greatest value. A result's *domain* is exact, holes included, where the
operands have few values, and is otherwise its span. No bound is computed past `MAX_BITS` bits:
it becomes `UNBOUNDED` instead, which says that nothing is known on that side.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from math import prod
from operator import mul
from typing import Any, Final, Protocol, TypeAlias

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


def _smallest(span: Span) -> int:
    """The least absolute value."""
    return max(span[0], -span[1], 0)


def _spans(domains: Iterable[Bounded]) -> list[Span]:
    return [(domain.lo, domain.hi) for domain in domains]


def _image(function: Callable[[int, int], int], left: Domain, right: Domain, span: Span) -> Domain:
    if left.size * right.size > _EXACT_PAIRS or is_huge(largest(span)):
        return Domain.interval(*span)
    others = right.values()
    return Domain.of_values([function(a, b) for a in left.values() for b in others])


class Operator:
    """A total function of integers. `data` is the plain data of the op's fields."""

    python = ""
    """`value` as a format string, for generated code that cannot afford a call. Its fields are
    each operand by position, the tuple `operands`, and the list `data`."""

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        raise NotImplementedError

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        """Bounds on the result, for operands within these bounds."""
        raise NotImplementedError

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return Domain.interval(*self.span(_spans(domains), *data))

    def operand_spans(self, result: Span, spans: Sequence[Span], /, *data: Any) -> Sequence[Span]:
        """Bounds on each operand, if the result is to be within these. They may be wider than
        the operand's own, or empty."""
        return spans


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


class Sum(Operator):
    """Its data are the coefficients and the constant."""

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        total: int = sum(map(mul, data[0], operands), data[1])
        return total

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        terms = list(map(scaled, data[0], spans))
        return sum([t[0] for t in terms], data[1]), sum([t[1] for t in terms], data[1])

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        if len(domains) == 1 and data[0][0]:
            return affine(domains[0], data[0][0], data[1])
        return super().domain(domains, *data)

    def operand_spans(self, result: Span, spans: Sequence[Span], /, *data: Any) -> Sequence[Span]:
        least, most = self.span(spans, *data)
        found = []
        for coeff, span in zip(data[0], spans, strict=True):
            low, high = scaled(coeff, span)
            others_least, others_most = least - low, most - high
            if not is_huge(result[0]) and not is_huge(others_most):
                low = max(low, result[0] - others_most)
            if not is_huge(result[1]) and not is_huge(others_least):
                high = min(high, result[1] - others_least)
            if coeff < 0:
                low, high = -high, -low
            found.append((-(-low // abs(coeff)), high // abs(coeff)) if coeff else span)
        return found


# Products and powers


def _times(left: Span, right: Span) -> Span:
    if left[0] >= 0 and right[0] >= 0:
        return _capped(left[0] * right[0], left[1] * right[1])
    corners = [a * b for a in left for b in right]
    return _capped(min(corners), max(corners))


@lru_cache(maxsize=4096)
def times(left: Domain, right: Domain) -> Domain:
    return _image(mul, left, right, _times((left.lo, left.hi), (right.lo, right.hi)))


def product(factors: Sequence[tuple[object, Domain]]) -> Domain:
    """Neighbouring factors with the same first member are one and the same value."""
    result = Domain.single(1)
    for (_, domain), run in groupby(factors):
        count = len(list(run))
        result = times(result, domain if count == 1 else power(domain, Domain.single(count)))
    return result


def _within(most: int, span: Span) -> Span:
    return span if is_huge(most) else (-most, most)


class Product(Operator):
    """Its one optional datum is an exponent for each operand, so that x * x can be one factor."""

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        return prod(map(pow, operands, data[0]) if data else operands)

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        result = (1, 1)
        for factor in self._factors(spans, *data):
            result = _times(result, factor)
        return result

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        if data:
            domains = [power(d, Domain.single(k)) for d, k in zip(domains, data[0], strict=True)]
        return product(list(enumerate(domains)))

    def operand_spans(self, result: Span, spans: Sequence[Span], /, *data: Any) -> Sequence[Span]:
        if is_huge(most := largest(result)):
            return spans
        # If the product is not 0, no factor is.
        floor = int(_smallest(result) > 0)
        sizes = [max(_smallest(factor), floor) for factor in self._factors(spans, *data)]
        found = []
        for at, span in enumerate(spans):
            if others := prod(sizes[:at]) * prod(sizes[at + 1 :]):
                span = _within(integer_root(most // others, data[0][at] if data else 1), span)
            found.append(span)
        return found

    def _factors(self, spans: Sequence[Span], exponents: Sequence[int] = ()) -> Sequence[Span]:
        if not exponents:
            return spans
        return [_power(span, (k, k)) for span, k in zip(spans, exponents, strict=True)]


def total_pow(base: int, exponent: int) -> int:
    if is_huge(result := _capped_pow(base, exponent)):
        raise TooLargeError
    return result


def _capped_pow(base: int, exponent: int) -> int:
    if abs(base) > 1 and (base.bit_length() - 1) * exponent > MAX_BITS:
        return -UNBOUNDED if base < 0 and exponent % 2 else UNBOUNDED
    result: int = base ** max(exponent, 0)
    return result


def _power(base: Span, exponent: Span) -> Span:
    (low, high), (least, most) = base, exponent
    bases = {low, high, *[each for each in (-1, 0, 1) if low < each < high]}
    exponents = {least, max(least, most - 1), most}
    corners = [_capped_pow(a, k) for a in bases for k in exponents]
    return _capped(min(corners), max(corners))


@lru_cache(maxsize=4096)
def power(base: Domain, exponent: Domain) -> Domain:
    return _image(total_pow, base, exponent, _power(*_spans((base, exponent))))


class Power(Operator):
    """Every exponent below 1 gives 1."""

    python = "{0} ** max({1}, 0)"

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        return total_pow(*operands)

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        return _power(*spans)

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return power(*domains)

    def operand_spans(self, result: Span, spans: Sequence[Span], /, *data: Any) -> Sequence[Span]:
        base, exponent = spans
        if is_huge(most := largest(result)):
            return spans
        size = max(_smallest(base), 2 if _smallest(result) > 1 else 0)
        degree = max(exponent[0], 0 if result[0] <= 1 <= result[1] else 1)
        if size > 1:
            exponent = (exponent[0], most.bit_length() // (size.bit_length() - 1))
        if degree:
            base = _within(integer_root(most, min(degree, MAX_BITS + 1)), base)
        return base, exponent


# Division


def total_div(dividend: int, divisor: int) -> int:
    return dividend // (divisor or 1)


def total_mod(dividend: int, divisor: int) -> int:
    return dividend % (divisor or 1)


def _quotient(dividend: Span, divisors: Iterable[int]) -> Span:
    corners = [
        (a if b >= 0 else -a) if is_huge(a) else total_div(a, b) for b in divisors for a in dividend
    ]
    return min(corners), max(corners)


@lru_cache(maxsize=4096)
def quotient(dividend: Domain, divisor: Domain) -> Domain:
    sides = (divisor.clip(divisor.lo, -1), divisor.clip(1, divisor.hi), divisor.clip(0, 0))
    extremes = [end for side in sides if side for end in (side.lo, side.hi)]
    span = _quotient((dividend.lo, dividend.hi), extremes)
    return _image(total_div, dividend, divisor, span)


class Quotient(Operator):
    """Rounded down. A divisor of 0 counts as 1."""

    python = "{0} // ({1} or 1)"

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        return total_div(*operands)

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        dividend, (low, high) = spans
        return _quotient(dividend, [low, high, *[one for one in (-1, 1) if low < one < high]])

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return quotient(*domains)

    def operand_spans(self, result: Span, spans: Sequence[Span], /, *data: Any) -> Sequence[Span]:
        dividend, divisor = spans
        return _within((largest(result) + 1) * max(largest(divisor), 1), dividend), divisor


def _remainder(dividend: Span, divisor: Span) -> Span:
    most = max(0, divisor[1] - 1)
    return min(0, divisor[0] + 1), min(most, dividend[1]) if dividend[0] >= 0 else most


@lru_cache(maxsize=4096)
def remainder(dividend: Domain, divisor: Domain) -> Domain:
    return _image(total_mod, dividend, divisor, _remainder(*_spans((dividend, divisor))))


class Remainder(Operator):
    """It has the sign of the divisor. A divisor of 0 counts as 1."""

    python = "{0} % ({1} or 1)"

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        return total_mod(*operands)

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        (low, high), (least, most) = spans
        if least == most and total_div(low, least) == total_div(high, least):
            return total_mod(low, least), total_mod(high, least)
        return (low, high) if low >= 0 and high < least else _remainder(*spans)

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return remainder(*domains)


# Choosing and counting


def magnitude(domain: Domain) -> Domain:
    return domain.union(domain.negate()).clip(0, max(-domain.lo, domain.hi))


class Magnitude(Operator):
    python = "abs({0})"

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        return abs(operands[0])

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        return _smallest(spans[0]), largest(spans[0])

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return magnitude(domains[0])

    def operand_spans(self, result: Span, spans: Sequence[Span], /, *data: Any) -> Sequence[Span]:
        return [_within(result[1], spans[0])]


class Extreme(Operator):
    """The greatest operand, or the least."""

    def __init__(self, greatest: bool) -> None:
        self.greatest = greatest
        self.python = "max({operands})" if greatest else "min({operands})"
        self._choose: Callable[[Iterable[int]], int] = max if greatest else min

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        return self._choose(operands)

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        lows, highs = zip(*spans, strict=True)
        return self._choose(lows), self._choose(highs)

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return Domain().union(*domains).clip(*self.span(_spans(domains)))

    def operand_spans(self, result: Span, spans: Sequence[Span], /, *data: Any) -> Sequence[Span]:
        return [(low, result[1]) if self.greatest else (result[0], high) for low, high in spans]


def _reached(index: Span, first: int) -> slice:
    return slice(max(index[0] - first, 0), index[1] - first + 1)


class Element(Operator):
    """The operands are an index and the items. Its datum is the index of the first item."""

    python = "{operands}[1 + {0} - {data[0]}]"

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        item: int = operands[1 + operands[0] - data[0]]
        return item

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        lows, highs = zip(*spans[1:][_reached(spans[0], data[0])], strict=True)
        return min(lows), max(highs)

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return Domain().union(*[domains[1 + at - data[0]] for at in domains[0].values()])


class Lookup(Operator):
    """The operand is an index. Its data are the index of the first entry, and the entries."""

    python = "{data[1]}[{0} - {data[0]}]"

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        entry: int = data[1][operands[0] - data[0]]
        return entry

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        entries = data[1][_reached(spans[0], data[0])]
        return min(entries), max(entries)

    def domain(self, domains: Sequence[Domain], /, *data: Any) -> Domain:
        return Domain.of_values([data[1][at - data[0]] for at in domains[0].values()])


class Count(Operator):
    """How many operands equal its datum."""

    python = "{operands}.count({data[0]})"

    def value(self, operands: Sequence[int], /, *data: Any) -> int:
        return operands.count(data[0])

    def span(self, spans: Sequence[Span], /, *data: Any) -> Span:
        possible = [low == high for low, high in spans if low <= data[0] <= high]
        return sum(possible), len(possible)


SUM: Final = Sum()
PRODUCT: Final = Product()
OPERATORS: Final[dict[str, Operator]] = {
    "sum": SUM,
    "product": PRODUCT,
    "mul": PRODUCT,
    "div": Quotient(),
    "mod": Remainder(),
    "pow": Power(),
    "abs": Magnitude(),
    "min": Extreme(greatest=False),
    "max": Extreme(greatest=True),
    "element": Element(),
    "lookup": Lookup(),
    "count": Count(),
}
"""By the name of the op after the dot. A `flat` op has its result as a further, last operand."""


@cache
def operator_of(op_class: type[Any]) -> Operator | None:
    """The operator of a class of `unrolled` or `flat` ops, if it has one."""
    return OPERATORS.get(op_class.name.partition(".")[2])
