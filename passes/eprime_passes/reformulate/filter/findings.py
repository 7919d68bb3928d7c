"""Rewrites a module with the narrower domains that filtering has found for its values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_passes.normalise.simplify import simplify
from eprime_passes.rewriting.builder import NO_ORIGIN, Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import rebuild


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

    def replace(builder: Builder, op: Op, args: list[Term]) -> Term:
        constant = constants[op.value]
        if type(op) is not unrolled.VarOp:
            term, origin = builder.remake(op, args), NO_ORIGIN
            if statement := statements.get(op.value):
                builder.location, origin = statement.location, statement.origin.data
            if not op.value.is_bool:
                builder.require(builder.eq(term, constant), origin)
            else:
                builder.require(term if constant else builder.negate(term), origin)
        return constant

    if constants or retyped or builder.required:
        rebuild(module, {value.op: replace for value in constants}, retyped)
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
