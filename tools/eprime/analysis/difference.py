"""An `unrolled` instance whose solutions are those that one instance has and another lacks."""

from __future__ import annotations

from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import remove_dead_ops


class Difference(NamedTuple):
    module: ModuleOp
    is_whole: bool
    """Whether it has all such solutions. A constraint on auxiliary variables cannot be negated,
    since other values of them might satisfy it."""


def difference(have: ModuleOp, lack: ModuleOp) -> Difference:
    """The solutions of `have` that break a constraint of `lack`, or have another objective there.

    The two must have the same finds. A constraint that both hold folds away.
    """
    module = have.clone()
    build = Builder.over(module)
    pairs = list(zip(_reported(lack), _reported(module), strict=True))
    terms: dict[Value, Term] = {}
    conditions: list[Term] = []
    for theirs, ours in pairs:
        if isinstance(theirs.op, unrolled.VarOp) and theirs not in terms:
            terms[theirs] = _within_type(build, ours, theirs)
    is_whole = True
    op: Op
    for op in ops_of(lack):
        if isinstance(op, unrolled.ConstOp):
            terms[op.value] = op.value.lo
        elif isinstance(op, unrolled.RequireOp) and op.condition in terms:
            conditions.append(terms[op.condition])
        elif isinstance(op, unrolled.RequireOp):
            is_whole = False
        elif op.results and op.args and all(arg in terms for arg in op.args):
            terms[op.value] = build.remake(op, [terms[arg] for arg in op.args])
    conditions += [build.eq(terms[theirs], ours) for theirs, ours in pairs if theirs in terms]
    is_whole &= all(theirs in terms for theirs, _ in pairs)
    held = {op.condition for op in ops_of(module) if isinstance(op, unrolled.RequireOp)}
    build.require(build.or_([build.negate(each) for each in conditions if each not in held]))
    remove_dead_ops(module)
    return Difference(module, is_whole)


def _reported(module: ModuleOp) -> list[Value]:
    """The cells of the finds, then the levels of the objective."""
    kinds = (unrolled.FindOp, unrolled.ObjectiveOp)
    return [arg for kind in kinds for op in ops_of(module) if type(op) is kind for arg in op.args]


def _within_type(build: Builder, value: Value, like: Value) -> Term:
    """The value if it fits the type of `like`, and else the least of that type."""
    if like.is_bool:
        return build.eq(value, 1)
    return build.element(build.member(value, like.domain), 0, [like.lo, value])
