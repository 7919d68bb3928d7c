"""Rewriting a whole `unrolled` module in one forward sweep, and removing what is unused."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, discard, ops_of, release, remove, take_ops
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import check_dialect

Rule: TypeAlias = Callable[[Builder, Any, list[Term]], Term | None]
"""Given an op and its operands as rewritten so far, what replaces it; `None` to leave it.

For a statement, any other answer than `None` drops it. The op still has its old operands and
its old users.
"""


def rebuild(
    module: ModuleOp,
    rules: Mapping[Any, Rule] | None = None,
    changed: Iterable[Value] = (),
    everything: bool = False,
) -> list[Value]:
    """Apply the rules, and simplify each op whose operands were replaced or `changed` their type.

    A rule is for a class of op, or for one op. Other ops stay as they are, unless `everything` is
    set. Rules do not see the ops that they make. Unused ops are removed at the end. Returns the
    top-level constraints that are new.
    """
    sweep = _Sweep(module, changed)
    builder, dirty, unindexed = sweep.builder, sweep.dirty, sweep.unindexed
    append, rule_for = builder.append, (rules or {}).get
    for op in take_ops(module):
        cls, args = type(op), op.args
        stale = not dirty.isdisjoint(args) or (everything and args)
        rule = rules and (rule_for(cls) or rule_for(op))
        if (stale or rule) and sweep.rewrite(op, rule or None, stale):
            continue
        value = op.maybe_value
        if value is None:
            sweep.keep_statement(op)
            continue
        waiting = unindexed[args[-1]] if args else []
        if waiting is None or cls is unrolled.ConstOp:
            sweep.keep_unless_repeated(op)
        else:
            waiting.append(op)
            value.rank = builder.rank = builder.rank + 1
            append(op)
        if not value.use_count:
            sweep.suspects.append(value)
    sweep.remove_unused()
    return builder.posted


class _Sweep:
    def __init__(self, module: ModuleOp, changed: Iterable[Value]) -> None:
        share = unrolled.UNSHARED not in module.attributes
        self.builder = Builder(module.body.block, share=share)
        self.unindexed: dict[Value, list[Op] | None] = defaultdict(list)
        if share:
            self.builder.unindexed = self.unindexed
        self.replaced: dict[Value, Term] = {}
        self.dirty = set(changed)
        self.suspects: list[Value] = []
        """Values that may have lost their last user."""
        self.dropped: list[Op] = []
        self.hints: list[tuple[Term, Any]] = []

    def drop(self, op: Op) -> None:
        self.suspects += op.args
        self.dropped.append(op)
        release(op)

    def rewrite(self, op: Op, rule: Rule | None, stale: object) -> bool:
        """Replace the op by what the rule says or, if it is stale, by its simplification."""
        if rule is None and op.maybe_value and not op.value.use_count:
            self.drop(op)
            return True
        builder, replaced = self.builder, self.replaced
        args: list[Term] = list(map(replaced.get, op.args, op.args))
        builder.location = op.location
        result = rule(builder, op, args) if rule else None
        if result is None and not stale:
            return False
        if not op.maybe_value:
            if result is None and isinstance(op, unrolled.HintOp):
                self.hints.append((args[0], op.values.data))
            elif result is None:
                builder.remake(op, args)
            self.drop(op)
            return True
        value = op.value
        domain = value.domain
        if result is None:
            builder.reusable = op
            result = builder.remake(op, args)
            builder.reusable = None
        if op.parent is None:
            self.drop(op)
        if result is not value:
            replaced[value] = result
        if result is not value or value.domain != domain:
            self.dirty.add(value)
        return True

    def keep_unless_repeated(self, op: Op) -> None:
        twin = self.builder.adopt(op)
        if twin is op.value or not self.builder.share:
            self.builder.append(op)
        else:
            self.replaced[op.value] = twin
            self.dirty.add(op.value)
            self.drop(op)

    def keep_statement(self, op: Any) -> None:
        builder = self.builder
        if type(op) is unrolled.RequireOp:
            if op.args[0] in builder.required:
                release(op)
                return
            builder.required.add(op.args[0])
            if not builder.share:
                builder.forget()
        elif type(op) is unrolled.HintOp:
            self.hints.append((op.args[0], op.values.data))
            self.drop(op)
            return
        builder.append(op)

    def remove_unused(self) -> None:
        suspects = self.suspects + [op.value for op in self.builder.made]
        while suspects:
            value = suspects.pop()
            if not value.use_count and value.op.parent is not None:
                suspects += value.op.args
                self.dropped.append(value.op)
                remove(value.op)
        for term, values in self.hints:
            if isinstance(term, Value) and term.op.parent is not None:
                self.builder.location = term.op.location
                self.builder.hint(term, values)
        discard(self.dropped)


def remove_dead_ops(module: ModuleOp) -> None:
    """Remove values that no statement needs. A hint needs nothing."""
    hints = []
    for op in reversed(ops_of(module)):
        if op.maybe_value:
            if not op.value.use_count:
                remove(op)
                discard((op,))
        elif type(op) is unrolled.HintOp:
            hints.append((op.args[0], op.data))
            remove(op)
    inserter = Inserter(module.body.block)
    for value, data in reversed(hints):
        if value.op.parent is not None:
            inserter.location = value.op.location
            inserter.emit(unrolled.HintOp, (value,), data)


def check_unrolled(module: ModuleOp, pass_name: str) -> None:
    check_dialect(module, "unrolled", pass_name)
