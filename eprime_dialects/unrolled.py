"""One instance: scalar variables and nested expressions, all of them total.

The module is one block in which values are defined before they are used. An expression that
is used twice is computed once. Statements (`require`, `find`, ...) have no result.
"""

from __future__ import annotations

from typing import Any, ClassVar

from xdsl.dialects.builtin import IntAttr
from xdsl.ir import Dialect
from xdsl.irdl import irdl_op_definition, prop_def, result_def

from eprime_dialects import signatures
from eprime_dialects.attributes import DomainAttr, IntsAttr, Origin, OriginAttr
from eprime_dialects.base import Arity, check, check_booleans, check_positions
from eprime_dialects.scalars import BoolType, IntType, ScalarType
from eprime_dialects.signatures import ScalarOp

UNSHARED = "unrolled.unshared"
"""A module attribute: equal expressions of different constraints are to stay apart."""


class ExpressionOp(ScalarOp):
    """An op whose result is a function of its operands."""


class BoolOp(ExpressionOp):
    result = result_def(BoolType)


class IntOp(ExpressionOp):
    result = result_def(IntType)


class ConnectiveOp(BoolOp):
    def verify_op(self) -> None:
        check_booleans(self.args)


@irdl_op_definition
class VarOp(signatures.Variable):
    """A decision variable that ranges over its type. An auxiliary one has no label."""

    name = "unrolled.var"
    result = result_def(ScalarType)


@irdl_op_definition
class ConstOp(IntOp):
    """The one value of its type. Where a Boolean is due, 0 is false and 1 is true."""

    name = "unrolled.const"
    ARITY: ClassVar[Arity] = (0, 0)

    def verify_op(self) -> None:
        check(self.value.lo == self.value.hi, "the type of a constant must hold one value")


@irdl_op_definition
class NotOp(ConnectiveOp):
    """The operand is false."""

    name = "unrolled.not"
    ARITY: ClassVar[Arity] = (1, 1)


@irdl_op_definition
class AndOp(ConnectiveOp):
    """Every operand is true."""

    name = "unrolled.and"


@irdl_op_definition
class OrOp(ConnectiveOp):
    """Some operand is true."""

    name = "unrolled.or"


@irdl_op_definition
class IffOp(ConnectiveOp):
    """The two operands are both true or both false."""

    name = "unrolled.iff"
    ARITY: ClassVar[Arity] = (2, 2)


@irdl_op_definition
class MakeTableOp(ConnectiveOp):
    """The same as its operand, which the modeller would like to have tabulated."""

    name = "unrolled.make_table"
    ARITY: ClassVar[Arity] = (1, 1)


@irdl_op_definition
class InOp(BoolOp):
    """The operand is one of `values`. Every test against a constant takes this form."""

    name = "unrolled.in"
    ARITY: ClassVar[Arity] = (1, 1)
    values = prop_def(DomainAttr)


@irdl_op_definition
class CompareOp(signatures.Comparison, BoolOp):
    """The operands, times `coeffs`, add up to something `relation` (eq, ne or le) `bound`."""

    name = "unrolled.compare"


@irdl_op_definition
class SumOp(signatures.LinearForm, IntOp):
    """The operands, times `coeffs`, plus `constant`."""

    name = "unrolled.sum"


@irdl_op_definition
class ProductOp(IntOp):
    """The product of the operands."""

    name = "unrolled.product"
    ARITY: ClassVar[Arity] = (2, None)


@irdl_op_definition
class DivOp(IntOp):
    """The quotient, rounded down. A divisor of 0 counts as 1."""

    name = "unrolled.div"
    ARITY: ClassVar[Arity] = (2, 2)


@irdl_op_definition
class ModOp(IntOp):
    """The remainder, with the sign of the divisor. A divisor of 0 counts as 1."""

    name = "unrolled.mod"
    ARITY: ClassVar[Arity] = (2, 2)


@irdl_op_definition
class PowOp(IntOp):
    """The first operand to the power of the second. Every exponent below 1 gives 1."""

    name = "unrolled.pow"
    ARITY: ClassVar[Arity] = (2, 2)


@irdl_op_definition
class AbsOp(IntOp):
    """The absolute value."""

    name = "unrolled.abs"
    ARITY: ClassVar[Arity] = (1, 1)


@irdl_op_definition
class MinOp(IntOp):
    """The least operand."""

    name = "unrolled.min"
    ARITY: ClassVar[Arity] = (1, None)


@irdl_op_definition
class MaxOp(IntOp):
    """The greatest operand."""

    name = "unrolled.max"
    ARITY: ClassVar[Arity] = (1, None)


@irdl_op_definition
class ElementOp(IntOp):
    """`(index, items...)`: the item at the index, counted from `first`. It is always in range."""

    name = "unrolled.element"
    ARITY: ClassVar[Arity] = (2, None)
    first = prop_def(IntAttr)

    def verify_op(self) -> None:
        check_positions(self.args[0].domain, self.first.data, len(self.args) - 1)


@irdl_op_definition
class LookupOp(IntOp):
    """The one of `entries` at the operand, counted from `first`. It is always in range."""

    name = "unrolled.lookup"
    ARITY: ClassVar[Arity] = (1, 1)
    first = prop_def(IntAttr)
    entries = prop_def(IntsAttr)

    def verify_op(self) -> None:
        check_positions(self.args[0].domain, self.first.data, len(self.entries.data))


@irdl_op_definition
class CountOp(IntOp):
    """How many operands equal `target`."""

    name = "unrolled.count"
    ARITY: ClassVar[Arity] = (1, None)
    target = prop_def(IntAttr)


@irdl_op_definition
class AllDiffOp(BoolOp):
    """No two operands are equal."""

    name = "unrolled.alldiff"


@irdl_op_definition
class AllDiffExceptOp(BoolOp):
    """No two operands are equal, unless they equal `exempt`."""

    name = "unrolled.alldiff_except"
    exempt = prop_def(IntAttr)


@irdl_op_definition
class GccOp(signatures.Gcc, BoolOp):
    """`(items..., counts...)`: each of the distinct `targets` occurs as often as its count says."""

    name = "unrolled.gcc"


@irdl_op_definition
class TableOp(signatures.Table, BoolOp):
    """The operands form one of the `rows`."""

    name = "unrolled.table"


@irdl_op_definition
class LexOp(signatures.Lex, BoolOp):
    """The first half of the operands precedes the second half, or equals it unless `strict`."""

    name = "unrolled.lex"


@irdl_op_definition
class CumulativeOp(signatures.Cumulative, BoolOp):
    """`(starts..., durations..., demands..., capacity)`: running tasks never pass the capacity.

    A task runs from its start up to, but not at, start + duration. Durations, demands and the
    capacity cannot be negative: their types say so.
    """

    name = "unrolled.cumulative"


@irdl_op_definition
class CircuitOp(signatures.Circuit, BoolOp):
    """The operands are the successors of nodes numbered from `first`, and form one cycle."""

    name = "unrolled.circuit"


@irdl_op_definition
class InverseOp(signatures.Inverse, BoolOp):
    """The halves F and G of the operands are inverse permutations: F[i] = j when G[j] = i.

    F is indexed from `first` and G from `second`. A value that is no index makes it false.
    """

    name = "unrolled.inverse"


@irdl_op_definition
class RequireOp(ScalarOp):
    """A top-level constraint: the operand is true. `origin` holds its quantifier values."""

    name = "unrolled.require"
    ARITY: ClassVar[Arity] = (1, 1)
    DEFAULTS: ClassVar[dict[str, Any]] = {"origin": Origin()}
    origin = prop_def(OriginAttr)

    def verify_op(self) -> None:
        check_booleans(self.args)


@irdl_op_definition
class HintOp(ScalarOp):
    """The constraints imply that the operand is one of `values`, so a pass may drop this op.

    Flattening takes the domain of the operand's auxiliary variable from it.
    """

    name = "unrolled.hint"
    ARITY: ClassVar[Arity] = (1, 1)
    values = prop_def(DomainAttr)


@irdl_op_definition
class FindOp(signatures.Find):
    """How a `find` is read back: the operands are its cells, in the order of `flatten`."""

    name = "unrolled.find"


@irdl_op_definition
class ObjectiveOp(signatures.Directed):
    """Minimise or maximise the operands lexicographically, the first being the most important."""

    name = "unrolled.objective"
    ARITY: ClassVar[Arity] = (1, None)


@irdl_op_definition
class SearchOp(signatures.Search):
    """The search order. With `distinct`, enumerated solutions differ on the operands."""

    name = "unrolled.search"


Unrolled = Dialect(
    "unrolled",
    [
        *(VarOp, ConstOp, NotOp, AndOp, OrOp, IffOp, MakeTableOp, InOp, CompareOp, SumOp),
        *(ProductOp, DivOp, ModOp, PowOp, AbsOp, MinOp, MaxOp, ElementOp, LookupOp, CountOp),
        *(AllDiffOp, AllDiffExceptOp, GccOp, TableOp, LexOp, CumulativeOp, CircuitOp, InverseOp),
        *(RequireOp, HintOp, FindOp, ObjectiveOp, SearchOp),
    ],
    [IntType, BoolType],
)
