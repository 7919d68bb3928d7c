"""Quick creation and removal of ops in a block."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from xdsl.dialects.builtin import LocationAttr, UnknownLoc
from xdsl.ir import Attribute, Block, Operation

from eprime_dialects.base import Op, SharedFields, Value
from eprime_dialects.domain import Domain
from eprime_dialects.internals import (
    Cursor,
    Values,
    dismantle,
    ops_of,
    release,
    remove,
    take_ops,
    use_operands,
    users_of,
)
from eprime_dialects.scalars import BOOL_TYPE, IntType, ScalarType

if TYPE_CHECKING:
    from xdsl.pattern_rewriter import PatternRewriter

__all__ = [
    "Inserter",
    "discard",
    "dismantle",
    "erase",
    "ops_of",
    "release",
    "remove",
    "take_ops",
    "users_of",
]

OpT = TypeVar("OpT", bound=Op)
_new = object.__new__
_NO_VALUES = Values()
_NO_FIELDS = SharedFields({})


def erase(op: Operation, rewriter: PatternRewriter) -> None:
    """`rewriter.erase(op)` for an op without regions, at a fraction of its cost."""
    if op.results and op.results[0].first_use is not None:
        raise ValueError(f"the result of {op.name} is still used")
    rewriter.has_done_action = True
    rewriter.handle_operation_removal(op)
    remove(op)


class _Discarded(Op):
    """Stands for the op of a value that is no longer in any block."""

    name = "discarded"


_DISCARDED = _new(_Discarded)
_DISCARDED.results = _NO_VALUES


def discard(ops: Iterable[Op]) -> None:
    """Let go of ops that are out of their block for good, so that they are freed at once.

    An op and its result refer to each other, and the cycle collector is paused while compiling.
    """
    for op in ops:
        if op.results:
            op.value.op = _DISCARDED


class Inserter(Cursor):
    """Makes ops at the end of a block, or in front of `anchor`, with the current `location`."""

    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        super().__init__(block, anchor)
        self.location: LocationAttr = anchor.location if anchor else UnknownLoc()
        self._fields: dict[tuple[type[Op], tuple[Any, ...]], SharedFields] = {}
        self._types: dict[Domain, ScalarType] = {}

    @classmethod
    def through(cls, rewriter: PatternRewriter, op: Operation) -> Inserter:
        """For a pattern: inserts in front of the op, with its location, as `rewriter.insert`."""
        assert op.parent is not None
        inserter = Inserter(op.parent, op)
        inserter.rewriter = rewriter
        return inserter

    def type_of(self, domain: Domain) -> ScalarType:
        if domain.is_bool:
            return BOOL_TYPE
        found = self._types.get(domain)
        if found is None:
            found = self._types[domain] = _new(IntType)
            object.__setattr__(found, "data", domain)
        return found

    def emit(
        self,
        cls: type[OpT],
        args: Sequence[Value] = (),
        data: tuple[Any, ...] = (),
        domain: Domain | None = None,
    ) -> OpT:
        """A new op with the plain `data` of its fields, and a scalar result if `domain` is given.

        Ops with equal data share their attributes. For data that is large or never recurs,
        `emit_with` skips that look-up.
        """
        fields = self._fields.get((cls, data)) if data else _NO_FIELDS
        if fields is None:
            fields = self._fields[cls, data] = SharedFields(cls.properties_of(data))
        return self.emit_with(cls, args, fields, domain)

    def emit_with(
        self,
        cls: type[OpT],
        args: Sequence[Value],
        properties: dict[str, Attribute],
        domain: Domain | None = None,
    ) -> OpT:
        op = _new(cls)
        op._properties = properties
        op.location = self.location
        use_operands(op, args)
        if domain is None:
            op._results = _NO_VALUES
        else:
            op.value = value = _new(Value)
            value.op = op
            value.index = value.rank = 0
            value.first_use = None
            value.type = BOOL_TYPE if domain.is_bool else self.type_of(domain)
            value.domain = domain
            value.lo = domain[0][0]
            value.hi = domain[-1][1]
            value.is_bool = domain.is_bool
            op._results = Values((value,))
        self.append(op)
        return op
