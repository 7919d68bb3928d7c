"""Which expressions of a model depend on decision variables."""

from __future__ import annotations

from eprime_dialects import eprime
from eprime_dialects.eprime import operator_of
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.support.base import Value

_SHAPE_ONLY = (Operator.LENGTH, Operator.INDEX_OF)


class Decisions:
    def __init__(self) -> None:
        self._known: dict[Value, bool] = {}

    def occur_in(self, value: Value) -> bool:
        found = self._known.get(value)
        if found is None:
            op = value.op
            if isinstance(op, eprime.NamedOp):
                found = isinstance(op, eprime.FindOp | eprime.DefineOp)
            elif operator_of(value) in _SHAPE_ONLY and type(op.args[0].op) is eprime.FindOp:
                found = False
            else:
                operands = list(op.args)
                if isinstance(op, eprime.ComprehensionOp):
                    operands += [generator.domain for generator in op.generators]
                    operands += [*op.conditions, op.element]
                found = True in [self.occur_in(operand) for operand in operands]
            self._known[value] = found
        return found
