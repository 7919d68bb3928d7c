"""The state of `flat-to-sat`: the literals of each value, and the ops made so far."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

from xdsl.dialects.builtin import LocationAttr, UnknownLoc
from xdsl.ir import Block
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat, sat
from eprime_dialects.cnf.clauses import negated
from eprime_dialects.cnf.gates import Gates
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.semantics.domain import Domain, classify
from eprime_dialects.semantics.relations import EQ, GE, LE, NE, Subset
from eprime_dialects.semantics.scalars import IntType
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter
from eprime_passes.sat.from_flat.budget import Budget
from eprime_passes.sat.from_flat.integers import Integer, Switch, Variable

_FEW_VALUES = 32


class Cell(NamedTuple):
    """The position `row_step * row + column_step * column + offset`."""

    row: Value
    column: Value
    row_step: int
    column_step: int
    offset: int


class _Literals(dict[Value, int]):
    """The literal of each Boolean value, chosen when it is first asked for."""

    def __init__(self, state: Translation) -> None:
        self._state = state

    def __missing__(self, value: Value) -> int:
        op = value.op
        if type(op) is flat.NotOp:
            literal = -self[op.operand]
        elif type(op) is flat.InOp:
            literal = self._state.membership(self._state.integers[op.operand], op.values.data)
        elif value.lo == value.hi:
            literal = TRUE if value.lo else FALSE
        else:
            cnf = self._state.cnf
            literal = cnf.variables = cnf.variables + 1
        self[value] = literal
        return literal


class _Integers(dict[Value, Integer]):
    """Each value as an integer, made when it is first asked for."""

    def __init__(self, state: Translation) -> None:
        self._state = state

    def __missing__(self, value: Value) -> Integer:
        if value.is_bool:
            made: Integer = Switch(value.domain, self._state.literals[value])
        else:
            made = self._state.new_integer(value.domain, value.op)
        self[value] = made
        return made


class Translation:
    """What the rules of one run of `flat-to-sat` share. Its `sat` ops go to the end of `block`.

    Clauses gather in `cnf` until the source location changes, so that one op holds all the
    clauses of a source constraint.
    """

    def __init__(self, block: Block, budget: Budget, functional: bool, gates: Gates) -> None:
        self.cnf = gates.cnf
        self.gates = gates
        self.budget = budget
        self.functional = functional
        self.literals = _Literals(self)
        self.integers = _Integers(self)
        self.variables: dict[Op, Variable] = {}
        """By their `flat.var` op, in the order of first use."""
        self.cells: dict[Value, Cell] = {}
        """The indexes that have no literals, as the row and the column that they stand for."""
        self.elements: Counter[tuple[int, int]] = Counter()
        """How many `element` ops have each number of operands and size of output."""
        self.slack: Container[Value] = ()
        """The counts that only stand for a range of values in their one constraint."""
        self.location: LocationAttr = UnknownLoc()
        self.finished: list[tuple[type[sat.SatOp], tuple[object, ...], LocationAttr]] = []
        """The ops that `insert_finished` will make."""
        self._inserter = Inserter(block)

    def move_to(self, location: LocationAttr) -> None:
        if location is not self.location:
            self.flush()
            self.location = location

    def flush(self) -> None:
        if clauses := self.cnf.take():
            self.finished.append((sat.ClausesOp, (clauses,), self.location))

    def emit(self, cls: type[sat.SatOp], *data: object) -> None:
        """A `sat` op, from the data of its fields. A constraint's encoding is left open."""
        if issubclass(cls, sat.ConstraintOp):
            data = (*data, "")
        self.flush()  # Otherwise the order of clauses would depend on where locations change.
        self.finished.append((cls, data, self.location))

    def insert_finished(self, rewriter: PatternRewriter | None = None) -> None:
        inserter = self._inserter
        inserter.rewriter = rewriter
        for cls, data, location in self.finished:
            inserter.location = location
            inserter.emit_with(cls, (), cls.properties_of(data))
        self.finished.clear()

    def new_integer(self, domain: Domain, op: Op | None = None) -> Integer:
        """The integer of a `flat.var`, or without one an auxiliary integer."""
        size = domain.size
        if size <= 2:
            return Switch(domain, self.cnf.fresh() if size == 2 else FALSE)
        if op is None:
            op = flat.VarOp.make((), "", type=IntType(domain), location=self.location)
        variable = Variable(domain, self.cnf, min(_FEW_VALUES, self.budget.threshold))
        self.variables[op] = variable
        return variable

    def integers_of(self, values: Sequence[Value]) -> list[Integer]:
        return list(map(self.integers.__getitem__, values))

    def literals_of(self, values: Sequence[Value]) -> list[int]:
        return list(map(self.literals.__getitem__, values))

    def guards(self, op: flat.ReifiableOp) -> tuple[int, int]:
        """`when` and `unless`: the literals that imply the constraint and its negation."""
        if (control := op.control) is None:
            return TRUE, FALSE
        literal = self.literals[control]
        return literal, -literal if op.mode.data == flat.IFF else FALSE

    def membership(self, x: Integer, subset: Domain) -> int:
        """A literal that is true exactly when x is in the subset."""
        test, value = classify(subset, x.domain)
        if test == EQ:
            return x.equals(value)
        if test == NE:
            return -x.equals(value)
        if test == LE:
            return x.at_most(value)
        if test == GE:
            return x.at_least(value)
        if test == Subset.CONST:
            return TRUE if value else FALSE
        member = self.cnf.fresh()
        self.post_in(x, subset, member, -member)
        return member

    def post_in(self, x: Integer, subset: Domain, when: int = TRUE, unless: int = FALSE) -> None:
        """x is in the subset."""
        inside, outside = x.domain.intersect(subset), x.domain.minus(subset)
        root = x.root
        is_direct = root.wants_direct and x.size <= self.budget.small
        for guard, allowed, banned in ((when, inside, outside), (unless, outside, inside)):
            if guard == FALSE:
                continue
            if not is_direct:
                for low, high in Domain.interval(x.lo, x.hi).minus(allowed):
                    at = bisect_left(banned, (low, low))
                    if at < len(banned) and banned[at][0] <= high:
                        self.cnf.add(-guard, -x.at_least(low), -x.at_most(high))
            elif guard == TRUE or banned.size <= allowed.size:
                self.cnf.add_each(-guard, negated(map(x.equals, banned.values())))
            else:
                self.cnf.add(-guard, *map(x.equals, allowed.values()))

    def post_amo(self, literals: Sequence[int], exact: bool) -> None:
        """At most one of the literals is true; if `exact`, exactly one."""
        if FALSE in literals:
            literals = [literal for literal in literals if literal != FALSE]
        if TRUE in literals:
            others = list(literals)
            others.remove(TRUE)
            self.cnf.add_each(negated(others))
        elif len(literals) > 2:
            self.emit(sat.AmoOp, tuple(literals), exact)
        else:
            if exact:
                self.cnf.add(*literals)
            if len(literals) == 2:
                self.cnf.add(-literals[0], -literals[1])
