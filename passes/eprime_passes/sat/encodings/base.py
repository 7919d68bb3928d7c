"""The rewrite patterns that encodings derive from: one op in, one `sat.clauses` op out.

An encoding writes clauses into the `Cnf` that it is given. When a shape of constraint recurs,
the encoding is run once more on placeholder literals, and every later op of that shape is a
renaming of the result. So its clauses must depend on its arguments alone, and not on
which literals they are, unless its class sets `CACHED = False`.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from itertools import islice
from typing import ClassVar, NamedTuple, Self, TypeVar

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf, Template, negated
from eprime_dialects.sat import FALSE, TRUE, Column, Group
from eprime_dialects.semantics.relations import Relation
from eprime_dialects.support.blocks import Inserter
from eprime_dialects.support.context import Reporter
from eprime_passes.rewriting.patterns import Pattern
from eprime_passes.sat.problem import declare_variables, problem_of

OpT = TypeVar("OpT", bound=sat.ConstraintOp)

_LARGEST_TEMPLATE = 1 << 21


class Encoding(Pattern[OpT]):
    """Replaces an op by clauses. With `functional`, auxiliaries should follow from the inputs."""

    FAMILY: ClassVar[str]
    CACHED: ClassVar[bool] = True
    """Whether ops of one shape are copies of one template. If not, each is encoded afresh."""

    def __init__(
        self, cnf: Cnf | None = None, functional: bool = True, reporter: Reporter | None = None
    ) -> None:
        self.functional = functional
        self.reporter = reporter or Reporter()
        """Takes warnings."""
        self._cnf = cnf or Cnf()
        self._templates: dict[Hashable, Template | None] = {}

    def wants(self, op: OpT) -> bool:
        return True

    @abstractmethod
    def split(self, op: OpT) -> tuple[Hashable, Sequence[int]]:
        """The op's shape, which is all of it but its literals, and those literals."""

    @abstractmethod
    def encode_with(self, cnf: Cnf, op: OpT, literals: Sequence[int]) -> None:
        """Encode the op, with these literals in place of those that `split` gave."""

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        if not self.wants(op):
            return
        problem = problem_of(op)
        self._cnf.variables = problem.variables.data
        if clauses := self._clauses_of(op):
            properties = sat.ClausesOp.properties_of((clauses,))
            Inserter.through(rewriter, op).emit_with(sat.ClausesOp, (), properties)
        declare_variables(problem, self._cnf, rewriter)
        rewriter.erase(op)

    def _clauses_of(self, op: OpT) -> sat.IntArray:
        cnf = self._cnf
        shape, literals = self.split(op)
        if shape not in self._templates:
            self.encode_with(cnf, op, literals)
            clauses = cnf.take()
            if self.CACHED and len(clauses) <= _LARGEST_TEMPLATE:
                self._templates[shape] = None
            return clauses
        template = self._templates[shape]
        if template is None:
            scratch = Cnf()
            self.encode_with(scratch, op, scratch.fresh_many(len(literals)))
            template = self._templates[shape] = Template(scratch, len(literals))
        template.instantiate(cnf, literals)
        return cnf.take()


class AmoEncoding(Encoding[sat.AmoOp]):
    """An encoding of `sat.amo`. The at-least-one clause of an exact op is added here."""

    FAMILY = "amo"

    @abstractmethod
    def at_most_one(self, cnf: Cnf, literals: Sequence[int]) -> None:
        """Encode at-most-one on two literals or more."""

    def _any_of(self, cnf: Cnf, literals: Sequence[int]) -> int:
        """A literal that each of these implies; if `functional`, one that is true only then."""
        if len(literals) == 1:
            return literals[0]
        chosen = cnf.fresh()
        cnf.add_each(negated(literals), chosen)
        if self.functional:
            cnf.add(-chosen, *literals)
        return chosen

    def split(self, op: sat.AmoOp) -> tuple[Hashable, Sequence[int]]:
        literals = op.literals.data
        return (len(literals), op.exact.data), literals

    def encode_with(self, cnf: Cnf, op: sat.AmoOp, literals: Sequence[int]) -> None:
        if op.exact.data:
            cnf.add(*literals)
        if len(literals) > 1:
            self.at_most_one(cnf, literals)


def pairwise(cnf: Cnf, literals: Sequence[int]) -> None:
    """At most one, with a clause per pair: the base case of most encodings."""
    absent = negated(literals)
    for at in range(len(absent) - 1):
        cnf.add_each(absent[at], absent[at + 1 :])


class Sum(NamedTuple):
    """The constraint of a `sat.pb` op."""

    groups: tuple[Group, ...]
    relation: Relation
    bound: int
    guard: int = TRUE
    reified: bool = False


class PbEncoding(Encoding[sat.PbOp]):
    """An encoding of `sat.pb`. An op that it does not accept is left for Tree."""

    FAMILY = "pb"
    kinds: tuple[str, ...] = ("pb", "sum")
    """The kinds of op that it takes."""

    def only_for(self, kind: str) -> Self:
        self.kinds = (kind,)
        return self

    def accepts(self, constraint: Sum) -> bool:
        return True

    @abstractmethod
    def encode(self, cnf: Cnf, constraint: Sum) -> None: ...

    def wants(self, op: sat.PbOp) -> bool:
        return op.kind.data in self.kinds and self.accepts(sum_of(op))

    def split(self, op: sat.PbOp) -> tuple[Hashable, Sequence[int]]:
        groups, relation, bound, guard, reified = sum_of(op)
        literals = [literal for group in groups for literal in group[2]]
        if guard not in (TRUE, FALSE):
            literals.append(guard)
            guard = 0
        return (tuple([group[:2] for group in groups]), relation, bound, guard, reified), literals

    def encode_with(self, cnf: Cnf, op: sat.PbOp, literals: Sequence[int]) -> None:
        constraint = sum_of(op)
        supply = iter(literals)
        groups = tuple(
            Group(ordered, weights, tuple(islice(supply, len(weights))))
            for ordered, weights, _ in constraint.groups
        )
        self.encode(cnf, constraint._replace(groups=groups, guard=next(supply, constraint.guard)))


def sum_of(op: sat.PbOp) -> Sum:
    return Sum(op.groups.data, op.relation.data, op.bound.data, op.guard.data, op.reified.data)


class TableEncoding(Encoding[sat.TableOp]):
    """An encoding of `sat.table`."""

    FAMILY = "table"

    @abstractmethod
    def encode(self, cnf: Cnf, columns: Sequence[Column], rows: Sequence[tuple[int, ...]]) -> None:
        """Encode a table of one column and one row or more.

        The rows are distinct, and hold only values that their columns have.
        """

    def split(self, op: sat.TableOp) -> tuple[Hashable, Sequence[int]]:
        columns = op.columns.data
        literals = [literal for column in columns for literal in column.literals]
        return (op.rows.data, *[column.values for column in columns]), literals

    def encode_with(self, cnf: Cnf, op: sat.TableOp, literals: Sequence[int]) -> None:
        supply = iter(literals)
        columns = [
            Column(values, tuple(islice(supply, len(values)))) for values, _ in op.columns.data
        ]
        rows = list(dict.fromkeys(op.rows.data))
        for at, column in enumerate(columns):
            allowed = set(column.values)
            rows = [row for row in rows if row[at] in allowed]
        if not rows:
            cnf.add()
        elif columns:
            self.encode(cnf, columns, rows)
