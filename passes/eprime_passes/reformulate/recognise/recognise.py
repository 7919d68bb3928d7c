"""The pass that finds hand-written global constraints, for solvers that have them."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.support.blocks import ops_of
from eprime_dialects.unrolled import RequireOp
from eprime_passes.normalise.simplify import simplify
from eprime_passes.reformulate.recognise.no_overlap import RecogniseDisjunctive
from eprime_passes.reformulate.recognise.packing import RecognisePacking
from eprime_passes.rewriting.editing import builder_after
from eprime_passes.rewriting.patterns import apply_patterns
from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops


@dataclass(frozen=True)
class RecogniseGlobalsPass(ModulePass):
    """Replace top-level constraints by the global constraint that they spell out.

    require(a + 2 <= b or b + 3 <= a), for each pair of tasks  →  require(disjunctive(...))

    require(4 * (x = k) + 7 * (y = k) <= 9), for each bin k  →  require(bin_packing(...))

    `disjunctive` and `packing` say which of them to look for. New variables are functions of the
    old ones. Keeps the solution set.
    """

    name = "unrolled-recognise-globals"
    disjunctive: bool = True
    packing: bool = True

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        ops = ops_of(op)
        builder = builder_after(op, ops)
        constraints = [each for each in ops if type(each) is RequireOp]
        changed = False
        if self.disjunctive:
            tasks = RecogniseDisjunctive(builder, constraints)
            changed |= apply_patterns(ctx, op, [tasks], tasks.cliques)
        if self.packing:
            bins = RecognisePacking(builder, [each for each in constraints if each.parent])
            changed |= apply_patterns(ctx, op, [bins], bins.packings)
        if changed:
            remove_dead_ops(op)
            simplify(op)
