"""Distinct solutions from a solver that gives one at a time.

Given a box and a solution in it, HiGHS is asked for another. If there is one, the box is cut
between the two. That takes two runs for each solution, on programs that do not grow.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from eprime_backends.lp.program import Row
from eprime_solvers.mip.completion import Completer
from eprime_solvers.mip.highs import Highs, Verdict
from eprime_solvers.mip.matrix import Box, Integers, Matrix
from eprime_solvers.mip.options import Settings
from eprime_solvers.mip.session import DoubtError, Session

_WIDEST_BIG_M = 10_000
"""A wider column is cut at its known value instead, so that no large coefficient is needed."""


class _StoppedError(Exception):
    pass


class Lister:
    def __init__(
        self, matrix: Matrix, settings: Settings, session: Session, doubt: str | None
    ) -> None:
        """With a `doubt`, it can only find one solution."""
        self._matrix, self._session, self._doubt = matrix, session, doubt
        self._solver = Highs(matrix, settings, session.stops)
        self._completer = Completer(matrix, settings, session)
        self._key = np.array(matrix.program.key, np.int64)

    def run(self, hint: Sequence[int | None] | None, wanted: int | None) -> bool:
        """Whether there is no solution besides those that it has sent."""
        try:
            first = self._completer.of_hint(hint)
            if first is None and (first := self._find(self._matrix.box)) is None:
                if self._doubt:
                    raise DoubtError(self._doubt)
                return True
            return self._list_from(first, wanted)
        except _StoppedError:
            return False

    def _list_from(self, first: Integers, wanted: int | None) -> bool:
        self._send(first)
        count = 1
        boxes: list[tuple[Box, Integers | None]] = [(self._matrix.box, first)]
        while boxes and count != wanted:
            box, known = boxes.pop()
            if known is not None and (column := self._wide_column(box, known)) is not None:
                lo, at, hi = box.lower[column], known[column], box.upper[column]
                boxes.append((box.narrowed(column, lo, at - 1), None))
                boxes.append((box.narrowed(column, at, hi), known))
                continue
            found = self._find(box) if known is None else self._find_other(box, known)
            if found is not None:
                self._send(found)
                count += 1
                boxes += [(box, found)] if known is None else self._halves(box, known, found)
        return not boxes or not len(self._key)

    def _send(self, point: Integers) -> None:
        self._session.send(self._matrix.program.reading.answer(point.tolist()))

    def _find(self, box: Box) -> Integers | None:
        self._solver.confine_to(box)
        verdict = self._solver.solve()
        self._session.nodes = self._solver.nodes
        if verdict is Verdict.INFEASIBLE:
            return None
        values = self._solver.values if verdict is Verdict.OPTIMAL else None
        point = None if values is None else self._completer.exact(values)
        if point is not None:
            return point
        if verdict is Verdict.STOPPED or self._session.stops():
            raise _StoppedError
        raise DoubtError(self._doubt or "HiGHS has run into numerical trouble")

    def _open_columns(self, box: Box) -> Integers:
        return self._key[box.lower[self._key] < box.upper[self._key]]

    def _wide_column(self, box: Box, known: Integers) -> int | None:
        columns = self._open_columns(box)
        lower, at, upper = box.lower[columns], known[columns], box.upper[columns]
        wide = columns[(lower < at) & (at < upper) & (upper - lower > _WIDEST_BIG_M)]
        return int(wide[0]) if len(wide) else None

    def _find_other(self, box: Box, known: Integers) -> Integers | None:
        """Some column moves off its bound, or a new 0/1 column pushes it off its value."""
        rows: list[Row] = []
        moves: dict[int, int] = {}
        bound = -1
        for column in self._open_columns(box).tolist():
            lo, at, hi = int(box.lower[column]), int(known[column]), int(box.upper[column])
            if at in (lo, hi):
                moves[column] = -1 if at == lo else 1
                bound += moves[column] * at
            else:
                below, above = len(known) + len(rows), len(known) + len(rows) + 1
                rows.append(Row((column, below), (1, hi - at + 1), False, hi))
                rows.append(Row((column, above), (-1, at + 1 - lo), False, -lo))
                moves[below] = moves[above] = -1
        if not moves:
            return None
        some_move = Row(list(moves), list(moves.values()), False, bound)
        with self._solver.extended(len(rows), [*rows, some_move]):
            found = self._find(box)
        if found is not None and (found[self._key] == known[self._key]).all():
            raise DoubtError("HiGHS gave a solution that had been ruled out")
        return found

    def _halves(
        self, box: Box, one: Integers, other: Integers
    ) -> list[tuple[Box, Integers | None]]:
        column = self._key[one[self._key] != other[self._key]][0]
        low, high = sorted((one, other), key=lambda point: point[column])
        return [
            (box.narrowed(column, high[column], box.upper[column]), high),
            (box.narrowed(column, box.lower[column], high[column] - 1), low),
        ]
