"""Associative-commutative common subexpression elimination."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.support.blocks import ops_of
from eprime_passes.normalise.simplify import simplify
from eprime_passes.reformulate.ac_cse.parts import ShareConjuncts, ShareDisjuncts, ShareFactors
from eprime_passes.reformulate.ac_cse.sums import ShareSums
from eprime_passes.rewriting.patterns import apply_patterns
from eprime_passes.rewriting.sweep import check_unrolled, rebuild, remove_dead_ops


@dataclass(frozen=True)
class AcCsePass(ModulePass):
    """Share what sums, products, conjunctions and disjunctions have in common, in any order.

    require(w + x + y <= 9), require(x + y + z >= 4)
    →  require(t = x + y), require(w + t <= 9), require(t + z >= 4)

    The sums that allDiff and gcc imply take part, and are kept if they share something. With
    `active`, a sum also matches its negation, as the sides of a comparison always do. Later
    simplification undoes some of this. Keeps the solution set.
    """

    name = "unrolled-ac-cse"
    active: bool = False

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        sums = ShareSums(self.active)
        if apply_patterns(ctx, op, [sums]):
            rebuild(op, changed=sums.replaced.values())
            simplify(op)
        present = set(map(type, ops_of(op)))
        shares = (ShareFactors, ShareConjuncts, ShareDisjuncts)
        if apply_patterns(ctx, op, [share() for share in shares if share.OPERATOR in present]):
            remove_dead_ops(op)
