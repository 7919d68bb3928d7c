"""What a plug-in pass over the `unrolled` dialect needs. See docs/writing-a-pass.md."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from eprime_dialects import unrolled
from eprime_dialects.domain import BOOL, Domain
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.rewriting.sweep import check_unrolled, rebuild, remove_dead_ops

__all__ = ["BOOL", "Builder", "Domain", "ExpressionPattern", "Term", "apply_rewrites", "unrolled"]


class ExpressionPattern(Pattern):
    """An xDSL rewrite pattern that replaces an expression by one that a builder makes."""

    MATCHES: ClassVar[tuple[type[Operation], ...]] = (unrolled.ExpressionOp,)
    builder: Builder

    @abstractmethod
    def rewrite(self, op: Any, build: Builder) -> Term | None:
        """What replaces the op's result, or None to leave it."""

    def match_and_rewrite(self, op: Any, rewriter: PatternRewriter, /) -> None:
        build = self.builder.before(op)
        replacement = self.rewrite(op, build)
        if replacement is not None:
            if op.value.is_bool:
                replacement = build.at_least(replacement, 1)
            rewriter.replace(op, (), (build.value(replacement),))


def apply_rewrites(ctx: Context, module: ModuleOp, patterns: Sequence[RewritePattern]) -> None:
    """Offer each op to the patterns once, operands first, and restore the normal form."""
    check_unrolled(module, "this pass")
    builder = Builder.over(module)
    for pattern in patterns:
        if isinstance(pattern, ExpressionPattern):
            pattern.builder = builder
    if apply_patterns(ctx, module, patterns):
        rebuild(module, everything=True)
    else:
        remove_dead_ops(module)
