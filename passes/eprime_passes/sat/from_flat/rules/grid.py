"""Look-ups in a constant matrix at two variable indices, with no literals for the flat index."""

from __future__ import annotations

from typing import NamedTuple

from eprime_dialects import flat
from eprime_dialects.blocks import users_of
from eprime_dialects.scalars import Value
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.relations.functions import post_grid
from eprime_passes.sat.from_flat.translation import Translation

_LARGEST = 50_000


class _Index(NamedTuple):
    """The index is `a * x + b * y + constant`."""

    a: int
    x: Value
    b: int
    y: Value
    constant: int


class LookupByPairs(SatRule[flat.LinearOp | flat.LookupOp]):
    """i = n * x + y, z = lookup(i)  →  (x = a and y = b) -> z = entry, for each a and b.

    That takes far fewer variables, and a search assigns all variables in each of its calls.
    Keeps the solution set.
    """

    def __init__(self, state: Translation) -> None:
        super().__init__(state)
        self._indices: dict[Value, _Index | None] = {}

    def translate(self, op: flat.LinearOp | flat.LookupOp, state: Translation) -> bool:
        if isinstance(op, flat.LinearOp):
            return len(op.args) == 3 and any(map(self._index, op.terms))
        index = self._index(op.index)
        if index is None:
            return False
        a, x, b, y, constant = index
        allowed, impossible = set(op.index.domain.values()), op.output.hi + 1
        entries, first = op.entries.data, op.first.data

        def entry(x_value: int, y_value: int) -> int:
            position = a * x_value + b * y_value + constant
            return entries[position - first] if position in allowed else impossible

        post_grid(state, entry, *state.integers_of((x, y, op.output)))
        return True

    def _index(self, value: Value) -> _Index | None:
        """Decided once, before the first of the value's constraints is translated."""
        if value not in self._indices:
            self._indices[value] = _definition(value)
            if self._indices[value]:
                self.state.variables.pop(value.op, None)
        return self._indices[value]


def _definition(index: Value) -> _Index | None:
    equation = _only_equation(index)
    if equation is None:
        return None
    others = dict(zip(equation.terms, equation.coeffs.data, strict=True))
    sign = others.pop(index)
    if abs(sign) != 1 or len(others) != 2 or any(map(_only_equation, others)):
        return None
    (x, a), (y, b) = others.items()
    if x.domain.size * y.domain.size > min(_LARGEST, 8 * index.domain.size):
        return None
    return _Index(-sign * a, x, -sign * b, y, sign * equation.bound.data)


def _only_equation(index: Value) -> flat.LinearOp | None:
    """The equation of three terms that is the variable's one use, other than as an index."""
    if type(index.op) is not flat.VarOp or index.is_bool:
        return None
    users = users_of(index)
    others = [op for op in users if type(op) is not flat.LookupOp or op.output is index]
    if len(others) != 1 or len(users) == 1 or type(others[0]) is not flat.LinearOp:
        return None
    (op,) = others
    is_equation = (op.relation.data, op.mode.data, len(op.args)) == ("eq", flat.HOLDS, 3)
    return op if is_equation else None
