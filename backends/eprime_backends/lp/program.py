"""A linearised `flat` module as columns and rows, in exact integers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import gcd
from operator import mul
from typing import Any, NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Answer
from eprime_dialects import flat
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UnsupportedError


class Sum(NamedTuple):
    """`constant` plus each column times its coefficient."""

    columns: Sequence[int]
    coeffs: Sequence[int]
    constant: int = 0

    def at(self, point: Sequence[int]) -> int:
        total: int = sum(map(mul, self.coeffs, map(point.__getitem__, self.columns)), self.constant)
        return total

    @property
    def step(self) -> int:
        """The common factor of the coefficients."""
        return gcd(*self.coeffs) or 1

    def reduced(self) -> Sum:
        """How many steps it is from its constant."""
        step = self.step
        return Sum(self.columns, [coeff // step for coeff in self.coeffs])


class Row(NamedTuple):
    """The columns times `coeffs` add up to `bound`, or to at most that."""

    columns: Sequence[int]
    coeffs: Sequence[int]
    is_equation: bool
    bound: int


class Reading(NamedTuple):
    """How the values of the columns give an answer."""

    cells: Sequence[Sum]
    levels: Sequence[Sum]

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> Reading:
        return Reading(*([Sum(*each) for each in data[key]] for key in Reading._fields))

    def answer(self, point: Sequence[int]) -> Answer:
        cells = [cell.at(point) for cell in self.cells]
        return Answer(cells, tuple([level.at(point) for level in self.levels]))


class Program:
    """An integer that is only reported, and has a 0/1 variable for each value, gets no column."""

    def __init__(self, module: ModuleOp) -> None:
        ops: list[Op] = ops_of(module)
        for op in ops:
            _check_linear(op)
        rows = [op for op in ops if isinstance(op, flat.LinearOp)]
        objectives = [op for op in ops if isinstance(op, flat.ObjectiveOp)]
        cells = [cell for op in ops if isinstance(op, flat.FindOp) for cell in op.cells]
        searches = [op for op in ops if isinstance(op, flat.SearchOp)]
        self._read_back = _only_reported(rows, [*cells, *[x for op in searches for x in op.args]])
        self.variables = [
            op.value for op in ops if type(op) is flat.VarOp and op.value not in self._read_back
        ]
        """The variable of each column."""
        self._columns = {variable: column for column, variable in enumerate(self.variables)}
        dropped = set(self._read_back.values())
        self.rows = [self._row(op) for op in rows if op not in dropped]
        levels = [self._sum(op.coeffs.data, op.terms, op.constant.data) for op in objectives]
        self.reading = Reading(list(map(self._reported, cells)), levels)
        self.maximise = bool(objectives and objectives[0].maximise.data)
        key = next((op.items for op in searches if op.distinct.data), cells)
        self.key = sorted({column for value in key for column in self._reported(value).columns})
        """The columns on which enumerated solutions must differ."""

    def _row(self, op: flat.LinearOp) -> Row:
        columns, coeffs, constant = self._sum(op.coeffs.data, op.args, 0)
        return Row(columns, coeffs, op.relation.data == EQ, op.bound.data - constant)

    def _sum(self, coeffs: Sequence[int], terms: Sequence[Value], constant: int) -> Sum:
        columns = [self._columns.get(term, -1) for term in terms]
        if -1 not in columns and 0 not in coeffs and len(set(columns)) == len(columns):
            return Sum(columns, coeffs, constant)
        merged: dict[int, int] = {}
        for column, coeff, term in zip(columns, coeffs, terms, strict=True):
            if column < 0:
                constant += coeff * term.lo
            else:
                merged[column] = merged.get(column, 0) + coeff
        columns = [column for column, coeff in merged.items() if coeff]
        return Sum(columns, [merged[column] for column in columns], constant)

    def _reported(self, value: Value) -> Sum:
        if (op := self._read_back.get(value)) is None:
            return self._sum((1,), (value,), 0)
        return self._sum([-coeff for coeff in op.coeffs.data[1:]], op.args[1:], op.bound.data)


def _check_linear(op: Op) -> None:
    if isinstance(op, flat.LinearOp):
        is_linear = op.control is None and op.relation.data != NE
    elif isinstance(op, flat.VarOp):
        is_linear = len(op.value.domain) == 1
    else:
        is_linear = isinstance(op, flat.ConstOp | flat.FindOp | flat.ObjectiveOp | flat.SearchOp)
    if not is_linear:
        message = f"this back end reads linear constraints only, and not this {op.name}"
        raise UnsupportedError(message, op.location, "run flat-linearise first")


def _only_reported(
    rows: Sequence[flat.LinearOp], reported: Iterable[Value]
) -> dict[Value, flat.LinearOp]:
    """The integers whose only row reads them off a choice among 0/1 variables, with that row."""
    other_uses: dict[Value, int] = {}
    for value in reported:
        other_uses[value] = other_uses.get(value, value.use_count) - 1
    choices: dict[Value, flat.LinearOp] = {}
    found = {}
    for op in rows:
        if op.relation.data != EQ or len(op.args) < 3:
            continue
        (first, *options), coeffs = op.args, op.coeffs.data
        if op.bound.data == 1 and set(coeffs) == {1} and all(arg.is_bool for arg in op.args):
            choices.update({arg: op for arg in op.args if arg not in choices})
        elif other_uses.get(first) == 1 and coeffs[0] == 1 and (choice := choices.get(options[0])):
            numbers = {op.bound.data, *[op.bound.data - coeff for coeff in coeffs[1:]]}
            is_one_to_one = len(numbers) == len(op.args) == len(choice.args) == len({*op.args})
            fits = first.lo <= min(numbers) and max(numbers) <= first.hi
            if is_one_to_one and fits and all(choices.get(arg) is choice for arg in options):
                found[first] = op
    return found
