"""One instance: scalar variables and nested expressions, all of them total.

The module is one block in which values are defined before they are used. An expression that
is used twice is computed once. Statements (`require`, `find`, ...) have no result.
"""

from __future__ import annotations

from typing import ClassVar

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Dialect
from xdsl.irdl import prop_def, result_def, traits_def
from xdsl.traits import Commutative, Pure

from eprime_dialects.semantics.result_types import check_result_type
from eprime_dialects.semantics.scalars import BoolType, IntType, ScalarType
from eprime_dialects.support import signatures
from eprime_dialects.support.attributes import Origin, OriginAttr
from eprime_dialects.support.base import Value, check_booleans, op_definition
from eprime_dialects.support.canonical import HasNormalForm
from eprime_dialects.support.global_arguments import LayoutAttr
from eprime_dialects.support.operands import operand, operand_list
from eprime_dialects.support.signatures import ScalarOp

UNSHARED = "unrolled.unshared"
"""A module attribute: equal expressions of different constraints are to stay apart."""


class ExpressionOp(ScalarOp):
    """An op whose result is a function of its operands."""

    traits = traits_def(Pure(), HasNormalForm())


class BoolOp(ExpressionOp):
    result = result_def(BoolType)


class IntOp(ExpressionOp):
    result = result_def(IntType)

    def verify_(self) -> None:
        super().verify_()
        check_result_type(self)


class ConnectiveOp(BoolOp):
    def verify_op(self) -> None:
        check_booleans(self.args)


@op_definition
class VarOp(signatures.Variable):
    """A decision variable that ranges over its type. An auxiliary one has no label."""

    name = "unrolled.var"
    result = result_def(ScalarType)


@op_definition
class ConstOp(signatures.Constant, IntOp):
    """The one value of its type. As a Boolean operand, 0 is false and 1 is true."""

    name = "unrolled.const"


@op_definition
class NotOp(signatures.Unary, ConnectiveOp):
    """The operand is false."""

    name = "unrolled.not"


@op_definition
class AndOp(signatures.Items, ConnectiveOp):
    """Every operand is true."""

    name = "unrolled.and"
    traits = traits_def(Commutative())


@op_definition
class OrOp(signatures.Items, ConnectiveOp):
    """Some operand is true."""

    name = "unrolled.or"
    traits = traits_def(Commutative())


@op_definition
class IffOp(signatures.Binary, ConnectiveOp):
    """The two operands are both true or both false."""

    name = "unrolled.iff"
    traits = traits_def(Commutative())


@op_definition
class MakeTableOp(signatures.Unary, ConnectiveOp):
    """The same as its operand, which the modeller would like to have tabulated."""

    name = "unrolled.make_table"


@op_definition
class InOp(signatures.Membership, BoolOp):
    """The operand is one of `values`. Every test against a constant takes this form."""

    name = "unrolled.in"


@op_definition
class CompareOp(signatures.Comparison, BoolOp):
    """The operands, times `coeffs`, add up to something `relation` (eq, ne or le) `bound`."""

    name = "unrolled.compare"


@op_definition
class SumOp(signatures.LinearForm, IntOp):
    """The operands, times `coeffs`, plus `constant`."""

    name = "unrolled.sum"


@op_definition
class ProductOp(IntOp):
    """The product of the operands."""

    name = "unrolled.product"
    traits = traits_def(Commutative())
    factors = operand_list(least=2)


@op_definition
class DivOp(signatures.Division, IntOp):
    """`(dividend, divisor)`: the quotient, rounded down. A divisor of 0 counts as 1."""

    name = "unrolled.div"


@op_definition
class ModOp(signatures.Division, IntOp):
    """`(dividend, divisor)`: the remainder, with the divisor's sign. A divisor of 0 counts as 1."""

    name = "unrolled.mod"


@op_definition
class PowOp(signatures.Power, IntOp):
    """`base` to the power of `exponent`. Every exponent below 1 gives 1."""

    name = "unrolled.pow"


@op_definition
class AbsOp(signatures.Unary, IntOp):
    """The absolute value."""

    name = "unrolled.abs"


@op_definition
class MinOp(signatures.SomeItems, IntOp):
    """The least operand."""

    name = "unrolled.min"
    traits = traits_def(Commutative())


@op_definition
class MaxOp(signatures.SomeItems, IntOp):
    """The greatest operand."""

    name = "unrolled.max"
    traits = traits_def(Commutative())


@op_definition
class ElementOp(signatures.Element, IntOp):
    """`(index, items...)`: the item at the index, counted from `first`. It is always in range."""

    name = "unrolled.element"


@op_definition
class LookupOp(signatures.Lookup, IntOp):
    """The one of `entries` at the operand, counted from `first`. It is always in range."""

    name = "unrolled.lookup"


@op_definition
class CountOp(signatures.Count, IntOp):
    """How many operands equal `target`."""

    name = "unrolled.count"
    traits = traits_def(Commutative())


@op_definition
class AllDiffOp(signatures.Items, BoolOp):
    """No two operands are equal."""

    name = "unrolled.alldiff"
    traits = traits_def(Commutative())


@op_definition
class AllDiffExceptOp(signatures.AllDiffExcept, BoolOp):
    """No two operands are equal, unless they equal `exempt`."""

    name = "unrolled.alldiff_except"
    traits = traits_def(Commutative())


@op_definition
class GccOp(signatures.Gcc, BoolOp):
    """`(items..., counts...)`: each of the distinct `targets` occurs as often as its count says."""

    name = "unrolled.gcc"


@op_definition
class TableOp(signatures.Table, BoolOp):
    """The operands form one of the `rows`."""

    name = "unrolled.table"


@op_definition
class LexOp(signatures.Lex, BoolOp):
    """`(lhs..., rhs...)`: `lhs` is lexicographically less than `rhs`, or equal unless `strict`."""

    name = "unrolled.lex"


@op_definition
class CumulativeOp(signatures.Tasks, BoolOp):
    """`(starts..., durations..., demands..., capacity)`: running tasks never pass the capacity.

    A task runs from its start up to, but not at, start + duration. Durations, demands and the
    capacity cannot be negative: their types say so.
    """

    name = "unrolled.cumulative"


@op_definition
class CircuitOp(signatures.Circuit, BoolOp):
    """The operands are the successors of nodes numbered from `first`, and form one cycle."""

    name = "unrolled.circuit"


@op_definition
class InverseOp(signatures.Inverse, BoolOp):
    """`(lhs..., rhs...)` are inverse permutations: lhs[i] = j when rhs[j] = i.

    `lhs` is indexed from `first` and `rhs` from `second`. A value that is no index makes it false.
    """

    name = "unrolled.inverse"


@op_definition
class GlobalOp(signatures.NamedGlobal, BoolOp):
    """A global `constraint` with no op of its own. `layout` names its arguments."""

    name = "unrolled.global"


@op_definition
class RequireOp(ScalarOp):
    """A top-level constraint: the operand is true. `origin` holds its quantifier values."""

    name = "unrolled.require"
    traits = traits_def(HasNormalForm())
    condition = operand()
    DEFAULTS: ClassVar[dict[str, object]] = {"origin": Origin()}
    origin = prop_def(OriginAttr)

    def verify_op(self) -> None:
        check_booleans(self.args)


@op_definition
class HintOp(signatures.Membership):
    """The constraints imply that the operand is one of `values`, so a pass may drop this op.

    Flattening takes the domain of the operand's auxiliary variable from it.
    """

    name = "unrolled.hint"


@op_definition
class FindOp(signatures.Find):
    """How a `find` is read back: the operands are its cells, in the order of `flatten`."""

    name = "unrolled.find"


@op_definition
class ObjectiveOp(signatures.Directed, ScalarOp):
    """Minimise or maximise the operands lexicographically, the first being the most important."""

    name = "unrolled.objective"
    terms = operand_list(least=1)


@op_definition
class SearchOp(signatures.Search):
    """The search order. With `distinct`, enumerated solutions differ on the operands."""

    name = "unrolled.search"


@op_definition
class StructureOp(signatures.NamedArguments):
    """For local search: its `variables` are moved or computed in a way that `keeps` constraints.

    `layout` names its arguments. It says nothing about the solutions, so a pass may drop it.
    """

    name = "unrolled.structure"
    kind = prop_def(StringAttr)
    layout = prop_def(LayoutAttr)

    def named(self, name: str) -> tuple[Value, ...]:
        """The operands of one argument, if there is such an argument."""
        found = self.arguments.get(name, ())
        return found if isinstance(found, tuple) else (found,)


Unrolled = Dialect(
    "unrolled",
    [
        *(VarOp, ConstOp, NotOp, AndOp, OrOp, IffOp, MakeTableOp, InOp, CompareOp, SumOp),
        *(ProductOp, DivOp, ModOp, PowOp, AbsOp, MinOp, MaxOp, ElementOp, LookupOp, CountOp),
        *(AllDiffOp, AllDiffExceptOp, GccOp, TableOp, LexOp, CumulativeOp, CircuitOp, InverseOp),
        *(GlobalOp, RequireOp, HintOp, FindOp, ObjectiveOp, SearchOp, StructureOp),
    ],
    [IntType, BoolType, LayoutAttr],
)
