"""A `flat` module sorted into the parts that an emitter needs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.common.goals import Goal, Level, goals_of
from eprime_backends.emitter import GaveUp
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, Relation
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UnsupportedError

Constraint = flat.ReifiableOp | flat.FunctionOp
Posters = Mapping[type | str, Callable[[Op], None]]
RADIX = 2**30
_BATCH = 2000
"""How many constraints are written between two looks at the clock."""


class Digits(NamedTuple):
    """Two variables that stand for the number `RADIX * high + low`."""

    high: Value
    low: Value


class Question(NamedTuple):
    """What one start of a solver is asked, beyond the model itself."""

    goal: Goal | None = None
    limits: Mapping[Value, Domain] = {}
    """Values that must lie in these domains."""
    excluded: Sequence[Sequence[int]] = ()
    """The keys of the solutions that are not wanted."""
    hint: Mapping[Value, int] = {}
    """Values to try first, for a solver that can."""


class FlatModel:
    """The variables, constraints and statements of a module.

    Emitters write any value whose domain is one number as that number, so `variables`, `order`
    and `key` leave fixed variables out. The solver never sees one that has `digits`.
    """

    def __init__(self, module: ModuleOp, digits: Mapping[Value, Digits] | None = None) -> None:
        self.digits = digits or {}
        self.variables: list[Value] = []
        self.constraints: list[Constraint] = []
        self.cells: list[Value] = []
        self.levels: list[Level] = []
        self.search: flat.SearchOp | None = None
        combined = self._sort(ops_of(module))
        self.goals = goals_of(self.levels, combined)
        """Empty if there is no objective, or a constant one."""
        self.question = Question(self.goals[0] if self.goals else None)
        self._expired: Callable[[], bool] = lambda: False

        branching = self.search.items if self.search else ()
        self.branching = self._free(branching)
        self.order = self._free([*branching, *self.cells])
        """What to branch on: the `search` op's operands, then the finds as they are declared."""
        distinct = self.search is not None and self.search.distinct.data
        self.key = self.branching if distinct else self._free(self.cells)
        """The values on which enumerated solutions must differ."""

    def asked(self, question: Question, expired: Callable[[], bool]) -> FlatModel:
        """The same model with another question. Its translation ends once `expired` says so."""
        other = copy(self)
        other.question, other._expired = question, expired
        return other

    def each_constraint(self) -> Iterator[Constraint]:
        """The constraints in their order. Raises `GaveUp` if time runs out on the way."""
        for start in range(0, len(self.constraints), _BATCH):
            if self._expired():
                raise GaveUp
            yield from self.constraints[start : start + _BATCH]

    def post_all(self, posters: Posters, solver: str) -> None:
        """Give each constraint to its function. No global but a table may be reified."""
        for op in self.each_constraint():
            poster = posters.get(op.constraint.data if type(op) is flat.GlobalOp else type(op))
            if poster is None or (type(op) not in _REIFIABLE and len(op.scope) < len(op.args)):
                raise not_native(op, solver)
            poster(op)

    def assignment(self, cells: Sequence[int | None]) -> dict[Value, int]:
        """The solver's values for these cells, less those that are missing or impossible."""
        values: dict[Value, int] = {}
        for cell, number in zip(self.cells, cells, strict=True):
            if number is not None and cell.lo != cell.hi and number in cell.domain:
                if cell in self.digits:
                    values.update(zip(self.digits[cell], divmod(number, RADIX), strict=True))
                else:
                    values[cell] = number
        return values

    def reported(self) -> list[Value]:
        """The values besides the cells that a solver must print. The goal is last."""
        terms = [level.term for level in self.levels if level.term is not None]
        goal = [self.question.goal.value] if self.question.goal else []
        known = {*self._free(self.cells), *goal}
        values = unfixed(terms) if self.levels else self.key
        return [value for value in values if value not in known] + goal

    def printed(self) -> list[Value]:
        """Each cell or `reported` value that is not a constant, once. The goal is last."""
        goal = self.question.goal.value if self.question.goal else None
        return self._free([*[cell for cell in self.cells if cell is not goal], *self.reported()])

    def _free(self, values: Iterable[Value]) -> list[Value]:
        if self.digits:
            values = [part for value in values for part in self.digits.get(value, (value,))]
        return unfixed(values)

    def _sort(self, ops: Sequence[Op]) -> flat.GoalOp | None:
        goal: flat.GoalOp | None = None
        for op in ops:
            if type(op) is flat.VarOp:
                if op.value.lo != op.value.hi and op.value not in self.digits:
                    self.variables.append(op.value)
            elif type(op) in _VIEWS:
                pass
            elif isinstance(op, Constraint):
                self.constraints.append(op)
            elif type(op) is flat.FindOp:
                self.cells += op.cells
            elif type(op) is flat.ObjectiveOp:
                self.levels.append(Level.of(op))
            elif type(op) is flat.GoalOp:
                goal = op
            elif type(op) is flat.SearchOp:
                self.search = op
            else:
                raise UnsupportedError(
                    f"this back end reads the flat dialect, not {op.name}",
                    op.location,
                    "run unrolled-flatten first",
                )
        return goal


_VIEWS = frozenset({flat.ConstOp, flat.InOp, flat.NotOp})
_REIFIABLE = frozenset({flat.OrOp, flat.AndOp, flat.IffOp, flat.LinearOp, flat.TableOp})


def label_of(variable: Value) -> str:
    assert isinstance(variable.op, flat.VarOp)
    return variable.op.label.data


def unfixed(values: Iterable[Value]) -> list[Value]:
    """Each value that is not a constant, once."""
    return [value for value in dict.fromkeys(values) if value.lo != value.hi]


def compares(left: int, relation: Relation, right: int) -> bool:
    return left <= right if relation == LE else (left == right) == (relation == EQ)


def span(values: Sequence[Value]) -> int:
    """The number of integers from the least to the greatest that any of the values can take."""
    return max(value.hi for value in values) - min(value.lo for value in values) + 1


def not_native(op: Op, solver: str) -> UnsupportedError:
    """The error for an op that the back end's capabilities do not list."""
    reified = "reified " if getattr(op, "control", None) is not None else ""
    name = op.constraint.data if type(op) is flat.GlobalOp else op.name
    return UnsupportedError(
        f"{solver} has no {reified}{name}", op.location, "run unrolled-decompose first"
    )
