"""Applying rewrite patterns in one forward sweep."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint

from eprime_dialects.blocks import ops_of
from eprime_dialects.context import reporter_of


class Pattern(RewritePattern):
    """A rewrite pattern that says which ops it can match, so that no other op is offered to it."""

    MATCHES: ClassVar[tuple[type[Operation], ...]] = (Operation,)


def apply_patterns(ctx: Context, module: ModuleOp, patterns: Sequence[RewritePattern]) -> bool:
    """Offer each op to the patterns in turn until one rewrites it; say whether any did.

    Operands come before their users, so a user sees what its operands were rewritten to. Ops
    that a pattern makes are not visited. Rewrites are counted by the pattern's class name.
    """
    fired = reporter_of(ctx).fired
    block = module.body.block
    rewriter = PatternRewriter(InsertPoint.at_end(block))
    by_class: dict[type[Operation], list[RewritePattern]] = {}
    changed = False
    for op in ops_of(module):
        candidates = by_class.get(type(op))
        if candidates is None:
            candidates = by_class[type(op)] = [
                pattern
                for pattern in patterns
                if isinstance(op, getattr(pattern, "MATCHES", Operation))
            ]
        if not candidates or op.parent is None:
            continue
        rewriter.insertion_point = InsertPoint(block, op)
        for pattern in candidates:
            pattern.match_and_rewrite(op, rewriter)
            if rewriter.has_done_action:
                rewriter.has_done_action = False
                fired[type(pattern).__name__] += 1
                changed = True
                break
    return changed
