"""Asking a linearised model whether some of its cells, which are all Boolean, can be true."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence

from eprime_backends.lp.precision import Magnitudes
from eprime_backends.lp.program import Program
from eprime_solvers.mip.highs import Highs, Verdict
from eprime_solvers.mip.matrix import Box, Matrix
from eprime_solvers.mip.options import settings_for


class Assumer:
    """Cells are named by their positions. The program's `Magnitudes` must allow a search."""

    def __init__(self, program: Program, stops: Callable[[], bool]) -> None:
        self._program, self._matrix = program, Matrix(program)
        self._is_trusted = Magnitudes.of(program).doubt is None
        self._until = float("inf")
        settings = settings_for(0, 1, ())
        self._relaxation = Highs(self._matrix, {**settings, "presolve": "off"}, stops, relaxed=True)
        self._solver = Highs(
            self._matrix, settings, lambda: stops() or time.process_time() > self._until
        )

    def refute(self, assumed: Sequence[int]) -> list[int] | None:
        """Those of the cells that cannot be true even in fractions. None if all of them can."""
        box = self._box(assumed)
        self._relaxation.confine_to(box)
        if self._relaxation.solve() is not Verdict.INFEASIBLE:
            return None
        ray = self._relaxation.ray
        least, coeffs = self._matrix.least(0 * box.lower, ray / (abs(ray).max(initial=0) or 1), box)
        if least <= 0:
            return None
        cells = self._program.reading.cells
        return [at for at in assumed if any(coeffs[column] > 0 for column in cells[at].columns)]

    def can_hold(self, assumed: Sequence[int], seconds: float) -> bool | None:
        """None if that is not known after so much processor time."""
        self._until = time.process_time() + seconds
        self._solver.confine_to(self._box(assumed))
        verdict, values = self._solver.solve(), self._solver.values
        if verdict is Verdict.INFEASIBLE:
            return False if self._is_trusted else None
        if verdict is not Verdict.OPTIMAL or values is None:
            return None
        return None if self._matrix.solution_near(values) is None else True

    def _box(self, assumed: Sequence[int]) -> Box:
        cells: list[int | None] = [None] * len(self._program.reading.cells)
        for at in assumed:
            cells[at] = 1
        return self._matrix.with_cells(cells)
