"""Which way each Boolean expression must be tied to its auxiliary variable."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import unrolled
from eprime_dialects.base import Op
from eprime_dialects.scalars import Value

POSITIVE, NEGATIVE, MIXED = 1, 2, 3
"""Making the expression true can only help, can only harm, or can do either."""
OPPOSITE = (0, NEGATIVE, POSITIVE, MIXED)

_MONOTONE = frozenset({unrolled.AndOp, unrolled.OrOp, unrolled.MakeTableOp})


def polarities(ops: Sequence[Op]) -> dict[Value, int]:
    """The contexts in which each Boolean value is used, as a union of the flags above."""
    found: dict[Value, int] = {}
    for op in reversed(ops):
        cls = type(op)
        if cls is unrolled.RequireOp:
            context = POSITIVE
        elif cls in _MONOTONE:
            context = found.get(op.value, 0)
        elif cls is unrolled.NotOp:
            context = OPPOSITE[found.get(op.value, 0)]
        elif type(op) is unrolled.CompareOp and op.relation.data == "le":
            context = found.get(op.value, 0)
            for coeff, arg in zip(op.coeffs.data, op.terms, strict=True):
                if arg.is_bool:
                    found[arg] = found.get(arg, 0) | (OPPOSITE[context] if coeff > 0 else context)
            continue
        else:
            context = MIXED
        for arg in op.args:
            if arg.is_bool:
                found[arg] = found.get(arg, 0) | context
    return found
