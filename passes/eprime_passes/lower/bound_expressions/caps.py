"""How large the operands of an op can get before it stops telling their values apart.

An expression is *capped* at M when it is replaced by one that is equal to it while its absolute
value is below M, and otherwise has its sign and an absolute value from M up to its own.
"""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.bounds import UNBOUNDED, Span, largest, size_of
from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.operators import Product, Sum
from eprime_dialects.support.base import Op, Value
from eprime_passes.lower.bound_expressions.implied import ImpliedSpans

EXACT = UNBOUNDED
"""The cap of an operand whose every value matters."""

_LIKE_RESULT = (unrolled.ProductOp, unrolled.AbsOp, unrolled.MinOp, unrolled.MaxOp)


def operand_caps(op: Op, cap: int, spans: Sequence[Span]) -> list[int]:
    """Caps for operands within these spans that leave a test as it is, or cap a result at `cap`."""
    if isinstance(op, unrolled.InOp):
        return [_test_cap(op.operand, op.values.data)]
    if isinstance(op, unrolled.CompareOp):
        return _term_caps(op.coeffs.data, spans, abs(op.bound.data) + 1)
    if isinstance(op, unrolled.SumOp):
        return _term_caps(op.coeffs.data, spans, abs(op.constant.data) + cap)
    if isinstance(op, _LIKE_RESULT):
        return [cap] * len(spans)
    if isinstance(op, unrolled.ElementOp):
        return [EXACT] + [cap] * (len(spans) - 1)
    if isinstance(op, unrolled.DivOp):
        return [(cap + 1) * max(largest(spans[1]), 1), EXACT]
    if isinstance(op, unrolled.PowOp) and not bounds.is_huge(cap):
        # The sign of a negative base's power depends on the exponent, however large that is.
        return [max(cap, 2), EXACT if spans[0][0] < 0 else cap.bit_length()]
    return [EXACT] * len(spans)


def _test_cap(tested: Value, values: Domain) -> int:
    """One more than the last number at which the outcome of the test changes."""
    inside, outside = tested.domain.intersect(values), tested.domain.minus(values)
    if not inside or not outside:
        return 1
    return max(min(inside.hi, outside.hi), -max(inside.lo, outside.lo), 0) + 1


def _open_ended(op: unrolled.InOp, cap: int) -> Domain:
    """The values of a test, with one outcome for all numbers from the cap on."""
    values, tested = op.values.data, op.operand
    ends = [(-INFINITY, -cap)] if tested.lo in values else []
    if tested.hi in values:
        ends.append((cap, INFINITY))
    return Domain.of_ranges([*values.clip(1 - cap, cap - 1), *ends])


def _term_caps(coeffs: Sequence[int], spans: Sequence[Span], cap: int) -> list[int]:
    """A term need only be able to outweigh the cap and all terms of the other sign."""
    terms = list(map(bounds.scaled, coeffs, spans))
    falls, rises = [max(-low, 0) for low, _ in terms], [max(high, 0) for _, high in terms]
    all_falls, all_rises = sum(falls), sum(rises)
    caps = []
    for coeff, fall, rise in zip(coeffs, falls, rises, strict=True):
        up, down = min(rise, cap + all_falls - fall), min(fall, cap + all_rises - rise)
        needed = max(up, down, 1)
        caps.append(EXACT if bounds.is_huge(needed) else -(-needed // (abs(coeff) or 1)))
    return caps


class Caps:
    """The cap of each op that is to be rewritten, found from the statements down."""

    def __init__(
        self, ops: Sequence[Op], implied: ImpliedSpans, limit: int, is_strict: bool
    ) -> None:
        self.limit, self.is_strict = limit, is_strict
        self.confined = {
            value: span
            for value, span in implied.narrowed.items()
            if value.op.args and self._helps(value, largest(span))
        }
        """Large expressions that are small in every solution."""
        self.of_result: dict[Op, int] = {}
        self.of_operands: dict[Op, list[int]] = {}
        self.tests: dict[Op, Domain] = {}
        """New values for tests, whose operand may be capped at a number that its type lacks."""
        self._needed: dict[Value, int] = {}
        for op in reversed(ops):
            if op.args and not isinstance(op, unrolled.HintOp):
                self._visit(op)

    def _helps(self, value: Value, cap: int) -> bool:
        if bounds.is_unbounded(value):
            return not bounds.is_huge(cap)
        return cap <= self.limit < size_of(value)

    def _span(self, value: Value) -> Span:
        return self.confined.get(value) or (value.lo, value.hi)

    def _visit(self, op: Op) -> None:
        is_large = op.maybe_value is not None and size_of(op.value) > self.limit
        if not is_large and max(map(size_of, op.args)) <= self.limit // 4:
            return
        spans = [self._span(arg) for arg in op.args]
        cap = size_of(op.value) + 1 if op.maybe_value else EXACT
        is_capped = False
        if is_large and op.value in self.confined:
            cap = largest(self.confined[op.value]) + 1
            is_capped = not self._fits_as_it_is(op, spans)
        elif is_large and self._helps(op.value, self._needed.get(op.value, 1)):
            cap, is_capped = self._needed.get(op.value, 1), True
        caps = operand_caps(op, cap, spans)
        if is_capped or (isinstance(op, unrolled.CompareOp) and self._shrinks(op, spans, caps)):
            self.of_result[op], self.of_operands[op] = cap, caps
        elif isinstance(op, unrolled.InOp) and self._helps(op.operand, caps[0]):
            self.tests[op] = _open_ended(op, caps[0])
        for arg, needed in zip(op.args, caps, strict=True):
            self._needed[arg] = max(self._needed.get(arg, 1), needed)

    def _fits_as_it_is(self, op: Op, spans: Sequence[Span]) -> bool:
        """Whether a hint of its bounds is all that a confined expression needs."""
        if isinstance(op, unrolled.PowOp) or not self.is_strict or bounds.is_unbounded(op.value):
            return False
        low, high = self.confined[op.value]
        if isinstance(op, unrolled.ProductOp) and low <= 0 <= high:
            # A last factor of 0 lets the product of the others be anything.
            spans = [Product().span(spans[:-1]), *spans]
        return max(map(largest, spans)) <= self.limit

    def _shrinks(self, op: unrolled.CompareOp, spans: Sequence[Span], caps: Sequence[int]) -> bool:
        """Whether the terms of a comparison add up to too much, but would not if capped."""
        weights, sizes = list(map(abs, op.coeffs.data)), list(map(largest, spans))
        before = Sum(weights, abs(op.bound.data)).value(sizes)
        after = Sum(weights, abs(op.bound.data)).value(list(map(min, sizes, caps)))
        return self.is_strict and after <= self.limit < before
