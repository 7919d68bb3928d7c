"""Numbers as bit vectors: QF_BV.

Each term has the least width that holds its bounds, and is in two's complement only if it can be
negative. Sums and products are exact modulo 2 ** width, and so exact once the result fits.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from heapq import heapify, heappop, heapreplace

from eprime_backends.smt.theory import Number, Terms, Theory, constant
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, Relation


@lru_cache(maxsize=4096)
def width_of(lo: int, hi: int) -> int:
    if lo >= 0:
        return hi.bit_length() or 1
    return max(~lo, hi).bit_length() + 1


@lru_cache(maxsize=4096)
def _literal(value: int, width: int) -> str:
    return f"(_ bv{value & ((1 << width) - 1)} {width})"


def _resized(number: Number, width: int) -> str:
    """The number modulo 2 ** width."""
    text, lo, hi, is_bool = number
    if lo == hi:
        return _literal(lo, width)
    if is_bool:
        return f"(ite {text} (_ bv1 {width}) (_ bv0 {width}))"
    extra = width - width_of(lo, hi)
    if extra > 0:
        return f"((_ {'sign' if lo < 0 else 'zero'}_extend {extra}) {text})"
    return f"((_ extract {width - 1} 0) {text})" if extra else text


def _scaled(coeff: int, term: Number) -> Number:
    if coeff == 1:
        return term
    lo, hi = sorted((coeff * term.lo, coeff * term.hi))
    width = width_of(lo, hi)
    if term.is_bool:
        return Number(f"(ite {term.text} {_literal(coeff, width)} (_ bv0 {width}))", lo, hi)
    text = _resized(term, width)
    if coeff != -1:
        text = f"(bvmul {_literal(abs(coeff), width)} {text})"
    return Number(text if coeff > 0 else f"(bvneg {text})", lo, hi)


def _added(left: Number, right: Number, sign: int = 1) -> Number:
    lo = left.lo + (right.lo if sign > 0 else -right.hi)
    hi = left.hi + (right.hi if sign > 0 else -right.lo)
    width = width_of(lo, hi)
    operator = "bvadd" if sign > 0 else "bvsub"
    return Number(f"({operator} {_resized(left, width)} {_resized(right, width)})", lo, hi)


def _total(parts: Sequence[Number]) -> Number:
    """The two smallest are added first, which keeps the adders narrow and the tree shallow."""
    if len(parts) < 2:
        return parts[0] if parts else constant(0)
    heap = [(max(-part.lo, part.hi), at, part) for at, part in enumerate(parts)]
    heapify(heap)
    while len(heap) > 1:
        size, at, left = heappop(heap)
        other_size, _, right = heap[0]
        heapreplace(heap, (size + other_size, at, _added(left, right)))
    return heap[0][2]


class BitVectors(Theory):
    def sort(self, lo: int, hi: int) -> str:
        return f"(_ BitVec {width_of(lo, hi)})"

    def capacity(self, lo: int, hi: int) -> Domain:
        size = 1 << width_of(lo, hi)
        return (
            Domain.interval(-size // 2, size // 2 - 1) if lo < 0 else Domain.interval(0, size - 1)
        )

    def cast(self, number: Number, lo: int, hi: int) -> str:
        return _resized(number, width_of(lo, hi))

    def relate(self, left: Number, relation: Relation, right: Number) -> str:
        lo = min(left.lo, right.lo)
        width = width_of(lo, max(left.hi, right.hi))
        operator = "=" if relation == EQ else "bvsle" if lo < 0 else "bvule"
        return f"({operator} {_resized(left, width)} {_resized(right, width)})"

    def sum(self, terms: Terms, offset: int) -> Number:
        if len(terms) == 1 and not offset:
            return _scaled(*terms[0])
        added = [_scaled(coeff, term) for coeff, term in terms if coeff > 0]
        taken = [_scaled(-coeff, term) for coeff, term in terms if coeff < 0]
        if offset:
            added.append(constant(offset))
        return _added(_total(added), _total(taken), -1) if taken else _total(added)

    def product(self, left: Number, right: Number, lo: int, hi: int) -> str:
        width = width_of(lo, hi)
        return f"(bvmul {_resized(left, width)} {_resized(right, width)})"

    def divide(self, dividend: Number, divisor: Number, remainder: bool, lo: int, hi: int) -> str:
        least, most = min(dividend.lo, divisor.lo, 0), max(dividend.hi, divisor.hi)
        if least < 0:
            most = max(most, -least)  # for the least dividend over -1
        width = width_of(least, most)
        a, b = _resized(dividend, width), _resized(divisor, width)
        if least >= 0:
            text = f"({'bvurem' if remainder else 'bvudiv'} {a} {b})"
        elif remainder:
            text = f"(bvsmod {a} {b})"
        else:
            # bvsdiv rounds towards zero, which is upwards for a negative quotient.
            zero, one = _literal(0, width), _literal(1, width)
            inexact = f"(not (= (bvsrem {a} {b}) {zero}))"
            negative = f"(xor (bvslt {a} {zero}) (bvslt {b} {zero}))"
            text = f"(bvsub (bvsdiv {a} {b}) (ite (and {inexact} {negative}) {one} {zero}))"
        return self.cast(Number(text, least, most), lo, hi)

    def split(self, index: Number, values: Sequence[int]) -> tuple[str, int]:
        """By the highest bit in which the values differ."""
        if values[0] < 0 <= values[-1]:
            bit, first_is, boundary = width_of(index.lo, index.hi) - 1, 1, 0
        else:
            bit, first_is = (values[0] ^ values[-1]).bit_length() - 1, 0
            boundary = values[-1] >> bit << bit
        formula = f"(= ((_ extract {bit} {bit}) {index.text}) #b{first_is})"
        return self.script.define(formula), bisect_left(values, boundary)
