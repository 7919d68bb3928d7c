"""A look at the whole model before any literal is chosen."""

from __future__ import annotations

from typing import Any

from eprime_dialects import flat
from eprime_dialects.domain import Domain, classify
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.scalars import Value
from eprime_passes.sat.from_flat.integers import Integer, Switch, Variable, View
from eprime_passes.sat.from_flat.state import Encoder

_DIRECT = {
    flat.AllDiffOp: slice(None),
    flat.AllDiffExceptOp: slice(None),
    flat.TableOp: slice(None),
    flat.CountOp: slice(-1),
    flat.ElementOp: slice(1),
    flat.LookupOp: slice(1),
}
_ORDER = {
    flat.LexOp: slice(None),
    flat.MinOp: slice(None),
    flat.MaxOp: slice(None),
    flat.ObjectiveOp: slice(None),
    flat.CountOp: slice(-1, None),
}


def share_views(encoder: Encoder, ops: list[Any]) -> list[Any]:
    """Make z a view of x wherever z = a * x + b holds, and return the ops that remain."""
    return [
        op
        for op in ops
        if type(op) is not flat.LinearOp or len(op.args) != 2 or not _made_view(encoder, op)
    ]


def _made_view(encoder: Encoder, op: flat.LinearOp) -> bool:
    if op.relation.data != "eq" or op.mode.data != flat.HOLDS:
        return False
    first, second = zip(op.coeffs.data, op.args, strict=True)
    if first[1] is second[1] or not all(type(arg.op) is flat.VarOp for arg in op.args):
        return False
    for (sign, z), (coefficient, x) in ((second, first), (first, second)):
        if abs(sign) == 1 and coefficient and not z.is_bool and z not in encoder.integers:
            encoder.move_to(op.location)
            return _define_view(encoder, z, x, -sign * coefficient, sign * op.bound.data)
    return False


def _define_view(encoder: Encoder, z: Value, x: Value, scale: int, shift: int) -> bool:
    base = encoder.integers[x]
    if abs(scale) == 1:
        image = (base.domain if scale > 0 else base.domain.negate()).shift(shift)
        image = image.intersect(z.domain)
        kept = image.shift(-shift) if scale > 0 else image.shift(-shift).negate()
    elif base.size <= encoder.budget.small:
        values = [value for value in base.values if scale * value + shift in z.domain]
        kept = Domain.of_values(values)
        image = Domain.of_values(scale * value + shift for value in values)
    else:
        return False
    if not image:
        return False
    if kept != base.domain:
        encoder.post_in(base, kept)
    view: Integer = View(image, base, scale, shift)
    if view.size <= 2:
        view = Switch(image, -view.at_most(view.lo))
    encoder.integers[z] = view
    return True


def share_equivalents(encoder: Encoder, ops: list[Any]) -> list[Any]:
    """Give one literal to both sides of each equivalence, and return the ops that remain."""
    return [op for op in ops if type(op) is not flat.IffOp or not _made_alias(encoder, op)]


def _made_alias(encoder: Encoder, op: flat.IffOp) -> bool:
    if op.mode.data != flat.HOLDS or not all(arg.is_bool for arg in op.args):
        return False
    encoder.move_to(op.location)
    first, second = op.args
    if first in encoder.literals and second not in encoder.literals:
        first, second = second, first
    return _adopt(encoder, first, encoder.literals[second])


def _adopt(encoder: Encoder, value: Value, literal: int) -> bool:
    """Make this the literal of a Boolean value, unless it has one."""
    op = value.op
    if value in encoder.literals or literal in (TRUE, FALSE):
        return False
    if type(op) is flat.NotOp:
        return _adopt(encoder, op.args[0], -literal)
    if type(op) is flat.InOp:
        x = encoder.integers[op.args[0]]
        test, tested = classify(op.values.data, x.domain)
        if test not in ("eq", "ne") or type(x) is not Variable or tested in x.equal_literals:
            return False
        x.equal_literals[tested] = literal if test == "eq" else -literal
    encoder.literals[value] = literal
    return True


def note_demands(encoder: Encoder, ops: list[Any]) -> None:
    """Record which variables must have direct literals, and which order literals.

    With two values, the one literal is of both kinds.
    """
    direct: list[Value] = []
    order: list[Value] = []
    for op in ops:
        kind = type(op)
        if kind is flat.InOp:
            test = classify(op.values.data, op.args[0].domain)[0]
            if test in ("eq", "ne"):
                direct += op.args
            elif test in ("le", "ge"):
                order += op.args
        elif kind is flat.LinearOp:
            relation = op.relation.data
            if relation == "le" or len(op.coeffs.data) > 2:
                order += op.args
            elif relation == "ne" or op.mode.data == flat.IFF:
                direct += op.args
        elif kind is flat.GccOp:
            direct += op.args[: -len(op.targets.data)]
            order += op.args[-len(op.targets.data) :]
        else:
            if kind in _DIRECT:
                direct += op.args[_DIRECT[kind]]
            if kind in _ORDER:
                order += op.args[_ORDER[kind]]
    integers = encoder.integers
    for value in dict.fromkeys(direct):
        if value.domain.size > 2:
            integers[value].root.wants_direct = True
    for value in dict.fromkeys(order):
        if value.domain.size > 2 and not is_slack(value):
            integers[value].root.wants_order = True


def is_slack(value: Value) -> bool:
    """Whether this is a variable that only stands for a range of values in its one constraint."""
    return type(value.op) is flat.VarOp and len(value.domain) == 1 and value.has_one_use()
