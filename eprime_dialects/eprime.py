"""The problem class: matrices, domains, partial functions, and comprehensions as regions.

Statements take effect in their order. An expression is evaluated where a statement or another
expression uses it: its place in the block only has to precede its uses. Each use counts on its
own, so an undefined value makes the nearest Boolean above that use false. Expressions are
therefore `Pure`: sharing equal ones, or dropping unused ones, keeps the meaning. The ops that
declare a name are not, because they check a value, declare a variable or start a loop.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, cast

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Attribute, Dialect, Operation, SSAValue
from xdsl.irdl import (
    irdl_op_definition,
    prop_def,
    region_def,
    result_def,
    traits_def,
    var_operand_def,
)
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern
from xdsl.traits import HasCanonicalizationPatternsTrait, IsTerminator, Pure

from eprime_dialects.semantics.eprime_types import (
    BOOLEAN,
    PARAMETER_TESTS,
    SIGNATURES,
    ExprType,
    Kind,
    Operator,
    OperatorAttr,
    parse_operator,
    result_kind,
)
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.attributes import (
    ATTRIBUTES,
    ConstantAttr,
    DomainAttr,
    FlagAttr,
    IntFieldAttr,
    IntsAttr,
)
from eprime_dialects.support.base import Arity, Op, Value, check
from eprime_dialects.support.legend import LegendAttr
from eprime_dialects.support.operands import operand, operand_list, optional_operand
from eprime_dialects.support.signatures import HEURISTICS

if TYPE_CHECKING:
    from xdsl.parser import Parser
    from xdsl.printer import Printer


def kind_of(value: SSAValue) -> Kind:
    return cast(ExprType, value.type).data


def operator_of(value: Value) -> Operator | None:
    """The operator that gives the value, if an `eprime.apply` does."""
    op = value.op
    return op.function.data if type(op) is ApplyOp else None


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


class ExpressionOp(ResultOp):
    traits = traits_def(Pure())


@irdl_op_definition
class ConstantOp(ExpressionOp):
    """An integer, a Boolean, or a whole matrix of them."""

    name = "eprime.constant"
    ARITY: ClassVar[Arity] = (0, 0)
    literal = prop_def(ConstantAttr)

    def verify_op(self) -> None:
        is_matrix = isinstance(self.literal.data, Matrix)
        kind = kind_of(self.value)
        check(is_matrix == (kind.rank > 0) and not kind.is_domain, "the literal has another type")


@irdl_op_definition
class DomainOp(ExpressionOp):
    """A constant scalar domain, such as `bool`, `int` or `int(1..9)`."""

    name = "eprime.domain"
    ARITY: ClassVar[Arity] = (0, 0)
    values = prop_def(DomainAttr)

    def verify_op(self) -> None:
        expected = Kind(self.values.data.is_bool, 0, True)
        check(kind_of(self.value) == expected, "the domain has another type")


class CancelNegations(RewritePattern):
    """!!a  →  a, and -(-a)  →  a."""

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        if isinstance(op, ApplyOp) and op.function.data in (Operator.NOT, Operator.NEG):
            (inner,) = op.arguments
            if operator_of(inner) is op.function.data and inner.op.args[0].type == op.value.type:
                rewriter.replace(op, (), inner.op.args)


class MergeNested(RewritePattern):
    """a + (b + c)  →  a + b + c, and the same for products, conjunctions and disjunctions."""

    def match_and_rewrite(self, op: Operation, rewriter: PatternRewriter, /) -> None:
        associative = (Operator.ADD, Operator.MUL, Operator.AND, Operator.OR)
        if not isinstance(op, ApplyOp) or (operator := op.function.data) not in associative:
            return
        arguments: list[Value] = []
        for arg in op.arguments:
            is_nested = operator_of(arg) is operator and arg.has_one_use()
            arguments += arg.op.args if is_nested else (arg,)
        if len(arguments) > len(op.arguments):
            merged = ApplyOp.make(arguments, operator, type=op.value.type, location=op.location)
            rewriter.replace(op, merged)


class _HasCanonicalForm(HasCanonicalizationPatternsTrait):
    @classmethod
    def get_canonicalization_patterns(cls) -> tuple[RewritePattern, ...]:
        return CancelNegations(), MergeNested()


@irdl_op_definition
class ApplyOp(ExpressionOp):
    """An `eprime_types.Operator` on its arguments."""

    name = "eprime.apply"
    arguments = operand_list(least=1)
    function = prop_def(OperatorAttr)
    traits = traits_def(Pure(), _HasCanonicalForm())

    @classmethod
    def properties_of(cls, data: tuple[object, ...]) -> dict[str, Attribute]:
        """The operator may be given by its spelling."""
        return super().properties_of(tuple(Operator(str(datum)) for datum in data))

    @classmethod
    def create(cls, **parts: Any) -> Any:
        """Version 1 of the IR has a string for the operator, or for a global constraint."""
        function = parts.get("properties", {}).get("function")
        if isinstance(function, StringAttr):
            if function.data not in SIGNATURES:
                return CallOp.create(**{**parts, "properties": {"constraint": function}})
            parts["properties"] = cls.properties_of((function.data,))
        return super().create(**parts)

    def verify_op(self) -> None:
        function, kinds = self.function.data, list(map(kind_of, self.arguments))
        words = SIGNATURES[function].words(len(kinds))
        check(words, f"{function.name.lower()} cannot take {len(kinds)} arguments")
        self.check_operands(*words or ())
        if function in (Operator.IF_THEN_ELSE, Operator.MATRIX_EQ, Operator.MATRIX_NE):
            check(kinds[-2].rank == kinds[-1].rank, "the operands differ in dimensions")
        check(kind_of(self.value) == result_kind(function, kinds), "the result has the wrong type")

    def print_field(self, printer: Printer, datum: object) -> None:
        printer.print_string(self.function.data.name.lower())

    @classmethod
    def parse_field(cls, parser: Parser, kind: type[Attribute]) -> Attribute:
        spelling = parser.parse_optional_str_literal()
        return StringAttr(spelling) if spelling else OperatorAttr(parse_operator(parser))


@irdl_op_definition
class CallOp(ExpressionOp):
    """A global constraint, by its name in models. Unrolling checks the arguments' types."""

    name = "eprime.call"
    arguments = operand_list()
    constraint = prop_def(StringAttr)

    def verify_op(self) -> None:
        self.check_operands("value")
        check(kind_of(self.value) == BOOLEAN, "the result must be a Boolean")


@irdl_op_definition
class IndexOp(ExpressionOp):
    """An element of the matrix, or a slice that keeps the `free` dimensions (from 0).

    There is an index for each of the other dimensions. A slice is indexed from 1.
    """

    name = "eprime.index"
    DEFAULTS: ClassVar[dict[str, object]] = {"free": ()}
    matrix = operand()
    indices = operand_list()
    free = prop_def(IntsAttr)

    def verify_op(self) -> None:
        self.check_operands("matrix", "int")
        free, rank = self.free.data, kind_of(self.matrix).rank
        check(list(free) == [at for at in range(rank) if at in free], "bad free dimensions")
        check(len(free) + len(self.indices) == rank, "expected an index per dimension")
        self.check_rank(len(free))


@irdl_op_definition
class FlattenOp(ExpressionOp):
    """`flatten(levels, matrix)`: the first `levels` + 1 dimensions become one."""

    name = "eprime.flatten"
    matrix = operand()
    levels = prop_def(IntFieldAttr)

    def verify_op(self) -> None:
        self.check_operands("matrix")
        rank = kind_of(self.matrix).rank
        check(0 < self.levels.data < rank, "the matrix has too few dimensions")
        self.check_rank(rank - self.levels.data)


@irdl_op_definition
class MatrixOp(ExpressionOp):
    """A matrix literal. It has an index domain if `indexed`."""

    name = "eprime.matrix"
    DEFAULTS: ClassVar[dict[str, object]] = {"indexed": False}
    items = operand_list()
    index_domain = optional_operand(present=lambda op: op.indexed.data)
    indexed = prop_def(FlagAttr)

    def verify_op(self) -> None:
        self.check_operands(*["value"] * len(self.items), "set")
        for item in self.items:
            self.check_rank(kind_of(item).rank + 1)


@irdl_op_definition
class ComprehensionOp(ExpressionOp):
    """The vector of what its body yields.

    Each `generator` in the body starts a loop round the rest, and all precede the `condition`s.
    """

    name = "eprime.comprehension"
    index_domain = optional_operand()
    body = region_def("single_block")

    @property
    def generators(self) -> list[GeneratorOp]:
        return [op for op in self.body.ops if isinstance(op, GeneratorOp)]

    @property
    def conditions(self) -> list[Value]:
        return [op.condition for op in self.body.ops if isinstance(op, ConditionOp)]

    @property
    def element(self) -> Value:
        return cast(YieldOp, self.body.block.last_op).element

    def verify_op(self) -> None:
        self.check_operands("set")
        check(isinstance(self.body.block.last_op, YieldOp), "the body must end in a yield")
        self.check_rank(kind_of(self.element).rank + 1)


class NamedOp(ResultOp):
    label = prop_def(StringAttr)


class RangingOp(NamedOp):
    domain = operand()

    def verify_op(self) -> None:
        self.check_operands("domain")
        expected = kind_of(self.domain)._replace(is_domain=False)
        check(kind_of(self.value) == expected, "the result must have the type of the domain")


class AssertionOp(ModelOp):
    condition = operand()

    def verify_op(self) -> None:
        check(kind_of(self.condition) == BOOLEAN, "expected a Boolean")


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
    element = operand()
    traits = traits_def(IsTerminator())


@irdl_op_definition
class UnboundOp(NamedOp):
    """Stands for the value of a parameter that was not supplied. It cannot be unrolled."""

    name = "eprime.unbound"
    ARITY: ClassVar[Arity] = (0, 0)


@irdl_op_definition
class LettingOp(NamedOp):
    """Names a constant or a domain. A `given`, and a typed `letting`, also have a `domain`.

    The value must lie in the domain, and the finite index domains of a matrix domain replace the
    value's own, by position. Errors about the value point at the op that makes it.
    """

    name = "eprime.letting"
    source = operand()
    domain = optional_operand()

    def verify_op(self) -> None:
        expected = kind_of(self.source)
        if self.domain is not None:
            self.check_operands("value", "domain")
            self.check_rank(expected.rank)
            expected = kind_of(self.domain)._replace(is_domain=False)
        check(kind_of(self.value) == expected, "the result has the wrong type")


@irdl_op_definition
class DefineOp(NamedOp):
    """Names an expression over decision variables. Each use stands for that expression."""

    name = "eprime.define"
    source = operand()

    def verify_op(self) -> None:
        self.check_operands("value")
        check(kind_of(self.value) == kind_of(self.source), "the result has the wrong type")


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
    goal = operand()
    maximise = prop_def(FlagAttr)

    def verify_op(self) -> None:
        self.check_operands("value")
        check(kind_of(self.goal).rank <= 1, "expected a scalar or a vector")


@irdl_op_definition
class SearchOp(ModelOp):
    """`branching on` the operands (if `distinct`) and the `heuristic`."""

    name = "eprime.search"
    items = operand_list()
    heuristic = prop_def(StringAttr)
    distinct = prop_def(FlagAttr)

    def verify_op(self) -> None:
        self.check_operands("value")
        check(self.heuristic.data in HEURISTICS, "unknown heuristic")


Eprime = Dialect(
    "eprime",
    [
        *(ConstantOp, DomainOp, ApplyOp, CallOp, IndexOp, FlattenOp, MatrixOp),
        *(ComprehensionOp, GeneratorOp, ConditionOp, YieldOp),
        *(UnboundOp, LettingOp, DefineOp, FindOp),
        *(WhereOp, RequireOp, ObjectiveOp, SearchOp),
    ],
    [ExprType, OperatorAttr, LegendAttr, *ATTRIBUTES],
)
