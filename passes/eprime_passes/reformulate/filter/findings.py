"""Rewrites a module with the narrower domains that filtering has found for its values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import CompileContext, current_reporter
from eprime_passes.normalise.simplify import simplify
from eprime_passes.rewriting.builder import NO_ORIGIN, Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, sweep_patterns
from eprime_passes.rewriting.interner import Term


@dataclass
class FixValue(ExpressionPattern[unrolled.VarOp | unrolled.ExpressionOp]):
    """e, which is 3 in every solution  →  3, require(e = 3)."""

    constants: dict[Value, int]
    statements: dict[Value, unrolled.RequireOp]

    def rewrite(self, op: unrolled.VarOp | unrolled.ExpressionOp, build: Builder) -> Term | None:
        constant = self.constants.get(op.value)
        if constant is not None and type(op) is not unrolled.VarOp:
            term, origin = build.remake(op, build.operands(op)), NO_ORIGIN
            if statement := self.statements.get(op.value):
                build.location, origin = statement.location, statement.origin.data
            if not op.value.is_bool:
                build.require(build.eq(term, constant), origin)
            else:
                build.require(term if constant else build.negate(term), origin)
        return constant


def apply_failure(module: ModuleOp, delete: bool) -> None:
    """The instance has no solution."""
    Builder(module.body.block).require(False)
    simplify(module, delete)


def apply_domains(
    module: ModuleOp, domains: Mapping[Value, Domain], extend: bool, delete: bool
) -> None:
    """Every solution must keep each of these values within its domain, a subset of its type.

    A variable takes the domain as its type. An expression with one value left is replaced by that
    value and required to have it: the constraints that it leaves may be what implied this.
    """
    ops = ops_of(module)
    statements, constants = _stated(ops)
    marked = _marked(ops)
    builder = Builder(module.body.block)
    retyped = []
    for value, domain in domains.items():
        builder.location = value.op.location
        is_fixed = domain.lo == domain.hi
        if type(value.op) is not unrolled.VarOp:
            if is_fixed and value not in statements and value not in marked:
                constants[value] = domain.lo
            elif extend and not is_fixed:
                builder.hint(value, domain)
        elif is_fixed and delete:
            constants[value] = domain.lo
        elif value.is_bool:
            builder.require(builder.eq(value, domain.lo))
        else:
            value.retype(builder.type_of(domain))
            retyped.append(value)

    if constants or retyped or builder.required:
        ctx, fixed = CompileContext(current_reporter()), {value.op for value in constants}
        sweep_patterns(ctx, module, [FixValue(constants, statements)], fixed, retyped)
    simplify(module, delete)


def _marked(ops: Sequence[Op]) -> set[Value]:
    """What lies under a `make_table`, and would escape tabulation if it were required apart."""
    pending = [op.operand for op in ops if type(op) is unrolled.MakeTableOp]
    marked = set()
    for value in pending:
        if value not in marked:
            marked.add(value)
            pending += value.op.args
    return marked


def _stated(ops: Sequence[Op]) -> tuple[dict[Value, unrolled.RequireOp], dict[Value, int]]:
    """The expressions that are required to be true or false, each with its statement.

    Also the truth of those that have other uses. The rest can stay just as they are.
    """
    statements = {}
    shared = {}
    for op in ops:
        if type(op) is unrolled.RequireOp:
            value, truth = op.condition, 1
            is_shared = value.has_more_than_one_use()
            if type(value.op) is unrolled.NotOp:
                statements[value] = op
                value, truth = value.op.operand, 0
                is_shared = is_shared or value.has_more_than_one_use()
            if value.op.args:
                statements[value] = op
                if is_shared:
                    shared[value] = truth
    return statements, shared
