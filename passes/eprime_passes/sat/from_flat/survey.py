"""A look at the whole model before any literal is chosen."""

from __future__ import annotations

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import flat
from eprime_dialects.base import Op
from eprime_dialects.blocks import ops_of
from eprime_dialects.domain import classify
from eprime_dialects.scalars import Value
from eprime_passes.sat.from_flat.translation import Translation

_PLAIN_VALUES = frozenset({flat.VarOp, flat.ConstOp, flat.NotOp})
_CONNECTIVES = frozenset({flat.OrOp, flat.AndOp, flat.IffOp})
_STATEMENTS = frozenset({flat.FindOp, flat.ObjectiveOp, flat.SearchOp, flat.GoalOp})


class Survey:
    """The ops of a module by role, and the kinds of literal that they need."""

    def __init__(self, module: ModuleOp) -> None:
        self.constraints: list[Op] = []
        self.statements: list[Op] = []
        self._direct: list[Value] = []
        self._order: list[Value] = []
        for op in ops_of(module):
            kind = type(op)
            if kind in _CONNECTIVES:
                self.constraints.append(op)
            elif kind not in _PLAIN_VALUES:
                self._note_needs(op)
                if kind is not flat.InOp:
                    (self.statements if kind in _STATEMENTS else self.constraints).append(op)
        self.slack = {value for value in self._order if _is_slack(value)}

    def _note_needs(self, op: Op) -> None:
        match op:
            case flat.InOp():
                test = classify(op.values.data, op.operand.domain)[0]
                if test in ("eq", "ne"):
                    self._direct.append(op.operand)
                elif test in ("le", "ge"):
                    self._order.append(op.operand)
            case flat.LinearOp():
                relation = op.relation.data
                if relation == "le" or len(op.coeffs.data) > 2:
                    self._order += op.terms
                elif relation == "ne" or op.mode.data == flat.IFF:
                    self._direct += op.terms
            case flat.AllDiffOp() | flat.AllDiffExceptOp() | flat.TableOp():
                self._direct += op.items
            case flat.ElementOp() | flat.LookupOp():
                self._direct.append(op.index)
            case flat.CountOp():
                self._direct += op.items
                self._order.append(op.output)
            case flat.GccOp():
                self._direct += op.items
                self._order += op.counts
            case flat.LexOp() | flat.MinOp() | flat.MaxOp() | flat.ObjectiveOp():
                self._order += op.args

    def mark_needs(self, state: Translation) -> None:
        """Tell each variable which literals it must have. With two values, one is of both kinds."""
        for value in dict.fromkeys(self._direct):
            if value.domain.size > 2:
                state.integers[value].root.wants_direct = True
        for value in dict.fromkeys(self._order):
            if value.domain.size > 2 and value not in self.slack:
                state.integers[value].root.wants_order = True


def _is_slack(value: Value) -> bool:
    """Whether this is a variable that only stands for a range of values in its one constraint."""
    return type(value.op) is flat.VarOp and len(value.domain) == 1 and value.has_one_use()
