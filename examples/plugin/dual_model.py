"""Dual variables for permutations, with channelling: `--add-pass dual-model`."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.reformulation import (
    Builder,
    Domain,
    ExpressionPattern,
    Term,
    apply_rewrites,
    is_top_level,
    unrolled,
)


class AddDual(ExpressionPattern[unrolled.AllDiffOp]):
    """alldiff(X), a permutation  →  alldiff(X), inverse(X, D): D[v] is the position of v in X."""

    def __init__(self) -> None:
        self.permutations = 0

    def rewrite(self, op: unrolled.AllDiffOp, build: Builder) -> Term | None:
        values = Domain().union(*[item.domain for item in op.items])
        # Under a connective the items need not differ, and then no inverse exists.
        if values.size != len(op.items) or not is_top_level(op):
            return None
        self.permutations += 1
        positions = Domain.interval(1, len(op.items))
        duals = [
            build.variable(positions, f"dual{self.permutations}[{value}]")
            for value in values.values()
        ]
        build.require(build.inverse(op.items, positions, duals, values))
        return op.value


@dataclass(frozen=True)
class DualModelPass(ModulePass):
    """Give each permutation its inverse as further variables. Keeps the solution set."""

    name = "dual-model"
    DIALECT = "unrolled"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        apply_rewrites(ctx, op, [AddDual()])
