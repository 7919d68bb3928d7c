from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.rewriting import Builder, Domain, ExpressionPattern, Term, apply_rewrites, unrolled


class SplitZeroProduct(ExpressionPattern[unrolled.InOp]):
    """x * y = 0  →  x = 0 or y = 0."""

    def rewrite(self, op: unrolled.InOp, build: Builder) -> Term | None:
        product = op.operand.op
        if not isinstance(product, unrolled.ProductOp) or op.values.data != Domain.single(0):
            return None
        return build.or_([build.eq(factor, 0) for factor in product.factors])


@dataclass(frozen=True)
class ZeroProductPass(ModulePass):
    """x * y = 0  →  x = 0 or y = 0. Keeps the solution set."""

    name = "zero-product"
    DIALECT = "unrolled"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        apply_rewrites(ctx, op, [SplitZeroProduct()])
