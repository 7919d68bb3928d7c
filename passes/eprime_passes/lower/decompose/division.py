"""Floor division and its remainder, for solvers that round otherwise or have neither."""

from __future__ import annotations

from eprime_dialects import unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ
from eprime_passes.lower.decompose.site import (
    Decomposition,
    Settings,
    Site,
    chosen,
    hinted_domain,
    named,
)
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_constraints import name_of
from eprime_passes.rewriting.interner import Term, domain_of, fixed, high, low, terms_of

_ZERO, _ONE = Domain.single(0), Domain.single(1)


class DecomposeDivision(Decomposition[unrolled.DivOp | unrolled.ModOp]):
    """a / b, a % b  →  variables q and r, with a = b * q + r and r from 0 up to, but not at, b.

    A back end that divides natural numbers is given a division of those instead.
    """

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__(settings)
        self.results: dict[tuple[Term, Term], tuple[Term, Term]] = {}
        """The quotient and remainder of each pair of operands, which `div` and `mod` share."""

    def decompose(self, site: Site, op: unrolled.DivOp | unrolled.ModOp, args: list[Term]) -> Term:
        builder, (dividend, divisor) = site.builder, terms_of(args)
        is_div, is_native = isinstance(op, unrolled.DivOp), name_of(op) in self.settings.native
        if is_native and is_div:
            result = _over_naturals(builder, dividend, _nonzero(builder, divisor))
        elif is_native and isinstance(divisor, int) and divisor > 0:
            shifted = builder.sum(((1, dividend),), -(low(dividend) // divisor) * divisor)
            result = builder.mod(shifted, divisor)
        else:
            if (dividend, divisor) not in self.results:
                self.results[dividend, divisor] = _by_multiplication(builder, dividend, divisor)
            result = self.results[dividend, divisor][0 if is_div else 1]
        return named(builder, result, hinted_domain(op.value))


def _nonzero(builder: Builder, divisor: Term) -> Term:
    """The divisor, with 1 in place of 0."""
    domain = domain_of(divisor)
    if 0 not in domain:
        return divisor
    safe = builder.add([divisor, builder.eq(divisor, 0)])
    return fixed(named(builder, safe, domain.minus(_ZERO).union(_ONE)))


def _by_multiplication(builder: Builder, dividend: Term, divisor: Term) -> tuple[Term, Term]:
    divisor = _nonzero(builder, divisor)
    domains = domain_of(dividend), domain_of(divisor)
    whole = builder.variable(bounds.quotient(*domains))
    rest = builder.variable(bounds.remainder(*domains))
    multiple = builder.product([divisor, whole])
    span = Domain.interval(low(dividend) - rest.hi, high(dividend) - rest.lo)
    builder.hint(multiple, span)
    builder.require(builder.compare(((1, multiple), (1, rest), (-1, dividend)), EQ))
    positive = builder.at_least(divisor, 1)
    for inside in (builder.at_least(rest, 0), builder.lt(rest, divisor)):
        builder.require(builder.implies(positive, inside))
    for inside in (builder.le(rest, 0), builder.lt(divisor, rest)):
        builder.require(builder.or_([positive, inside]))
    return whole, rest


def _over_naturals(builder: Builder, dividend: Term, divisor: Term) -> Term:
    """The quotient, by a `div` of a dividend of at least 0 and a divisor of at least 1."""
    if low(divisor) < 0:
        # a / b = -a / -b
        positive, dividends = builder.at_least(divisor, 1), domain_of(dividend)
        either = dividends.union(dividends.negate())
        dividend = chosen(builder, positive, dividend, builder.sum(((-1, dividend),)), either)
        divisor = builder.abs(divisor)
        divisor = named(builder, divisor, Domain.interval(1, high(divisor)))
    if low(dividend) >= 0:
        return builder.div(dividend, divisor)
    if isinstance(divisor, int):
        whole = low(dividend) // divisor
        shifted = builder.sum(((1, dividend),), -whole * divisor)
        return builder.sum(((1, builder.div(shifted, divisor)),), whole)
    # For a < 0, a / b = -1 - (-1 - a) / b
    natural = builder.at_least(dividend, 0)
    span = Domain.interval(0, max(high(dividend), -1 - low(dividend)))
    mirrored = chosen(builder, natural, dividend, builder.sum(((-1, dividend),), -1), span)
    part = builder.div(mirrored, divisor)
    domain = bounds.quotient(domain_of(dividend), domain_of(divisor))
    return chosen(builder, natural, part, builder.sum(((-1, part),), -1), domain)
