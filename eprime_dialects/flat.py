"""Variables and primitive constraints, with the types of the `unrolled` dialect.

A value is a variable, a constant, or a literal (`in`, `not`): a Boolean view of one variable.
Any value may be an operand, a Boolean standing for 0 or 1, and an operand may be repeated.
Every other op is a constraint or a statement, and has no result.
"""

from __future__ import annotations

from typing import Any, ClassVar

from xdsl.dialects.builtin import IntAttr, StringAttr
from xdsl.ir import Dialect
from xdsl.irdl import irdl_op_definition, prop_def, result_def

from eprime_dialects import signatures
from eprime_dialects.attributes import DomainAttr, FlagAttr, IntsAttr
from eprime_dialects.base import Arity, check, check_booleans, check_positions
from eprime_dialects.scalars import BoolType, IntType, ScalarType, Value
from eprime_dialects.signatures import ScalarOp

HOLDS, IMPLIES, IFF = "holds", "implies", "iff"


@irdl_op_definition
class VarOp(signatures.Variable):
    """A variable that ranges over its type. An auxiliary one has no label."""

    name = "flat.var"
    result = result_def(ScalarType)


@irdl_op_definition
class ConstOp(ScalarOp):
    """The one value of its type. Where a Boolean is due, 0 is false and 1 is true."""

    name = "flat.const"
    ARITY: ClassVar[Arity] = (0, 0)
    result = result_def(IntType)

    def verify_op(self) -> None:
        check(self.value.lo == self.value.hi, "the type of a constant must hold one value")


@irdl_op_definition
class InOp(ScalarOp):
    """The literal "this integer variable is one of `values`"."""

    name = "flat.in"
    ARITY: ClassVar[Arity] = (1, 1)
    values = prop_def(DomainAttr)
    result = result_def(BoolType)

    def verify_op(self) -> None:
        tested = self.args[0]
        check(isinstance(tested.op, VarOp) and not tested.is_bool, "expected an integer variable")


@irdl_op_definition
class NotOp(ScalarOp):
    """The literal "this Boolean variable is false"."""

    name = "flat.not"
    ARITY: ClassVar[Arity] = (1, 1)
    result = result_def(BoolType)

    def verify_op(self) -> None:
        negated = self.args[0]
        check(isinstance(negated.op, VarOp) and negated.is_bool, "expected a Boolean variable")


class ReifiableOp(ScalarOp):
    """A constraint C that simply `holds`, or has a control literal b as its last operand.

    Mode `implies` means b -> C, and mode `iff` means b <-> C.
    """

    DEFAULTS: ClassVar[dict[str, Any]] = {"mode": HOLDS}
    mode = prop_def(StringAttr)

    @property
    def scope(self) -> tuple[Value, ...]:
        return self.args if self.mode.data == HOLDS else self.args[:-1]

    @property
    def control(self) -> Value | None:
        return None if self.mode.data == HOLDS else self.args[-1]

    def verify_(self) -> None:
        check(self.mode.data in (HOLDS, IMPLIES, IFF), "the mode must be holds, implies or iff")
        if self.mode.data != HOLDS:
            check(self.args and self.args[-1].is_bool, "expected a control literal last")
        super().verify_()


@irdl_op_definition
class OrOp(ReifiableOp):
    """Some literal is true. With no literals it is false."""

    name = "flat.or"

    def verify_op(self) -> None:
        check_booleans(self.scope)


@irdl_op_definition
class AndOp(ReifiableOp):
    """Every literal is true."""

    name = "flat.and"

    def verify_op(self) -> None:
        check_booleans(self.scope)


@irdl_op_definition
class IffOp(ReifiableOp):
    """Two literals are both true or both false."""

    name = "flat.iff"

    def verify_op(self) -> None:
        check(len(self.scope) == 2, "expected two literals")
        check_booleans(self.scope)


@irdl_op_definition
class LinearOp(signatures.Comparison, ReifiableOp):
    """The terms, times `coeffs`, add up to something `relation` (eq, ne or le) `bound`."""

    name = "flat.linear"


class FunctionOp(ScalarOp):
    """A constraint, never reified, whose last operand equals a function of the others.

    That operand's domain may be narrower than the function's range, which then constrains
    the arguments.
    """


@irdl_op_definition
class MulOp(FunctionOp):
    """`(x, y, z)`: z is x times y."""

    name = "flat.mul"
    ARITY: ClassVar[Arity] = (3, 3)


class DivisionOp(FunctionOp):
    ARITY: ClassVar[Arity] = (3, 3)

    def verify_op(self) -> None:
        check(0 not in self.args[1].domain, "the divisor can be 0")


@irdl_op_definition
class DivOp(DivisionOp):
    """`(x, y, z)`: z is x over y, rounded down. The domain of y lacks 0."""

    name = "flat.div"


@irdl_op_definition
class ModOp(DivisionOp):
    """`(x, y, z)`: z is the remainder, with the sign of y. The domain of y lacks 0."""

    name = "flat.mod"


@irdl_op_definition
class PowOp(FunctionOp):
    """`(x, y, z)`: z is x to the power y. y is not negative, and 0 to the power 0 is 1."""

    name = "flat.pow"
    ARITY: ClassVar[Arity] = (3, 3)

    def verify_op(self) -> None:
        check(self.args[1].lo >= 0, "the exponent can be negative")


@irdl_op_definition
class AbsOp(FunctionOp):
    """`(x, z)`: z is the absolute value of x."""

    name = "flat.abs"
    ARITY: ClassVar[Arity] = (2, 2)


@irdl_op_definition
class MinOp(FunctionOp):
    """`(items..., z)`: z is the least item."""

    name = "flat.min"
    ARITY: ClassVar[Arity] = (2, None)


@irdl_op_definition
class MaxOp(FunctionOp):
    """`(items..., z)`: z is the greatest item."""

    name = "flat.max"
    ARITY: ClassVar[Arity] = (2, None)


@irdl_op_definition
class ElementOp(FunctionOp):
    """`(index, items..., z)`: z is the item at the index, counted from `first` and in range."""

    name = "flat.element"
    ARITY: ClassVar[Arity] = (3, None)
    first = prop_def(IntAttr)

    def verify_op(self) -> None:
        check_positions(self.args[0].domain, self.first.data, len(self.args) - 2)


@irdl_op_definition
class LookupOp(FunctionOp):
    """`(index, z)`: z is the one of `entries` at the index, counted from `first` and in range."""

    name = "flat.lookup"
    ARITY: ClassVar[Arity] = (2, 2)
    first = prop_def(IntAttr)
    entries = prop_def(IntsAttr)

    def verify_op(self) -> None:
        check_positions(self.args[0].domain, self.first.data, len(self.entries.data))


@irdl_op_definition
class CountOp(FunctionOp):
    """`(items..., z)`: z items equal `target`."""

    name = "flat.count"
    ARITY: ClassVar[Arity] = (2, None)
    target = prop_def(IntAttr)


@irdl_op_definition
class AllDiffOp(ReifiableOp):
    """As `unrolled.alldiff`."""

    name = "flat.alldiff"


@irdl_op_definition
class AllDiffExceptOp(ReifiableOp):
    """As `unrolled.alldiff_except`."""

    name = "flat.alldiff_except"
    exempt = prop_def(IntAttr)


@irdl_op_definition
class GccOp(signatures.Gcc, ReifiableOp):
    """As `unrolled.gcc`."""

    name = "flat.gcc"


@irdl_op_definition
class TableOp(signatures.Table, ReifiableOp):
    """As `unrolled.table`. Rows may hold values outside the domains."""

    name = "flat.table"


@irdl_op_definition
class LexOp(signatures.Lex, ReifiableOp):
    """As `unrolled.lex`."""

    name = "flat.lex"


@irdl_op_definition
class CumulativeOp(signatures.Cumulative, ReifiableOp):
    """As `unrolled.cumulative`."""

    name = "flat.cumulative"


@irdl_op_definition
class CircuitOp(signatures.Circuit, ReifiableOp):
    """As `unrolled.circuit`."""

    name = "flat.circuit"


@irdl_op_definition
class InverseOp(signatures.Inverse, ReifiableOp):
    """As `unrolled.inverse`."""

    name = "flat.inverse"


@irdl_op_definition
class FindOp(signatures.Find):
    """How a `find` is read back: the operands are its cells, in the order of `flatten`."""

    name = "flat.find"


@irdl_op_definition
class ObjectiveOp(signatures.LinearForm):
    """One level of the objective: the terms, times `coeffs`, plus `constant`.

    Several of these ops are optimised lexicographically, in their order.
    """

    name = "flat.objective"
    maximise = prop_def(FlagAttr)


@irdl_op_definition
class GoalOp(signatures.Directed):
    """One integer variable whose optimum is that of all `objective` ops together.

    It is present only for solvers that optimise a single variable. Each `objective` op then has
    at most one term, and only says what to report.
    """

    name = "flat.goal"
    ARITY: ClassVar[Arity] = (1, 1)


@irdl_op_definition
class SearchOp(signatures.Search):
    """The search order. With `distinct`, enumerated solutions differ on the operands."""

    name = "flat.search"


Flat = Dialect(
    "flat",
    [
        *(VarOp, ConstOp, InOp, NotOp, OrOp, AndOp, IffOp, LinearOp),
        *(MulOp, DivOp, ModOp, PowOp, AbsOp, MinOp, MaxOp, ElementOp, LookupOp, CountOp),
        *(AllDiffOp, AllDiffExceptOp, GccOp, TableOp, LexOp, CumulativeOp, CircuitOp, InverseOp),
        *(FindOp, ObjectiveOp, GoalOp, SearchOp),
    ],
)
