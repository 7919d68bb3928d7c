"""Finding an allDiff among disequalities that were normalised into sums.

A sum for each pair is far larger than a variable for each difference and an AMO for each value.
"""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat
from eprime_dialects.semantics.domain import INFINITY
from eprime_dialects.semantics.relations import LE, NE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.sat.from_flat.budget import DEFAULT_THRESHOLD
from eprime_passes.sat.prepare.difference_graph import NOTHING, SMALLEST_CLIQUE, DifferenceGraph
from eprime_passes.sat.prepare.naming import name_sum


@dataclass(frozen=True)
class AggregateDifferencesPass(ModulePass):
    """b - a != d - c, ...  →  allDiff(b - a, d - c, ...), and likewise for x != y + 1, ...

    Cliques of five members or more are taken, among the variables whose range, squared, is below
    `binary_threshold`. Keeps the solution set.
    """

    name = "flat-aggregate-differences"

    binary_threshold: int = DEFAULT_THRESHOLD

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        ops = ops_of(op)
        unequal = [
            each
            for each in ops
            if type(each) is flat.LinearOp and each.relation.data == NE and each.control is None
        ]
        candidates = sum(each.bound.data != 0 or len(each.terms) > 2 for each in unequal)
        if candidates >= 2 * SMALLEST_CLIQUE:
            graph = DifferenceGraph(ops, unequal, self.binary_threshold)
            apply_patterns(ctx, op, [DifferencesToAllDiff(graph, _Gaps(ops))], unequal)


class DifferencesToAllDiff(Pattern[flat.LinearOp]):
    """p != q, and the rest of a clique grown from it  →  allDiff on a variable per member."""

    def __init__(self, graph: DifferenceGraph, gaps: _Gaps) -> None:
        self._graph = graph
        self._gaps = gaps

    def apply(self, op: flat.LinearOp, rewriter: PatternRewriter) -> None:
        assert op.parent is not None
        # A member may be a variable that is declared after this op.
        out = Inserter(op.parent)
        out.rewriter, out.location = rewriter, op.location
        for clique, covered in self._graph.cliques_from(op):
            items = []
            for p, q, offset in clique:
                terms = tuple(self._graph.variables[at] for at in (p, q) if at != NOTHING)
                least = self._gaps.least(*terms) + offset if len(terms) == 2 else -INFINITY
                items.append(name_sum(out, terms, (1, -1)[: len(terms)], offset, least))
            out.emit(flat.AllDiffOp, items, (flat.HOLDS,))
            for each in covered:
                rewriter.erase(each)


class _Gaps:
    """Lower bounds on differences, from chains of top-level constraints `x - y <= c`."""

    def __init__(self, ops: list[Op]) -> None:
        self.after: dict[Value, list[tuple[Value, int]]] = {}
        self.found: dict[Value, dict[Value, int]] = {}
        for op in ops:
            if type(op) is flat.LinearOp and len(op.args) == 2:
                coeffs, relation, bound = op.coeffs.data, op.relation.data, op.bound.data
                if relation == LE and op.control is None and coeffs in ((1, -1), (-1, 1)):
                    x, y = op.terms if coeffs[0] > 0 else reversed(op.terms)
                    self.after.setdefault(x, []).append((y, -bound))

    def least(self, later: Value, earlier: Value) -> int:
        """A lower bound on `later - earlier`, from the first chain that joins them."""
        if earlier not in self.found:
            gaps = self.found[earlier] = {earlier: 0}
            queue = [earlier]
            for x in queue:
                for y, gap in self.after.get(x, ()):
                    if y not in gaps:
                        gaps[y] = gaps[x] + gap
                        queue.append(y)
        return self.found[earlier].get(later, -INFINITY)
