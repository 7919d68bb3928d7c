"""The rules of `flat-to-sat`, as a kind of pattern, and the quick driver that applies them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, TypeVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter
from xdsl.rewriter import InsertPoint

from eprime_dialects import flat
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import Inserter
from eprime_dialects.support.context import reporter_of
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, uses_own_drivers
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


class _LazyRewriter(PatternRewriter):
    """Leaves erased ops where they are, since the pass drops all `flat` ops at once."""

    def erase(self, op: Operation, safe_erase: bool = True) -> None:
        self.has_done_action = True


def convert(
    ctx: Context, module: ModuleOp, ops: Sequence[Op], rules: Sequence[SatRule[Any]]
) -> list[Op]:
    """Offer each of the ops, in this order, to the rules. Returns those that none took."""
    block = module.body.block
    if not uses_own_drivers(ctx):
        for op in reversed(ops):  # Other drivers follow the order of the block.
            if op.parent is not None:
                block.detach_op(op)
            Inserter(block, block.first_op).append(op)
        apply_patterns(ctx, module, rules, ops)
        return [op for op in ops if op.parent is not None]
    reporter = reporter_of(ctx)
    rewriter = _LazyRewriter(InsertPoint.at_end(block))
    by_class = {
        cls: [(rule.apply, type(rule).__name__) for rule in rules if issubclass(cls, rule.MATCHES)]
        for cls in set(map(type, ops))
    }
    left = []
    for op in ops:
        for apply, name in by_class[type(op)]:
            apply(op, rewriter)
            if rewriter.has_done_action:
                rewriter.has_done_action = False
                reporter.fire(name, op.location)
                break
        else:
            left.append(op)
    return left
