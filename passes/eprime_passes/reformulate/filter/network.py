"""Turns the ops of a module into nodes and propagators."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import lru_cache
from operator import neg
from typing import Any

from eprime_dialects import unrolled
from eprime_dialects.semantics import operators
from eprime_dialects.semantics.domain import INFINITY, INTEGERS, Domain
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.support.base import Op, Value
from eprime_passes.reformulate.filter.propagators import (
    functions,
    logic,
    selection,
)
from eprime_passes.reformulate.filter.propagators.constraint import Ordering, post_global
from eprime_passes.reformulate.filter.propagators.linear import post_comparison
from eprime_passes.reformulate.filter.store import Nodes, Store
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS
from eprime_passes.rewriting.interner import rank_of


class Network:
    """Node k stands for `values[k]`, whose rank is k.

    Building one raises `ConflictError` on a false constraint. Hints are not read: they follow
    from the constraints, which are all here.
    """

    def __init__(self, ops: Sequence[Op]) -> None:
        self.ops = [op for op in ops if op.maybe_value]
        self.values: list[Value] = [op.value for op in self.ops]
        domains = []
        for node, value in enumerate(self.values):
            value.rank = node
            domains.append(value.domain)
        self.store = store = Store([*domains, Domain.single(1)])
        self.true = len(self.values)
        self.size = 0
        """The number of expressions and their operands, which budgets are proportional to."""
        self._tests: dict[int, list[tuple[int, Domain]]] = {}
        self.orders: list[Ordering] = []
        """The required `lex` constraints."""
        self._shared: dict[Hashable, object] = {}
        self._forms: dict[tuple[Nodes, Sequence[int]], list[tuple[int, unrolled.CompareOp]]] = {}
        # Propagators that know that they are required can be simpler, so this comes first.
        for op in ops:
            if type(op) is unrolled.RequireOp:
                store.fix(op.condition.rank, 1)
        self.initial_bits = store.bits[: self.true]
        for node, op in enumerate(self.ops):
            cls = type(op)
            if cls is unrolled.VarOp:
                store.variables.add(node)
            elif cls is not unrolled.ConstOp:
                args: Nodes = tuple(map(rank_of, op.args))
                self.size += 1 + len(args)
                if cls is unrolled.AndOp or cls is unrolled.OrOp:
                    logic.Junction(store, node, args, int(cls is unrolled.OrOp))
                elif post := _POST.get(cls):
                    post(self, node, args, op)
            if not store.bits[node] and len(domains[node]) > 1:
                logic.WideTest(store, self.true, node, domains[node])
        for (args, coeffs), comparisons in self._forms.items():
            self._post_form(args, coeffs, comparisons)
        for node, tests in self._tests.items():
            logic.Tests(store, node, tests)
        store.wake_fixed()
        store.trail.clear()
        store.work = 0

    def add_test(self, result: int, tested: int, values: Domain) -> None:
        if self.store.bits[tested]:
            self._tests.setdefault(tested, []).append((result, values))
        else:
            logic.WideTest(self.store, result, tested, values)

    def add_membership(self, result: int, args: Nodes, op: unrolled.InOp) -> None:
        (tested,) = args
        self.add_test(result, tested, op.values.data)

    def add_comparison(self, result: int, args: Nodes, op: unrolled.CompareOp) -> None:
        coeffs = op.coeffs.data
        if len(args) <= 2:
            post_comparison(self.store, result, args, coeffs, op.relation.data, op.bound.data)
            return
        if coeffs[0] < 0:
            coeffs = tuple(map(neg, coeffs))
        self._forms.setdefault((args, coeffs), []).append((result, op))

    def _post_form(
        self, args: Nodes, coeffs: Sequence[int], comparisons: list[tuple[int, unrolled.CompareOp]]
    ) -> None:
        """Comparisons of the same sum become tests on one node, and so learn from each other."""
        store = self.store
        if len(comparisons) == 1:
            result, op = comparisons[0]
            post_comparison(store, result, args, *op.data)
            return
        spans = [(store.lo[arg], store.hi[arg]) for arg in args]
        total = store.add_node(*operators.Sum(coeffs).span(spans))
        post_comparison(store, self.true, (*args, total), (*coeffs, -1), EQ, 0)
        for result, op in comparisons:
            values = _accepted(op.relation.data, op.bound.data, op.coeffs.data[0] < 0)
            self.add_test(result, total, values)

    def add_global(self, result: int, args: Nodes, op: Op) -> None:
        propagator = post_global(self.store, result, args, op, self._shared)
        if isinstance(propagator, Ordering) and self.store.lo[result]:
            self.orders.append(propagator)

    def add_sum(self, result: int, args: Nodes, op: unrolled.SumOp) -> None:
        coeffs = (*op.coeffs.data, -1)
        post_comparison(self.store, self.true, (*args, result), coeffs, EQ, -op.constant.data)


@lru_cache(maxsize=256)
def _accepted(relation: Relation, bound: int, negated: bool) -> Domain:
    """The values of a sum for which it, or its negation, is `relation` the bound."""
    values = Domain.interval(-INFINITY if relation == LE else bound, bound)
    if relation == NE:
        values = INTEGERS.minus(values)
    return values.negate() if negated else values


_Post = Callable[[Network, int, Nodes, Any], object]


def _plain(post: Callable[..., object]) -> _Post:
    return lambda network, result, args, _: post(network.store, result, args)


def _by_name(post: Callable[..., object]) -> _Post:
    return lambda network, result, args, op: post(network.store, result, *op.split(args), *op.data)


def _with(post: Callable[..., object], setting: object) -> _Post:
    return lambda network, result, args, _: post(network.store, result, args, setting)


_POST: dict[type[Op], _Post] = {
    unrolled.NotOp: _with(logic.Copy, 1),
    unrolled.MakeTableOp: _with(logic.Copy, 0),
    unrolled.IffOp: _plain(logic.Iff),
    unrolled.InOp: Network.add_membership,
    unrolled.CompareOp: Network.add_comparison,
    unrolled.SumOp: Network.add_sum,
    unrolled.ProductOp: _plain(functions.post_product),
    unrolled.DivOp: _with(functions.Application, operators.Quotient()),
    unrolled.ModOp: _with(functions.Application, operators.Remainder()),
    unrolled.PowOp: _with(functions.Application, operators.Power()),
    unrolled.AbsOp: _with(functions.Application, operators.Magnitude()),
    unrolled.MinOp: _with(selection.Extreme, False),
    unrolled.MaxOp: _with(selection.Extreme, True),
    unrolled.ElementOp: _by_name(selection.Element),
    unrolled.LookupOp: _by_name(selection.Lookup),
    unrolled.CountOp: _by_name(selection.Count),
    **dict.fromkeys(GLOBAL_OPS, Network.add_global),
}
