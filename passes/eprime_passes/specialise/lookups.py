"""A look-up in a constant matrix, seen as a function of the variables in its index."""

from __future__ import annotations

from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.support.base import Value


class Lookup(NamedTuple):
    """`entries[offset + strides · variables]`."""

    variables: tuple[Value, ...]
    strides: tuple[int, ...]
    offset: int
    entries: tuple[int, ...]

    @staticmethod
    def of(value: Value) -> Lookup | None:
        """None unless the value is a look-up whose index is linear in integer variables."""
        op = value.op
        if type(op) is not unrolled.LookupOp:
            return None
        index = op.index.op
        found = Lookup((op.index,), (1,), -op.first.data, op.entries.data)
        if type(index) is unrolled.SumOp:
            offset = index.constant.data - op.first.data
            found = Lookup(tuple(index.terms), index.coeffs.data, offset, op.entries.data)
        is_plain = all(type(x.op) is unrolled.VarOp and not x.is_bool for x in found.variables)
        return found if is_plain else None

    def at(self, *numbers: int) -> int:
        """The entry for these values of the variables, which must be in their domains."""
        steps = zip(self.strides, numbers, strict=True)
        return self.entries[self.offset + sum([stride * number for stride, number in steps])]
