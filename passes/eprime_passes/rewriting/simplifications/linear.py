"""Rules for sums, comparisons and membership tests.

They leave no sum, `not` or constant inside a sum. A comparison has two terms or more, coprime
coefficients and, for `eq` and `ne`, a positive first one. The fold of a comparison also gets the
least and the greatest value of its sum. That of a test gets a set that holds some values of the
operand, but not all and no others.
"""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.semantics.bounds import Span
from eprime_dialects.semantics.domain import Domain, classify
from eprime_dialects.semantics.relations import EQ, GE, LE, NE, Relation, Subset
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, InOp, SumOp
from eprime_passes.rewriting.builder import Builder, fold
from eprime_passes.rewriting.interner import Term

Terms = Sequence[Value]
Coeffs = Sequence[int]


@fold(CompareOp)
def compare_by_bounds(
    build: Builder, terms: Terms, coeffs: Coeffs, relation: Relation, bound: int, span: Span
) -> Term | None:
    """x + y <= 20  →  true, and x + y = 20  →  false, where x and y are at most 9."""
    least, most = span
    if relation == LE:
        return None if least <= bound < most else bound >= most
    return None if least <= bound <= most else relation == NE


@fold(CompareOp)
def compare_at_extreme(
    build: Builder, terms: Terms, coeffs: Coeffs, relation: Relation, bound: int, span: Span
) -> Term | None:
    """x + y <= 0  →  x = 0 and y = 0;  x + y <= 17  →  x != 9 or y != 9, where x, y : 0..9."""
    least, most = span
    if relation != LE:
        if bound not in span:
            return None
        lowest, holds = bound == least, relation == EQ
    else:
        step = min(map(abs, coeffs))
        lowest = holds = least <= bound < least + step
        if not lowest and not most - step <= bound < most:
            return None
    relate = build.eq if holds else build.ne
    tests = [
        relate(term, term.lo if (coeff > 0) == lowest else term.hi)
        for coeff, term in zip(coeffs, terms, strict=True)
    ]
    return build.and_(tests) if holds else build.or_(tests)


@fold(CompareOp)
def equate_two_terms(
    build: Builder, terms: Terms, coeffs: Coeffs, relation: Relation, bound: int, span: Span
) -> Term | None:
    """a = b  →  a <-> b, for Booleans;  x = y  →  false, where x and y share no value."""
    if relation == LE or len(terms) != 2 or coeffs[0] != 1 or abs(coeffs[1]) != 1:
        return None
    left, right = terms
    holds = relation == EQ
    if (left.is_bool or right.is_bool) and left.domain == right.domain:
        if not span[0] < bound < span[1]:
            return None
        same = build.iff(build.eq(left, 1), build.eq(right, 1))
        return same if (coeffs[1] < 0) == holds else build.negate(same)
    if coeffs[1] < 0 and not bound and not left.domain.intersect(right.domain):
        return not holds
    return None


@fold(InOp, operand=[SumOp])
def invert_affine(build: Builder, total: Value, inside: Domain) -> Term | None:
    """2 * x + 1 in {3, 7}  →  x in {1, 3}."""
    op = total.op
    if type(op) is not SumOp or len(op.terms) != 1 or not (factor := op.coeffs.data[0]):
        return None
    offset = op.constant.data
    shifted = inside.shift(-offset) if factor > 0 else inside.shift(-offset).negate()
    factor = abs(factor)
    spans = [(-(-start // factor), end // factor) for start, end in shifted]
    return build.member(op.terms[0], Domain.of_ranges(spans))


@fold(InOp, operand=[SumOp])
def membership_as_comparison(build: Builder, total: Value, inside: Domain) -> Term | None:
    """x + y in (its values up to 5)  →  x + y <= 5; likewise for >=, = and !=."""
    test, constant = classify(inside, total.domain)
    if test == GE:
        return build.compare(((-1, total),), LE, -constant)
    return None if isinstance(test, Subset) else build.compare(((1, total),), test, constant)


@fold(InOp, operand=[SumOp])
def membership_as_two_comparisons(build: Builder, total: Value, inside: Domain) -> Term | None:
    """x - y in {-2, 2}  →  x - y = -2 or x - y = 2; likewise for a range, and for complements.

    Two binary comparisons cost less than a variable for the sum.
    """
    if len(total.op.args) != 2:
        return None
    outside = total.domain.minus(inside)
    if outside.size == 2:
        return build.and_([build.ne(total, each) for each in outside.values()])
    if inside.size == 2:
        return build.or_([build.eq(total, each) for each in inside.values()])
    if len(inside) == 1:
        return build.and_([build.le(inside.lo, total), build.le(total, inside.hi)])
    if len(outside) == 1:
        return build.or_([build.lt(total, outside.lo), build.lt(outside.hi, total)])
    return None
