"""Propositional problems. Literals are DIMACS integers inside attributes, not SSA values.

Variable 1 is always true, so `TRUE` and `FALSE` are ordinary literals; the `problem` op stands
for the unit clause that says so. Encodings rewrite `amo`, `pb` and `table` ops to `clauses`.
Such an op gets the encoding that its field `encoding` names, if that is not empty.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Dialect
from xdsl.irdl import irdl_op_definition, prop_def

from eprime_dialects.semantics.relations import EQ, LE, Relation, Word
from eprime_dialects.support.attributes import (
    FlagAttr,
    IntFieldAttr,
    IntsAttr,
    LiteralAttr,
    OneOf,
    RowsAttr,
    records,
    word_def,
)
from eprime_dialects.support.base import Arity, Op, check
from eprime_dialects.support.signatures import Directed, Shown

TRUE, FALSE = 1, -1

if TYPE_CHECKING:
    IntArray = array[int]
else:
    IntArray = array


class SumKind(Word):
    """Whether all terms of a sum were Boolean. The two kinds have separate flags."""

    PB = "pb"
    SUM = "sum"


class CostEncoding(Word):
    """What the literals of an objective's cost mean: see `ObjectiveOp`."""

    ORDER = "order"
    BINARY = "binary"
    SOFT = "soft"


class NumberEncoding(Word):
    """Which literals of a `Number` can be true together."""

    ORDER = "order"
    """The first so many. The weights are the steps between values, and have one sign."""
    DIRECT = "direct"
    """One at most."""
    BINARY = "binary"
    """Any. Each weight is twice the one before."""
    SUM = "sum"
    """Nothing is promised."""


class Number(NamedTuple):
    """An integer read from a model: `offset`, plus the weight of each literal that is true."""

    offset: int
    weights: tuple[int, ...]
    literals: tuple[int, ...]
    encoding: NumberEncoding = NumberEncoding.SUM


class Group(NamedTuple):
    """One term of a sum. Its `weights` are positive and ascending; it is 0 if no literal is true.

    If `ordered`, literal k is true exactly when the term is at least weight k. Otherwise literal
    k is true exactly when the term is weight k, and other ops ensure that at most one is; weights
    may then be repeated. A weighted Boolean is an ordered group of one.
    """

    ordered: bool
    weights: tuple[int, ...]
    literals: tuple[int, ...]


class Column(NamedTuple):
    """The direct literals of an integer, one per value. Exactly one of them is true."""

    values: tuple[int, ...]
    literals: tuple[int, ...]


class ClausesAttr(LiteralAttr[IntArray]):
    name = "sat.block"
    PATTERN: ClassVar[object] = [int]
    CONVERT = partial(array, "i")

    def __hash__(self) -> int:
        return hash(self.data.tobytes())


class NumbersAttr(LiteralAttr[tuple[Number, ...]]):
    name = "sat.numbers"
    PATTERN: ClassVar[object] = [OneOf((int, [int], [int], str), (int, [int], [int]))]
    """Before version 3 of the IR, a number did not say how it was encoded."""
    CONVERT = records(Number)


class GroupsAttr(LiteralAttr[tuple[Group, ...]]):
    name = "sat.groups"
    PATTERN: ClassVar[object] = [(bool, [int], [int])]
    CONVERT = records(Group)


class ColumnsAttr(LiteralAttr[tuple[Column, ...]]):
    name = "sat.columns"
    PATTERN: ClassVar[object] = [([int], [int])]
    CONVERT = records(Column)


class SatOp(Op):
    ARITY: ClassVar[Arity] = (0, 0)

    def check_literals(self, literals: Iterable[int]) -> None:
        problem = self.parent.first_op if self.parent else None
        check(isinstance(problem, ProblemOp), "the first op must be sat.problem")
        assert isinstance(problem, ProblemOp)
        largest = max(map(abs, literals), default=1)
        check(largest <= problem.variables.data, f"variable {largest} is not declared")

    def check_weighted(self, terms: Iterable[Number | Group | Column]) -> None:
        for term in terms:
            weights, literals = (
                term.values if isinstance(term, Column) else term.weights,
                term.literals,
            )
            if isinstance(term, Number):
                check(term.encoding in list(NumberEncoding), "a number has an unknown encoding")
            check(len(weights) == len(literals) and all(literals), "expected a literal per weight")
            self.check_literals(literals)


@irdl_op_definition
class ProblemOp(SatOp):
    """The first op: variables 1 to `variables` exist, and variable 1 is true."""

    name = "sat.problem"
    variables = prop_def(IntFieldAttr)

    def verify_op(self) -> None:
        check(self.variables.data >= 1, "variable 1 always exists")


@irdl_op_definition
class ClausesOp(SatOp):
    """A block of clauses, each ended by 0."""

    name = "sat.clauses"
    literals = prop_def(ClausesAttr)

    def verify_op(self) -> None:
        literals = self.literals.data
        check(not literals or literals[-1] == 0, "the last clause must end in 0")
        self.check_literals(literals)


@irdl_op_definition
class AmoOp(SatOp):
    """At most one of the literals is true; if `exact`, exactly one is."""

    name = "sat.amo"
    DEFAULTS: ClassVar[dict[str, object]] = {"encoding": ""}
    literals = prop_def(IntsAttr)
    exact = prop_def(FlagAttr)
    encoding = prop_def(StringAttr)

    def verify_op(self) -> None:
        check(all(self.literals.data), "0 is not a literal")
        self.check_literals(self.literals.data)


@irdl_op_definition
class PbOp(SatOp):
    """The `groups` add up to something `relation` (le or eq) `bound`.

    `guard` implies the constraint and, if `reified`, is also implied by it. `kind` is "pb" when
    all terms were Boolean and "sum" otherwise; the two have separate flags. `oversize` says that
    the Tree encoding would pass the size threshold, so that adders take its place.
    """

    name = "sat.pb"
    DEFAULTS: ClassVar[dict[str, object]] = {
        "kind": SumKind.PB,
        "guard": TRUE,
        "reified": False,
        "oversize": False,
        "encoding": "",
    }
    groups = prop_def(GroupsAttr)
    relation = word_def(Relation)
    bound = prop_def(IntFieldAttr)
    kind = word_def(SumKind)
    guard = prop_def(IntFieldAttr)
    reified = prop_def(FlagAttr)
    oversize = prop_def(FlagAttr)
    encoding = prop_def(StringAttr)

    def verify_op(self) -> None:
        check(self.relation.data in (LE, EQ), "the relation must be le or eq")
        check(self.kind.data in list(SumKind), "the kind must be pb or sum")
        self.check_weighted([*self.groups.data, Group(True, (1,), (self.guard.data,))])
        for group in self.groups.data:
            steps = (0, *group.weights)
            check(0 not in group.weights and sorted(steps) == list(steps), "weights must ascend")


@irdl_op_definition
class TableOp(SatOp):
    """The `columns` take the values of one of the `rows`. Rows may hold values they lack."""

    name = "sat.table"
    DEFAULTS: ClassVar[dict[str, object]] = {"encoding": ""}
    columns = prop_def(ColumnsAttr)
    rows = prop_def(RowsAttr)
    encoding = prop_def(StringAttr)

    def verify_op(self) -> None:
        self.check_weighted(self.columns.data)
        check(
            set(map(len, self.rows.data)) <= {len(self.columns.data)}, "a row has the wrong width"
        )


ConstraintOp = AmoOp | PbOp | TableOp


@irdl_op_definition
class FindOp(Shown, SatOp):
    """How a `find` is read back: its cells, in the order of `flatten`."""

    name = "sat.find"
    cells = prop_def(NumbersAttr)

    def verify_op(self) -> None:
        check(self.shape.data.size == len(self.cells.data), "expected one number per cell")
        self.check_weighted(self.cells.data)


@irdl_op_definition
class ObjectiveOp(Directed, SatOp):
    """One level of the objective; several are optimised lexicographically, in their order.

    `numbers` holds the objective's value, then a cost that a solver can bound. The cost is never
    below the value (the negated value, if `maximise`), and every solution has a model in which
    they are equal. Its weights are positive, and its `encoding` is:

    - "order": literal k is true exactly when the cost is at least the offset plus weights 0 to k;
    - "binary": the weights are 1, 2, 4, ...;
    - "soft": any weighted literals, for a MaxSAT solver.
    """

    name = "sat.objective"
    encoding = word_def(CostEncoding)
    numbers = prop_def(NumbersAttr)

    def verify_op(self) -> None:
        check(self.encoding.data in list(CostEncoding), "unknown encoding")
        check(len(self.numbers.data) == 2, "expected a value and a cost")
        self.check_weighted(self.numbers.data)


@irdl_op_definition
class DistinctOp(SatOp):
    """Enumerated solutions differ on these `numbers`. Without this op they differ on the finds."""

    name = "sat.distinct"
    numbers = prop_def(NumbersAttr)

    def verify_op(self) -> None:
        self.check_weighted(self.numbers.data)


@irdl_op_definition
class TermsOp(SatOp):
    """The cost of the `objective` op before it, as `offset` plus ordered `groups`.

    `cells` lists, for each group, the cells that it depends on. A cell is named by its position
    among those of all `find` ops. The op constrains nothing: it is there to guide a search.
    """

    name = "sat.terms"
    offset = prop_def(IntFieldAttr)
    groups = prop_def(GroupsAttr)
    cells = prop_def(RowsAttr)

    def verify_op(self) -> None:
        check(isinstance(self.prev_op, ObjectiveOp), "expected a sat.objective op before it")
        check(len(self.groups.data) == len(self.cells.data), "expected a row of cells per group")
        check(all(group.ordered for group in self.groups.data), "the groups must be ordered")
        self.check_weighted(self.groups.data)


@irdl_op_definition
class OutlineOp(SatOp):
    """What a search can use of the model's structure. It constrains nothing.

    Cells are named as in `terms`. Each row of `links` holds the cells of one constraint.
    `quantities` are the cells that measure something, such as times and amounts, in the order of
    their upper bounds. Each row of `tests` holds the literal of a comparison of quantities, and
    then the cells that it compares. `has_oversize` says that some constraint was too large for a
    unary encoding, which narrower domains may change. Each of the `inequalities` is a number that
    the clauses keep at or below 0, and that shares a literal with the objective.
    """

    name = "sat.outline"
    links = prop_def(RowsAttr)
    quantities = prop_def(IntsAttr)
    tests = prop_def(RowsAttr)
    has_oversize = prop_def(FlagAttr)
    inequalities = prop_def(NumbersAttr)

    def verify_op(self) -> None:
        check(all(row and row[0] for row in self.tests.data), "a test starts with its literal")
        self.check_literals([row[0] for row in self.tests.data])
        self.check_weighted(self.inequalities.data)


Sat = Dialect(
    "sat",
    [
        *(ProblemOp, ClausesOp, AmoOp, PbOp, TableOp),
        *(FindOp, ObjectiveOp, DistinctOp, TermsOp, OutlineOp),
    ],
    [ClausesAttr, NumbersAttr, GroupsAttr, ColumnsAttr],
)
