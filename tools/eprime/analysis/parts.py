"""How an item of `such that` falls into constraints, and the comparisons that those make."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.reference import Evaluator
from eprime.reference.expressions import DECISIONS, Loop, expect
from eprime_dialects import eprime
from eprime_dialects.eprime import kind_of, operator_of
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.matrix import Constant, UndefinedError
from eprime_dialects.semantics.notation import Enumeration, Number, decimal_of
from eprime_dialects.support.attributes import IntFieldAttr
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import Position, position_of
from eprime_dialects.support.legend import legend_of

_RISING = (Operator.LE, Operator.LT, Operator.EQ)
_FALLING = (Operator.GE, Operator.GT)


class Comparison(NamedTuple):
    """If all `guards` hold, `low + margin` is at most `high`, or with `is_equation` equals it."""

    guards: tuple[Value, ...]
    low: Value
    high: Value
    margin: int
    is_equation: bool
    places: int
    """Both sides are decimals with so many places."""


class Limit(NamedTuple):
    """The constant that a sum is compared with."""

    is_upper: bool
    number: Number


class Parts:
    def __init__(self, model: ModuleOp) -> None:
        self.evaluator, self.legend = Evaluator(model), legend_of(model)
        self.closures = self.evaluator.expressions.closures
        self.statements: dict[Position, eprime.RequireOp] = {
            position: op
            for op in ops_of(model)
            if isinstance(op, eprime.RequireOp) and (position := position_of(op.location))
        }

    def loop_of(self, value: Value) -> Loop | None:
        """That of a `forAll`."""
        if operator_of(value) is not Operator.FORALL or value.op.args[0].op.args:
            return None
        return self.evaluator.expressions.loops.get(value.op.args[0])

    def conjuncts(self, value: Value) -> Sequence[Value]:
        operator, args = operator_of(value), value.op.args
        if operator is Operator.FORALL and isinstance(listed := args[0].op, eprime.MatrixOp):
            return () if listed.indexed.data else listed.args
        return args if operator in (Operator.AND, Operator.MAKE_TABLE) else ()

    def is_guarded(self, value: Value) -> bool:
        """Whether it is an implication whose premise holds no decision."""
        return operator_of(value) is Operator.IMPLIES and self.is_constant(value.op.args[0])

    def is_constant(self, value: Value) -> bool:
        return not self.closures[value].names & DECISIONS

    def is_one_constraint(self, value: Value) -> bool:
        """False if a `forAll` is among its conjuncts, guarded or not."""
        inner = value.op.args[1:] if self.is_guarded(value) else self.conjuncts(value)
        return self.loop_of(value) is None and all(map(self.is_one_constraint, inner))

    def comparisons(self, value: Value, guards: tuple[Value, ...] = ()) -> Iterator[Comparison]:
        """Those of numbers that a constraint demands, at least under some conditions."""
        operator, args = operator_of(value), value.op.args
        if operator is Operator.IMPLIES:
            yield from self.comparisons(args[1], (*guards, args[0]))
        elif operator in (*_RISING, *_FALLING) and self._are_numbers(args):
            low, high = args if operator in _RISING else reversed(args)
            margin = int(operator in (Operator.LT, Operator.GT))
            is_equation = operator is Operator.EQ
            yield Comparison(guards, low, high, margin, is_equation, places_of(value.op))
        for conjunct in self.conjuncts(value):
            yield from self.comparisons(conjunct, guards)

    def miss(self, comparison: Comparison) -> Number:
        """By how much it fails, under the evaluator's assignment and quantifiers."""
        try:
            if not all(map(self._number, comparison.guards)):
                return 0
            excess = self._number(comparison.low) - self._number(comparison.high)
        except UndefinedError:
            return 0
        amount = abs(excess) if comparison.is_equation else max(excess + comparison.margin, 0)
        return _number_of(amount, comparison.places)

    def limit(self, position: Position, quantifiers: Mapping[str, Constant]) -> Limit | None:
        """If the constraint with these quantifiers does no more than bound a sum."""
        value = self.statements[position].condition
        while (loop := self.loop_of(value)) or self.is_guarded(value):
            for generator in loop.generators if loop else ():
                if (label := generator.op.label.data) not in quantifiers:
                    return None
                generator.cell[0] = quantifiers[label]
            value = loop.element if loop else value.op.args[1]
        comparison = None if self.conjuncts(value) else next(self.comparisons(value), None)
        if comparison is None or comparison.guards or comparison.is_equation:
            return None
        _, low, high, margin, _, places = comparison
        for total, bound, sign in ((low, high, -1), (high, low, 1)):
            if operator_of(total) in (Operator.SUM, Operator.COUNT) and self.is_constant(bound):
                try:
                    return Limit(sign < 0, _number_of(self._number(bound) + sign * margin, places))
                except UndefinedError:
                    break
        return None

    def _number(self, value: Value) -> int:
        return expect(int, self.closures[value].run())

    def _are_numbers(self, sides: Sequence[Value]) -> bool:
        return not (all(kind_of(side).is_bool for side in sides) or any(map(self._is_name, sides)))

    def _is_name(self, value: Value) -> bool:
        op = value.op
        while isinstance(op, eprime.IndexOp):
            op = op.args[0].op
        if isinstance(op, eprime.GeneratorOp):
            notation = self.legend.of_quantifier(op.label.data, position_of(op.location))
        elif isinstance(op, eprime.NamedOp):
            notation = self.legend.of(op.label.data)
        else:
            return False
        return isinstance(notation.cells, Enumeration)


def places_of(op: Op) -> int:
    places = op.attributes.get("places")
    return places.data if isinstance(places, IntFieldAttr) else 0


def _number_of(number: int, places: int) -> Number:
    return decimal_of(number, places) if places else number
