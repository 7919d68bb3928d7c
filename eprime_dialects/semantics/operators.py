"""The value and the bounds of each integer operator, stated once for all passes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from operator import mul
from typing import TYPE_CHECKING, ClassVar, Final

from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.bounds import Span, integer_root, is_huge, largest, scaled, spans_of
from eprime_dialects.semantics.domain import Domain

if TYPE_CHECKING:
    from eprime_dialects.support.base import Op


class Operator:
    """A total function of integers. Its fields are those of its op."""

    python: ClassVar[str] = ""
    """`value` as a format string, for generated code that cannot afford a call. It names each
    operand by position, their tuple as `operands`, and the operator's fields."""

    def value(self, operands: Sequence[int]) -> int:
        raise NotImplementedError

    def span(self, spans: Sequence[Span]) -> Span:
        """Bounds on the result, for operands within these bounds."""
        raise NotImplementedError

    def domain(self, domains: Sequence[Domain]) -> Domain:
        return Domain.interval(*self.span(spans_of(domains)))

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        """Bounds on each operand, if the result is to be within these. They may be wider than
        the operand's own, or empty."""
        return spans


def _smallest(span: Span) -> int:
    """The least absolute value."""
    return max(span[0], -span[1], 0)


def _within(most: int, span: Span) -> Span:
    return span if is_huge(most) else (-most, most)


def _reached(index: Span, first: int) -> slice:
    return slice(max(index[0] - first, 0), index[1] - first + 1)


@dataclass(eq=False, repr=False)
class Sum(Operator):
    coeffs: Sequence[int]
    constant: int = 0

    def value(self, operands: Sequence[int]) -> int:
        total: int = sum(map(mul, self.coeffs, operands), self.constant)
        return total

    def span(self, spans: Sequence[Span]) -> Span:
        terms = list(map(scaled, self.coeffs, spans))
        return sum([t[0] for t in terms], self.constant), sum([t[1] for t in terms], self.constant)

    def domain(self, domains: Sequence[Domain]) -> Domain:
        if len(domains) == 1 and self.coeffs[0]:
            return bounds.affine(domains[0], self.coeffs[0], self.constant)
        return super().domain(domains)

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        least, most = self.span(spans)
        found = []
        for coeff, span in zip(self.coeffs, spans, strict=True):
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


@dataclass(eq=False, repr=False)
class Product(Operator):
    exponents: Sequence[int] = ()
    """One for each operand, if any, so that x * x can be one factor."""

    def value(self, operands: Sequence[int]) -> int:
        return prod(map(pow, operands, self.exponents) if self.exponents else operands)

    def span(self, spans: Sequence[Span]) -> Span:
        result = (1, 1)
        for factor in self._factors(spans):
            result = bounds.product_span(result, factor)
        return result

    def domain(self, domains: Sequence[Domain]) -> Domain:
        if self.exponents:
            domains = list(map(bounds.power, domains, map(Domain.single, self.exponents)))
        return bounds.product(list(enumerate(domains)))

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        if is_huge(most := largest(result)):
            return spans
        # If the product is not 0, no factor is.
        floor = int(_smallest(result) > 0)
        sizes = [max(_smallest(factor), floor) for factor in self._factors(spans)]
        found = []
        for at, span in enumerate(spans):
            if others := prod(sizes[:at]) * prod(sizes[at + 1 :]):
                degree = self.exponents[at] if self.exponents else 1
                span = _within(integer_root(most // others, degree), span)
            found.append(span)
        return found

    def _factors(self, spans: Sequence[Span]) -> Sequence[Span]:
        if not self.exponents:
            return spans
        return [bounds.power_span(s, (k, k)) for s, k in zip(spans, self.exponents, strict=True)]


class Power(Operator):
    """Every exponent below 1 gives 1."""

    python = "{0} ** max({1}, 0)"

    def value(self, operands: Sequence[int]) -> int:
        return bounds.total_pow(*operands)

    def span(self, spans: Sequence[Span]) -> Span:
        return bounds.power_span(*spans)

    def domain(self, domains: Sequence[Domain]) -> Domain:
        return bounds.power(*domains)

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        base, exponent = spans
        if is_huge(most := largest(result)):
            return spans
        size = max(_smallest(base), 2 if _smallest(result) > 1 else 0)
        degree = max(exponent[0], 0 if result[0] <= 1 <= result[1] else 1)
        if size > 1:
            exponent = (exponent[0], most.bit_length() // (size.bit_length() - 1))
        if degree:
            base = _within(integer_root(most, min(degree, bounds.MAX_BITS + 1)), base)
        return base, exponent


class Quotient(Operator):
    """Rounded down. A divisor of 0 counts as 1."""

    python = "{0} // ({1} or 1)"

    def value(self, operands: Sequence[int]) -> int:
        return bounds.total_div(*operands)

    def span(self, spans: Sequence[Span]) -> Span:
        dividend, (low, high) = spans
        units = [one for one in (-1, 1) if low < one < high]
        return bounds.quotient_span(dividend, [low, high, *units])

    def domain(self, domains: Sequence[Domain]) -> Domain:
        return bounds.quotient(*domains)

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        dividend, divisor = spans
        return _within((largest(result) + 1) * max(largest(divisor), 1), dividend), divisor


class Remainder(Operator):
    """It has the sign of the divisor. A divisor of 0 counts as 1."""

    python = "{0} % ({1} or 1)"

    def value(self, operands: Sequence[int]) -> int:
        return bounds.total_mod(*operands)

    def span(self, spans: Sequence[Span]) -> Span:
        (low, high), (least, most) = spans
        if least == most and bounds.total_div(low, least) == bounds.total_div(high, least):
            return bounds.total_mod(low, least), bounds.total_mod(high, least)
        return (low, high) if low >= 0 and high < least else bounds.remainder_span(*spans)

    def domain(self, domains: Sequence[Domain]) -> Domain:
        return bounds.remainder(*domains)


class Magnitude(Operator):
    python = "abs({0})"

    def value(self, operands: Sequence[int]) -> int:
        return abs(operands[0])

    def span(self, spans: Sequence[Span]) -> Span:
        return _smallest(spans[0]), largest(spans[0])

    def domain(self, domains: Sequence[Domain]) -> Domain:
        (domain,) = domains
        return domain.union(domain.negate()).clip(0, bounds.size_of(domain))

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        return [_within(result[1], spans[0])]


class _Extreme(Operator):
    def span(self, spans: Sequence[Span]) -> Span:
        lows, highs = zip(*spans, strict=True)
        return self.value(lows), self.value(highs)

    def domain(self, domains: Sequence[Domain]) -> Domain:
        return Domain().union(*domains).clip(*self.span(spans_of(domains)))


class Minimum(_Extreme):
    python = "min({operands})"

    def value(self, operands: Sequence[int]) -> int:
        return min(operands)

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        return [(result[0], high) for _, high in spans]


class Maximum(_Extreme):
    python = "max({operands})"

    def value(self, operands: Sequence[int]) -> int:
        return max(operands)

    def operand_spans(self, result: Span, spans: Sequence[Span]) -> Sequence[Span]:
        return [(low, result[1]) for low, _ in spans]


@dataclass(eq=False, repr=False)
class Element(Operator):
    """The operands are an index and the items."""

    first: int
    python = "{operands}[1 + {0} - {first}]"

    def value(self, operands: Sequence[int]) -> int:
        return operands[1 + operands[0] - self.first]

    def span(self, spans: Sequence[Span]) -> Span:
        lows, highs = zip(*spans[1:][_reached(spans[0], self.first)], strict=True)
        return min(lows), max(highs)

    def domain(self, domains: Sequence[Domain]) -> Domain:
        return Domain().union(*[domains[1 + at - self.first] for at in domains[0].values()])


@dataclass(eq=False, repr=False)
class Lookup(Operator):
    """The operand is an index."""

    first: int
    entries: Sequence[int]
    python = "{entries}[{0} - {first}]"

    def value(self, operands: Sequence[int]) -> int:
        return self.entries[operands[0] - self.first]

    def span(self, spans: Sequence[Span]) -> Span:
        entries = self.entries[_reached(spans[0], self.first)]
        return min(entries), max(entries)

    def domain(self, domains: Sequence[Domain]) -> Domain:
        return Domain.of_values([self.entries[at - self.first] for at in domains[0].values()])


@dataclass(eq=False, repr=False)
class Count(Operator):
    target: int
    python = "{operands}.count({target})"

    def value(self, operands: Sequence[int]) -> int:
        return operands.count(self.target)

    def span(self, spans: Sequence[Span]) -> Span:
        possible = [low == high for low, high in spans if low <= self.target <= high]
        return sum(possible), len(possible)


OPERATORS: Final[dict[str, Callable[..., Operator]]] = {
    "sum": Sum,
    "product": Product,
    "mul": Product,
    "div": Quotient,
    "mod": Remainder,
    "pow": Power,
    "abs": Magnitude,
    "min": Minimum,
    "max": Maximum,
    "element": Element,
    "lookup": Lookup,
    "count": Count,
}
"""By the name of the op after the dot. A `flat` op has its result as a further, last operand."""


def operator_of(op: Op) -> Operator | None:
    """The operator of an `unrolled` or `flat` op, if it has one."""
    operator = OPERATORS.get(op.name.partition(".")[2])
    return operator(*op.data) if operator else None
