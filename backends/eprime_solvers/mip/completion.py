"""From values for the model's own variables to the best solution of the program that has them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from eprime_solvers.common.hints import NO_SOLUTION
from eprime_solvers.mip.highs import Highs, Verdict
from eprime_solvers.mip.matrix import Floats, Integers, Matrix
from eprime_solvers.mip.options import Settings
from eprime_solvers.mip.session import Session

_NODES_FOR_HINT = 200


class Completer:
    def __init__(self, matrix: Matrix, settings: Settings, session: Session) -> None:
        self._matrix, self._session = matrix, session
        ours = {name: settings[name] for name in ("threads", "mip_feasibility_tolerance")}
        self._settings = {**ours, "mip_rel_gap": "0", "mip_heuristic_run_feasibility_jump": "false"}
        reading = matrix.program.reading
        reported = {column for cell in reading.cells for column in cell.columns}
        self._objective_is_exact = all(reported.issuperset(x.columns) for x in reading.levels)

    @cached_property
    def _solver(self) -> Highs:
        solver = Highs(self._matrix, self._settings, self._session.stops)
        # Given the cells, the true values of the other variables are best for every level at once.
        levels = self._matrix.program.reading.levels
        solver.minimise(sum(map(self._matrix.costs, levels), np.zeros_like(self._matrix.box.lower)))
        return solver

    def exact(self, values: Floats) -> Integers | None:
        """The solution that HiGHS means, with its true objective. None if it is not a solution."""
        point = self._matrix.solution_near(values)
        if point is not None and self._objective_is_exact:
            return point
        rounded = [round(value) for value in values.tolist()]
        return self.of_cells(self._matrix.program.reading.answer(rounded).cells)

    def of_cells(self, cells: Sequence[int | None]) -> Integers | None:
        box = self._matrix.with_cells(cells)
        if (box.lower == box.upper).all():
            return self._matrix.solution_near(box.lower)
        self._solver.confine_to(box)
        is_best = self._solver.solve() is Verdict.OPTIMAL
        values = self._solver.values
        return self._matrix.solution_near(values) if is_best and values is not None else None

    def of_hint(self, hint: Sequence[int | None] | None) -> Integers | None:
        """A solution with the values of the hint, if a short search finds one."""
        if hint is None:
            return None
        settings = {**self._settings, "mip_max_nodes": str(_NODES_FOR_HINT)}
        solver = Highs(self._matrix, settings, self._session.stops)
        solver.confine_to(self._matrix.with_cells(hint))
        values = solver.values if solver.solve() is Verdict.OPTIMAL else None
        point = None if values is None else self.exact(values)
        if point is None and not self._session.stops():
            self._session.send(NO_SOLUTION)
        return point
