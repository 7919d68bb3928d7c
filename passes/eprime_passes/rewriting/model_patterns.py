"""Rules for the `eprime` dialect, and the builder that they make expressions with."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

from typing_extensions import TypeVar
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation, Region
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.rewriter import InsertPoint
from xdsl.transforms.dead_code_elimination import dce

from eprime_dialects import eprime
from eprime_dialects.eprime import kind_of
from eprime_dialects.semantics.eprime_types import BOOLEAN, Kind, Operator, result_kind, type_of
from eprime_dialects.semantics.matrix import Constant
from eprime_dialects.support.base import Op, Value
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, check_dialect

OpT = TypeVar("OpT", bound=Op, default=Op)


def constant_of(value: Value) -> Constant | None:
    """The literal that a value is written as, or None. A parameter is not one, bound or not."""
    return value.op.literal.data if isinstance(value.op, eprime.ConstantOp) else None


class ModelBuilder:
    """Makes expressions in front of an op, with its location. It simplifies nothing."""

    def __init__(self, op: Operation, rewriter: PatternRewriter) -> None:
        self._rewriter, self._location = rewriter, op.location
        self._point = InsertPoint.before(op)

    def _insert(self, op: Op) -> Value:
        op.location = self._location
        op.verify()
        self._rewriter.insert(op, self._point)
        return op.value

    def _make(self, cls: type[Op], kind: Kind, args: Sequence[Value], *data: object) -> Value:
        return self._insert(cls.make(args, *data, type=type_of(kind)))

    def _values(self, terms: Sequence[Value | int]) -> list[Value]:
        return [term if isinstance(term, Value) else self.constant(term) for term in terms]

    def constant(self, literal: int) -> Value:
        return self._make(eprime.ConstantOp, Kind(isinstance(literal, bool)), (), literal)

    def apply(self, operator: Operator, *arguments: Value | int) -> Value:
        values = self._values(arguments)
        kind = result_kind(operator, [kind_of(value) for value in values])
        return self._make(eprime.ApplyOp, kind, values, operator)

    def call(self, constraint: str, *arguments: Value | int) -> Value:
        """A global constraint, by its name in models."""
        return self._make(eprime.CallOp, BOOLEAN, self._values(arguments), constraint)

    def index(self, matrix: Value, *indices: Value | int) -> Value:
        """One element of a matrix."""
        kind = Kind(kind_of(matrix).is_bool)
        return self._make(eprime.IndexOp, kind, [matrix, *self._values(indices)], ())

    def matrix(self, items: Sequence[Value | int]) -> Value:
        values = self._values(items)
        kinds = [kind_of(value) for value in values]
        kind = Kind(all(each.is_bool for each in kinds), kinds[0].rank + 1 if kinds else 1)
        return self._make(eprime.MatrixOp, kind, values, False)

    def comprehension(self, label: str, domain: Value, element: Callable[[Value], Value]) -> Value:
        """`[element(label) | label : domain]`. While `element` runs, ops go into the loop."""
        outer, body = self._point, Block()
        self._point = InsertPoint.at_end(body)
        try:
            ranging = kind_of(domain)._replace(is_domain=False)
            item = element(self._make(eprime.GeneratorOp, ranging, [domain], label))
            body.add_op(eprime.YieldOp.make([item], location=self._location))
        finally:
            self._point = outer
        kind = kind_of(item)._replace(rank=kind_of(item).rank + 1)
        loop = eprime.ComprehensionOp.create(regions=[Region(body)], result_types=[type_of(kind)])
        return self._insert(loop)


class ModelPattern(Pattern[OpT]):
    """A pattern that replaces an expression of the `eprime` dialect by another."""

    MATCHES: ClassVar[tuple[type[Operation], ...]] = (eprime.ExpressionOp,)

    @abstractmethod
    def rewrite(self, op: OpT, build: ModelBuilder) -> Value | None:
        """What replaces the op's result, or None to leave it."""

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        replacement = self.rewrite(op, ModelBuilder(op, rewriter))
        if replacement is not None and replacement is not op.value:
            rewriter.replace(op, (), (replacement,))


def apply_model_rewrites(
    ctx: Context, module: ModuleOp, patterns: Sequence[RewritePattern]
) -> bool:
    """Offer each op to the patterns once, inner ones first, and drop what is then unused."""
    check_dialect(module, "eprime", "this pass")
    changed = apply_patterns(ctx, module, patterns, list(module.body.walk(region_first=True)))
    if changed:
        dce(module)
    return changed
