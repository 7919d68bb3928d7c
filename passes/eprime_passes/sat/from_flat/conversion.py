"""The rules of `flat-to-sat`, as a kind of pattern."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import TypeVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint

from eprime_dialects import flat
from eprime_dialects.support.base import Op
from eprime_passes.rewriting.patterns import Pattern, QuickRewriter, apply_patterns
from eprime_passes.sat.from_flat.translation import Translation

OpT = TypeVar("OpT", bound=Op)


class SatRule(Pattern[OpT]):
    """A pattern that replaces a `flat` op by `sat` ops at the end of the block.

    All rules of one run share a `Translation`, which knows the literals of each value.
    """

    def __init__(self, state: Translation) -> None:
        self.state = state

    @abstractmethod
    def translate(self, op: OpT, state: Translation) -> bool:
        """State the op through `state`; or add no clause and return False, for the next rule."""

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        state = self.state
        if op.location is not state.location:
            state.move_to(op.location)
        if self.translate(op, state):
            if state.finished:
                state.insert_finished(rewriter)
            # The literals that test a variable still refer to it, and go with the old block.
            rewriter.erase(op, safe_erase=type(op) is not flat.VarOp)


class _LazyRewriter(QuickRewriter):
    """Leaves erased ops where they are, since the pass drops all `flat` ops at once."""

    def erase(self, op: Operation, safe_erase: bool = True) -> None:
        self.has_done_action = True


class _Leftovers(Pattern[Op]):
    def __init__(self) -> None:
        self.ops: list[Op] = []

    def apply(self, op: Op, rewriter: PatternRewriter) -> None:
        self.ops.append(op)


def convert(
    ctx: Context, module: ModuleOp, ops: Sequence[Op], rules: Sequence[RewritePattern]
) -> list[Op]:
    """Offer each of the ops, in this order, to the rules. Returns those that none took."""
    left, rewriter = _Leftovers(), _LazyRewriter(InsertPoint.at_end(module.body.block))
    apply_patterns(ctx, module, [*rules, left], ops, rewriter)
    return left.ops
