"""In which direction the constraints and the objective push each value."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import IntFlag

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.interner import Term


class Push(IntFlag):
    """UP: a larger value (for a Boolean, true) may help. DOWN: a smaller one may."""

    NONE = 0
    UP = 1
    DOWN = 2
    BOTH = 3


UP, DOWN, BOTH = Push.UP, Push.DOWN, Push.BOTH
OPPOSITE = {UP: DOWN, DOWN: UP, BOTH: BOTH}
_MONOTONE = (unrolled.AndOp, unrolled.OrOp, unrolled.MinOp, unrolled.MaxOp)


def pushes(value: Value) -> Iterable[tuple[Value, Push]]:
    """Each operand, with the way in which it must move for the value to rise."""
    op = value.op
    if isinstance(op, unrolled.SumOp | unrolled.CompareOp):
        is_sum = isinstance(op, unrolled.SumOp)
        if isinstance(op, unrolled.SumOp) or op.relation.data == LE:
            ways = [UP if (coeff > 0) == is_sum else DOWN for coeff in op.coeffs.data]
            return zip(op.args, ways, strict=True)
    elif isinstance(op, unrolled.InOp):
        inside, outside = op.values.data, op.operand.domain.minus(op.values.data)
        if inside and outside and (inside.hi < outside.lo or inside.lo > outside.hi):
            return [(op.operand, UP if inside.lo > outside.hi else DOWN)]
    elif isinstance(op, unrolled.NotOp):
        return [(op.operand, DOWN)]
    elif isinstance(op, unrolled.ElementOp):
        return [(op.index, BOTH), *[(item, UP) for item in op.items]]
    elif isinstance(op, unrolled.DivOp) and op.divisor.lo > 0:
        return [(op.dividend, UP), (op.divisor, BOTH)]
    elif isinstance(op, _MONOTONE) or (
        isinstance(op, unrolled.ProductOp) and all(factor.lo >= 0 for factor in op.args)
    ):
        return [(arg, UP) for arg in op.args]
    return [(arg, BOTH) for arg in op.args]


def pressure(
    roots: Iterable[tuple[Term, Push]], definitions: Mapping[Value, Term]
) -> dict[Value, Push]:
    """Pass the pushes on the roots down to everything that they depend on."""
    found: dict[Value, Push] = {}
    waiting = list(roots)
    while waiting:
        value, push = waiting.pop()
        if not isinstance(value, Value) or (known := found.get(value)) in (push, BOTH):
            continue
        found[value] = push if known is None else BOTH
        if value in definitions:
            waiting.append((definitions[value], push))
        elif value.op.args:
            for arg, way in pushes(value):
                waiting.append(
                    (arg, push if way is UP else OPPOSITE[push] if way is DOWN else BOTH)
                )
    return found


def cost_pushes(costs: Mapping[Value, int]) -> list[tuple[Term, Push]]:
    return [(term, DOWN if coeff > 0 else UP) for term, coeff in costs.items()]
