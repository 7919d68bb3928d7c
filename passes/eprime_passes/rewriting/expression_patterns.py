"""Rules for the `unrolled` dialect that say, with a builder, what replaces an op."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Container, Iterable, Sequence
from typing import Any, ClassVar

from typing_extensions import TypeVar
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import erase, users_of
from eprime_dialects.support.context import current_reporter
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.rewriting.sweep import Sweep, check_unrolled, rebuild, remove_dead_ops

OpT = TypeVar("OpT", bound=Op, default=Op)


def builder_for(op: Operation, rewriter: PatternRewriter) -> Builder:
    """A builder that inserts in front of the op, with its location, through the rewriter.

    One builder serves a whole walk, so that it numbers the values of the block only once.
    """
    builder: Builder | None = vars(rewriter).get("eprime_builder")
    if builder is None or builder.block is not op.parent:
        assert op.parent is not None
        builder = vars(rewriter)["eprime_builder"] = Builder.after(op.parent, op.parent.ops)
        builder.rewriter = rewriter
    return builder.before(op)


def is_top_level(op: Op) -> bool:
    """Whether a constraint says that this expression is true. It may also be used elsewhere."""
    return op.maybe_value is not None and any(
        type(user) is unrolled.RequireOp or (type(user) is unrolled.AndOp and is_top_level(user))
        for user in users_of(op.value)
    )


def _is_conditional(op: Op) -> bool:
    """Whether the op lies under a connective, where it need not be true or matter at all."""
    if op.maybe_value and op.value.is_bool:
        return not is_top_level(op)
    users = users_of(op.value) if op.maybe_value else []
    return bool(users) and all(map(_is_conditional, users))


class ExpressionPattern(Pattern[OpT]):
    """A pattern that replaces an expression by one that a builder makes."""

    MATCHES: ClassVar[tuple[type[Operation], ...]] = (unrolled.ExpressionOp,)

    @abstractmethod
    def rewrite(self, op: OpT, build: Builder) -> Term | None:
        """What replaces the op's result, or None to leave it.

        `op.value` keeps the op along with the constraints that were added. For a statement, any
        other answer than None drops it.
        """

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        if isinstance(rewriter, Sweep):
            rewriter.answer(self.rewrite(op, rewriter.builder))
            return
        # xDSL's walker comes back to an op that is kept, and must not add its constraints again.
        kept: set[Op] = vars(self).setdefault("_kept", set())
        if op in kept:
            return
        build = builder_for(op, rewriter)
        made, posted = len(build.made), len(build.posted)
        replacement = self.rewrite(op, build)
        if not build.definitions.issuperset(build.posted[posted:]):
            self._warn_if_conditional(op)
        if replacement is None or (op.maybe_value and replacement is op.value):
            if len(build.posted) > posted:
                kept.add(op)
                return
            for unused in reversed(build.made[made:]):
                if not unused.value.use_count:
                    erase(unused, rewriter)
            rewriter.has_done_action = False
        elif not op.maybe_value:
            erase(op, rewriter)
        else:
            if op.value.is_bool and not (isinstance(replacement, Value) and replacement.is_bool):
                replacement = build.at_least(replacement, 1)
            rewriter.replace(op, (), (build.value(replacement),))

    def _warn_if_conditional(self, op: OpT) -> None:
        reporter = current_reporter()
        if reporter is not None and _is_conditional(op):
            reporter.warn(
                f"{type(self).__name__} calls require for an expression under a connective. "
                "The new constraint holds even where that expression does not, which is unsound",
                op.location,
                "test is_top_level(op) first; or call define, if it only gives values to new "
                "variables",
            )


def apply_rewrites(ctx: Context, module: ModuleOp, patterns: Sequence[RewritePattern]) -> bool:
    """Offer each op to the patterns once, operands first, and restore the normal form."""
    check_unrolled(module, "this pass")
    changed = apply_patterns(ctx, module, patterns)
    if changed:
        rebuild(module, everything=True)
    else:
        remove_dead_ops(module)
    return changed


def sweep_patterns(
    ctx: Context,
    module: ModuleOp,
    patterns: Sequence[ExpressionPattern[Any]],
    ops: Container[Op] | None = None,
    changed: Iterable[Value] = (),
    everything: bool = False,
) -> list[Value]:
    """`apply_rewrites` in a single `Sweep`. Returns the top-level constraints that are new.

    The patterns must take an op's operands from `build.operands(op)`: the op itself still has
    its old operands and users. With `ops`, no others are offered.
    """
    sweep = Sweep(module, changed, everything)
    matched = tuple(cls for pattern in patterns for cls in pattern.MATCHES)
    classes = {cls for cls in unrolled.Unrolled.operations if issubclass(cls, matched)}
    apply_patterns(ctx, module, patterns, sweep.offering(classes if ops is None else ops), sweep)
    return sweep.builder.posted
