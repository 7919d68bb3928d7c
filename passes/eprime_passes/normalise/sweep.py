"""Rewriting a whole `unrolled` module in one forward sweep, and removing what is unused."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.base import Op
from eprime_dialects.blocks import Inserter, ops_of, release, remove, take_ops
from eprime_dialects.errors import ModelError
from eprime_dialects.scalars import Value
from eprime_passes.normalise.builder import Builder
from eprime_passes.normalise.interner import Term

Rule: TypeAlias = Callable[[Builder, Any, list[Term]], Term | None]
"""Given an op and its operands as rewritten so far, what replaces it; `None` to leave it.

For a statement, any other answer than `None` drops it. The op still has its old operands and
its old users.
"""


def rebuild(
    module: ModuleOp,
    rules: Mapping[type[Op], Rule] | None = None,
    changed: Iterable[Value] = (),
    everything: bool = False,
) -> None:
    """Apply the rules, and simplify each op whose operands were replaced or `changed` their type.

    Other ops stay as they are, unless `everything` is set. Rules do not see the ops that they
    make. Unused ops are removed at the end.
    """
    share = unrolled.UNSHARED not in module.attributes
    builder = Builder(module.body.block, share=share)
    rules = rules or {}
    replaced: dict[Value, Term] = {}
    dirty = set(changed)
    for op in take_ops(module):
        cls = type(op)
        stale = not dirty.isdisjoint(op.args) or (everything and op.args)
        if stale or cls in rules:
            args = [replaced.get(arg, arg) for arg in op.args]
            builder.location = op.location
            result = rules[cls](builder, op, args) if cls in rules else None
            if result is not None or stale:
                _replace(builder, op, args, result, replaced, dirty)
                continue
        if cls is unrolled.RequireOp:
            _keep_constraint(builder, op)
        elif not op.results or (twin := builder.adopt(op)) is op.value or not share:
            builder.append(op)
        else:
            replaced[op.value] = twin
            dirty.add(op.value)
            release(op)
    remove_dead_ops(module)


def _replace(
    builder: Builder,
    op: Op,
    args: list[Term],
    result: Term | None,
    replaced: dict[Value, Term],
    dirty: set[Value],
) -> None:
    if not op.results:
        if result is None:
            builder.remake(op, args)
        release(op)
        return
    value = op.value
    domain = value.domain
    reused = False
    if result is None:
        builder.reusable = op
        result = builder.remake(op, args)
        reused = builder.reusable is None
        builder.reusable = None
    if not reused:
        release(op)
    if result is not value:
        replaced[value] = result
    if result is not value or value.domain != domain:
        dirty.add(value)


def _keep_constraint(builder: Builder, op: unrolled.RequireOp) -> None:
    constraint = op.args[0]
    if constraint in builder.required:
        release(op)
        return
    builder.required.add(constraint)
    builder.append(op)
    if not builder.share:
        builder.forget()


def remove_dead_ops(module: ModuleOp) -> None:
    """Remove values that no statement needs. A hint needs nothing."""
    hints = []
    for op in reversed(ops_of(module)):
        if op.results:
            if op.value.first_use is None:
                remove(op)
        elif type(op) is unrolled.HintOp:
            hints.append((op.args[0], op.data))
            remove(op)
    inserter = Inserter(module.body.block)
    for value, data in reversed(hints):
        if value.op.parent is not None:
            inserter.location = value.op.location
            inserter.emit(unrolled.HintOp, (value,), data)


def check_unrolled(module: ModuleOp, pass_name: str) -> None:
    """Refuse a module of another dialect, going by its first op."""
    first = module.body.block.first_op
    if first is not None and first.dialect_name() != "unrolled":
        raise ModelError(f"{pass_name} works on the unrolled dialect, not on {first.name}")
