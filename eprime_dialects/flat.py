"""Variables and primitive constraints, with the types of the `unrolled` dialect.

A value is a variable, a constant, or a literal (`in`, `not`): a Boolean view of one variable.
Every value may be an operand, a Boolean standing for 0 or 1, and an operand may be repeated.
Every other op is a constraint or a statement, and has no result.
"""

from __future__ import annotations

from typing import ClassVar

from xdsl.ir import Dialect
from xdsl.irdl import result_def, traits_def
from xdsl.traits import Pure

from eprime_dialects.semantics.relations import HOLDS as HOLDS
from eprime_dialects.semantics.relations import IFF as IFF
from eprime_dialects.semantics.relations import IMPLIES as IMPLIES
from eprime_dialects.semantics.relations import Mode
from eprime_dialects.semantics.scalars import BoolType, IntType, ScalarType
from eprime_dialects.support import signatures
from eprime_dialects.support.attributes import word_def
from eprime_dialects.support.base import Value, check, check_booleans, op_definition
from eprime_dialects.support.canonical import HasNormalForm
from eprime_dialects.support.operands import operand
from eprime_dialects.support.signatures import ScalarOp


@op_definition
class VarOp(signatures.Variable):
    """A variable that ranges over its type. An auxiliary one has no label."""

    name = "flat.var"
    result = result_def(ScalarType)


@op_definition
class ConstOp(signatures.Constant):
    """The one value of its type. As a Boolean operand, 0 is false and 1 is true."""

    name = "flat.const"
    traits = traits_def(Pure())
    result = result_def(IntType)


@op_definition
class InOp(signatures.Membership):
    """The literal "this integer variable is one of `values`"."""

    name = "flat.in"
    traits = traits_def(Pure())
    result = result_def(BoolType)

    def verify_op(self) -> None:
        tested = self.operand
        check(isinstance(tested.op, VarOp) and not tested.is_bool, "expected an integer variable")


@op_definition
class NotOp(signatures.Unary):
    """The literal "this Boolean variable is false"."""

    name = "flat.not"
    traits = traits_def(Pure())
    result = result_def(BoolType)

    def verify_op(self) -> None:
        negated = self.operand
        check(isinstance(negated.op, VarOp) and negated.is_bool, "expected a Boolean variable")


class ReifiableOp(ScalarOp):
    """A constraint C that simply `holds`, or has a control literal b as its last operand.

    Mode `implies` means b -> C, and mode `iff` means b <-> C.
    """

    HAS_CONTROL: ClassVar[bool] = True
    DEFAULTS: ClassVar[dict[str, object]] = {"mode": HOLDS}
    mode = word_def(Mode)

    @property
    def scope(self) -> tuple[Value, ...]:
        return self.args if self._properties["mode"].data == HOLDS else self.args[:-1]

    @property
    def control(self) -> Value | None:
        return None if self._properties["mode"].data == HOLDS else self.args[-1]

    def verify_(self) -> None:
        check(self.mode.data in (HOLDS, IMPLIES, IFF), "the mode must be holds, implies or iff")
        if self.mode.data != HOLDS:
            check(self.args and self.args[-1].is_bool, "expected a control literal last")
        super().verify_()


@op_definition
class OrOp(signatures.Items, ReifiableOp):
    """Some literal is true. With no literals it is false."""

    name = "flat.or"
    traits = traits_def(HasNormalForm())

    def verify_op(self) -> None:
        check_booleans(self.scope)


@op_definition
class AndOp(signatures.Items, ReifiableOp):
    """Every literal is true."""

    name = "flat.and"
    traits = traits_def(HasNormalForm())

    def verify_op(self) -> None:
        check_booleans(self.scope)


@op_definition
class IffOp(signatures.Binary, ReifiableOp):
    """Two literals are both true or both false."""

    name = "flat.iff"

    def verify_op(self) -> None:
        check_booleans(self.scope)


@op_definition
class LinearOp(signatures.Comparison, ReifiableOp):
    """The terms, times `coeffs`, add up to something `relation` (eq, ne or le) `bound`."""

    name = "flat.linear"
    traits = traits_def(HasNormalForm())


class FunctionOp(ScalarOp):
    """A constraint, never reified, whose last operand, `output`, equals a function of the others.

    That operand's domain may be narrower than the function's range, which then constrains
    the arguments.
    """

    output = operand(last=True)


@op_definition
class MulOp(signatures.Binary, FunctionOp):
    """`(lhs, rhs, output)`: the output is the product."""

    name = "flat.mul"


class DivisionOp(signatures.Division, FunctionOp):
    def verify_op(self) -> None:
        check(0 not in self.divisor.domain, "the divisor can be 0")


@op_definition
class DivOp(DivisionOp):
    """`(dividend, divisor, output)`: the quotient, rounded down. The divisor cannot be 0."""

    name = "flat.div"


@op_definition
class ModOp(DivisionOp):
    """`(dividend, divisor, output)`: the remainder, signed as the divisor, which is not 0."""

    name = "flat.mod"


@op_definition
class PowOp(signatures.Power, FunctionOp):
    """`(base, exponent, output)`: the exponent is not negative, and 0 to the power 0 is 1."""

    name = "flat.pow"

    def verify_op(self) -> None:
        check(self.exponent.lo >= 0, "the exponent can be negative")


@op_definition
class AbsOp(signatures.Unary, FunctionOp):
    """`(operand, output)`: the absolute value."""

    name = "flat.abs"


@op_definition
class MinOp(signatures.SomeItems, FunctionOp):
    """`(items..., output)`: the least item."""

    name = "flat.min"


@op_definition
class MaxOp(signatures.SomeItems, FunctionOp):
    """`(items..., output)`: the greatest item."""

    name = "flat.max"


@op_definition
class ElementOp(signatures.Element, FunctionOp):
    """`(index, items..., output)`: the item at the index, counted from `first` and in range."""

    name = "flat.element"


@op_definition
class LookupOp(signatures.Lookup, FunctionOp):
    """`(index, output)`: the one of `entries` at the index, counted from `first` and in range."""

    name = "flat.lookup"


@op_definition
class CountOp(signatures.Count, FunctionOp):
    """`(items..., output)`: how many items equal `target`."""

    name = "flat.count"


@op_definition
class AllDiffOp(signatures.Items, ReifiableOp):
    """As `unrolled.alldiff`."""

    name = "flat.alldiff"


@op_definition
class AllDiffExceptOp(signatures.AllDiffExcept, ReifiableOp):
    """As `unrolled.alldiff_except`."""

    name = "flat.alldiff_except"


@op_definition
class GccOp(signatures.Gcc, ReifiableOp):
    """As `unrolled.gcc`."""

    name = "flat.gcc"


@op_definition
class TableOp(signatures.Table, ReifiableOp):
    """As `unrolled.table`. Rows may hold values outside the domains."""

    name = "flat.table"


@op_definition
class LexOp(signatures.Lex, ReifiableOp):
    """As `unrolled.lex`."""

    name = "flat.lex"


@op_definition
class CumulativeOp(signatures.Tasks, ReifiableOp):
    """As `unrolled.cumulative`."""

    name = "flat.cumulative"


@op_definition
class CircuitOp(signatures.Circuit, ReifiableOp):
    """As `unrolled.circuit`."""

    name = "flat.circuit"


@op_definition
class InverseOp(signatures.Inverse, ReifiableOp):
    """As `unrolled.inverse`."""

    name = "flat.inverse"


@op_definition
class GlobalOp(signatures.NamedGlobal, ReifiableOp):
    """As `unrolled.global`."""

    name = "flat.global"


@op_definition
class FindOp(signatures.Find):
    """How a `find` is read back: the operands are its cells, in the order of `flatten`."""

    name = "flat.find"


@op_definition
class ObjectiveOp(signatures.Directed, signatures.LinearForm):
    """One level of the objective: the terms, times `coeffs`, plus `constant`.

    Several of these ops are optimised lexicographically, in their order.
    """

    name = "flat.objective"


@op_definition
class GoalOp(signatures.Unary, signatures.Directed):
    """One integer variable whose optimum is that of all `objective` ops together.

    It is present only for solvers that optimise a single variable. Each `objective` op then has
    at most one term, and only says what to report.
    """

    name = "flat.goal"


@op_definition
class SearchOp(signatures.Search):
    """The search order. With `distinct`, enumerated solutions differ on the operands."""

    name = "flat.search"


Flat = Dialect(
    "flat",
    [
        *(VarOp, ConstOp, InOp, NotOp, OrOp, AndOp, IffOp, LinearOp),
        *(MulOp, DivOp, ModOp, PowOp, AbsOp, MinOp, MaxOp, ElementOp, LookupOp, CountOp),
        *(AllDiffOp, AllDiffExceptOp, GccOp, TableOp, LexOp, CumulativeOp, CircuitOp, InverseOp),
        *(GlobalOp, FindOp, ObjectiveOp, GoalOp, SearchOp),
    ],
)
