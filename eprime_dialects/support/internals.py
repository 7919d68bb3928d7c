"""Quick access to ops, and quick changes to a block, through xDSL's private fields.

xDSL's own methods cost several times as much, for checks that cannot fail here. This is the only
file that touches those fields, and the reason why xDSL's minor version is pinned. Passes use it
through `blocks`.

xDSL keeps a list of uses for each value, with an object for every operand. Most passes only need
their number. So a new op counts its uses and joins its block's `unlisted` ops, and the lists are
brought up to date when somebody reads one.
"""

from __future__ import annotations

from abc import ABCMeta
from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Self, TypeVar, cast

from xdsl.dialects.builtin import LocationAttr, ModuleOp, UnknownLoc
from xdsl.ir import Attribute, Block, Operation, OpResult, SSAValues, Use
from xdsl.irdl import IRDLOperation

if TYPE_CHECKING:
    from xdsl.pattern_rewriter import PatternRewriter

OpT = TypeVar("OpT", bound="QuickOp")
_new = object.__new__
_NEARBY = 4
"""How many ops after a value are searched for its users, before all uses are listed."""


class _QuickTests(ABCMeta):
    """No op or value has virtual subclasses, so `isinstance` can skip the search for them."""

    __instancecheck__ = type.__instancecheck__


class _SlimUse:
    """xDSL's `Use` in half the memory. A subclass would have its dictionary too."""

    __slots__ = ("_index", "_next_use", "_operation", "_prev_use")
    operation = property(attrgetter("_operation"))
    index = property(attrgetter("_index"))


class QuickResult(OpResult, metaclass=_QuickTests):
    """An xDSL result that counts its uses, and lists them on demand."""

    use_count: int = 0
    _first_listed: Use | None = None
    _unlisted: list[QuickOp] | None = None
    """Holds every user that is not in the list yet."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    if not TYPE_CHECKING:

        @property
        def first_use(self):
            if self._unlisted and self.use_count:
                _list_all(self._unlisted)
            return self._first_listed

    def add_use(self, use: Use) -> None:
        self.use_count += 1
        use._prev_use = None
        use._next_use = first = self._first_listed
        if first is not None:
            first._prev_use = use
        self._first_listed = use

    def remove_use(self, use: Use) -> None:
        self.use_count -= 1
        before, after = use._prev_use, use._next_use
        if before is None:
            self._first_listed = after
        else:
            before._next_use = after
        if after is not None:
            after._prev_use = before

    def has_one_use(self) -> bool:
        return self.use_count == 1

    def has_more_than_one_use(self) -> bool:
        return self.use_count > 1


def _list_uses(op: QuickOp) -> tuple[Use, ...]:
    """The uses that an op makes of its operands, which it enters in their lists if need be."""
    if op._uses is None:
        uses = []
        for index, operand in enumerate(op.args):
            use: Any = _SlimUse()
            use._operation = op
            use._index = index
            use._prev_use = None
            use._next_use = first = operand._first_listed
            if first is not None:
                first._prev_use = use
            operand._first_listed = use
            uses.append(use)
        op._uses = tuple(uses)
    return op._uses


def _list_all(unlisted: list[QuickOp]) -> None:
    for op in unlisted:
        _list_uses(op)
    unlisted.clear()


class _OpClass(_QuickTests):
    def mro(cls) -> list[type]:
        """IRDL looks through these classes for definitions, and would refuse the slots."""
        classes = super().mro()
        is_being_made = cls.__mro__ is None
        return classes if is_being_made else [each for each in classes if each is not _Slots]


class _Slots(IRDLOperation, metaclass=_OpClass):
    """An op in one piece of memory. Passes spend much of their time waiting for the cache."""

    if TYPE_CHECKING:
        _uses: tuple[Use, ...] | None
        """None while they are only counted."""
        maybe_value: QuickResult | None
        _properties: dict[str, Any]

        @property
        def args(self) -> tuple[QuickResult, ...]: ...

    else:
        __slots__ = (
            *("_operands", "_uses", "_properties", "value", "location"),
            *("parent", "_prev_op", "_next_op"),
        )


if not TYPE_CHECKING:
    _Slots.args = _Slots._operands
    _Slots.maybe_value = _Slots.value
    _Slots._surplus = ()
    _Slots._operand_uses = property(_list_uses, _Slots._uses.__set__)


class QuickOp(_Slots):
    """An xDSL op that is quick to make, to read and to hash."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __new__(cls, *args: object, **kwargs: object) -> Self:
        """xDSL's constructor expects these fields to have defaults, which slots do not."""
        op: Any = _new(cls)
        op._operands = op._uses = ()
        op.value = op.parent = op._prev_op = op._next_op = None
        return cast("Self", op)

    def verify(self, verify_nested_ops: bool = True) -> None:
        # IRDL cannot read a plain tuple of operands.
        quick = self._operands
        self._operands = SSAValues(quick)
        try:
            super().verify(verify_nested_ops)
        finally:
            self._operands = quick


def ops_of(module: ModuleOp) -> Sequence[Operation]:
    ops = []
    op = module.body.block.first_op
    while op is not None:
        ops.append(op)
        op = op._next_op
    return ops


def take_ops(module: ModuleOp) -> Sequence[Operation]:
    block = module.body.block
    ops = []
    op = block.first_op
    while op is not None:
        ops.append(op)
        op.parent = None
        op = op._next_op
    block._first_op = block._last_op = None
    return ops


def users_of(value: QuickResult) -> Sequence[Operation]:
    if value._unlisted and len(nearby := _users_nearby(value)) == value.use_count:
        return nearby
    users = []
    use = value.first_use
    while use is not None:
        users.append(use._operation)
        use = use._next_use
    return users


def _users_nearby(value: QuickResult) -> list[QuickOp]:
    users: list[QuickOp] = []
    op = value.op
    for _ in range(_NEARBY):
        if not isinstance(following := op._next_op, QuickOp):
            break
        op = following
        if op._uses != ():
            users += [op] * op._operands.count(value)
    return users


def release(op: QuickOp) -> None:
    """Stop an op that is in no block from using its operands."""
    if op._uses is None:
        for operand in op.args:
            operand.use_count -= 1
    else:
        for use in op._uses:
            op._operands[use._index].remove_use(use)
    op._uses = ()
    op.parent = op._prev_op = op._next_op = None


def remove(op: QuickOp) -> None:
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


def dismantle(block: Block) -> None:
    """Break the reference cycles among the ops of a discarded block, so that each is freed with
    its last user. An op keeps only its operands and fields, and a value its op."""
    _unlisted_ops(block).clear()
    op: Any = block._first_op
    block._first_op = block._last_op = None
    while op is not None:
        if op._uses:
            for use in op._uses:
                use._prev_use = use._next_use = op._operands[use._index]._first_listed = None
            op._uses = ()
        following = op._next_op
        op.value = op._prev_op = op._next_op = None
        op = following


def _unlisted_ops(block: Block) -> list[QuickOp]:
    unlisted: list[QuickOp] = vars(block).setdefault("unlisted", [])
    return unlisted


class Cursor:
    """A place for ops: the end of a block, or in front of `anchor`."""

    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        self.block = block
        self.anchor = anchor
        self.location: LocationAttr = anchor.location if anchor else UnknownLoc()
        self.rewriter: PatternRewriter | None = None
        """If set, each insertion counts as its action, and its listeners hear of it."""
        self._unlisted = _unlisted_ops(block)

    def _create(
        self,
        cls: type[OpT],
        args: Sequence[QuickResult],
        properties: dict[str, Attribute],
        result: QuickResult | None,
    ) -> OpT:
        """Make an op at the insertion point. Its result, if it has one, is new."""
        op = _new(cls)
        op._operands = tuple(args)  # type: ignore[assignment]
        op._properties = properties
        op.maybe_value = result
        op.location = self.location
        unlisted = self._unlisted
        if result is not None:
            result.op = op
            result.use_count = 0
            result._unlisted = unlisted
        if args:
            op._uses = None
            unlisted.append(op)
            for operand in args:
                operand.use_count += 1
                if operand._unlisted is not unlisted:
                    if operand._unlisted:  # It also has users in another block.
                        _list_all(operand._unlisted)
                    operand._unlisted = unlisted
        else:
            op._uses = ()
        block = self.block
        last = block._last_op
        if self.anchor is None and self.rewriter is None and last is not None:
            op.parent = block
            op._prev_op = last
            op._next_op = None
            last._next_op = block._last_op = op
        else:
            self.append(op)
        return op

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
