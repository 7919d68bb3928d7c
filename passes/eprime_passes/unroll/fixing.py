"""Letting later constraints see the values that earlier ones have fixed."""

from __future__ import annotations

from collections.abc import MutableSequence
from typing import cast

from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.attributes import Origin
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import InOp, NotOp, VarOp
from eprime_passes.rewriting.builder import NO_ORIGIN, Builder
from eprime_passes.rewriting.interner import Term


class Fixer:
    """Posts constraints. One that fixes a variable also puts the value in its `find` matrix.

    The constraint stays, so this only spares building what deletion would simplify away.
    """

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.places: dict[Value, tuple[Matrix, int, int]] = {}
        """Each variable's innermost matrix, with its position and index there."""

    def watch(self, matrix: Matrix) -> None:
        for position, (index, item) in enumerate(matrix.at.items()):
            if isinstance(item, Matrix):
                self.watch(item)
            else:
                self.places[item] = (matrix, position, index)

    def require(self, term: Term, origin: Origin = NO_ORIGIN) -> None:
        posted = self.builder.posted
        self.builder.require(term, origin)
        while posted:
            op = posted.pop().op
            if type(op) is InOp:
                values = op.values.data
                if values[0][0] == values[-1][1]:
                    self._fix(op.operand, values[0][0])
            elif type(op) is NotOp:
                self._fix(op.operand, False)
            elif type(op) is VarOp:
                self._fix(op.value, True)

    def _fix(self, variable: Value, value: int) -> None:
        if place := self.places.pop(variable, None):
            matrix, position, index = place
            cast(MutableSequence[Term], matrix.items)[position] = matrix.at[index] = value
