"""The one way to make `unrolled` expressions: folded, in normal form, and each of them once.

Constructors take and return terms: Python constants or IR values. They may return a constant,
an operand, or another kind of op than their name says. They trust the types of their operands,
and may leave unused ops behind: finish with `sweep.remove_dead_ops`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation

from eprime_dialects import unrolled
from eprime_dialects.attributes import Origin
from eprime_dialects.base import Op
from eprime_dialects.blocks import ops_of
from eprime_dialects.domain import Domain
from eprime_dialects.errors import ModelError
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.arithmetic import ArithmeticBuilder
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS, GlobalBuilder
from eprime_passes.rewriting.interner import Term

NO_ORIGIN = Origin()


class Builder(GlobalBuilder, ArithmeticBuilder):
    """See the base classes for the constructors: `and_`, `sum`, `compare`, `element`, ..."""

    def __init__(self, block: Block, anchor: Operation | None = None, share: bool = True) -> None:
        super().__init__(block, anchor)
        self.share = share
        self.keeps_repeats = False
        self.required: set[Value] = set()
        self.posted: list[Value] = []
        """The constraints that `require` added."""

    @classmethod
    def over(cls, module: ModuleOp) -> Builder:
        """A builder that appends to a module, and reuses the expressions already in it."""
        builder = cls(module.body.block)
        for op in ops_of(module):
            if op.results:
                builder.adopt(op)
        return builder

    def before(self, op: Operation) -> Builder:
        """Insert in front of this op from now on, with its location. For rewrite patterns."""
        self.anchor, self.location = op, op.location
        self.required.clear()
        self.forget()
        return self

    def require(self, term: Term, origin: Origin = NO_ORIGIN) -> None:
        """Post a constraint: each operand of an `and` on its own, and none of them twice."""
        if isinstance(term, Value) and term.is_bool:
            parts = term.op.args if type(term.op) is unrolled.AndOp else (term,)
        elif term.lo if isinstance(term, Value) else term:
            return
        else:
            parts = (self.value(0),)
        for part in parts:
            if part not in self.required or self.keeps_repeats:
                self.required.add(part)
                self.posted.append(part)
                properties = unrolled.RequireOp.properties_of((origin,))
                self.emit_with(unrolled.RequireOp, (part,), properties)
        if not self.share:
            self.forget()

    def hint(self, term: Term, values: Domain) -> None:
        """Note that the constraints keep an integer expression within these values."""
        if isinstance(term, Value) and term.op.args and not term.is_bool:
            inside = term.domain.intersect(values)
            if inside and inside != term.domain:
                self.emit(unrolled.HintOp, (term,), (inside,))

    def remake(self, op: Op, args: Sequence[Term]) -> Any:
        """An op like this one on other operands: the term for an expression, else `None`."""
        if type(op) in GLOBAL_OPS:
            return self.remake_global(op, args)
        remake = _REMAKE.get(type(op))
        if remake is None:
            raise ModelError(f"{op.name} is not an op of the unrolled dialect", op.location)
        return remake(self, args, *op.data)


def _statement(cls: type[Op]) -> Callable[..., None]:
    def remake(builder: Builder, args: Sequence[Term], *data: Any) -> None:
        builder.emit_with(cls, builder.values(args), cls.properties_of(data))

    return remake


_REMAKE: dict[type[Op], Callable[..., Term | None]] = {
    unrolled.NotOp: lambda b, args: b.negate(args[0]),
    unrolled.AndOp: Builder.and_,
    unrolled.OrOp: Builder.or_,
    unrolled.IffOp: lambda b, args: b.iff(*args),
    unrolled.MakeTableOp: lambda b, args: b.make_table(args[0]),
    unrolled.InOp: lambda b, args, values: b.member(args[0], values),
    unrolled.CompareOp: lambda b, args, coeffs, relation, bound: b.compare(
        zip(coeffs, args, strict=True), relation, bound
    ),
    unrolled.SumOp: lambda b, args, coeffs, offset: b.sum(zip(coeffs, args, strict=True), offset),
    unrolled.ProductOp: Builder.product,
    unrolled.DivOp: lambda b, args: b.div(*args),
    unrolled.ModOp: lambda b, args: b.mod(*args),
    unrolled.PowOp: lambda b, args: b.pow(*args),
    unrolled.AbsOp: lambda b, args: b.abs(args[0]),
    unrolled.MinOp: Builder.min,
    unrolled.MaxOp: Builder.max,
    unrolled.ElementOp: lambda b, args, first: b.element(args[0], first, args[1:]),
    unrolled.LookupOp: lambda b, args, first, entries: b.element(args[0], first, entries),
    unrolled.CountOp: Builder.count,
    unrolled.RequireOp: lambda b, args, origin: b.require(args[0], origin),
    unrolled.HintOp: lambda b, args, values: b.hint(args[0], values),
    unrolled.FindOp: _statement(unrolled.FindOp),
    unrolled.ObjectiveOp: _statement(unrolled.ObjectiveOp),
    unrolled.SearchOp: _statement(unrolled.SearchOp),
}
