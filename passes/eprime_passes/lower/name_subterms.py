"""The flat SMT encoding: a variable for each subexpression."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.attributes import Origin
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import Inserter, ops_of, remove, users_of
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.rewriting.sweep import check_unrolled


class NameSubterm(Pattern[unrolled.ExpressionOp]):
    """e  →  a new variable v, with require(v = e). Literals and top-level constraints stay."""

    def __init__(self) -> None:
        self._named: set[Op] = set()

    def apply(self, op: unrolled.ExpressionOp, rewriter: PatternRewriter) -> None:
        value = op.value
        if not op.args or isinstance(op, (unrolled.NotOp, unrolled.InOp)) or op in self._named:
            return
        if all(type(user) is unrolled.RequireOp for user in users_of(value)):
            return
        self._named.add(op)
        # A builder would simplify, which could take the result out of the logic.
        out = Inserter.through(rewriter, op)
        out.anchor = op.next_op
        variable = out.emit(unrolled.VarOp, (), ("",), value.domain).value
        rewriter.replace_all_uses_with(value, variable)
        definition: Op
        if value.is_bool:
            definition = out.emit(unrolled.IffOp, (variable, value), (), BOOL)
        else:
            definition = out.emit(unrolled.CompareOp, (variable, value), ((1, -1), EQ, 0), BOOL)
        out.emit(unrolled.RequireOp, (definition.value,), (Origin(),))


@dataclass(frozen=True)
class NameSubtermsPass(ModulePass):
    """Give each nested expression a variable, which a top-level constraint defines.

    require(x*y < z or b)  →  require(p = x*y), require(c iff p < z), require(c or b)

    Negations and tests against constants stay, as literals. Keeps the solution set.
    """

    name = "unrolled-name-subterms"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        for hint in ops_of(op):
            if type(hint) is unrolled.HintOp:
                remove(hint)
        apply_patterns(ctx, op, [NameSubterm()])
