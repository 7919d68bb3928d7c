"""Connectives and comparisons."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import flat
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_passes.lower.linearise.forms import ZERO, Form, total, weighted
from eprime_passes.lower.linearise.rows import Rows
from eprime_passes.lower.linearise.rule import Linearisation


def _some(rows: Rows, items: Sequence[Form], holds: Form, fails: Form) -> None:
    rows.not_positive(1 - total(items), holds)
    if fails.hi:
        for item in items:
            rows.not_positive(item, fails)


class LineariseOr(Linearisation[flat.OrOp]):
    """b <-> (p or q)  →  b <= p + q, p <= b, q <= b."""

    def post(self, op: flat.OrOp) -> None:
        _some(self.rows, self.model.forms(op.scope), *self.conditions(op))


class LineariseAnd(Linearisation[flat.AndOp]):
    """b <-> (p and q)  →  b <= p, b <= q, p + q - 1 <= b."""

    def post(self, op: flat.AndOp) -> None:
        holds, fails = self.conditions(op)
        _some(self.rows, [1 - item for item in self.model.forms(op.scope)], fails, holds)


class LineariseIff(Linearisation[flat.IffOp]):
    """b <-> (p <-> q)  →  p = q if b, and p + q = 1 if not."""

    def post(self, op: flat.IffOp) -> None:
        (left, right), (holds, fails) = self.model.forms(op.scope), self.conditions(op)
        self.rows.zero(left - right, holds)
        self.rows.zero(left + right - 1, fails)


class CompareByValue(Linearisation[flat.LinearOp]):
    """x != y  →  [x = v] + [y = v] <= 1 for each v, if the domains are small."""

    def applies_to(self, op: flat.LinearOp) -> bool:
        may_differ = op.relation.data == NE or op.control is not None
        return may_differ and op in self.survey.by_value

    def post(self, op: flat.LinearOp) -> None:
        equal, differ = self.conditions(op)[:: 1 if op.relation.data == EQ else -1]
        (left, right), (a, b) = map(self.model.values, op.scope), op.coeffs.data
        for number, is_taken in left.items():
            other, rest = divmod(op.bound.data - a * number, b)
            matches = ZERO if rest else right.get(other, ZERO)
            if differ.hi:
                self.rows.not_positive(is_taken + matches - 1, differ)
            if equal.hi:
                self.rows.not_positive(is_taken - matches, equal)


class LineariseComparison(Linearisation[flat.LinearOp]):
    """b -> sum <= k  →  sum <= k + M*(1 - b), where k + M is the most that the sum can be.

    A sum that must differ from k gets a 0/1 variable that says on which side of k it lies.
    """

    def applies_to(self, op: flat.LinearOp) -> bool:
        is_row = op.control is None and op.relation.data != NE
        return not (is_row and all(map(self.model.is_plain, op.args)))

    def post(self, op: flat.LinearOp) -> None:
        terms = zip(op.coeffs.data, self.model.forms(op.scope), strict=True)
        excess, (holds, fails) = weighted(terms, -op.bound.data), self.conditions(op)
        if op.relation.data == LE:
            self.rows.not_positive(excess, holds)
            if fails.hi:
                self.rows.not_positive(1 - excess, fails)
        else:
            equal, differ = (holds, fails) if op.relation.data == EQ else (fails, holds)
            self.rows.zero(excess, equal)
            self.rows.not_zero(excess, differ)
