"""What the reformulations share for changing a few ops of a module in place."""

from __future__ import annotations

from collections.abc import Sequence

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects.support.base import Op
from eprime_passes.rewriting.builder import Builder


def builder_after(module: ModuleOp, ops: Sequence[Op]) -> Builder:
    """A builder that ranks its values after those of `ops`, which it numbers by position.

    Unlike `Builder.over` it does not index them, so it is cheap; a later CSE merges any duplicates.
    """
    for position, op in enumerate(ops, 1):
        if op.maybe_value:
            op.value.rank = position
    builder = Builder(module.body.block)
    builder.rank = len(ops)
    return builder
