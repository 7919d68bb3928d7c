"""Half-reified inequalities in place of reified ones: `--add-pass split-reified`."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.flat import ConstraintPattern, FlatBuilder, apply_flat_rewrites, flat


class SplitReified(ConstraintPattern[flat.LinearOp]):
    """b <-> s <= k  →  b -> s <= k, not b -> -s <= -k - 1."""

    def rewrite(self, op: flat.LinearOp, build: FlatBuilder) -> bool:
        if op.control is None or op.mode.data != flat.IFF or op.relation.data != "le":
            return False
        coeffs, bound = op.coeffs.data, op.bound.data
        negated = [-coeff for coeff in coeffs]
        halves = ((op.control, coeffs, bound), (build.negate(op.control), negated, -bound - 1))
        for literal, weights, most in halves:
            build.post(
                flat.LinearOp,
                op.terms,
                coeffs=weights,
                relation="le",
                bound=most,
                implied_by=literal,
            )
        return True


@dataclass(frozen=True)
class SplitReifiedPass(ModulePass):
    """b <-> C  →  b -> C, not b -> not C, for inequalities. Keeps the solution set."""

    name = "split-reified"
    DIALECT = "flat"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        apply_flat_rewrites(ctx, op, [SplitReified()])
