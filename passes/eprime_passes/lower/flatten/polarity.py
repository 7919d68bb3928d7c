"""Which way each Boolean expression must be tied to its auxiliary variable."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Op

POSITIVE, NEGATIVE, MIXED = 1, 2, 3
"""Making the expression true can only help, can only harm, or can do either."""
OPPOSITE = (0, NEGATIVE, POSITIVE, MIXED)

_MONOTONE = frozenset({unrolled.AndOp, unrolled.OrOp, unrolled.MakeTableOp})


def polarities(ops: Sequence[Op]) -> bytearray:
    """By the rank of each value, the contexts in which it is used, as a union of the flags."""
    found = bytearray(len(ops))
    for op in reversed(ops):
        cls = type(op)
        if cls in _MONOTONE:
            context = found[op.value.rank]
        elif cls is unrolled.RequireOp:
            context = POSITIVE
        elif cls is unrolled.NotOp:
            context = OPPOSITE[found[op.value.rank]]
        elif type(op) is unrolled.CompareOp and op.relation.data == LE:
            context = found[op.value.rank]
            for coeff, term in zip(op.coeffs.data, op.terms, strict=True):
                found[term.rank] |= OPPOSITE[context] if coeff > 0 else context
            continue
        else:
            context = MIXED
        for arg in op.args:
            found[arg.rank] |= context
    return found
