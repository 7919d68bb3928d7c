"""A guess, from one walk over the `unrolled` dialect, at what linearising it would give."""

from __future__ import annotations

from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import NE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_passes.lower.linearise.survey import (
    MOST_COMPARED_VALUES,
    differ_by_value,
    is_two_valued,
)

_LOOSE_SHARE = 0.25
_MOST_VALUES = 1000
"""The decompositions stop going through values at about this size of domain."""


class Estimate(NamedTuple):
    nonzeros: int
    """The entries of the matrix, within a factor of about three."""
    big_m_nonzeros: int
    """Those of them that are in rows with a big-M."""

    @property
    def is_tight(self) -> bool:
        """Whether the linear relaxation has a chance of giving a good bound."""
        return self.big_m_nonzeros <= _LOOSE_SHARE * self.nonzeros


def estimate(module: ModuleOp) -> Estimate:
    ops: list[Op] = ops_of(module)
    required = {op.condition for op in ops if isinstance(op, unrolled.RequireOp)}
    for op in reversed(ops):
        if isinstance(op, unrolled.AndOp) and op.value in required:
            required.update(op.args)
    tight = loose = 0
    for op in ops:
        if op.maybe_value and op.args:
            plain, big_m = _sizes(op, op.value in required)
            tight, loose = tight + plain, loose + big_m
    return Estimate(tight + loose, loose)


def _values(items: tuple[Value, ...]) -> int:
    return sum(min(item.domain.size, _MOST_VALUES) for item in items)


def _sizes(op: Op, is_required: bool) -> tuple[int, int]:
    """The entries of an op's rows without a big-M, and with one."""
    args, count = op.args, len(op.args)
    if isinstance(op, unrolled.LookupOp):
        return 3 * op.index.domain.size, 0
    if isinstance(op, unrolled.ElementOp):
        size = op.index.domain.size
        return (4 * size, 0) if is_two_valued(op.value) else (2 * size, 6 * size)
    if isinstance(op, unrolled.CompareOp):
        is_small = count == 2 and all(x.domain.size <= MOST_COMPARED_VALUES for x in args)
        if op.relation.data == NE and is_small:
            return _values(args), 0
        is_row = is_required and op.relation.data != NE
        return (count, 0) if is_row or all(map(is_two_valued, args)) else (0, 2 * count + 2)
    if isinstance(op, unrolled.MinOp | unrolled.MaxOp | unrolled.AbsOp):
        return (3 * count, 0) if is_two_valued(op.value) else (2 * count, 3 * count)
    if isinstance(op, unrolled.ProductOp | unrolled.DivOp | unrolled.ModOp | unrolled.PowOp):
        widths = sorted((arg.hi - arg.lo).bit_length() for arg in args)
        return (4 * count, 0) if widths[-1] <= 1 or not widths[0] else (0, 12 * sum(widths[:-1]))
    if isinstance(op, unrolled.TableOp):
        return count * len(op.rows.data), 0
    if isinstance(op, unrolled.CircuitOp):  # The assignment gives the bound, and the places little.
        return 6 * _values(args), 0
    if isinstance(op, unrolled.CumulativeOp):
        return 0, 12 * len(op.starts) ** 2
    if isinstance(op, unrolled.AllDiffOp) and not differ_by_value([x.domain for x in args]):
        return 0, 3 * count**2
    if isinstance(op, unrolled.GlobalOp) and op.constraint.data == "diffn":
        return 0, count**2
    if isinstance(op, unrolled.ConnectiveOp | unrolled.SumOp | unrolled.InOp | unrolled.CountOp):
        return count * (1 if is_required else 2), 0
    return 2 * _values(args), 0
