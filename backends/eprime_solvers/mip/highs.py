"""One instance of HiGHS, holding one matrix. This is the only file that imports `highspy`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from enum import Enum, auto

import highspy
import numpy as np
from highspy import HighsModelStatus as Status
from highspy._core import _Highs, cb

from eprime_backends.lp.program import Row
from eprime_dialects.support.errors import UsageError
from eprime_solvers.mip.matrix import Box, Floats, Integers, Matrix
from eprime_solvers.mip.options import Settings

_Event = cb.HighsCallbackType
_EVENTS = (
    *(_Event.kCallbackMipInterrupt, _Event.kCallbackSimplexInterrupt),
    *(_Event.kCallbackMipImprovingSolution, _Event.kCallbackMipUserSolution),
)


class Verdict(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    STOPPED = auto()
    FAILED = auto()


_VERDICTS = {
    Status.kOptimal: Verdict.OPTIMAL,
    Status.kInfeasible: Verdict.INFEASIBLE,
    Status.kUnboundedOrInfeasible: Verdict.INFEASIBLE,  # Every column has bounds.
    Status.kInterrupt: Verdict.STOPPED,
    Status.kTimeLimit: Verdict.STOPPED,
    Status.kIterationLimit: Verdict.STOPPED,
    Status.kSolutionLimit: Verdict.STOPPED,
    Status.kObjectiveTarget: Verdict.STOPPED,
}


class Listener:
    """Is called, in the solver's thread, while it runs."""

    def on_solution(self, values: Floats) -> None:
        pass

    def on_bound(self, bound: float) -> None:
        pass

    def offer(self) -> Integers | None:
        """A solution that the solver has not seen."""
        return None


class Highs:
    def __init__(
        self,
        matrix: Matrix,
        settings: Settings,
        stops: Callable[[], bool],
        *,
        relaxed: bool = False,
    ) -> None:
        """With `relaxed`, columns need not be integers."""
        self.nodes = 0
        self._stops, self._is_relaxed = stops, relaxed
        self._highs = highs = _Highs()
        self._all = np.arange(len(matrix.box.lower), dtype=np.int32)
        for name, value in {"output_flag": "false", **settings}.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                hint = 'Write its options as in -solver-options "presolve=off time_limit=60".'
                raise UsageError(f"HiGHS has no option {name} that can be '{value}'", hint=hint)
        width, bounds = len(self._all), matrix.bounds.astype(float)
        highs.passModel(
            *(width, len(bounds), len(matrix.coeffs), int(highspy.MatrixFormat.kRowwise), 1, 0.0),
            np.zeros(width),
            matrix.box.lower.astype(float),
            matrix.box.upper.astype(float),
            np.where(matrix.is_equation, bounds, -np.inf),
            bounds,
            matrix.starts.astype(np.int32),
            matrix.columns,
            matrix.coeffs.astype(float),
            np.full(width, not relaxed, np.int32),
        )

    def minimise(self, costs: Integers) -> None:
        self._highs.changeColsCost(len(costs), self._all, costs.astype(float))

    def confine_to(self, box: Box) -> None:
        lower, upper = box.lower.astype(float), box.upper.astype(float)
        self._highs.changeColsBounds(len(lower), self._all, lower, upper)

    def add(self, row: Row) -> None:
        columns, coeffs = np.array(row.columns, np.int32), np.array(row.coeffs, float)
        lower = row.bound if row.is_equation else -np.inf
        self._highs.addRow(lower, row.bound, len(columns), columns, coeffs)

    @contextmanager
    def extended(self, binaries: int, rows: Sequence[Row]) -> Iterator[None]:
        """For a while, so many further 0/1 columns, and these rows."""
        highs, width, height = self._highs, len(self._all), self._highs.getNumRow()
        added = np.arange(width, width + binaries, dtype=np.int32)
        highs.addVars(binaries, np.zeros(binaries), np.ones(binaries))
        highs.changeColsIntegrality(binaries, added, np.ones(binaries, np.uint8))
        for row in rows:
            self.add(row)
        yield
        highs.deleteRows(len(rows), np.arange(height, height + len(rows), dtype=np.int32))
        highs.deleteCols(binaries, added)

    def solve(self, start: Integers | None = None, listener: Listener | None = None) -> Verdict:
        highs = self._highs
        if self._stops():
            return Verdict.STOPPED
        if not self._is_relaxed:  # The simplex method goes on from its last basis.
            highs.clearSolver()
        if start is not None:
            highs.setSolution(len(start), self._all, start.astype(float))
        failures: list[BaseException] = []

        def on_event(
            event: _Event,
            _: str,
            told: cb.HighsCallbackOutput,
            reply: cb.HighsCallbackInput,
            __: object,
        ) -> None:
            try:
                if listener is not None:
                    _tell(listener, _Event(int(event)), told, reply)
            except BaseException as error:  # It must not unwind through the solver.
                failures.append(error)
            if _Event(int(event)) in _EVENTS[:2]:
                reply.user_interrupt = bool(failures) or self._stops()

        highs.setCallback(on_event, None)
        for event in _EVENTS if listener else _EVENTS[:2]:
            highs.startCallback(event)
        # HiGHS keeps workers for each thread that calls it. Those of this one may be the user's,
        # may be too few, or may have been left behind by a fork.
        with ThreadPoolExecutor(1) as thread:
            try:
                thread.submit(highs.run).result()
            except BaseException as error:  # Ctrl-C must also end the run.
                failures.append(error)
        if failures:
            raise failures[0]
        self.nodes += max(highs.getInfo().mip_node_count, 0)
        if highs.getModelStatus() == Status.kMemoryLimit:
            raise MemoryError
        return _VERDICTS.get(highs.getModelStatus(), Verdict.FAILED)

    @property
    def values(self) -> Floats | None:
        """The best solution of the last run, which may be a little off."""
        solution = self._highs.getSolution()
        return np.array(solution.col_value) if solution.value_valid else None

    @property
    def duals(self) -> Floats:
        """Of the rows of a relaxation that has been solved."""
        return np.array(self._highs.getSolution().row_dual, np.float64)

    @property
    def ray(self) -> Floats:
        """If a relaxation is infeasible, duals that show it."""
        _, _, weights = self._highs.getDualRay()  # type: ignore[attr-defined]  # not in its stubs
        return np.array(weights, np.float64)

    @property
    def bound(self) -> float:
        return float(self._highs.getInfo().mip_dual_bound)


def _tell(
    listener: Listener, event: _Event, told: cb.HighsCallbackOutput, reply: cb.HighsCallbackInput
) -> None:
    if event == _Event.kCallbackMipImprovingSolution:
        listener.on_solution(np.array(told.mip_solution))
    elif event == _Event.kCallbackMipInterrupt:
        listener.on_bound(told.mip_dual_bound)
    elif event == _Event.kCallbackMipUserSolution and (point := listener.offer()) is not None:
        reply.setSolution(point.astype(float))
