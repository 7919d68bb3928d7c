"""The flat SMT encoding: a variable for each subexpression."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.attributes import Origin
from eprime_dialects.blocks import Inserter, ops_of, users_of
from eprime_dialects.domain import BOOL
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.sweep import check_unrolled


def _needs_name(op: Any) -> bool:
    """All but variables, constants, literals and top-level constraints do."""
    if not op.args or type(op) in (unrolled.NotOp, unrolled.InOp):
        return False
    return any(type(user) is not unrolled.RequireOp for user in users_of(op.value))


def _variable_for(out: Inserter, value: Value) -> Value:
    variable = out.emit(unrolled.VarOp, (), ("",), value.domain).value
    definition: Any
    if value.is_bool:
        definition = out.emit(unrolled.IffOp, (variable, value), (), BOOL)
    else:
        definition = out.emit(unrolled.CompareOp, (variable, value), ((1, -1), "eq", 0), BOOL)
    out.emit(unrolled.RequireOp, (definition.value,), (Origin(),))
    return variable


@dataclass(frozen=True)
class NameSubtermsPass(ModulePass):
    """Give each nested expression a variable, which a top-level constraint defines.

    require(x*y < z or b)  →  require(p = x*y), require(c iff p < z), require(c or b)

    Negations and tests against constants stay, as literals. Keeps the solution set.
    """

    name = "unrolled-name-subterms"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        ops = ops_of(op)
        op.body.detach_block(op.body.block)
        op.body.add_block(block := Block())
        out = Inserter(block)
        copies: dict[Value, Value] = {}
        # Ops are copied as they are: simplifying them could take them out of the logic.
        for old in ops:
            if type(old) is unrolled.HintOp:
                continue
            out.location = old.location
            args = [copies[arg] for arg in old.args]
            domain = old.value.domain if old.results else None
            new = out.emit_with(type(old), args, old.properties.copy(), domain)
            if old.results:
                copies[old.value] = _variable_for(out, new.value) if _needs_name(old) else new.value
