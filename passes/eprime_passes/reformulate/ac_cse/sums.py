"""AC-CSE on sums. A shared part is a new variable, or the builder would inline it again."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Op
from eprime_dialects.unrolled import CompareOp, RequireOp, SumOp
from eprime_passes.reformulate.ac_cse.parts import ShareParts
from eprime_passes.reformulate.ac_cse.sum_sharing import SumSharing
from eprime_passes.rewriting.interner import Term, domain_of


class ShareSums(ShareParts):
    """x + y + z ... x + y + w <= 5  →  require(t = x + y), t + z ... t + w <= 5.

    require(alldiff(x, y, z)) also gains the bounds of t + z, since those share a part.
    """

    def __init__(self, active: bool) -> None:
        self.active = active

    def find_parts(self, ops: Sequence[Op], first_part: int) -> SumSharing:
        self.sums = SumSharing(ops, first_part, self.active)
        self.spans = self.sums.part_spans()
        return self.sums

    def make_part(self, part: int) -> Term:
        pairs = self.pairs(self.plan.parts[part])
        domain = Domain.interval(*self.spans[part])
        coeffs, domains = [c for c, _ in pairs], [domain_of(term) for _, term in pairs]
        if sums := bounds.reachable_sums(coeffs, domains, 0):
            domain = domain.intersect(sums) or domain
        total = domain.lo if domain.lo == domain.hi else self.builder.variable(domain)
        self.builder.require(self.builder.compare([*pairs, (-1, total)], EQ))
        return total

    def rewrite(self, op: Op, number: int) -> Term | None:
        builder = self.builder
        pairs = self.pairs(self.plan.expressions[number])
        if isinstance(op, SumOp):
            return builder.sum(pairs, op.constant.data)
        if isinstance(op, CompareOp):
            return builder.compare(pairs, op.relation.data, op.bound.data)
        if not isinstance(op, RequireOp):
            return builder.at_least(builder.sum(pairs), self.sums.thresholds[op])
        least, most = self.sums.bounded[number].span
        builder.require(builder.compare(pairs, EQ if least == most else LE, most), op.origin.data)
        if least != most:
            negated = [(-coeff, term) for coeff, term in pairs]
            builder.require(builder.compare(negated, LE, -least), op.origin.data)
        return None
