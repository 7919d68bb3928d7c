"""Turns the ops of a module into nodes and propagators."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from eprime_dialects import unrolled
from eprime_dialects.base import Op
from eprime_dialects.domain import Domain
from eprime_dialects.scalars import Value
from eprime_passes.reformulate.propagation import functions, global_constraints, logic, selection
from eprime_passes.reformulate.propagation.alldiff import AllDifferent
from eprime_passes.reformulate.propagation.linear import post_comparison
from eprime_passes.reformulate.propagation.store import Nodes, Store
from eprime_passes.reformulate.propagation.table import Relation, Table


class Network:
    """Node k stands for `values[k]`. Building one raises `ConflictError` on a false constraint.

    Hints are not read: they follow from the constraints, which are all here.
    """

    def __init__(self, ops: Sequence[Any]) -> None:
        self.values: list[Value] = [op.value for op in ops if op.results]
        self.store = store = Store([*[value.domain for value in self.values], Domain.single(1)])
        self.true = len(self.values)
        self.size = 0
        """The number of expressions and their operands, which budgets are proportional to."""
        self._tests: dict[int, list[tuple[int, Domain]]] = {}
        self._relations: dict[int, Relation] = {}
        node_of = {value: node for node, value in enumerate(self.values)}.__getitem__
        # Propagators that know that they are required can be simpler, so this comes first.
        for op in ops:
            if type(op) is unrolled.RequireOp:
                store.fix(node_of(op.args[0]), 1)
        self.initial_bits = store.bits.copy()
        for node, value in enumerate(self.values):
            op = value.op
            post = _POST.get(type(op))
            if post is not None:
                self.size += 1 + len(op.args)
                post(self, node, tuple(map(node_of, op.args)), op)
            if not store.bits[node] and len(value.domain) > 1:
                logic.WideTest(store, self.true, node, value.domain)
        for node, tests in self._tests.items():
            logic.Tests(store, node, tests)
        store.wake_fixed()
        store.trail.clear()
        store.work = 0

    def add_test(self, result: int, args: Nodes, op: unrolled.InOp) -> None:
        if self.store.bits[args[0]]:
            self._tests.setdefault(args[0], []).append((result, op.values.data))
        else:
            logic.WideTest(self.store, result, args[0], op.values.data)

    def add_sum(self, result: int, args: Nodes, op: unrolled.SumOp) -> None:
        coeffs = (*op.coeffs.data, -1)
        post_comparison(self.store, self.true, (*args, result), coeffs, "eq", -op.constant.data)

    def add_table(self, result: int, args: Nodes, op: unrolled.TableOp) -> None:
        rows = op.rows.data
        Table(self.store, result, args, self._relations.setdefault(id(rows), Relation(rows)))


_Post = Callable[[Network, int, Nodes, Any], object]


def _with_fields(post: Callable[..., object]) -> _Post:
    return lambda network, result, args, op: post(network.store, result, args, *op.data)


def _with(post: Callable[..., object], setting: object) -> _Post:
    return lambda network, result, args, _: post(network.store, result, args, setting)


_POST: dict[type[Op], _Post] = {
    unrolled.NotOp: _with(logic.Copy, 1),
    unrolled.MakeTableOp: _with(logic.Copy, 0),
    unrolled.AndOp: _with(logic.Junction, 0),
    unrolled.OrOp: _with(logic.Junction, 1),
    unrolled.IffOp: _with_fields(logic.Iff),
    unrolled.InOp: Network.add_test,
    unrolled.CompareOp: _with_fields(post_comparison),
    unrolled.SumOp: Network.add_sum,
    unrolled.ProductOp: _with_fields(functions.post_product),
    unrolled.DivOp: _with(functions.Application, functions.DIV),
    unrolled.ModOp: _with(functions.Application, functions.MOD),
    unrolled.PowOp: _with(functions.Application, functions.POW),
    unrolled.AbsOp: _with(functions.Application, functions.ABS),
    unrolled.MinOp: _with(selection.Extreme, False),
    unrolled.MaxOp: _with(selection.Extreme, True),
    unrolled.ElementOp: _with_fields(selection.Element),
    unrolled.LookupOp: _with_fields(selection.Lookup),
    unrolled.CountOp: _with_fields(selection.Count),
    unrolled.AllDiffOp: _with_fields(AllDifferent),
    unrolled.AllDiffExceptOp: _with_fields(AllDifferent),
    unrolled.GccOp: _with_fields(global_constraints.Cardinality),
    unrolled.TableOp: Network.add_table,
    unrolled.LexOp: _with_fields(global_constraints.Lex),
    unrolled.CumulativeOp: _with_fields(global_constraints.Cumulative),
    unrolled.CircuitOp: _with_fields(global_constraints.Circuit),
    unrolled.InverseOp: _with_fields(global_constraints.Inverse),
}
