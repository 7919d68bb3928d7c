"""Collecting small constraints into allDiff and global cardinality constraints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.unrolled import AllDiffOp, CompareOp, CountOp, InOp, RequireOp
from eprime_passes.normalise.simplify import keep_only_false
from eprime_passes.reformulate.aggregate.cliques import Differences
from eprime_passes.reformulate.aggregate.counts import CountGroup, group_counts
from eprime_passes.reformulate.aggregate.extremes import BoundExtreme
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import apply_rewrites
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, stage_patterns
from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops

_WIDEST_SPAN = 5000
"""Global constraints reason value by value, which costs too much over a wider domain."""
_DIFFERENCE = ((1, -1), (-1, 1))


def _is_narrow(values: Sequence[Value]) -> bool:
    return all(value.hi - value.lo < _WIDEST_SPAN for value in values)


class AggregateAllDiff(Pattern[RequireOp]):
    """require(x != y), require(y != z), require(x != z)  →  require(alldiff(x, y, z))."""

    def __init__(self, builder: Builder, constraints: Sequence[RequireOp]) -> None:
        """Each constraint is an `alldiff`, a `!=` or a `<`."""
        self.builder = builder
        graph = Differences[RequireOp]()
        self._values: dict[int, Value] = {}
        for constraint in constraints:
            op = constraint.condition.op
            nodes = [arg.rank for arg in op.args]
            if len(set(nodes)) < max(len(nodes), 2) or not _is_narrow(op.args):
                continue
            self._values.update(zip(nodes, op.args, strict=True))
            if not isinstance(op, CompareOp):
                graph.add_group(nodes, constraint)
            elif op.relation.data == NE:
                graph.add_unequal(nodes[0], nodes[1], constraint)
            else:
                graph.add_ordered(nodes[0], nodes[1])
        self.cliques = {each.replaced[0]: each for each in graph.cliques() if each.replaced}

    def apply(self, op: RequireOp, rewriter: PatternRewriter) -> None:
        if (clique := self.cliques.get(op)) is None:
            return
        builder = self.builder.appending_for(op, rewriter)
        if clique.nodes:
            items = [self._values[node] for node in clique.nodes]
            builder.require(builder.alldiff(items), op.origin.data)
        for constraint in clique.replaced:
            rewriter.erase(constraint)


class _CountTest(NamedTuple):
    constraint: RequireOp
    values: Domain


_CountTests = dict[CountOp, list[_CountTest]]


class _Cardinalities(NamedTuple):
    group: CountGroup
    allowed: list[Domain]
    replaced: list[RequireOp]


class AggregateGcc(Pattern[RequireOp]):
    """require(count(X, 1) <= 2), require(count(X, 2) >= 3)  →  require(gcc(X, [1, 2], [a, b])).

    The new variables are a : 0..2 and b : 3..|X|, and it also requires a + b <= |X|.
    """

    def __init__(self, builder: Builder, tests: _CountTests) -> None:
        self.builder = builder
        self.found: dict[RequireOp, _Cardinalities] = {}
        for group in group_counts(tests):
            allowed, replaced = [], []
            for count in group.counts.values():
                domain = count.value.domain
                for constraint, values in tests[count]:
                    domain = domain.intersect(values)
                    replaced.append(constraint)
                allowed.append(domain)
            if all(allowed):
                self.found[replaced[0]] = _Cardinalities(group, allowed, replaced)

    def apply(self, op: RequireOp, rewriter: PatternRewriter) -> None:
        if (found := self.found.get(op)) is None:
            return
        builder = self.builder.appending_for(op, rewriter)
        origin = op.origin.data
        totals: list[Term] = [d.lo if d.lo == d.hi else builder.variable(d) for d in found.allowed]
        items, targets = list(found.group.items.elements()), list(found.group.counts)
        builder.require(builder.gcc(items, targets, totals), origin)
        reachable = Domain().union(*[item.domain for item in items])
        relation = EQ if reachable.is_subset(Domain.of_values(targets)) else LE
        pairs = [(1, total) for total in totals]
        builder.require(builder.compare(pairs, relation, len(items)), origin)
        for constraint in found.replaced:
            rewriter.erase(constraint)


@dataclass(frozen=True)
class AggregatePass(ModulePass):
    """Collect top-level constraints into global ones.

    require(x != y), require(y != z), require(x < z)  →  require(alldiff(x, y, z)), require(x < z)

    require(count(X, 1) <= 2), require(count(X, 2) >= 3)  →  require(gcc(X, [1, 2], [a, b]))

    A clique is taken only if it is about as cheap as the constraints that it replaces. One with
    too few values refutes the instance. `gcc=false` is for targets that would only take a gcc
    apart again. Keeps the solution set.
    """

    name = "unrolled-aggregate"
    gcc: bool = True

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        if added := stage_patterns(ctx, "aggregate"):
            apply_rewrites(ctx, op, added)
        self._collect(ctx, op)
        extreme = BoundExtreme(op)
        apply_patterns(ctx, op, [extreme], extreme.candidates)

    def _collect(self, ctx: Context, op: ModuleOp) -> None:
        ops = ops_of(op)
        differences, tests = self._candidates([each for each in ops if type(each) is RequireOp])
        if len(differences) < 2 and len(tests) < 2:
            return
        builder = Builder.after(op.body.block, ops)
        alldiff, gcc = AggregateAllDiff(builder, differences), AggregateGcc(builder, tests)
        if apply_patterns(ctx, op, [alldiff, gcc], [*alldiff.cliques, *gcc.found]):
            keep_only_false(op)
            remove_dead_ops(op)

    def _candidates(self, constraints: list[RequireOp]) -> tuple[list[RequireOp], _CountTests]:
        differences: list[RequireOp] = []
        orders: list[RequireOp] = []
        tests: _CountTests = {}
        for constraint in constraints:
            op = constraint.condition.op
            if type(op) is AllDiffOp:
                differences.append(constraint)
            elif type(op) is CompareOp and op.coeffs.data in _DIFFERENCE:
                relation, bound = op.relation.data, op.bound.data
                if relation == NE and bound == 0:
                    differences.append(constraint)
                elif relation == LE and bound < 0:
                    orders.append(constraint)
            elif type(op) is InOp and self.gcc:
                count = op.operand.op
                if type(count) is CountOp and _is_narrow(count.items):
                    tests.setdefault(count, []).append(_CountTest(constraint, op.values.data))
        return differences + orders if differences else [], tests
