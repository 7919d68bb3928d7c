"""A rewrite of the problem class, whatever its parameters: `--add-pass count-to-exists`."""

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.problem_class import (
    ModelBuilder,
    ModelPattern,
    Operator,
    Value,
    apply_model_rewrites,
    constant_of,
    kind_of,
    model,
    operator_of,
)

AT_LEAST_ONE = {Operator.GT: 0, Operator.GE: 1, Operator.NE: 0}


class CountToExists(ModelPattern[model.ApplyOp]):
    """(sum i : D . c(i)) > 0  →  exists i : D . c(i), where c is Boolean."""

    def rewrite(self, op: model.ApplyOp, build: ModelBuilder) -> Value | None:
        if op.function.data not in AT_LEAST_ONE:
            return None
        total, bound = op.arguments
        if operator_of(total) != Operator.SUM:
            return None
        [items] = total.op.args
        if not kind_of(items).is_bool or constant_of(bound) != AT_LEAST_ONE[op.function.data]:
            return None
        return build.apply(Operator.EXISTS, items)


@dataclass(frozen=True)
class CountToExistsPass(ModulePass):
    """A count that must be positive  →  a disjunction. Keeps the solution set."""

    name = "count-to-exists"
    DIALECT = "eprime"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        apply_model_rewrites(ctx, op, [CountToExists()])
