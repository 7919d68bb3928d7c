"""The bounds that the top-level constraints imply, in the `unrolled` or the `flat` dialect."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from eprime_dialects import flat, unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.bounds import UNBOUNDED, Span
from eprime_dialects.semantics.operators import Product, Sum, operator_of
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Op, Value

_MOST_ROUNDS = 20


class NoSolutionError(Exception):
    """The bounds of some value have crossed."""


class ImpliedSpans:
    """Bounds propagation that deduces nothing from a side that is unbounded.

    Filtering does far more, but it evaluates expressions, and `-O0` leaves it out.
    """

    def __init__(self) -> None:
        self.narrowed: dict[Value, Span] = {}
        self._has_shrunk = False

    def __getitem__(self, value: Value) -> Span:
        return self.narrowed.get(value) or (value.lo, value.hi)

    def propagate(self, ops: Sequence[Op]) -> None:
        """Sweep up and down the module while some value loses half of its magnitude."""
        for _ in range(_MOST_ROUNDS):
            self._has_shrunk = False
            for op in [*ops, *reversed(ops)]:
                self._revise(op)
            if not self._has_shrunk:
                return

    def narrow(self, value: Value, span: Span) -> None:
        old = self[value]
        low = old[0] if bounds.is_huge(span[0]) else max(old[0], span[0])
        high = old[1] if bounds.is_huge(span[1]) else min(old[1], span[1])
        if low > high:
            raise NoSolutionError
        if (low, high) != old:
            inside = value.domain.clip(low, high)
            if not inside:
                raise NoSolutionError
            self.narrowed[value] = new = (inside.lo, inside.hi)
            self._has_shrunk |= 2 * bounds.largest(new) <= bounds.largest(old)

    def _revise(self, op: Op) -> None:
        if isinstance(op, unrolled.HintOp):
            self.narrow(op.operand, (op.values.data.lo, op.values.data.hi))
        elif isinstance(op, unrolled.RequireOp):
            self._enforce(op.condition.op)
        elif isinstance(op, flat.LinearOp) and op.control is None:
            self._enforce(op)
        elif operator := operator_of(op):
            *args, result = op.args if isinstance(op, flat.FunctionOp) else (*op.args, op.value)
            if isinstance(op, unrolled.ProductOp):
                factors = Counter(args)
                args, operator = list(factors), Product(tuple(factors.values()))
            spans = [self[arg] for arg in args]
            self.narrow(result, operator.span(spans))
            self._narrow_all(args, operator.operand_spans(self[result], spans))

    def _enforce(self, op: Op) -> None:
        if isinstance(op, unrolled.InOp) and (values := op.values.data):
            self.narrow(op.operand, (values.lo, values.hi))
        elif isinstance(op, unrolled.CompareOp | flat.LinearOp) and op.relation.data != NE:
            most = op.bound.data
            total = (most if op.relation.data == EQ else -UNBOUNDED, most)
            spans = [self[arg] for arg in op.terms]
            self._narrow_all(op.terms, Sum(op.coeffs.data).operand_spans(total, spans))

    def _narrow_all(self, values: Sequence[Value], spans: Sequence[Span]) -> None:
        for value, span in zip(values, spans, strict=True):
            self.narrow(value, span)
