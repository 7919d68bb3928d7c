"""The base of all patterns, and the driver that applies them. See docs/internals/rules.md."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar, Generic, get_args, get_origin

from typing_extensions import TypeVar
from xdsl.context import Context
from xdsl.dialects.builtin import LocationAttr, ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint

from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import erase, ops_of
from eprime_dialects.support.context import Reporter, extensions_of, reporter_of
from eprime_dialects.support.errors import ModelError, UsageError
from eprime_dialects.support.extensions import Extension

OpT = TypeVar("OpT", bound=Operation, default=Operation)

_Rewrite = Callable[[Operation, PatternRewriter], None]

STAGES = ("simplify", "cse", "aggregate", "decompose", "flat-to-sat", "sat-encode")
"""The built-in stages that take rules from plug-ins."""


class Pattern(RewritePattern, Extension, Generic[OpT]):
    """An xDSL rewrite pattern for some classes of op: `class Rule(Pattern[AndOp | OrOp])`.

    The first line of its docstring is the rewrite, as before → after. It edits only through the
    rewriter. A rewrite of the whole model is a `Pattern[ModuleOp]`.
    """

    MATCHES: ClassVar[tuple[type[Operation], ...]] = (Operation,)
    """The ops that are offered to it. By default, the classes in the brackets."""
    STAGE: ClassVar[str | None] = None
    """In a plug-in: the one of `STAGES` that applies this rule before its own."""

    def __init_subclass__(cls, **settings: object) -> None:
        super().__init_subclass__(**settings)
        if "MATCHES" not in vars(cls) and (stated := _classes_in_brackets(cls)):
            cls.MATCHES = stated
        if "STAGE" in vars(cls) and "name" not in vars(cls):
            cls.name = cls.__name__

    @classmethod
    def check_definition(cls) -> None:
        if cls.STAGE is not None and cls.STAGE not in STAGES:
            raise UsageError(
                f"The rule {cls.__name__} is for the stage '{cls.STAGE}', which does not exist",
                hint=f"The stages are: {', '.join(STAGES)}.",
            )

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if isinstance(op, self.MATCHES):
            self.apply(op, rewriter)  # type: ignore[arg-type]

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        """Rewrite an op of the right class, or leave it."""
        raise NotImplementedError(f"{type(self).__name__} defines no `apply`")


def _classes_in_brackets(cls: type) -> tuple[type[Operation], ...]:
    for base in vars(cls).get("__orig_bases__", ()):
        if issubclass(get_origin(base) or base, Pattern) and get_args(base):
            stated = get_args(base)[0]
            classes = get_args(stated) or (stated,)
            if all(isinstance(each, type) and issubclass(each, Operation) for each in classes):
                return classes
    return ()


def check_dialect(module: ModuleOp, dialect: str, pass_name: str) -> None:
    """Refuse a module of another dialect, going by its first op."""
    first = module.body.block.first_op
    if first is not None and first.dialect_name() != dialect:
        raise ModelError(f"{pass_name} works on the {dialect} dialect, not on {first.name}")


def stage_patterns(ctx: Context, stage: str) -> list[Pattern]:
    """The rules that the run's plug-ins add to one of `STAGES`."""
    return [cls() for cls in extensions_of(ctx).of_kind(Pattern) if stage == cls.STAGE]


class QuickRewriter(PatternRewriter):
    """xDSL's rewriter, with less work for each op."""

    place: Operation | InsertPoint
    """The matched op stands for the point in front of it, which few patterns ask for."""

    @property
    def insertion_point(self) -> InsertPoint:
        return InsertPoint.before(self.place) if isinstance(self.place, Operation) else self.place

    @insertion_point.setter
    def insertion_point(self, point: InsertPoint) -> None:
        self.place = point

    def erase(self, op: Operation, safe_erase: bool = True) -> None:
        if safe_erase and isinstance(op, Op) and not op.regions:
            erase(op, self)
        else:
            super().erase(op, safe_erase)


def apply_patterns(
    ctx: Context,
    module: ModuleOp,
    patterns: Sequence[RewritePattern],
    ops: Iterable[Operation] | None = None,
    rewriter: QuickRewriter | None = None,
) -> bool:
    """Offer each op to the patterns in turn until one rewrites it; say whether any did.

    Patterns on the module come first. Operands come before their users, so a user sees what its
    operands were rewritten to. Ops that a pattern makes are not visited, as in xDSL's walker with
    `apply_recursively=False`. With `ops`, no others are offered. Each firing is reported under
    the pattern's class name. A caller with a `rewriter` of its own may offer ops that are in no
    block; otherwise such an op has been erased, and is skipped.
    """
    reporter = reporter_of(ctx)
    on_module = [each for each in patterns if ModuleOp in getattr(each, "MATCHES", ())]
    changed = any([_rewrite_module(each, module, reporter) for each in on_module])  # noqa: C419
    if ops is None:
        ops = ops_of(module) if len(on_module) < len(patterns) else ()
    is_in_place = rewriter is None
    rewriter = rewriter or QuickRewriter(InsertPoint.at_end(module.body.block))
    by_class: dict[type[Operation], list[tuple[str, _Rewrite]]] = {}
    for op in ops:
        candidates = by_class.get(type(op))
        if candidates is None:
            candidates = by_class[type(op)] = [
                (type(pattern).__name__, _method_for_matches(pattern))
                for pattern in patterns
                if isinstance(op, getattr(pattern, "MATCHES", Operation))
            ]
        if not candidates or (op.parent is None and is_in_place):
            continue
        rewriter.place = op
        for name, rewrite in candidates:
            rewrite(op, rewriter)
            if rewriter.has_done_action:
                rewriter.has_done_action = False
                reporter.fire(name, op.location)
                changed = True
                break
    return changed


def _rewrite_module(pattern: RewritePattern, module: ModuleOp, reporter: Reporter) -> bool:
    """The pattern fires once at each op that it removes; at the module, if it removes none."""
    places: list[LocationAttr] = []
    rewriter = QuickRewriter(InsertPoint.at_end(module.body.block))
    rewriter.operation_removal_handler.append(lambda op: places.append(op.location))
    pattern.match_and_rewrite(module, rewriter)
    if rewriter.has_done_action:
        for place in places or [module.location]:
            reporter.fire(type(pattern).__name__, place)
    return rewriter.has_done_action


def _method_for_matches(pattern: RewritePattern) -> _Rewrite:
    """What to call on an op whose class has been tested already."""
    if (
        isinstance(pattern, Pattern)
        and type(pattern).match_and_rewrite is Pattern.match_and_rewrite
    ):
        return pattern.apply
    return pattern.match_and_rewrite
