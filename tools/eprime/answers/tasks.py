"""Finding a solution's tasks and the resources that they share, for a Gantt chart.

A resource is a `disjunctive` or a `cumulative`, or a set of tasks of which each two are ordered as
in `a + length_a <= b \\/ b + length_b <= a`, however those comparisons are written.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.reference.evaluator import Assignment, Evaluator
from eprime_dialects import eprime
from eprime_dialects.eprime import operator_of
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.matrix import Matrix, UndefinedError
from eprime_dialects.semantics.notation import Legend, Unit, cell_of, cell_text
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import position_of

_SIDES = {Operator.LE: (0, 0), Operator.LT: (0, 1), Operator.GE: (1, 0), Operator.GT: (1, 1)}
"""For each comparison: which operand is the smaller, and by how much at least."""
Context = tuple[str, ...]
"""The values of the quantifiers around a constraint, as in "m = 3" or "Oven"."""


class Task(NamedTuple):
    labels: tuple[str, ...]
    """The indices of its start. The first is as a rule its job."""
    start: int
    end: int
    unit: Unit = None


class Resource(NamedTuple):
    name: str
    tasks: list[Task]


class _Cell(NamedTuple):
    find: str
    indices: tuple[int, ...]
    value: int


class _Traced(int):
    """A number that remembers which cells of the solution were added up in it."""

    added: tuple[_Cell, ...]
    taken: tuple[_Cell, ...]

    def __add__(self, other: int) -> _Traced:
        added, taken = (other.added, other.taken) if isinstance(other, _Traced) else ((), ())
        return _traced(int(self) + int(other), self.added + added, self.taken + taken)

    __radd__ = __add__

    def __neg__(self) -> _Traced:
        return _traced(-int(self), self.taken, self.added)

    def __mul__(self, factor: int) -> int:
        return self if factor == 1 else int(self) * int(factor)

    __rmul__ = __mul__


def _traced(value: int, added: tuple[_Cell, ...] = (), taken: tuple[_Cell, ...] = ()) -> _Traced:
    number = _Traced(value)
    number.added, number.taken = added, taken
    return number


class TaskFinder(Evaluator):
    def __init__(self, model: ModuleOp, legend: Legend) -> None:
        super().__init__(model)
        self._legend = legend
        self._found: list[Resource] = []
        self._pairs: dict[Task, dict[Task, Context]] = defaultdict(dict)

    def resources(self, assignment: Assignment) -> list[Resource]:
        if self._assign(assignment):
            return []
        for op, holder in self._cells:
            name = op.label.data
            shape, value = self.finds[name], holder[0]
            if not shape.base.is_bool:
                places = product(*(index.values() for index in shape.indices))
                pairs = zip(
                    places, [value] if isinstance(value, int) else value.cells(), strict=True
                )
                holder[0] = shape.fill(_traced(n, (_Cell(name, at, n),)) for at, n in pairs)
        for constraint in self._constraints:
            self._visit(constraint, ())
        found = [each for each in (*self._found, *self._cliques()) if each.tasks]
        return [
            Resource(name or f"resource {at}", tasks) for at, (name, tasks) in enumerate(found, 1)
        ]

    def _visit(self, value: Value, context: Context) -> None:
        """Look through the parts of a Boolean that must hold in this solution."""
        op, function = value.op, operator_of(value)
        try:
            if isinstance(op, eprime.CallOp):
                if op.constraint.data in ("disjunctive", "cumulative"):
                    self._add_call(op, context)
            elif function is Operator.AND or isinstance(op, eprime.DefineOp):
                for part in op.args:
                    self._visit(part, context)
            elif function is Operator.IMPLIES and _may_order(op.args[1]):
                if self._closures[op.args[0]].run():
                    self._visit(op.args[1], (*context, *self._shared(op.args[0])))
            elif function is Operator.FORALL and _may_order(value):
                self._visit_each(op.args[0], context)
            elif function is Operator.OR:
                self._add_pair(_parts(value, Operator.OR), context)
        except UndefinedError:
            pass

    def _visit_each(self, vector: Value, context: Context) -> None:
        loop = self.expressions.loops.get(vector)
        if loop is None:
            for item in vector.op.args if isinstance(vector.op, eprime.MatrixOp) else ():
                self._visit(item, context)
            return
        names = [generator.op.label.data for generator in loop.generators]
        where = position_of(vector.op.location)
        units = [self._legend.of_quantifier(name, where).cells for name in names]
        for _ in self.expressions.steps(loop)():
            values = [generator.cell[0] for generator in loop.generators]
            own = [_named(*each) for each in zip(names, values, units, strict=True)]
            own += [text for condition in loop.conditions for text in self._shared(condition)]
            self._visit(loop.element, (*context, *own))

    def _shared(self, condition: Value, test: Operator = Operator.EQ) -> Iterator[str]:
        """What two tasks have in common, from a condition such as `machine[a] = machine[b]`."""
        for part in _parts(condition, Operator.AND):
            left = part.op.args[0].op if operator_of(part) is test else None
            if isinstance(left, eprime.IndexOp) and isinstance(left.matrix.op, eprime.NamedOp):
                name = left.matrix.op.label.data
                yield _named(name, self._closures[left.value].run(), self._legend.of(name).cells)

    def _add_call(self, op: eprime.CallOp, context: Context) -> None:
        values = [self._closures[arg].run() for arg in op.args]
        starts, lengths, *rest = [value for value in values if isinstance(value, Matrix)]
        demands = rest[0].items if rest else [1] * len(starts.items)
        tasks = []
        for at, start in enumerate(starts.items):
            if lengths.items[at] > 0 and demands[at] > 0:
                cells = start.added if isinstance(start, _Traced) else ()
                labels, unit = self._describe(cells[0]) if cells else ((), None)
                tasks.append(Task(labels, int(start), int(start) + int(lengths.items[at]), unit))
        capacity = op.args[-1].op
        name = capacity.label.data if rest and isinstance(capacity, eprime.NamedOp) else ""
        self._found.append(Resource(", ".join(context) or name, tasks))

    def _add_pair(self, options: Sequence[Value], context: Context) -> None:
        orders = [each for each in options if operator_of(each) in _SIDES]
        others = [each for each in options if each not in orders]
        if len(orders) != 2 or any(self._closures[each].run() for each in others):
            return
        starts, ends = [], []
        for order in orders:
            smaller, least = _SIDES[operator_of(order) or Operator.LE]
            values = [self._closures[arg].run() for arg in order.op.args]
            sides = [value for value in values if isinstance(value, int)]
            excess = _traced(least) + sides[smaller] + -sides[1 - smaller]
            if len(excess.taken) != 1 or not excess.added:
                return
            starts.append(excess.taken[0])
            ends.append(excess.taken[0].value + int(excess))  # That of the other task.
        if starts[0] == starts[1] or any(
            e <= s.value for s, e in zip(starts, ends[::-1], strict=True)
        ):
            return
        first, second = (
            Task(labels, cell.value, end, unit)
            for cell, end in zip(starts, ends[::-1], strict=True)
            for labels, unit in [self._describe(cell)]
        )
        shared = [text for each in others for text in self._shared(each, Operator.NE)]
        self._pairs[first][second] = self._pairs[second][first] = (*context, *shared)

    def _cliques(self) -> Iterator[Resource]:
        """Greedily, until each pair is in one. A clique is named by what all its pairs share."""
        pairs = self._pairs
        covered: set[tuple[Task, Task]] = set()
        for first, partners in pairs.items():
            for second in partners:
                if (first, second) in covered:
                    continue
                tasks = [first, second]
                for other in partners:
                    if all(other in pairs[task] for task in tasks):
                        tasks.append(other)
                covered.update(product(tasks, tasks))
                contexts = [pairs[a][b] for a, b in product(tasks, tasks) if a != b]
                shared = [text for text in contexts[0] if all(text in each for each in contexts)]
                yield Resource(", ".join(dict.fromkeys(shared)), tasks)

    def _describe(self, cell: _Cell) -> tuple[tuple[str, ...], Unit]:
        notation = self._legend.of(cell.find)
        axes = notation.indices or [None] * len(cell.indices)
        labels = tuple(map(cell_text, map(cell_of, cell.indices, axes)))
        return labels or (cell.find,), notation.cells


def _named(name: str, value: object, unit: Unit) -> str:
    cell = cell_of(int(value), unit) if isinstance(value, int) else "..."
    return cell if unit and isinstance(cell, str) else f"{name} = {cell_text(cell)}"


def _parts(value: Value, connective: Operator) -> list[Value]:
    if operator_of(value) is not connective:
        return [value]
    return [part for arg in value.op.args for part in _parts(arg, connective)]


def _may_order(value: Value) -> bool:
    """Spares running the loops of constraints that cannot be about tasks."""
    op = value.op
    if isinstance(op, eprime.CallOp):
        return op.constraint.data in ("disjunctive", "cumulative")
    if isinstance(op, eprime.ComprehensionOp):
        return _may_order(op.element)
    if operator_of(value) is Operator.OR:
        return sum(operator_of(part) in _SIDES for part in _parts(value, Operator.OR)) == 2
    is_container = isinstance(op, eprime.MatrixOp | eprime.DefineOp)
    is_connective = operator_of(value) in (Operator.AND, Operator.IMPLIES, Operator.FORALL)
    return (is_container or is_connective) and any(map(_may_order, op.args))
