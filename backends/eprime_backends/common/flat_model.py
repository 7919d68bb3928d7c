"""A `flat` module sorted into the parts that an emitter needs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import flat
from eprime_dialects.blocks import ops_of
from eprime_dialects.errors import UnsupportedError
from eprime_dialects.scalars import Value


class FlatModel:
    """The variables, constraints and statements of a module.

    Emitters write any value whose domain is one number as that number, so `variables`, `order`
    and `key` leave fixed variables out.
    """

    def __init__(self, module: ModuleOp) -> None:
        self.variables: list[Value] = []
        self.constraints: list[Any] = []
        self.cells: list[Value] = []
        self.objectives: list[flat.ObjectiveOp] = []
        self.search: flat.SearchOp | None = None
        self.goal: Value | None = None
        """The one value to optimise. None if there is no objective, or a constant one."""
        self.maximise = False
        self._sort(ops_of(module))

        branching = self.search.args if self.search else ()
        self.branching = unfixed(branching)
        self.order = unfixed([*branching, *self.cells])
        """What to branch on: the `search` op's operands, then the finds as they are declared."""
        distinct = self.search is not None and self.search.distinct.data
        self.key = self.branching if distinct else unfixed(self.cells)
        """The values on which enumerated solutions must differ."""

    def reported(self) -> list[Value]:
        """The values besides the cells that a solver must print. The goal is last."""
        values = [term for level in self.objectives for term in level.args] or self.key
        known = {*self.cells, self.goal}
        extra = [value for value in unfixed(values) if value not in known]
        return extra if self.goal is None else [*extra, self.goal]

    def printed(self) -> list[Value]:
        """Each cell or `reported` value that is not a constant, once. The goal is last."""
        return unfixed([*[cell for cell in self.cells if cell is not self.goal], *self.reported()])

    def _sort(self, ops: Sequence[Any]) -> None:
        goal: flat.GoalOp | None = None
        for op in ops:
            kind = type(op)
            if kind is flat.VarOp:
                if op.value.lo != op.value.hi:
                    self.variables.append(op.value)
            elif kind in _CONSTRAINTS:
                self.constraints.append(op)
            elif kind in _VIEWS:
                pass
            elif kind is flat.FindOp:
                self.cells += op.args
            elif kind is flat.ObjectiveOp:
                self.objectives.append(op)
            elif kind is flat.GoalOp:
                goal = op
            elif kind is flat.SearchOp:
                self.search = op
            else:
                raise UnsupportedError(
                    f"this back end reads the flat dialect, not {op.name}",
                    op.location,
                    "run unrolled-flatten first",
                )
        if goal is None:
            self._infer_goal()
        elif unfixed(goal.args):
            self.goal, self.maximise = goal.args[0], goal.maximise.data

    def _infer_goal(self) -> None:
        for level in self.objectives:
            for coeff, term in free_terms(level.coeffs.data, level.args)[0]:
                if self.goal is not None:
                    raise UnsupportedError(
                        "this back end optimises one variable, and there is no flat.goal",
                        level.location,
                        "run unrolled-flatten{goal=true}",
                    )
                self.goal, self.maximise = term, level.maximise.data == (coeff > 0)


_VIEWS = frozenset({flat.ConstOp, flat.InOp, flat.NotOp})
_CONSTRAINTS = frozenset(
    kind for kind in flat.Flat.operations if issubclass(kind, flat.ReifiableOp | flat.FunctionOp)
)


def unfixed(values: Iterable[Value]) -> list[Value]:
    """Each value that is not a constant, once."""
    return [value for value in dict.fromkeys(values) if value.lo != value.hi]


def free_terms(
    coeffs: Iterable[int], values: Iterable[Value]
) -> tuple[list[tuple[int, Value]], int]:
    """The terms of a sum that can vary, and the total of the rest. Spare values are ignored."""
    terms = []
    constant = 0
    for coeff, value in zip(coeffs, values, strict=False):
        if value.lo == value.hi:
            constant += coeff * value.lo
        elif coeff:
            terms.append((coeff, value))
    return terms, constant


def compares(left: int, relation: str, right: int) -> bool:
    return left <= right if relation == "le" else (left == right) == (relation == "eq")


def magnitude(value: Value) -> int:
    return max(value.hi, -value.lo)


def span(values: Sequence[Value]) -> int:
    """The number of integers from the least to the greatest that any of the values can take."""
    return max(value.hi for value in values) - min(value.lo for value in values) + 1


def halves(values: Sequence[Value]) -> tuple[Sequence[Value], Sequence[Value]]:
    middle = len(values) // 2
    return values[:middle], values[middle:]


def not_native(op: Any, solver: str) -> UnsupportedError:
    """The error for an op that the back end's capabilities do not list."""
    reified = "reified " if getattr(op, "control", None) is not None else ""
    return UnsupportedError(
        f"{solver} has no {reified}{op.name}", op.location, "run unrolled-decompose first"
    )
