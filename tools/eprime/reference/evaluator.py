"""The statements of a model: its constants, and what an assignment does to its constraints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.reference.expressions import (
    DECISIONS,
    Closure,
    Expressions,
    Generator,
    expect,
    is_finite,
    read,
    values_of,
)
from eprime.reference.functions import Datum, listed
from eprime_dialects import eprime
from eprime_dialects.eprime import operator_of
from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.matrix import Constant, Matrix, Shape, UndefinedError
from eprime_dialects.semantics.notation import domain_text
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import ModelError, Position, WhereError, position_of
from eprime_dialects.support.legend import legend_of

Assignment = Mapping[str, Constant]


class Violation(NamedTuple):
    """A constraint that fails when its quantifiers have these values, or a find that is wrong."""

    position: Position | None
    names: tuple[str, ...] = ()
    values: tuple[Constant, ...] = ()
    reason: str | None = None
    """What is wrong, when it is not a constraint that fails."""


class Evaluator:
    """Evaluates a module of the `eprime` dialect. It holds one assignment at a time."""

    def __init__(self, module: ModuleOp) -> None:
        self.legend = legend_of(module)
        self.finds: dict[str, Shape] = {}
        self.lettings: dict[str, Datum] = {}
        self.expressions = Expressions()
        self._closures = self.expressions.closures
        self._cells: list[tuple[eprime.FindOp, list[Constant]]] = []
        self._defined: dict[Value, Datum | None] = {}
        """The value of each named expression under this assignment; None if undefined."""
        self._named: dict[str, Value] = {}
        self._constraints: list[Value] = []
        self._objective: eprime.ObjectiveOp | None = None
        self._search: eprime.SearchOp | None = None
        for op in ops_of(module):
            if isinstance(op, eprime.NamedOp):
                self._named[op.label.data] = op.value
            if isinstance(op, eprime.LettingOp):
                self._letting(op)
            elif isinstance(op, eprime.DefineOp):
                self._define(op)
            elif isinstance(op, eprime.FindOp):
                self._find(op)
            elif isinstance(op, eprime.WhereOp):
                if not self._closures[op.condition].run():
                    raise WhereError("the parameters break this where statement", op.location)
            elif isinstance(op, eprime.RequireOp):
                self._constraints.append(op.condition)
            elif isinstance(op, eprime.ObjectiveOp):
                self._objective = op
            elif isinstance(op, eprime.SearchOp):
                self._search = op
            else:
                self.expressions.add(op)

    @property
    def maximises(self) -> bool:
        return self._objective is not None and self._objective.maximise.data

    def satisfies(self, assignment: Assignment) -> bool:
        return not self._assign(assignment) and self._holds()

    def solutions(self) -> Iterator[dict[str, Constant]]:
        """Every solution, by trying every assignment."""
        for values in product(*(values_of(shape) for shape in self.finds.values())):
            for (_, cell), value in zip(self._cells, values, strict=True):
                cell[0] = value
            self._defined.clear()
            if self._holds():
                yield dict(zip(self.finds, values, strict=True))

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        """Why it is not a solution. Constraints are only tried if every find is in its domain."""
        if faults := self._assign(assignment):
            yield from faults
            return
        for constraint in self._constraints:
            yield from self._failures(constraint, ())
        if self._objective and self._levels() is None:
            yield Violation(
                position_of(self._objective.location), reason="the objective is undefined"
            )

    def objective(self, assignment: Assignment) -> tuple[int, ...] | None:
        """The levels of the objective, most important first. None without a defined objective."""
        return None if self._assign(assignment) else self._levels()

    def values(self, assignment: Assignment, names: Iterable[str]) -> list[Constant | None]:
        """The values of lettings in a solution, with None for an undefined one."""
        self._assign(assignment)
        values: list[Constant | None] = []
        for name in names:
            try:
                value = self._closures[self._named[name]].run()
            except UndefinedError:
                value = None
            values.append(value if isinstance(value, int | Matrix) else None)
        return values

    def branching(self, assignment: Assignment) -> tuple[int | None, ...] | None:
        """The values of the `branching on` list, if there is one. An undefined item is a None."""
        if self._search is None or not self._search.distinct.data or self._assign(assignment):
            return None
        items = [self._scalars(item) for item in self._search.args]
        return tuple(cell for item in items for cell in ((None,) if item is None else item))

    def _holds(self) -> bool:
        for constraint in self._constraints:
            if not self._closures[constraint].run():
                return False
        return self._objective is None or self._levels() is not None

    def _scalars(self, value: Value) -> tuple[int, ...] | None:
        try:
            return tuple(map(int, listed(self._closures[value].run()).items))
        except UndefinedError:
            return None

    def _levels(self) -> tuple[int, ...] | None:
        """An objective with no levels counts as the constant 0."""
        levels = self._scalars(self._objective.goal) if self._objective else None
        return (0,) if levels == () else levels

    def _constant(self, value: Value, op: eprime.NamedOp) -> Datum:
        try:
            return self._closures[value].run()
        except UndefinedError:
            raise ModelError(f"{op.label.data} is undefined", op.location) from None

    def _letting(self, op: eprime.LettingOp) -> None:
        name, source, kind = op.label.data, op.source, eprime.kind_of(op.value)
        value = self._constant(source, op)
        if op.domain is not None:
            shape = _as_shape(self._constant(op.domain, op))
            fitted = _reindexed(value, shape.indices, any_index=True)
            if fitted is None or not Domain.of_values(listed(fitted).items).is_subset(shape.base):
                raise ModelError(f"{name} is not in its domain", source.op.location)
            value = fitted
        is_plain = isinstance(source.op, eprime.ConstantOp | eprime.LettingOp)
        if not (kind.is_domain or kind.is_bool or (is_plain and eprime.kind_of(source) == kind)):
            value = _as_integers(value)
        self.lettings[name] = value
        self._closures[op.value] = Closure(lambda: value)

    def _define(self, op: eprime.DefineOp) -> None:
        source, name, known = self._closures[op.source], op.value, self._defined

        def run() -> Datum:
            if name not in known:
                known[name] = None
                known[name] = source.run()
            if (value := known[name]) is None:
                raise UndefinedError
            return value

        self._closures[name] = source._replace(run=run)

    def _find(self, op: eprime.FindOp) -> None:
        shape = _as_shape(self._constant(op.domain, op))
        if not is_finite(shape):
            raise ModelError(f"the domain of {op.label.data} must be finite", op.location)
        self.finds[op.label.data] = shape
        # Later statements may ask for the `length` or `indexOf` of a find, so give it a shape.
        blank: Constant = 0
        for at, index in reversed(list(enumerate(shape.indices))):
            blank = Matrix([blank] * index.size, index, () if index else shape.indices[at + 1 :])
        self._cells.append((op, cell := [blank]))
        self._closures[op.value] = Closure(read(cell), DECISIONS)

    def _assign(self, assignment: Assignment) -> list[Violation]:
        faults = []
        self._defined.clear()
        for op, cell in self._cells:
            name = op.label.data
            shape, where = self.finds[name], position_of(op.location)
            value = _reindexed(assignment.get(name), shape.indices, any_index=False)
            if value is None:
                fault = "has the wrong shape" if name in assignment else "has no value"
                faults.append(Violation(where, reason=f"{name} {fault}"))
                continue
            cell[0] = value
            if not all(scalar in shape.base for scalar in set(listed(value).items)):
                notation = self.legend.of(name)
                places = product(*(index.values() for index in shape.indices))
                for place, scalar in zip(places, listed(value).items, strict=True):
                    if scalar not in shape.base:
                        label = notation.element(name, place)
                        domain = domain_text(shape.base, notation.cells)
                        reason = f"{label} is outside its domain {domain}"
                        faults.append(Violation(where, (label,), (scalar,), reason))
        return faults

    def _failures(self, value: Value, around: tuple[Generator, ...]) -> Iterator[Violation]:
        """The smallest parts that can be blamed if this Boolean is false."""
        if self._closures[value].run():
            return
        function, args = operator_of(value), value.op.args
        parts: tuple[Value, ...] = ()
        if function in (Operator.AND, Operator.MAKE_TABLE):
            parts = args
        elif function is Operator.IMPLIES and not self._closures[args[0]].names & DECISIONS:
            parts = args[1:]
        elif function is Operator.FORALL and isinstance(args[0].op, eprime.MatrixOp):
            parts = () if args[0].op.indexed.data else args[0].op.args
        elif (
            function is Operator.FORALL
            and args[0] in self.expressions.loops
            and not args[0].op.args
        ):
            loop = self.expressions.loops[args[0]]
            try:
                for _ in self.expressions.steps(loop)():
                    yield from self._failures(loop.element, (*around, *loop.generators))
                return
            except UndefinedError:
                pass
        for part in parts:
            yield from self._failures(part, around)
        if not parts:
            names = tuple(generator.op.label.data for generator in around)
            values = tuple(generator.cell[0] for generator in around)
            yield Violation(position_of(value.op.location), names, values)


def _as_shape(domain: Datum) -> Shape:
    return domain if isinstance(domain, Shape) else Shape((), expect(Domain, domain))


def _as_integers(value: Datum) -> Constant:
    if isinstance(value, Matrix):
        return value.with_items([_as_integers(item) for item in value.items])
    return int(expect(int, value))


def _reindexed(value: object, indices: tuple[Domain, ...], *, any_index: bool) -> Constant | None:
    """The value with these index domains by position, or None if it has another shape.

    Without `any_index`, its own must be the same ones, or the default that counts from 1.
    """
    if not indices or not isinstance(value, Matrix):
        return value if not indices and isinstance(value, int) else None
    index, inner = value.index if indices[0] == INTEGERS else indices[0], indices[1:]
    if index.size != len(value.items):
        return None
    if not any_index and value.index not in (index, Domain.interval(1, index.size)):
        return None
    if not inner:
        return Matrix(value.items, index) if set(map(type, value.items)) <= {int, bool} else None
    rows = [_reindexed(row, inner, any_index=any_index) for row in value.items]
    if any(row is None for row in rows):
        return None
    known = not rows and all(domain.is_finite for domain in inner)
    return Matrix(rows, index, inner if known else value.inner)
