"""Naming an integer expression in a message, by the variables of the model."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import flat
from eprime_dialects.support import signatures
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import users_of

_INFIX = {"product": "*", "mul": "*", "pow": "**", "div": "/", "mod": "%"}
_DEPTH = 3
_MOST_OPERANDS = 4
_UNNAMED = "..."


def describe(value: Value, otherwise: str = "an expression here") -> str:
    """A phrase such as "the expression x * y", for an `unrolled` or a `flat` value."""
    if label := label_of(value):
        return f"the variable {label}"
    text = _text(value, _DEPTH)
    return otherwise if text == _UNNAMED else f"the expression {text}"


def label_of(value: Value) -> str:
    return value.op.label.data if isinstance(value.op, signatures.Variable) else ""


def _definition(value: Value) -> tuple[str, Sequence[Value]]:
    """The name of the operator that gives the value, and its operands."""
    if not isinstance(value.op, flat.VarOp):
        return value.op.name.partition(".")[2], value.op.args
    for user in users_of(value):
        if isinstance(user, flat.FunctionOp) and user.output is value:
            return user.name.partition(".")[2], [arg for arg in user.args if arg is not value]
    return "", ()


def _text(value: Value, depth: int) -> str:
    if value.lo == value.hi:
        return str(value.lo)
    name, operands = _definition(value)
    if label := label_of(value):
        return label
    if not depth or not (name in _INFIX or name in ("abs", "min", "max")):
        return _UNNAMED
    parts = [_text(operand, depth - 1) for operand in operands[:_MOST_OPERANDS]]
    if len(operands) > _MOST_OPERANDS:
        parts.append(_UNNAMED)
    if name not in _INFIX:
        return f"|{parts[0]}|" if name == "abs" else f"{name}({', '.join(parts)})"
    return f" {_INFIX[name]} ".join(f"({part})" if " " in part else part for part in parts)
