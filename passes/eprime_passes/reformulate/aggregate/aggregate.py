"""Collecting small constraints into allDiff and global cardinality constraints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.blocks import ops_of, remove
from eprime_dialects.context import reporter_of
from eprime_dialects.domain import Domain
from eprime_dialects.scalars import Value
from eprime_dialects.unrolled import AllDiffOp, CompareOp, CountOp, InOp, RequireOp
from eprime_passes.normalise.simplify import keep_only_false
from eprime_passes.reformulate.aggregate.cliques import Differences
from eprime_passes.reformulate.aggregate.counts import CountGroup, group_counts
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.editing import builder_after
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops

_WIDEST_SPAN = 5000
"""Global constraints reason value by value, which is too dear over a wider domain."""
_DIFFERENCE = ((1, -1), (-1, 1))


def _is_narrow(values: Sequence[Value]) -> bool:
    return all(value.hi - value.lo < _WIDEST_SPAN for value in values)


def _aggregate_differences(builder: Builder, ops: Sequence[Any], found: list[RequireOp]) -> int:
    """Nodes are ranks, which are positions in `ops`. Returns how many cliques were used."""
    graph = Differences()
    for constraint in found:
        op: Any = constraint.args[0].op
        nodes = [arg.rank for arg in op.args]
        if len(set(nodes)) < max(len(nodes), 2) or not _is_narrow(op.args):
            continue
        if type(op) is AllDiffOp:
            graph.add_group(nodes, constraint)
        elif op.relation.data == "ne":
            graph.add_unequal(nodes[0], nodes[1], constraint)
        else:
            graph.add_ordered(nodes[0], nodes[1])
    used = 0
    for nodes, replaced in graph.cliques():
        if nodes:
            builder.location = replaced[0].location
            clique = builder.alldiff([ops[node - 1].value for node in nodes])
            builder.require(clique, replaced[0].origin.data)
        for constraint in replaced:
            remove(constraint)
        used += bool(replaced)
    return used


def _post_gcc(builder: Builder, group: CountGroup, tests: dict[CountOp, list[RequireOp]]) -> bool:
    allowed = []
    for count in group.counts.values():
        domain = count.value.domain
        for constraint in tests[count]:
            domain = domain.intersect(constraint.args[0].op.data[0])
        allowed.append(domain)
    if not all(allowed):
        return False
    replaced = [constraint for count in group.counts.values() for constraint in tests[count]]
    builder.location, origin = replaced[0].location, replaced[0].origin.data
    totals: list[Term] = [d.lo if d.lo == d.hi else builder.variable(d) for d in allowed]
    items, targets = list(group.items.elements()), list(group.counts)
    builder.require(builder.gcc(items, targets, totals), origin)
    reachable = Domain().union(*[item.domain for item in items])
    relation = "eq" if reachable.is_subset(Domain.of_values(targets)) else "le"
    builder.require(builder.compare([(1, total) for total in totals], relation, len(items)), origin)
    for constraint in replaced:
        remove(constraint)
    return True


@dataclass(frozen=True)
class AggregatePass(ModulePass):
    """Collect top-level constraints into global ones.

    require(x != y), require(y != z), require(x < z)  →  require(alldiff(x, y, z)), require(x < z)

    require(count(X, 1) <= 2), require(count(X, 2) >= 3)  →  require(gcc(X, [1, 2], [a, b])),
    require(a + b <= |X|), with new variables a : 0..2 and b : 3..|X|

    A clique is taken only if it is about as cheap as the constraints that it replaces. One with
    too few values refutes the instance. `gcc=false` is for targets that would only take a gcc
    apart again. Keeps the solution set.
    """

    name = "unrolled-aggregate"
    gcc: bool = True

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        ops = ops_of(op)
        differences, tests = self._candidates(ops)
        if len(differences) < 2 and len(tests) < 2:
            return
        builder = builder_after(op, ops)
        made = {
            "AggregateAllDiff": _aggregate_differences(builder, ops, differences),
            "AggregateGcc": sum(_post_gcc(builder, group, tests) for group in group_counts(tests)),
        }
        if any(made.values()):
            reporter_of(ctx).fired.update({name: times for name, times in made.items() if times})
            keep_only_false(op)
            remove_dead_ops(op)

    def _candidates(self, ops: list[Any]) -> tuple[list[RequireOp], dict[CountOp, list[RequireOp]]]:
        differences: list[RequireOp] = []
        orders: list[RequireOp] = []
        tests: dict[CountOp, list[RequireOp]] = {}
        for constraint in [op for op in ops if type(op) is RequireOp]:
            op: Any = constraint.args[0].op
            cls = type(op)
            if cls is AllDiffOp:
                differences.append(constraint)
            elif cls is CompareOp and op.coeffs.data in _DIFFERENCE:
                relation, bound = op.relation.data, op.bound.data
                if relation == "ne" and bound == 0:
                    differences.append(constraint)
                elif relation == "le" and bound < 0:
                    orders.append(constraint)
            elif cls is InOp and self.gcc:
                count = op.args[0].op
                if type(count) is CountOp and _is_narrow(count.args):
                    tests.setdefault(count, []).append(constraint)
        return differences + orders if differences else [], tests
