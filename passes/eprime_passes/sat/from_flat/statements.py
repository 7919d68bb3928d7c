"""`find`, the objective and `branching on`, as numbers that are read from a model."""

from __future__ import annotations

from eprime_dialects import flat, sat
from eprime_dialects.sat import Number, NumberEncoding
from eprime_dialects.support.base import Op
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.objective import cost_of, value_of
from eprime_passes.sat.from_flat.outline import Outline
from eprime_passes.sat.from_flat.translation import Translation


class Statement:
    """Made before the variable rules run, since it may need literals; emitted after them."""

    def __init__(self, op: Op, state: Translation, soft: bool, outline: Outline | None) -> None:
        self._outline = outline
        state.move_to(op.location)
        self._op = op
        self._operands = op.args
        if isinstance(op, flat.ObjectiveOp) and outline:
            self._cost = outline.cost_of(op)
        elif isinstance(op, flat.ObjectiveOp):
            sign = -1 if op.maximise.data else 1
            self._cost = cost_of(state, self._terms(op, state, sign), sign * op.constant.data, soft)
        else:
            for value in op.args:
                (state.literals if value.is_bool else state.integers)[value]

    def emit(self, state: Translation) -> None:
        op = self._op
        state.move_to(op.location)
        if isinstance(op, flat.FindOp):
            state.emit(sat.FindOp, op.label.data, op.shape.data, self._numbers(state))
        elif isinstance(op, flat.SearchOp) and op.distinct.data:
            state.emit(sat.DistinctOp, self._numbers(state))
        elif isinstance(op, flat.ObjectiveOp):
            encoding, cost = self._cost
            value = value_of(self._terms(op, state, 1), op.constant.data)
            state.emit(sat.ObjectiveOp, op.maximise.data, encoding, (value, cost))
            if self._outline:
                self._outline.emit_terms(op)

    def _terms(
        self, op: flat.ObjectiveOp, state: Translation, sign: int
    ) -> list[tuple[int, Integer]]:
        scales = [sign * coefficient for coefficient in op.coeffs.data]
        return list(zip(scales, state.integers_of(self._operands), strict=True))

    def _numbers(self, state: Translation) -> tuple[Number, ...]:
        literals, integers = state.literals, state.integers
        return tuple(
            Number(0, (1,), (literals[value],), NumberEncoding.ORDER)
            if value.is_bool
            else integers[value].number()
            for value in self._operands
        )
