"""From the numbers that a constraint solver prints to distinct answers."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.protocol import Answer, Outcome, Request
from eprime_dialects.scalars import Value

Row = Sequence[int]
"""The values of one solution, one for each column."""
Run = Callable[[Sequence[Row], int | None], Generator[Row, None, None]]
"""Runs a solver, without the given keys and for at most so many solutions."""

_PATIENCE = 300
"""After this many repeats in a row, a new run that rules out the known keys is likely cheaper."""


class Readout(NamedTuple):
    """How to read a row. It is plain JSON data; a position past `columns` is in `constants`."""

    columns: list[str]
    """The solver's name for each number of a row."""
    constants: list[int]
    cells: list[int]
    levels: list[tuple[int, list[tuple[int, int]]]]
    """For each level of the objective: its constant, and a coefficient and position per term."""
    key: list[int]
    """The positions on which solutions must differ."""
    has_goal: bool

    @staticmethod
    def of(model: FlatModel, printed: Sequence[Value], columns: list[str]) -> Readout:
        column_of = {value: column for column, value in enumerate(printed)}
        constants: dict[int, int] = {}

        def position(value: Value) -> int:
            if value.lo != value.hi:
                return column_of[value]
            return len(printed) + constants.setdefault(value.lo, len(constants))

        cells = list(map(position, model.cells))
        levels = [
            (op.constant.data, list(zip(op.coeffs.data, map(position, op.args), strict=True)))
            for op in model.objectives
        ]
        key = [] if levels else list(map(position, model.key))
        return Readout(columns, list(constants), cells, levels, key, model.goal is not None)

    def answer(self, row: Row) -> Answer:
        values = [*row, *self.constants]
        objective = tuple(
            constant + sum(coeff * values[position] for coeff, position in terms)
            for constant, terms in self.levels
        )
        return Answer([values[position] for position in self.cells], objective)

    def identity(self, row: Row) -> tuple[int, ...]:
        """What tells a solution from others: its objective if there is one, else its key."""
        if self.levels:
            return self.answer(row).objective
        return tuple([row[position] for position in self.key])

    def distinct(self, rows: Iterable[Row]) -> Iterator[Answer]:
        seen = set()
        for row in rows:
            identity = self.identity(row)
            if identity not in seen:
                seen.add(identity)
                yield self.answer(row)


def answers(
    readout: Readout, run: Run, request: Request, outcome: Outcome, may_repeat: bool
) -> Generator[Answer, None, None]:
    """The answers that a request asks for. `may_repeat` says that `run` can give a key twice."""
    if readout.has_goal:
        with closing(run((), None)) as rows:
            yield from readout.distinct(rows)
    elif request.solutions == 1 or not readout.key:
        # The solver ends first, so that its statistics are known when the answer is written.
        found = list(run((), 1))
        if found:
            outcome.timed_out = False
            outcome.complete = not readout.key or (outcome.complete and len(found) == 1)
            yield readout.answer(found[0])
    else:
        yield from _enumerate(readout, run, request, outcome, may_repeat)


def _enumerate(
    readout: Readout, run: Run, request: Request, outcome: Outcome, may_repeat: bool
) -> Generator[Answer, None, None]:
    seen: dict[Row, None] = {}
    limit = None if may_repeat else request.solutions
    while True:
        repeats = count = 0
        last: Answer | None = None
        with closing(run(list(seen), limit)) as rows:
            for count, row in enumerate(rows, 1):
                key = readout.identity(row)
                if key in seen:
                    repeats += 1
                    if may_repeat and repeats > _PATIENCE:
                        break
                    continue
                repeats = 0
                seen[key] = None
                if len(seen) == request.solutions:
                    last = readout.answer(row)
                    if count == limit:
                        next(rows, None)  # lets the solver end, and print its statistics
                    break
                yield readout.answer(row)
            else:
                if count != limit or outcome.complete or outcome.timed_out:
                    return
                limit, may_repeat = None, True  # repeats used up the solver's allowance
        if last is not None:
            yield last
            return
