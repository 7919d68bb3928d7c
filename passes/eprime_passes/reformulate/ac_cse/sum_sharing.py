"""Which sums take part in AC-CSE, and the bounds of the parts that they share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from eprime_dialects.semantics.bounds import UNBOUNDED, Span, size_of
from eprime_dialects.semantics.operators import Sum
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.unrolled import (
    AllDiffOp,
    AndOp,
    CompareOp,
    GccOp,
    HintOp,
    InOp,
    NotOp,
    OrOp,
    RequireOp,
    SumOp,
)
from eprime_passes.reformulate.ac_cse.implied import implied_total
from eprime_passes.reformulate.ac_cse.parts import LARGEST_PART, Sharing
from eprime_passes.reformulate.ac_cse.plan import Terms

_BOUNDS_ROUNDS = 4


class BoundedSum(NamedTuple):
    """The constraints keep this sum within the span."""

    terms: Terms
    span: Span


def _is_worth_sharing(op: SumOp | CompareOp) -> bool:
    """x - y against a constant, and != on two terms, propagate better than a variable would."""
    if isinstance(op, CompareOp) and len(op.terms) == 2:
        return op.relation.data != NE and sum(op.coeffs.data) != 0
    return len(op.terms) > 1


def _literals(op: AndOp | OrOp) -> list[tuple[int, Value]]:
    """The operands of a connective as terms of a sum, in which `not b` is 1 - b."""
    return [(-1, item.op.operand) if type(item.op) is NotOp else (1, item) for item in op.items]


class SumSharing(Sharing):
    """The plan for the sums and comparisons of a module."""

    def __init__(self, ops: Sequence[Op], first_part: int, active: bool) -> None:
        super().__init__()
        self.bounded: dict[int, BoundedSum] = {}
        self.thresholds: dict[Op, int] = {}
        """For a connective that is read as a sum, the least total that makes it true."""
        for op in ops:
            if isinstance(op, (SumOp, CompareOp)) and _is_worth_sharing(op):
                # A comparison has no sign of its own: the builder chose which side is negative.
                signed = type(op) is SumOp and not active
                self._add(op, zip(op.coeffs.data, op.terms, strict=True), signed)
        summed = {term for terms in self.plan.expressions for term in terms}
        connectives = [op for op in ops if isinstance(op, (AndOp, OrOp))]
        for connective in [op for op in connectives if self._is_subtotal(op, summed)]:
            self._add(connective, literals := _literals(connective), False)
            needed = len(literals) if type(connective) is AndOp else 1
            self.thresholds[connective] = needed - sum(sign < 0 for sign, _ in literals)
        for op in ops:
            if type(op) is RequireOp:
                self._add_implied(op, summed)
                self._note_bounds(op.condition.op)
            elif type(op) is HintOp:
                self._note_bounds(op)
        self.plan.extract(first_part)

    def _add(self, op: Op, pairs: Iterable[tuple[int, Value]], signed: bool) -> int | None:
        terms: Terms = {}
        magnitude = 0
        for coeff, arg in pairs:
            self.values[arg.rank] = arg
            terms[arg.rank] = terms.get(arg.rank, 0) + coeff
            magnitude += abs(coeff) * size_of(arg)
        if magnitude > LARGEST_PART:
            return None
        number = self.numbers[op] = self.plan.add({t: c for t, c in terms.items() if c}, signed)
        return number

    def _is_subtotal(self, op: AndOp | OrOp, summed: set[int]) -> bool:
        """Whether a nested connective tests terms that two sums are going to share anyway.

        The builder writes a + b >= 2 as `a and b`, which would hide it from them.
        """
        terms = [arg.rank for _, arg in _literals(op)]
        if len(terms) < 2 or not summed.issuperset(terms):
            return False
        is_nested = type(op.value.get_user_of_unique_use()) is not RequireOp
        return is_nested and self.plan.count_holders(terms) > 1

    def _add_implied(self, constraint: RequireOp, summed: set[int]) -> None:
        op = constraint.condition.op
        if not isinstance(op, (AllDiffOp, GccOp)) or not op.items:
            return
        pairs: list[tuple[int, Value]] = []
        offset = 0
        for item in op.items:
            if isinstance(item.op, SumOp):
                pairs += zip(item.op.coeffs.data, item.op.terms, strict=True)
                offset += item.op.constant.data
            else:
                pairs.append((1, item))
        if sum(arg.rank in summed for _, arg in pairs) < 2 or not (total := implied_total(op)):
            return
        if (number := self._add(constraint, pairs, False)) is not None:
            span = total[0] - offset, total[1] - offset
            self.bounded[number] = BoundedSum(self.plan.expressions[number], span)

    def _note_bounds(self, op: Op) -> None:
        """`op` is a hint or a required expression."""
        if type(op) is CompareOp and op.relation.data != NE:
            span = op.bound.data if op.relation.data == EQ else -UNBOUNDED, op.bound.data
        elif isinstance(op, (InOp, HintOp)) and (values := op.values.data):
            op = op.operand.op
            if type(op) is not SumOp:
                return
            span = values.lo - op.constant.data, values.hi - op.constant.data
        else:
            return
        if (number := self.numbers.get(op)) is not None:
            self.bounded[number] = BoundedSum(self.plan.expressions[number], span)

    def part_spans(self) -> dict[int, Span]:
        """Bounds for the parts, propagated through their definitions and the top-level sums."""
        plan = self.plan
        spans: dict[int, Span] = {}
        for outer in plan.parts:
            for part in plan.parts_under([outer], spans):
                terms = plan.parts[part]
                spans[part] = Sum([*terms.values()]).span(self._spans_of(terms, spans))
        sums = [self.bounded[number] for number in sorted(plan.changed & self.bounded.keys())]
        sums += [BoundedSum({**terms, part: -1}, (0, 0)) for part, terms in plan.parts.items()]
        for _ in range(_BOUNDS_ROUNDS):
            before = dict(spans)
            for terms, total in sums:
                implied = Sum([*terms.values()]).operand_spans(total, self._spans_of(terms, spans))
                for term, (low, high) in zip(terms, implied, strict=True):
                    # Bounds that cross mean that there is no solution, as the solver will find.
                    if term in spans and low <= high:
                        spans[term] = low, high
            if spans == before:
                break
        return spans

    def _spans_of(self, terms: Terms, parts: dict[int, Span]) -> list[Span]:
        values = self.values
        return [parts.get(term) or (values[term].lo, values[term].hi) for term in terms]
