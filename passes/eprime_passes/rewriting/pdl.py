"""Rules written in PDL, MLIR's pattern language, and run by xDSL's interpreter for it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from xdsl.context import Context
from xdsl.dialects import pdl
from xdsl.dialects.builtin import ModuleOp
from xdsl.interpreters.pdl import PDLRewritePattern
from xdsl.ir import Operation
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter
from xdsl.utils.exceptions import InterpretationError, VerifyException

from eprime_dialects import flat, unrolled
from eprime_dialects.semantics.operators import operator_of
from eprime_dialects.semantics.scalars import BOOL_TYPE, IntType
from eprime_dialects.support.base import Op, Value, check
from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.expression_patterns import apply_rewrites
from eprime_passes.rewriting.flat_patterns import apply_flat_rewrites
from eprime_passes.rewriting.model_patterns import apply_model_rewrites
from eprime_passes.rewriting.patterns import Pattern

_DRIVERS = {"eprime": apply_model_rewrites, "unrolled": apply_rewrites, "flat": apply_flat_rewrites}
_INTERPRETED = (
    *(pdl.PatternOp, pdl.RewriteOp, pdl.OperationOp, pdl.OperandOp, pdl.ResultOp),
    *(pdl.TypeOp, pdl.AttributeOp, pdl.ReplaceOp, pdl.EraseOp),
)


class PdlPattern(Pattern):
    """What a `pdl.pattern` matches  →  what its `pdl.rewrite` makes.

    A new op gets the location of the matched one. If the pattern gives it no type, it gets the
    type that follows from its operands.
    """

    def __init__(self, rewrite: pdl.RewriteOp, dialects: Context) -> None:
        self._interpreted = PDLRewritePattern(rewrite, dialects)
        self._location = rewrite.location

    def apply(self, op: Operation, rewriter: PatternRewriter) -> None:
        def complete(new: Operation) -> None:
            new.location = op.location
            try:
                _add_result(new)
                new.verify()
            except VerifyException as error:
                cause = str(error).strip().splitlines()[-1]
                raise ModelError(
                    f"this rewrite makes an invalid {new.name}: {cause}", self._location
                ) from None

        rewriter.operation_insertion_handler.append(complete)
        try:
            self._interpreted.match_and_rewrite(op, rewriter)
        except (InterpretationError, AssertionError, IndexError, ValueError) as error:
            cause = str(error) or "a type or an attribute has no value"
            raise ModelError(f"this rewrite cannot be run: {cause}", self._location) from None
        finally:
            rewriter.operation_insertion_handler.remove(complete)


def _add_result(op: Operation) -> None:
    if op.results or not isinstance(op, Op):
        return
    if isinstance(op, unrolled.BoolOp | flat.InOp | flat.NotOp):
        op.results = (Value(BOOL_TYPE, op),)  # type: ignore[assignment]
    elif isinstance(op, unrolled.IntOp):
        missing = [name for name, _ in op.fields() if name not in op.properties]
        check(not missing, f"it needs {', '.join(missing)}")
        Op.verify_(op)
        if operator := operator_of(op):
            domain = operator.domain([arg.domain for arg in op.args])
            op.results = (Value(IntType.new(domain), op),)  # type: ignore[assignment]


def pdl_pass(pass_name: str, patterns: ModuleOp, dialects: Context) -> type[ModulePass]:
    """A pass that applies the patterns of a verified module, each under its own name."""
    rules: list[tuple[type[PdlPattern], pdl.RewriteOp]] = []
    for op in patterns.body.walk():
        if not isinstance(op, _INTERPRETED):
            names = ", ".join(cls.name for cls in _INTERPRETED)
            raise ModelError(f"{op.name} cannot be used here", op.location, f"use only {names}")
        if isinstance(op, pdl.OperationOp) and op.opName is not None:
            _check_names(op, op.opName.data, dialects)
        if isinstance(op, pdl.RewriteOp) and isinstance(pattern := op.parent_op(), pdl.PatternOp):
            name = pattern.sym_name.data if pattern.sym_name else pass_name
            root = dialects.get_op(_root_name(op))
            rules.append((type(name, (PdlPattern,), {"MATCHES": (root,)}), op))
    rules.sort(key=lambda rule: -rule[1].parent_op().benefit.value.data)  # type: ignore[union-attr]
    levels = {rule.MATCHES[0].dialect_name() for rule, _ in rules}
    if len(levels) != 1 or not levels <= set(_DRIVERS):
        raise ModelError(
            "a file of PDL needs patterns that all match ops of one dialect",
            rules[-1][1].location if rules else patterns.location,
            f"the dialect is one of {', '.join(_DRIVERS)}",
        )

    @dataclass(frozen=True)
    class PdlPass(ModulePass):
        name = pass_name
        DIALECT: ClassVar[str] = levels.pop()

        def apply(self, ctx: Context, op: ModuleOp) -> None:
            _DRIVERS[self.DIALECT](ctx, op, [rule(rewrite, dialects) for rule, rewrite in rules])

    PdlPass.__doc__ = f"The PDL patterns {', '.join(rule.__name__ for rule, _ in rules)}."
    return PdlPass


def _root_name(rewrite: pdl.RewriteOp) -> str:
    root = rewrite.root.owner if rewrite.root else None
    if not isinstance(root, pdl.OperationOp) or root.opName is None or rewrite.body is None:
        raise ModelError("a rewrite needs a body, and a root with an op's name", rewrite.location)
    return root.opName.data


def _check_names(op: pdl.OperationOp, name: str, dialects: Context) -> None:
    """A misspelt op or field would silently match nothing."""
    cls = dialects.get_optional_op(name)
    if cls is None:
        raise ModelError(f"there is no op named {name}", op.location)
    if issubclass(cls, Op):
        fields = [field for field, _ in cls.fields()]
        for given in op.attributeValueNames:
            if given.data not in fields:
                hint = f"its fields are: {', '.join(fields) or 'none'}"
                raise ModelError(f"{name} has no field {given.data}", op.location, hint)
