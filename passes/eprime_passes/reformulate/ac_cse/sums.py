"""AC-CSE on sums. A shared part is a new variable, or the builder would inline it again."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Op
from eprime_dialects.unrolled import AndOp, CompareOp, OrOp, RequireOp, SumOp
from eprime_passes.reformulate.ac_cse.parts import ShareParts
from eprime_passes.reformulate.ac_cse.sum_sharing import SumSharing
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of

_SumLike: TypeAlias = SumOp | CompareOp | AndOp | OrOp | RequireOp


class ShareSums(ShareParts[_SumLike]):
    """x + y + z ... x + y + w <= 5  →  require(t = x + y), t + z ... t + w <= 5.

    require(alldiff(x, y, z)) also gains the bounds of t + z, since those share a part.
    """

    def __init__(self, builder: Builder, ops: Sequence[Op], active: bool) -> None:
        self.sums = SumSharing(ops, builder.rank + 1, active)
        super().__init__(builder, ops, self.sums)
        self.spans = self.sums.part_spans()

    def make_part(self, part: int) -> Term:
        pairs = self.pairs(self.plan.parts[part])
        domain = Domain.interval(*self.spans[part])
        coeffs, domains = [c for c, _ in pairs], [domain_of(term) for _, term in pairs]
        if sums := bounds.reachable_sums(coeffs, domains, 0):
            domain = domain.intersect(sums) or domain
        total = domain.lo if domain.lo == domain.hi else self.builder.variable(domain)
        self.builder.require(self.builder.compare([*pairs, (-1, total)], EQ))
        return total

    def rewrite(self, op: _SumLike, number: int, rewriter: PatternRewriter) -> None:
        builder = self.builder
        pairs = self.pairs(self.plan.expressions[number])
        if isinstance(op, SumOp):
            self.replace(op, builder.sum(pairs, op.constant.data), rewriter)
        elif isinstance(op, CompareOp):
            self.replace(op, builder.compare(pairs, op.relation.data, op.bound.data), rewriter)
        elif isinstance(op, RequireOp):
            least, most = self.sums.bounded[number].span
            if least == most:
                builder.require(builder.compare(pairs, EQ, most), op.origin.data)
            else:
                builder.require(builder.compare(pairs, LE, most), op.origin.data)
                negated = [(-coeff, term) for coeff, term in pairs]
                builder.require(builder.compare(negated, LE, -least), op.origin.data)
        else:
            threshold = self.sums.thresholds[op]
            self.replace(op, builder.at_least(builder.sum(pairs), threshold), rewriter)
