from dataclasses import dataclass

from xdsl.passes import ModulePass

from eprime.rewriting import Domain, ExpressionPattern, apply_rewrites, unrolled


class SplitZeroProduct(ExpressionPattern):
    MATCHES = (unrolled.InOp,)

    def rewrite(self, op, build):
        product = op.args[0].op
        if not isinstance(product, unrolled.ProductOp) or op.values.data != Domain.single(0):
            return None
        return build.or_([build.eq(factor, 0) for factor in product.args])


@dataclass(frozen=True)
class ZeroProductPass(ModulePass):
    """x * y = 0  →  x = 0 or y = 0. Keeps the solution set."""

    name = "zero-product"

    def apply(self, ctx, module):
        apply_rewrites(ctx, module, [SplitZeroProduct()])
