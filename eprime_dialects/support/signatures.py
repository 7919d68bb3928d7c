"""Operands, fields and checks that an `unrolled` op shares with its `flat` counterpart."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar

from xdsl.dialects.builtin import StringAttr
from xdsl.irdl import prop_def, var_operand_def

from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.semantics.scalars import ScalarType
from eprime_dialects.support import global_arguments
from eprime_dialects.support.attributes import (
    DomainAttr,
    FlagAttr,
    IntFieldAttr,
    IntsAttr,
    RowsAttr,
    ShapeAttr,
    word_def,
)
from eprime_dialects.support.base import Arity, Op, check, check_positions
from eprime_dialects.support.operands import operand, operand_list

HEURISTICS = ("static", "sdf", "ldf", "srf", "conflict", "wdeg", "domoverwdeg")


class ScalarOp(Op):
    """An op over integers and Booleans."""

    inputs = var_operand_def(ScalarType)


class Variable(ScalarOp):
    ARITY: ClassVar[Arity] = (0, 0)
    DEFAULTS: ClassVar[dict[str, object]] = {"label": ""}
    label = prop_def(StringAttr)
    """The user's name for it, as in `M[1,-7]`."""


class Constant(ScalarOp):
    ARITY: ClassVar[Arity] = (0, 0)

    def verify_op(self) -> None:
        check(self.value.lo == self.value.hi, "the type of a constant must hold one value")


class Unary(ScalarOp):
    operand = operand()


class Binary(ScalarOp):
    lhs = operand()
    rhs = operand()


class Items(ScalarOp):
    items = operand_list()


class SomeItems(ScalarOp):
    items = operand_list(least=1)


class Membership(Unary):
    values = prop_def(DomainAttr)


class Weighted(ScalarOp):
    terms = operand_list()
    coeffs = prop_def(IntsAttr)

    def verify_op(self) -> None:
        check(len(self.coeffs.data) == len(self.terms), "expected one coefficient per term")


class LinearForm(Weighted):
    constant = prop_def(IntFieldAttr)


class Comparison(Weighted):
    relation = word_def(Relation)
    bound = prop_def(IntFieldAttr)

    def verify_op(self) -> None:
        super().verify_op()
        check(self.relation.data in (EQ, NE, LE), "the relation must be eq, ne or le")


class Division(ScalarOp):
    dividend = operand()
    divisor = operand()


class Power(ScalarOp):
    base = operand()
    exponent = operand()


class Element(ScalarOp):
    index = operand()
    items = operand_list(least=1)
    first = prop_def(IntFieldAttr)

    def verify_op(self) -> None:
        check_positions(self.index.domain, self.first.data, len(self.items))


class Lookup(ScalarOp):
    index = operand()
    first = prop_def(IntFieldAttr)
    entries = prop_def(IntsAttr)

    def verify_op(self) -> None:
        check_positions(self.index.domain, self.first.data, len(self.entries.data))


class Count(SomeItems):
    target = prop_def(IntFieldAttr)


class AllDiffExcept(Items):
    exempt = prop_def(IntFieldAttr)


class Gcc(ScalarOp):
    items = operand_list(least=1)
    counts = operand_list(least=1, length=lambda op: len(op.targets.data))
    targets = prop_def(IntsAttr)

    def verify_op(self) -> None:
        check(len(set(self.targets.data)) == len(self.counts), "a target is repeated")


class Table(Items):
    rows = prop_def(RowsAttr)

    def verify_op(self) -> None:
        check(set(map(len, self.rows.data)) <= {len(self.items)}, "a row has the wrong width")


class TwoLists(ScalarOp):
    lhs = operand_list(least=1)
    rhs = operand_list(least=1)


class Lex(TwoLists):
    strict = prop_def(FlagAttr)


class Inverse(TwoLists):
    first = prop_def(IntFieldAttr)
    second = prop_def(IntFieldAttr)


class Tasks(ScalarOp):
    starts = operand_list(least=1)
    durations = operand_list(least=1)
    demands = operand_list(least=1)
    capacity = operand()

    def verify_op(self) -> None:
        amounts = (*self.durations, *self.demands, self.capacity)
        check(all(amount.lo >= 0 for amount in amounts), "only starts can be negative")


class Circuit(ScalarOp):
    items = operand_list(least=2)
    first = prop_def(IntFieldAttr)


class NamedArguments(ScalarOp):
    if TYPE_CHECKING:  # A subclass declares it, after the field that prints first.
        layout: global_arguments.LayoutAttr

    @property
    def arguments(self) -> dict[str, Any]:
        """Each argument by name: a value, a tuple of values, or constant data."""
        layout = self.layout.data
        groups = global_arguments.split(layout, self.scope)
        return dict(zip(global_arguments.names(layout), groups, strict=True))

    def verify_op(self) -> None:
        expected = global_arguments.operand_count(self.layout.data)
        check(expected == len(self.scope), "the layout does not fit the operands")


class NamedGlobal(NamedArguments):
    constraint = prop_def(StringAttr)
    layout = prop_def(global_arguments.LayoutAttr)


class Shown(Op):
    """The name and the domain of a `find`."""

    label = prop_def(StringAttr)
    shape = prop_def(ShapeAttr)


class Find(Shown, ScalarOp):
    cells = operand_list()

    def verify_op(self) -> None:
        check(self.shape.data.size == len(self.cells), "expected one operand per cell")


class Directed(Op):
    maximise = prop_def(FlagAttr)


class Search(Items):
    heuristic = prop_def(StringAttr)
    distinct = prop_def(FlagAttr)
    """True for `branching on`; false when the model only has a `heuristic`."""

    def verify_op(self) -> None:
        check(self.heuristic.data in HEURISTICS, "unknown heuristic")
