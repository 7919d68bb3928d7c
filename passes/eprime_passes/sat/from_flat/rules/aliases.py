"""Equations that need no clause, because one side can use the literals of the other."""

from __future__ import annotations

from collections.abc import Mapping

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.semantics.domain import Domain, classify
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Value
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer, Switch, Variable, View
from eprime_passes.sat.from_flat.translation import Cell, Translation


class AffineView(SatRule[flat.LinearOp]):
    """z = a*x + b  →  nothing: z is read from the literals of x.

    Without `unify`, z must be an auxiliary variable.
    """

    def __init__(self, state: Translation, unify: bool = True) -> None:
        super().__init__(state)
        self._unify = unify

    def apply(self, op: flat.LinearOp, rewriter: PatternRewriter) -> None:
        if len(op.args) == 2 and op.relation.data == EQ and op.mode.data == flat.HOLDS:
            super().apply(op, rewriter)

    def translate(self, op: flat.LinearOp, state: Translation) -> bool:
        first, second = zip(op.coeffs.data, op.terms, strict=True)
        if first[1] is second[1] or not all(type(term.op) is flat.VarOp for term in op.terms):
            return False
        for (sign, z), (coefficient, x) in ((second, first), (first, second)):
            if abs(sign) == 1 and coefficient and self._can_be_view(z):
                return _define_view(state, z, x, -sign * coefficient, sign * op.bound.data)
        return False

    def _can_be_view(self, z: Value) -> bool:
        is_auxiliary = isinstance(z.op, flat.VarOp) and not z.op.label.data
        return not z.is_bool and z not in self.state.integers and (self._unify or is_auxiliary)


def _define_view(state: Translation, z: Value, x: Value, scale: int, shift: int) -> bool:
    base = state.integers[x]
    if abs(scale) == 1:
        image = (base.domain if scale > 0 else base.domain.negate()).shift(shift)
        image = image.intersect(z.domain)
        kept = image.shift(-shift) if scale > 0 else image.shift(-shift).negate()
    elif base.size <= state.budget.small:
        values = [value for value in base.values if scale * value + shift in z.domain]
        kept = Domain.of_values(values)
        image = Domain.of_values(scale * value + shift for value in values)
    else:
        return False
    if not image:
        return False
    if kept != base.domain:
        state.post_in(base, kept)
    view: Integer = View(image, base, scale, shift)
    if view.size <= 2:
        view = Switch(image, -view.at_most(view.lo))
    state.integers[z] = view
    return True


class IndexAsCell(SatRule[flat.LinearOp]):
    """k = n*i + j, where k only indexes constants  →  nothing: `LookupByCells` uses i and j."""

    def __init__(self, state: Translation, indexes: Mapping[flat.LinearOp, Value]) -> None:
        super().__init__(state)
        self._indexes = indexes

    def apply(self, op: flat.LinearOp, rewriter: PatternRewriter) -> None:
        if op in self._indexes:
            super().apply(op, rewriter)

    def translate(self, op: flat.LinearOp, state: Translation) -> bool:
        coeffs = dict(zip(op.terms, op.coeffs.data, strict=True))
        index = self._indexes[op]
        sign = coeffs.pop(index)
        (row, a), (column, b) = coeffs.items()
        state.cells[index] = Cell(row, column, -sign * a, -sign * b, sign * op.bound.data)
        return True


class SharedLiteral(SatRule[flat.IffOp]):
    """a <-> b  →  nothing: both sides get the same literal."""

    def translate(self, op: flat.IffOp, state: Translation) -> bool:
        first, second = op.lhs, op.rhs
        if op.control is not None or not (first.is_bool and second.is_bool):
            return False
        if first in state.literals and second not in state.literals:
            first, second = second, first
        return _adopt(state, first, state.literals[second])


def _adopt(state: Translation, value: Value, literal: int) -> bool:
    """Make this the literal of a Boolean value, unless it has one."""
    op = value.op
    if value in state.literals or literal in (TRUE, FALSE):
        return False
    if type(op) is flat.NotOp:
        return _adopt(state, op.operand, -literal)
    if type(op) is flat.InOp:
        x = state.integers[op.operand]
        test, tested = classify(op.values.data, x.domain)
        if test not in (EQ, NE) or type(x) is not Variable or tested in x.equal_literals:
            return False
        x.equal_literals[tested] = literal if test == EQ else -literal
    state.literals[value] = literal
    return True
