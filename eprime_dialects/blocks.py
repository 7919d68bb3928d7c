"""Quick creation and removal of ops in a block.

xDSL's own constructors cost three times as much, for checks that cannot fail here. This is the
only file that touches its private fields, and the reason why its minor version is pinned.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar

from xdsl.dialects.builtin import LocationAttr, ModuleOp, UnknownLoc
from xdsl.ir import Attribute, Block, Operation, OpResult, SSAValues, Use
from xdsl.irdl import IRDLOperation

from eprime_dialects.domain import Domain
from eprime_dialects.scalars import BOOL_TYPE, Concrete, IntType, ScalarType, Value

if TYPE_CHECKING:
    from xdsl.pattern_rewriter import PatternRewriter

_new = object.__new__


class Values(SSAValues[Any]):
    """Operands or results, without the Python-level indexing of xDSL's own tuple."""

    __slots__ = ()
    __getitem__ = tuple.__getitem__  # type: ignore[assignment]


_NO_VALUES = Values()


def _set_results(op: Any, results: Sequence[OpResult]) -> None:
    """Whoever sets an op's results, they become `Value`s and `op.value` is the first of them."""
    for result in results:
        if not isinstance(result, Value):
            # In place, since xDSL goes on to use the object that it made.
            value: Any = result
            result_type = result.type
            value.__class__ = Value
            value.retype(result_type)
            value.rank = op.value.rank if hasattr(op, "value") else 0
    op._results = Values(results)
    if results:
        op.value = results[0]


class QuickOp(IRDLOperation, metaclass=Concrete):
    """An xDSL op with at most one result, whose operands and result are quick to read."""

    if TYPE_CHECKING:  # IRDL refuses plain instance fields
        value: Value
        """The result, for ops that have one."""
        _results: Values

        @property
        def args(self) -> tuple[Value, ...]:
            """The operands."""

        @classmethod
        def properties_of(cls, data: tuple[Any, ...]) -> dict[str, Attribute]: ...
    else:
        args = property(attrgetter("_operands"))
        results = property(attrgetter("_results"), _set_results)

    def verify(self, verify_nested_ops: bool = True) -> None:
        # IRDL slices the operands, and a slice of `Values` is a plain tuple that it cannot read.
        quick = self._operands
        self._operands = SSAValues(quick)
        try:
            super().verify(verify_nested_ops)
        finally:
            self._operands = quick


OpT = TypeVar("OpT", bound=QuickOp)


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


def users_of(value: Value) -> list[Any]:
    """The op behind each use of a value, in no particular order."""
    users = []
    use = value.first_use
    while use is not None:
        users.append(use._operation)
        use = use._next_use
    return users


def release(op: Operation) -> None:
    """Stop an op that is in no block from using its operands."""
    for operand, use in zip(op._operands, op._operand_uses, strict=True):
        before, after = use._prev_use, use._next_use
        if before is None:
            operand.first_use = after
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


def erase(op: Operation, rewriter: PatternRewriter) -> None:
    """`rewriter.erase(op)` for an op without regions, at a fraction of its cost."""
    if op.results and op.results[0].first_use is not None:
        raise ValueError(f"the result of {op.name} is still used")
    rewriter.has_done_action = True
    rewriter.handle_operation_removal(op)
    remove(op)


class Inserter:
    """Makes ops at the end of a block, or in front of `anchor`, with the current `location`."""

    rewriter: PatternRewriter | None = None
    """If set, each insertion counts as its action, and its listeners hear of it."""

    def __init__(self, block: Block, anchor: Operation | None = None) -> None:
        self.block = block
        self.anchor = anchor
        self.location: LocationAttr = anchor.location if anchor else UnknownLoc()
        self._properties: dict[tuple[type[QuickOp], tuple[Any, ...]], dict[str, Attribute]] = {}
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
        if not data:
            return self.emit_with(cls, args, {}, domain)
        properties = self._properties.get((cls, data))
        if properties is None:
            properties = self._properties[cls, data] = cls.properties_of(data)
        return self.emit_with(cls, args, properties.copy(), domain)

    def emit_with(
        self,
        cls: type[OpT],
        args: Sequence[Value],
        properties: dict[str, Attribute],
        domain: Domain | None = None,
    ) -> OpT:
        op = _new(cls)
        op.properties = properties
        op.attributes = {}
        op.location = self.location
        op._operands = Values(args)
        uses: list[Use] = []
        for index, arg in enumerate(args):
            use = _new(Use)
            use._operation = op
            use._index = index
            use._prev_use = None
            use._next_use = first = arg.first_use
            if first is not None:
                first._prev_use = use
            arg.first_use = use
            uses.append(use)
        op._operand_uses = tuple(uses)
        if domain is None:
            op._results = _NO_VALUES
        else:
            op.value = value = _new(Value)
            value.op = op  # type: ignore[assignment]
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
