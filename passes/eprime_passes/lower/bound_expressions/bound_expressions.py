"""The pass that keeps large expressions within what their context can tell apart."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.support.blocks import ops_of
from eprime_passes.rewriting.sweep import check_unrolled

_WIDEST_CHEAP = 1 << 64
"""A solver with no limit of its own still pays for each bit."""


@dataclass(frozen=True)
class BoundExpressionsPass(ModulePass):
    """Bound each expression that can pass `max_int` by what its context allows.

    x, y : 1..10^9, require(x * y = 12)  →  x, y : 1..12, require(x * y = 12)
    x ** y = 1024 or b                   →  min(x ** y, 1025) = 1024 or b

    The `min` is computed with no number above its cap. With `max_int=0`, the solver has no limit,
    and the pass takes expressions of more than 64 bits. It refuses one that may still have more
    than 4,000 bits, so it comes before any pass that evaluates expressions. New variables are
    functions of the old ones. Keeps the solution set.
    """

    name = "unrolled-bound-expressions"
    max_int: int = 0

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        # A few terms of a quarter of the limit make a sum that `flat-fit-range` cannot split.
        wide = self.max_int // 4 or _WIDEST_CHEAP
        for each in ops_of(op):
            if each.maybe_value and (each.value.hi > wide or each.value.lo < -wide):
                from eprime_passes.lower.bound_expressions.capping import bound_large_values

                bound_large_values(ctx, op, self.max_int or _WIDEST_CHEAP, bool(self.max_int))
                return
