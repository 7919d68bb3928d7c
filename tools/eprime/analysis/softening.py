"""A model in which chosen constraints may break, and which minimises how many do.

    such that forAll i : D . x[i] <= 5      →      minimising [sum i : D . !(x[i] <= 5),
    minimising cost                                            sum i : D . max(0, x[i] - 5), cost]

The result is an ordinary model, so that every solver takes it and its answers are checked.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import cast

from xdsl.dialects.builtin import LocationAttr, ModuleOp
from xdsl.ir import Operation, SSAValue
from xdsl.rewriter import InsertPoint, Rewriter

from eprime.analysis.parts import Comparison, Parts, places_of
from eprime_dialects import eprime
from eprime_dialects.eprime import kind_of
from eprime_dialects.semantics.eprime_types import INT, Kind, Operator, result_kind, type_of
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of

_VECTOR = Kind(False, 1)


def softened(model: ModuleOp, parts: Parts, soft: Collection[eprime.RequireOp]) -> ModuleOp:
    """The `parts` are those of the model, which stays as it is."""
    copies: dict[SSAValue, SSAValue] = {}
    module = model.clone(copies)
    pairs: list[tuple[Op, Op]] = list(zip(ops_of(model), ops_of(module), strict=True))
    places = max(
        [places_of(op) for op in model.walk() if isinstance(op, eprime.ApplyOp)], default=0
    )
    writer = _Writer(parts, copies, InsertPoint.at_end(module.body.block), places)
    counts, amounts = [], []
    for original, copy in pairs:
        if isinstance(original, eprime.RequireOp) and original in soft:
            writer.location = original.location
            counts.append(writer.measure(original.condition, writer.is_broken))
            amounts.append(writer.measure(original.condition, writer.amount))
            Rewriter.erase_op(copy)
    levels, goals, maximise = [writer.total(counts), writer.total(amounts)], [], False
    for _, copy in pairs:
        if isinstance(copy, eprime.ObjectiveOp):
            writer.location, goals, maximise = copy.location, [copy.goal], copy.maximise.data
            Rewriter.erase_op(copy)
    if maximise:
        levels = [writer.apply(Operator.NEG, level) for level in levels]
    goal = writer.apply(Operator.LIST, *levels, *goals)
    writer.insert(eprime.ObjectiveOp.make([goal], maximise))
    return module


class _Writer:
    """Reads the values of the model, and writes integer expressions about their copies."""

    def __init__(
        self, parts: Parts, copies: dict[SSAValue, SSAValue], point: InsertPoint, places: int
    ) -> None:
        self.location: LocationAttr | None = None
        self._parts, self._copies, self._point, self._places = parts, copies, point, places

    def measure(self, value: Value, of_one: Callable[[Value], Value]) -> Value:
        """The sum of a measure over the constraints that the value falls into."""
        parts = self._parts
        if parts.is_one_constraint(value):
            return of_one(value)
        if parts.is_guarded(value):
            guard, body = value.op.args
            return self._only_if(guard, self.measure(body, of_one))
        loop = parts.loop_of(value)
        if loop is None:
            return self.total([self.measure(part, of_one) for part in parts.conjuncts(value)])
        outer = self._copies, self._point
        inner: dict[SSAValue, SSAValue] = dict(self._copies)
        vector = self.insert(value.op.args[0].op.clone(inner))
        end = vector.op.regions[0].block.last_op
        assert end is not None
        self._copies, self._point = inner, InsertPoint.before(end)
        end.operands = [self.measure(loop.element, of_one)]
        self._copies, self._point = outer
        vector.retype(type_of(_VECTOR))
        # A forAll over an undefined domain is one false constraint.
        undefined = self._number(int(of_one == self.is_broken))
        return self.apply(Operator.CATCH_UNDEF, self.apply(Operator.SUM, vector), undefined)

    def is_broken(self, constraint: Value) -> Value:
        return self.apply(Operator.TO_INT, self.apply(Operator.NOT, self._copy(constraint)))

    def amount(self, constraint: Value) -> Value:
        return self.total(list(map(self._miss, self._parts.comparisons(constraint))))

    def _miss(self, comparison: Comparison) -> Value:
        apply, (guards, low, high, margin, is_equation, places) = self.apply, comparison
        below = apply(Operator.NEG, self._copy(high))
        excess = apply(Operator.ADD, self._copy(low), below, self._number(margin))
        if is_equation:
            miss = apply(Operator.ABS, excess)
        else:
            miss = apply(Operator.MAX, apply(Operator.LIST, excess, self._number(0)))
        miss = apply(Operator.MUL, self._number(10 ** (self._places - places)), miss)
        miss = apply(Operator.CATCH_UNDEF, miss, self._number(0))
        for guard in guards:
            miss = self._only_if(guard, miss)
        return miss

    def _only_if(self, guard: Value, number: Value) -> Value:
        return self.apply(Operator.IF_THEN_ELSE, self._copy(guard), number, self._number(0))

    def total(self, terms: Sequence[Value]) -> Value:
        if len(terms) > 1:
            return self.apply(Operator.ADD, *terms)
        return terms[0] if terms else self._number(0)

    def apply(self, operator: Operator, *arguments: Value) -> Value:
        kind = result_kind(operator, list(map(kind_of, arguments)))
        return self.insert(eprime.ApplyOp.make(arguments, operator, type=type_of(kind)))

    def insert(self, op: Operation) -> Value:
        op.location = self.location or op.location
        Rewriter.insert_op(op, self._point)
        return cast(Op, op).value

    def _number(self, number: int) -> Value:
        return self.insert(eprime.ConstantOp.make((), number, type=type_of(INT)))

    def _copy(self, value: Value) -> Value:
        return cast(Value, self._copies[value])
