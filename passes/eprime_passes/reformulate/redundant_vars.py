"""Removal of variables that nothing constrains."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import ClassVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, sweep_patterns
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import check_unrolled


class RemoveRedundantVar(ExpressionPattern[unrolled.VarOp]):
    """z : 4..6  →  4, for each of the given variables."""

    def __init__(self, redundant: set[Value]) -> None:
        self.redundant = redundant

    def rewrite(self, op: unrolled.VarOp, build: Builder) -> Term | None:
        return op.value.lo if op.value in self.redundant else None


@dataclass(frozen=True)
class RemoveRedundantVarsPass(ModulePass):
    """Fix each variable that no constraint or objective mentions to its least value.

    x, y : 1..9, z : 4..6, require(x < y), find(x, y, z)  →  require(x < y), find(x, y, 4)

    A variable that `branching on` mentions stays, as the modeller has asked for its values.
    An instance keeps a solution, and its optimum, but this may drop solutions.
    """

    name = "unrolled-remove-redundant-vars"
    KEEPS_SOLUTIONS: ClassVar[bool] = False

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        if redundant := _unmentioned(op):
            sweep_patterns(ctx, op, [RemoveRedundantVar(redundant)])


def _unmentioned(module: ModuleOp) -> set[Value]:
    """The variables that only `find` ops and search heuristics depend on."""
    idle_uses: Counter[Value] = Counter()
    redundant = set()
    for op in reversed(ops_of(module)):
        value = op.maybe_value
        if value is None:
            if _only_reads(op):
                idle_uses.update(op.args)
        elif value.use_count == idle_uses.get(value, 0):
            idle_uses.update(op.args)
            if type(op) is unrolled.VarOp:
                redundant.add(value)
    return redundant


def _only_reads(statement: Op) -> bool:
    if type(statement) is unrolled.SearchOp:
        return not statement.distinct.data
    return type(statement) is unrolled.FindOp or type(statement) is unrolled.HintOp
