"""Rules for the `unrolled` dialect that say, with a builder, what replaces an op."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

from typing_extensions import TypeVar
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import erase, users_of
from eprime_dialects.support.context import current_reporter, reporter_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, uses_own_drivers
from eprime_passes.rewriting.sweep import Rule, check_unrolled, rebuild, remove_dead_ops

OpT = TypeVar("OpT", bound=Op, default=Any)


def builder_for(op: Operation, rewriter: PatternRewriter) -> Builder:
    """A builder that inserts in front of the op, with its location, through the rewriter.

    One builder serves a whole walk, so that it numbers the values of the block only once.
    """
    builder: Builder | None = vars(rewriter).get("eprime_builder")
    if builder is None or builder.block is not op.parent:
        assert op.parent is not None
        builder = vars(rewriter)["eprime_builder"] = Builder(op.parent)
        builder.rank_block()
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
    WARNS_OF_REQUIRE: ClassVar[bool] = True

    @abstractmethod
    def rewrite(self, op: OpT, build: Builder) -> Term | None:
        """What replaces the op's result, or None to leave it.

        `op.value` keeps the op along with the constraints that were added. For a statement, any
        other answer than None drops it.
        """

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        # xDSL's walker comes back to an op that is kept, and must not add its constraints again.
        kept: set[Op] = vars(self).setdefault("_kept", set())
        if op in kept:
            return
        build = builder_for(op, rewriter)
        made, posted = len(build.made), len(build.posted)
        replacement = self.rewrite(op, build)
        if self.WARNS_OF_REQUIRE and not build.definitions.issuperset(build.posted[posted:]):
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


class SweepPattern(ExpressionPattern[OpT]):
    """An expression pattern that takes the operands as an argument, for `sweep_patterns`."""

    WARNS_OF_REQUIRE = False

    @abstractmethod
    def rewrite_terms(self, op: OpT, args: list[Term], build: Builder) -> Term | None:
        """As `rewrite`, with `args` in place of `op.args`, which may be out of date.

        `op.split(args)` groups them by name.
        """

    def rewrite(self, op: OpT, build: Builder) -> Term | None:
        return self.rewrite_terms(op, list(op.args), build)


def apply_rewrites(ctx: Context, module: ModuleOp, patterns: Sequence[RewritePattern]) -> bool:
    """Offer each op to the patterns once, operands first, and restore the normal form."""
    check_unrolled(module, "this pass")
    changed = apply_patterns(ctx, module, patterns)
    if changed:
        rebuild(module, everything=True)
    else:
        remove_dead_ops(module)
    return changed


def sweep_patterns(ctx: Context, module: ModuleOp, patterns: Sequence[SweepPattern]) -> None:
    """`apply_rewrites` in a single sweep, which simplifies only what the patterns affect."""
    if not uses_own_drivers(ctx):
        apply_rewrites(ctx, module, patterns)
        return
    rules = {
        cls: sweep_rule(ctx, matching)
        for cls in unrolled.Unrolled.operations
        if (matching := [pattern for pattern in patterns if issubclass(cls, pattern.MATCHES)])
    }
    rebuild(module, rules)


def sweep_rule(ctx: Context, patterns: Sequence[SweepPattern]) -> Rule:
    """For `rebuild`: gives what the first pattern that fires gives, and reports the firing."""
    reporter = reporter_of(ctx)

    def rule(build: Builder, op: Op, args: list[Term]) -> Term | None:
        for pattern in patterns:
            replacement = pattern.rewrite_terms(op, args, build)
            if replacement is not None:
                reporter.fire(type(pattern).__name__, op.location)
                return replacement
        return None

    return rule
