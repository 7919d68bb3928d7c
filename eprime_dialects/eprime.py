"""The problem class: matrices, domains, partial functions, and comprehensions as regions.

Statements take effect in their order. An expression is evaluated when a statement, or another
expression, needs it: its place in the block only has to precede its use. The results of
`letting`, `find` and `generator` are names, and may be used many times; every other result is
used once (but a domain may serve several names), so the nearest Boolean above it is unique.
"""

from __future__ import annotations

from typing import Any, ClassVar, cast

from xdsl.dialects.builtin import IntAttr, StringAttr
from xdsl.ir import Dialect, SSAValue
from xdsl.irdl import (
    irdl_op_definition,
    prop_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.traits import IsTerminator

from eprime_dialects.attributes import ATTRIBUTES, ConstantAttr, DomainAttr, FlagAttr, IntsAttr
from eprime_dialects.base import Arity, Op, check
from eprime_dialects.eprime_types import (
    BOOLEAN,
    PARAMETER_TESTS,
    SIGNATURES,
    ExprType,
    Kind,
    result_kind,
)
from eprime_dialects.matrix import Matrix
from eprime_dialects.signatures import HEURISTICS


def kind_of(value: SSAValue) -> Kind:
    return cast(ExprType, value.type).data


class ModelOp(Op):
    inputs = var_operand_def(ExprType)

    def check_operands(self, *words: str) -> None:
        """Each operand fits its word of `PARAMETER_TESTS`; the last word serves all the rest."""
        for at, arg in enumerate(self.args):
            word = words[min(at, len(words) - 1)].lstrip("!")
            check(PARAMETER_TESTS[word](kind_of(arg)), f"operand {at} must be: {word}")


class ResultOp(ModelOp):
    result = result_def(ExprType)

    def check_rank(self, rank: int) -> None:
        check(kind_of(self.value).rank == rank, f"the result must have {rank} dimensions")


@irdl_op_definition
class ConstantOp(ResultOp):
    """An integer, a Boolean, or a whole matrix of them."""

    name = "eprime.constant"
    ARITY: ClassVar[Arity] = (0, 0)
    literal = prop_def(ConstantAttr)

    def verify_op(self) -> None:
        is_matrix = isinstance(self.literal.data, Matrix)
        kind = kind_of(self.value)
        check(is_matrix == (kind.rank > 0) and not kind.is_domain, "the literal has another type")


@irdl_op_definition
class DomainOp(ResultOp):
    """A constant scalar domain, such as `bool`, `int` or `int(1..9)`."""

    name = "eprime.domain"
    ARITY: ClassVar[Arity] = (0, 0)
    values = prop_def(DomainAttr)

    def verify_op(self) -> None:
        expected = Kind(self.values.data.is_bool, 0, True)
        check(kind_of(self.value) == expected, "the domain has another type")


@irdl_op_definition
class ApplyOp(ResultOp):
    """An operator or function of `eprime_types.SIGNATURES`."""

    name = "eprime.apply"
    function = prop_def(StringAttr)

    def verify_op(self) -> None:
        function = self.function.data
        check(function in SIGNATURES, f"unknown function {function}")
        words = SIGNATURES[function].words(len(self.args))
        check(words, f"{function} cannot take {len(self.args)} arguments")
        self.check_operands(*words or ())
        expected = result_kind(function, [kind_of(arg) for arg in self.args])
        check(kind_of(self.value) == expected, "the result has the wrong type")


@irdl_op_definition
class IndexOp(ResultOp):
    """`(matrix, indices...)`: an element, or a slice that keeps the `free` dimensions (from 0).

    There is an index for each of the other dimensions. A slice is indexed from 1.
    """

    name = "eprime.index"
    ARITY: ClassVar[Arity] = (1, None)
    DEFAULTS: ClassVar[dict[str, Any]] = {"free": ()}
    free = prop_def(IntsAttr)

    def verify_op(self) -> None:
        self.check_operands("matrix", "int")
        free, rank = self.free.data, kind_of(self.args[0]).rank
        check(list(free) == [at for at in range(rank) if at in free], "bad free dimensions")
        check(len(free) + len(self.args) - 1 == rank, "expected an index per dimension")
        self.check_rank(len(free))


@irdl_op_definition
class FlattenOp(ResultOp):
    """`flatten(levels, matrix)`: the first `levels` + 1 dimensions become one."""

    name = "eprime.flatten"
    ARITY: ClassVar[Arity] = (1, 1)
    levels = prop_def(IntAttr)

    def verify_op(self) -> None:
        self.check_operands("matrix")
        rank = kind_of(self.args[0]).rank
        check(0 < self.levels.data < rank, "the matrix has too few dimensions")
        self.check_rank(rank - self.levels.data)


@irdl_op_definition
class MatrixOp(ResultOp):
    """A matrix literal. If `indexed`, the last operand is its index domain."""

    name = "eprime.matrix"
    DEFAULTS: ClassVar[dict[str, Any]] = {"indexed": False}
    indexed = prop_def(FlagAttr)

    def verify_op(self) -> None:
        count = len(self.args) - self.indexed.data
        check(count >= 0, "expected an index domain")
        self.check_operands(*["value"] * count, "set")
        for item in self.args[:count]:
            self.check_rank(kind_of(item).rank + 1)


@irdl_op_definition
class ComprehensionOp(ResultOp):
    """The vector of what its body yields. The optional operand is its index domain.

    Each `generator` in the body starts a loop round the rest, and all precede the `condition`s.
    """

    name = "eprime.comprehension"
    ARITY: ClassVar[Arity] = (0, 1)
    body = region_def("single_block")

    def verify_op(self) -> None:
        self.check_operands("set")
        last = self.body.block.last_op
        check(isinstance(last, YieldOp), "the body must end in a yield")
        self.check_rank(kind_of(cast(YieldOp, last).args[0]).rank + 1)


class NamedOp(ResultOp):
    label = prop_def(StringAttr)


class RangingOp(NamedOp):
    ARITY: ClassVar[Arity] = (1, 1)

    def verify_op(self) -> None:
        self.check_operands("domain")
        expected = kind_of(self.args[0])._replace(is_domain=False)
        check(kind_of(self.value) == expected, "the result must have the type of the domain")


class AssertionOp(ModelOp):
    ARITY: ClassVar[Arity] = (1, 1)

    def verify_op(self) -> None:
        check(kind_of(self.args[0]) == BOOLEAN, "expected a Boolean")


@irdl_op_definition
class GeneratorOp(RangingOp):
    """Takes each value of a domain in ascending order (lexicographic, for a matrix domain)."""

    name = "eprime.generator"


@irdl_op_definition
class ConditionOp(AssertionOp):
    """Skips the element unless the operand, which holds no decision variable, is true."""

    name = "eprime.condition"


@irdl_op_definition
class YieldOp(ModelOp):
    """The element of a comprehension."""

    name = "eprime.yield"
    ARITY: ClassVar[Arity] = (1, 1)
    traits = traits_def(IsTerminator())


@irdl_op_definition
class UnboundOp(NamedOp):
    """Stands for the value of a parameter that was not supplied. It cannot be unrolled."""

    name = "eprime.unbound"
    ARITY: ClassVar[Arity] = (0, 0)


@irdl_op_definition
class LettingOp(NamedOp):
    """`(value)` or `(value, domain)`: names a constant or a domain. A `given` is the second form.

    The value must lie in the domain, and the finite index domains of a matrix domain replace the
    value's own, by position. Errors about the value point at the op that makes it.
    """

    name = "eprime.letting"
    ARITY: ClassVar[Arity] = (1, 2)

    def verify_op(self) -> None:
        if len(self.args) == 2:
            self.check_operands("value", "domain")


@irdl_op_definition
class FindOp(RangingOp):
    """A decision variable, or a matrix of them, over a finite domain."""

    name = "eprime.find"


@irdl_op_definition
class WhereOp(AssertionOp):
    """A condition on the parameters."""

    name = "eprime.where"


@irdl_op_definition
class RequireOp(AssertionOp):
    """A constraint."""

    name = "eprime.require"


@irdl_op_definition
class ObjectiveOp(ModelOp):
    """Minimise or maximise a scalar, or a vector lexicographically."""

    name = "eprime.objective"
    ARITY: ClassVar[Arity] = (1, 1)
    maximise = prop_def(FlagAttr)

    def verify_op(self) -> None:
        self.check_operands("value")
        check(kind_of(self.args[0]).rank <= 1, "expected a scalar or a vector")


@irdl_op_definition
class SearchOp(ModelOp):
    """`branching on` the operands (if `distinct`) and the `heuristic`."""

    name = "eprime.search"
    heuristic = prop_def(StringAttr)
    distinct = prop_def(FlagAttr)

    def verify_op(self) -> None:
        self.check_operands("value")
        check(self.heuristic.data in HEURISTICS, "unknown heuristic")


Eprime = Dialect(
    "eprime",
    [
        *(ConstantOp, DomainOp, ApplyOp, IndexOp, FlattenOp, MatrixOp),
        *(ComprehensionOp, GeneratorOp, ConditionOp, YieldOp),
        *(UnboundOp, LettingOp, FindOp, WhereOp, RequireOp, ObjectiveOp, SearchOp),
    ],
    [ExprType, *ATTRIBUTES],
)
