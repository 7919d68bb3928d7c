"""Rewriting a whole `unrolled` module in one forward sweep, and removing what is unused."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.rewriter import InsertPoint

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, discard, ops_of, release, remove, take_ops
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import QuickRewriter, check_dialect


def rebuild(module: ModuleOp, changed: Iterable[Value] = (), everything: bool = False) -> None:
    """Restore the normal form: a `Sweep` with no patterns."""
    for _ in Sweep(module, changed, everything).offering(()):
        pass


class Sweep(QuickRewriter):
    """A rewriter that puts off each replacement until it comes to the users.

    It empties the module and puts each op back, simplified if its operands were replaced or
    `changed` their type. Other ops stay as they are, unless `everything` is set. Unused ops are
    removed at the end. It never lists the uses of a value, which makes it the quick way to
    replace many expressions.
    """

    def __init__(
        self, module: ModuleOp, changed: Iterable[Value] = (), everything: bool = False
    ) -> None:
        super().__init__(InsertPoint.at_end(module.body.block))
        self.module, self.everything = module, everything
        share = unrolled.UNSHARED not in module.attributes
        self.builder = Builder(module.body.block, share=share)
        self.unindexed: dict[Value, list[Op] | None] = defaultdict(list)
        if share:
            self.builder.unindexed = self.unindexed
        self.dirty = set(changed)
        self.suspects: list[Value] = []
        """Values that may have lost their last user."""
        self.dropped: list[Op] = []
        self.hints: list[tuple[Term, Domain]] = []
        self._answer: Term | None = None

    def offering(self, wanted: Container[type[Operation]] | Container[Op]) -> Iterator[Op]:
        """Do the sweep, pausing at each op that is wanted, or whose class is, for an `answer`."""
        builder, dirty, unindexed = self.builder, self.dirty, self.unindexed
        append, everything = builder.append, self.everything
        for op in take_ops(self.module):
            cls, args, value = type(op), op.args, op.maybe_value
            stale = not dirty.isdisjoint(args) or (everything and args)
            if wanted and (cls in wanted or op in wanted):
                builder.location, self._answer = op.location, None
                yield op
                if stale or self._answer is not None:
                    self.replace_by(op, self._answer)
                    continue
            elif stale:
                if value and not value.use_count:
                    self.drop(op)
                else:
                    builder.location = op.location
                    self.replace_by(op, None)
                continue
            if value is None:
                self.keep_statement(op)
                continue
            waiting = unindexed[args[-1]] if args else []
            if waiting is None or cls is unrolled.ConstOp:
                self.keep_unless_repeated(op)
            else:
                waiting.append(op)
                value.rank = builder.rank = builder.rank + 1
                append(op)
            if not value.use_count:
                self.suspects.append(value)
        self.remove_unused()

    def answer(self, replacement: Term | None) -> None:
        """What replaces the op that is on offer, if anything."""
        self._answer = replacement
        self.has_done_action = replacement is not None

    def drop(self, op: Op) -> None:
        self.suspects += op.args
        self.dropped.append(op)
        release(op)

    def replace_by(self, op: Op, result: Term | None) -> None:
        """With no result, the op is made again on its new operands."""
        builder, value = self.builder, op.maybe_value
        if value is None:
            if result is None and isinstance(op, unrolled.HintOp):
                self.hints.append((builder.operands(op)[0], op.values.data))
            elif result is None:
                builder.remake(op, builder.operands(op))
            self.drop(op)
            return
        domain = value.domain
        if result is None:
            builder.reusable = op
            result = builder.remake(op, builder.operands(op))
            builder.reusable = None
        if op.parent is None:
            self.drop(op)
        if result is not value:
            builder.replaced[value] = result
        if result is not value or value.domain != domain:
            self.dirty.add(value)

    def keep_unless_repeated(self, op: Op) -> None:
        earlier = self.builder.adopt(op)
        if earlier is op.value or not self.builder.share:
            self.builder.append(op)
        else:
            self.builder.replaced[op.value] = earlier
            self.dirty.add(op.value)
            self.drop(op)

    def keep_statement(self, op: Op) -> None:
        builder = self.builder
        if type(op) is unrolled.RequireOp:
            if op.condition in builder.required:
                release(op)
                return
            builder.required.add(op.condition)
            if not builder.share:
                builder.forget()
        elif type(op) is unrolled.HintOp:
            self.hints.append((op.operand, op.values.data))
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
            hints.append((op.operand, op.data))
            remove(op)
    inserter = Inserter(module.body.block)
    for value, data in reversed(hints):
        if value.op.parent is not None:
            inserter.location = value.op.location
            inserter.emit(unrolled.HintOp, (value,), data)


def check_unrolled(module: ModuleOp, pass_name: str) -> None:
    check_dialect(module, "unrolled", pass_name)
