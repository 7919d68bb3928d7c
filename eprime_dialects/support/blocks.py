"""Quick creation and removal of ops in a block."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeVar, cast

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Attribute, Block, Operation

from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.scalars import BOOL_TYPE, IntType, ScalarType
from eprime_dialects.support import internals
from eprime_dialects.support.base import Op, SharedFields, Value
from eprime_dialects.support.internals import Cursor
from eprime_dialects.support.internals import dismantle as dismantle
from eprime_dialects.support.internals import release as release
from eprime_dialects.support.internals import remove as remove

if TYPE_CHECKING:
    from xdsl.pattern_rewriter import PatternRewriter


OpT = TypeVar("OpT", bound=Op)
_new = object.__new__
_NO_FIELDS = SharedFields({})


def ops_of(module: ModuleOp) -> list[Op]:
    """The ops of a module, in a list that later changes to the module leave alone."""
    return cast("list[Op]", internals.ops_of(module))


def take_ops(module: ModuleOp) -> list[Op]:
    """Empty a module. Each op returned keeps its operands: `append` it again or `release` it."""
    return cast("list[Op]", internals.take_ops(module))


def users_of(value: Value) -> list[Op]:
    """The op behind each use of a value, in no particular order."""
    return cast("list[Op]", internals.users_of(value))


def erase(op: Op, rewriter: PatternRewriter) -> None:
    """`rewriter.erase(op)` for an op without regions, at a fraction of its cost."""
    if op.maybe_value and op.value.use_count:
        raise ValueError(f"the result of {op.name} is still used")
    rewriter.has_done_action = True
    rewriter.handle_operation_removal(op)
    remove(op)


class _Discarded(Op):
    """Stands for the op of a value that is no longer in any block."""

    name = "discarded"


_DISCARDED = _Discarded.__new__(_Discarded)


def discard(ops: Iterable[Op]) -> None:
    """Let go of ops that are out of their block for good, so that they are freed at once.

    An op and its result refer to each other, and the cycle collector is paused while compiling.
    """
    for op in ops:
        if op.maybe_value:
            op.value.op = _DISCARDED


class Inserter(Cursor):
    """Makes ops at the end of a block, or in front of `anchor`, with the current `location`."""

    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        super().__init__(block, anchor)
        self._fields: dict[tuple[type[Op], tuple[object, ...]], SharedFields] = {}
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
        data: tuple[object, ...] = (),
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
        value = None
        if domain is not None:
            value = _new(Value)
            value.rank = 0
            value.domain = domain
            if domain is BOOL:
                value.type, value.lo = BOOL_TYPE, 0
                value.hi, value.is_bool = 1, True
            else:
                value.type, value.lo = self.type_of(domain), domain[0][0]
                value.hi, value.is_bool = domain[-1][1], domain.is_bool
        return self._create(cls, args, properties, value)
