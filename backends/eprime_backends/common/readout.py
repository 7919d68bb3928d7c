"""A solver's input, and the way from the numbers that it prints back to answers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from eprime_backends.common.flat_model import RADIX, FlatModel
from eprime_backends.emitter import Answer
from eprime_dialects.support.base import Value

Row = Sequence[int]
"""The values of one solution, one for each column."""


class Solution(NamedTuple):
    answer: Answer
    key: tuple[int, ...]
    """What tells it from other solutions. Under a goal, the value of that."""


class Readout(NamedTuple):
    """How to read a row, as plain JSON data.

    Positions count through the row, then `constants`, then the numbers that `digits` make.
    The fields with a default are missing from symbol files of version 1.
    """

    columns: list[str]
    """The solver's name for each number of a row. The goal is last."""
    constants: list[int]
    cells: list[int]
    levels: list[tuple[int, list[tuple[int, int]]]]
    """For each level of the objective: its constant, and a coefficient and position per term."""
    key: list[int]
    """The positions on which solutions must differ."""
    has_goal: bool
    maximise: bool | None = None
    """Of the goal."""
    is_whole_objective: bool = True
    """False if the goal is only one of the levels."""
    digits: Sequence[tuple[int, int]] = ()

    @staticmethod
    def of(model: FlatModel, printed: Sequence[Value], columns: list[str]) -> Readout:
        positions = {value: column for column, value in enumerate(printed)}
        constants: dict[int, int] = {}

        def position(value: Value) -> int:
            if value.lo != value.hi:
                return positions[value]
            return len(printed) + constants.setdefault(value.lo, len(constants))

        split = [cell for cell in dict.fromkeys(model.cells) if cell in model.digits]
        digits = [
            (position(high), position(low)) for high, low in map(model.digits.__getitem__, split)
        ]
        if split:
            for cell in model.cells:  # so that all constants have their positions
                if cell.lo == cell.hi:
                    position(cell)
            start = len(printed) + len(constants)
            positions.update({cell: place for place, cell in enumerate(split, start)})
        cells = list(map(position, model.cells))
        levels = [
            (level.constant, [] if level.term is None else [(level.coeff, position(level.term))])
            for level in model.levels
        ]
        goal = model.question.goal
        key = [] if levels else list(map(position, model.key))
        return Readout(
            *(columns, list(constants), cells, levels, key),
            has_goal=goal is not None,
            maximise=None if goal is None else goal.maximise,
            is_whole_objective=len(model.goals) < 2,
            digits=digits,
        )

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> Readout:
        return Readout(**{field: data[field] for field in Readout._fields if field in data})

    def solution(self, row: Row) -> Solution:
        values = [*row, *self.constants]
        values += [RADIX * values[high] + values[low] for high, low in self.digits]
        objective = tuple(
            constant + sum(coeff * values[position] for coeff, position in terms)
            for constant, terms in self.levels
        )
        key = (row[-1],) if self.has_goal else tuple([row[position] for position in self.key])
        return Solution(Answer([values[position] for position in self.cells], objective), key)


class Translation(NamedTuple):
    """A solver's input, and how to read its solutions."""

    text: str
    readout: Readout
    variables: int
    constraints: int
    may_repeat: bool = False
    """Whether the solver can give two solutions that agree on the key."""
    has_branching: bool = False
    """Whether the modeller has given a search order, and no solution is known to start from."""
    parameters: Mapping[str, int] = {}
    """Settings of the solver that this input calls for."""
