"""Quick access to ops, and quick changes to a block, through xDSL's private fields.

xDSL's own methods cost three times as much, for checks that cannot fail here. This is the only
file that touches those fields, and the reason why xDSL's minor version is pinned. Passes use it
through `blocks`.
"""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation, SSAValue, SSAValues, Use
from xdsl.irdl import IRDLOperation

if TYPE_CHECKING:
    from xdsl.pattern_rewriter import PatternRewriter

_new = object.__new__


class Concrete(ABCMeta):
    """For classes with no virtual subclasses: `isinstance` skips the slow search for them."""

    __instancecheck__ = type.__instancecheck__


class Values(SSAValues[Any]):
    """Operands or results, without the Python-level indexing of xDSL's own tuple."""

    __slots__ = ()
    __getitem__ = tuple.__getitem__  # type: ignore[assignment]


class _SlimUse:
    """xDSL's `Use` in half the memory. A subclass would have its dictionary too."""

    __slots__ = ("_index", "_next_use", "_operation", "_prev_use")
    operation = property(attrgetter("_operation"))
    index = property(attrgetter("_index"))


class QuickOp(IRDLOperation, metaclass=Concrete):
    """An xDSL op whose operands are quick to read."""

    if not TYPE_CHECKING:
        args = property(attrgetter("_operands"))

    def verify(self, verify_nested_ops: bool = True) -> None:
        # IRDL slices the operands, and a slice of `Values` is a plain tuple that it cannot read.
        quick = self._operands
        self._operands = SSAValues(quick)
        try:
            super().verify(verify_nested_ops)
        finally:
            self._operands = quick


def use_operands(op: Operation, operands: Sequence[SSAValue]) -> None:
    """Give its operands to an op that has none yet."""
    op._operands = Values(operands)
    uses: list[Use] = []
    for index, operand in enumerate(operands):
        use: Any = _SlimUse()
        use._operation = op
        use._index = index
        use._prev_use = None
        use._next_use = first = operand.first_use
        if first is not None:
            first._prev_use = use
        operand.first_use = use
        uses.append(use)
    op._operand_uses = tuple(uses)


def ops_of(module: ModuleOp) -> list[Any]:
    """The ops of a module, in a list that later changes to the module leave alone."""
    ops = []
    op = module.body.block.first_op
    while op is not None:
        ops.append(op)
        op = op._next_op
    return ops


def take_ops(module: ModuleOp) -> list[Any]:
    """Empty a module. Each op returned keeps its operands: `append` it again or `release` it."""
    block = module.body.block
    ops = []
    op = block.first_op
    while op is not None:
        ops.append(op)
        op.parent = None
        op = op._next_op
    block._first_op = block._last_op = None
    return ops


def users_of(value: SSAValue) -> list[Any]:
    """The op behind each use of a value, in no particular order."""
    users = []
    use = value.first_use
    while use is not None:
        users.append(use._operation)
        use = use._next_use
    return users


def release(op: Operation) -> None:
    """Stop an op that is in no block from using its operands."""
    operands = op._operands
    for use in op._operand_uses:
        before, after = use._prev_use, use._next_use
        if before is None:
            operands[use._index].first_use = after
        else:
            before._next_use = after
        if after is not None:
            after._prev_use = before
    op._operand_uses = ()
    op.parent = op._prev_op = op._next_op = None


def remove(op: Operation) -> None:
    """Take an op whose result is unused out of its block."""
    block, before, after = op.parent, op._prev_op, op._next_op
    assert block is not None
    if before is None:
        block._first_op = after
    else:
        before._next_op = after
    if after is None:
        block._last_op = before
    else:
        after._prev_op = before
    release(op)


def dismantle(ops: Iterable[Any]) -> None:
    """Break the reference cycles among all ops of a discarded block, so that each is freed with
    its last user. An op keeps only its operands and fields, and a value its op."""
    for op in ops:
        for use in op._operand_uses:
            use._prev_use = use._next_use = None
        op._operand_uses = ()
        op.parent = op._prev_op = op._next_op = None
        if op._results:
            op.value.first_use = None
            op._results = ()
            del op.value


class Cursor:
    """A place for ops: the end of a block, or in front of `anchor`."""

    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        self.block = block
        self.anchor = anchor
        self.rewriter: PatternRewriter | None = None
        """If set, each insertion counts as its action, and its listeners hear of it."""

    def append(self, op: Operation) -> None:
        """Put an op that is in no block at the insertion point."""
        block, anchor = self.block, self.anchor
        op.parent = block
        op._next_op = anchor
        if anchor is None:
            op._prev_op = before = block._last_op
            block._last_op = op
        else:
            op._prev_op = before = anchor._prev_op
            anchor._prev_op = op
        if before is None:
            block._first_op = op
        else:
            before._next_op = op
        if self.rewriter is not None:
            self.rewriter.has_done_action = True
            self.rewriter.handle_operation_insertion(op)
