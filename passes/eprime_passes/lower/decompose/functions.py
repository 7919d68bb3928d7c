"""Integer functions, each as a new variable with constraints that define it."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import unrolled
from eprime_dialects.semantics.bounds import integer_root, total_pow
from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.semantics.relations import LE
from eprime_passes.lower.decompose.site import Decomposition, Site, hinted_domain, named
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of, high, low, terms_of

_TABULATED_PAIRS = 1024


def _positions(index: Term, first: int, items: Sequence[Term]) -> dict[Term, Domain]:
    """The values of the index that pick each distinct item."""
    positions: dict[Term, list[int]] = {}
    for at in domain_of(index).clip(first, first + len(items) - 1).values():
        positions.setdefault(items[at - first], []).append(at)
    return {item: Domain.of_values(found) for item, found in positions.items()}


class DecomposeElement(Decomposition[unrolled.ElementOp]):
    """element(index, items)  →  a variable r, where index = i implies r = items[i]."""

    def decompose(self, site: Site, op: unrolled.ElementOp, args: list[Term]) -> Term:
        builder, (index, items) = site.builder, op.split(terms_of(args))
        result = site.result()
        for item, positions in _positions(index, op.first.data, items).items():
            elsewhere = builder.member(index, domain_of(index).minus(positions))
            builder.require(builder.or_([elsewhere, builder.eq(result, item)]))
        return result


class DecomposeLookup(Decomposition[unrolled.LookupOp]):
    """lookup(index, entries)  →  a variable r, where r = v exactly when the index is at a v."""

    def decompose(self, site: Site, op: unrolled.LookupOp, args: list[Term]) -> Term:
        builder, (index,) = site.builder, args
        result = site.result()
        for entry, at in _positions(index, op.first.data, op.entries.data).items():
            builder.require(builder.iff(builder.member(index, at), builder.eq(result, entry)))
        # The type may have values that no entry has.
        builder.require(builder.member(result, Domain.of_values(op.entries.data)))
        return result


class DecomposeCount(Decomposition[unrolled.CountOp]):
    """count([x, y], v)  →  (x = v) + (y = v)."""

    def decompose(self, site: Site, op: unrolled.CountOp, args: list[Term]) -> Term:
        return site.builder.add([site.builder.eq(item, op.target.data) for item in args])


class DecomposeMin(Decomposition[unrolled.MinOp]):
    """min(x, y)  →  a variable r, with r <= x, r <= y, and r >= x or r >= y."""

    def decompose(self, site: Site, op: unrolled.MinOp, args: list[Term]) -> Term:
        return _extreme(site, -1, args)


class DecomposeMax(Decomposition[unrolled.MaxOp]):
    """max(x, y)  →  a variable r, with r >= x, r >= y, and r <= x or r <= y."""

    def decompose(self, site: Site, op: unrolled.MaxOp, args: list[Term]) -> Term:
        return _extreme(site, 1, args)


class DecomposeAbs(Decomposition[unrolled.AbsOp]):
    """abs(x)  →  the decomposition of max(x, -x)."""

    def decompose(self, site: Site, op: unrolled.AbsOp, args: list[Term]) -> Term:
        (term,) = args
        return _extreme(site, 1, [term, site.builder.sum(((-1, term),))])


class DecomposePow(Decomposition[unrolled.PowOp]):
    """x ** y  →  a variable r, where y = k implies r = x * ... * x; a table, if that is small."""

    def decompose(self, site: Site, op: unrolled.PowOp, args: list[Term]) -> Term:
        builder, (base, exponent) = site.builder, terms_of(args)
        if isinstance(exponent, int) and max(-low(base), high(base)) > 1:
            return named(builder, builder.product([base] * exponent), op.value.domain)
        result = site.result()
        bases, exponents = domain_of(base), domain_of(exponent)
        if bases.size * exponents.size <= _TABULATED_PAIRS:
            rows = [(a, k, total_pow(a, k)) for a in bases.values() for k in exponents.values()]
            fitting = Rows([row for row in rows if row[2] in result.domain])
            builder.require(builder.table([base, exponent, result], fitting))
            return result
        positive = builder.at_least(exponent, 1)
        builder.require(builder.or_([positive, builder.eq(result, 1)]))
        if max(-bases.lo, bases.hi) <= 1:
            # The exponent may be huge, but only its parity matters.
            odd = builder.eq(builder.mod(exponent, 2), 1) if bases.lo < 0 else True
            cases = [(odd, base), (builder.negate(odd), builder.abs(base))]
            for parity, value in cases:
                applies = builder.and_([positive, parity])
                builder.require(builder.implies(applies, builder.eq(result, value)))
            return result
        reach = hinted_domain(op.value)
        for k in exponents.clip(1, INFINITY).values():
            holds = _equals_power(builder, result, base, k, max(-reach.lo, reach.hi))
            builder.require(builder.or_([builder.ne(exponent, k), holds]))
        return result


def _extreme(site: Site, sign: int, terms: Sequence[Term]) -> Term:
    """No term is beyond the result, and some term reaches it."""
    builder, result = site.builder, site.result()
    for term in terms:
        builder.require(builder.compare(((sign, term), (-sign, result)), LE))
    reached = [builder.compare(((sign, result), (-sign, term)), LE) for term in terms]
    builder.require(builder.or_(reached))
    return result


def _equals_power(builder: Builder, result: Term, base: Term, exponent: int, limit: int) -> Term:
    """result = base ** exponent, with no product that is larger than the result's `limit`."""
    root = integer_root(limit, exponent)
    clamped = builder.max([builder.min([base, root]), -root])
    small = builder.member(base, Domain.interval(-root, root))
    return builder.and_([small, builder.eq(result, builder.product([clamped] * exponent))])
