"""Solving with CP-SAT in process, through the layer of `ortools` that loads no NumPy or pandas."""

from __future__ import annotations

import os
import queue
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from eprime_backends.common.readout import Row
from eprime_backends.common.text_backend import Translation, add_statistic
from eprime_backends.protocol import Outcome, Request
from eprime_dialects.errors import SolverError, UnsupportedError, UsageError

_POLL_SECONDS = 0.05
_LEAST_WORKERS = 4
"""Each worker has another strategy, and a few of them are needed even if they must share cores."""
_OPTIONS: dict[str, tuple[str, float | None]] = {
    "t": ("max_time_in_seconds", 0.001),
    "time": ("max_time_in_seconds", 0.001),
    "time-limit": ("max_time_in_seconds", 0.001),
    "time_limit": ("max_time_in_seconds", 1),
    "p": ("num_workers", None),
    "parallel": ("num_workers", None),
    "threads": ("num_workers", None),
    "r": ("random_seed", None),
    "random-seed": ("random_seed", None),
    "fz_seed": ("random_seed", None),
}
"""The parameter behind each option of the FlatZinc program, and for a time its unit in seconds."""


def parameters_of(words: Sequence[str]) -> dict[str, float]:
    """CP-SAT's parameters for the words of `-solver-options`."""
    parameters: dict[str, float] = {}
    rest = iter(words)
    for word in rest:
        option, equals, text = word.partition("=")
        name = option.lstrip("-")
        if word in ("-f", "--free_search", "--free-search"):
            continue  # it asks for what we always do
        if name == option or name not in _OPTIONS:
            raise UsageError(
                f"the solver option {option} is not available when CP-SAT runs in process",
                hint="it takes -t MILLISECONDS, --time_limit SECONDS, -p THREADS, -r SEED and -f; "
                "for others, name the program fzn-cp-sat with -or-tools-bin",
            )
        text = text if equals else next(rest, "")
        parameter, unit = _OPTIONS[name]
        try:
            amount = int(text) if unit is None else float(text) * unit
        except ValueError:
            amount = -1
        if not 0 <= amount < 2**31:
            raise UsageError(f"the solver option {option} needs a number, not '{text}'")
        if amount or unit is None:  # a time of 0 means no limit
            parameters[parameter] = amount
    return parameters


def solve(
    translation: Translation, limit: int | None, request: Request, outcome: Outcome
) -> Generator[Row, None, None]:
    helper = _helper()
    model = helper.CpModelProto()
    if not model.parse_text_format(translation.text):
        raise SolverError("this version of ortools cannot read the model; eprime needs 9.15")
    has_goal = translation.readout.has_goal
    enumerating = not has_goal and limit != 1
    search = _Search(helper, model, [int(column) for column in translation.readout.columns])
    search.start(_parameters(helper, request, enumerating))
    try:
        bound = None
        while not search.is_over():
            if request.expired():
                search.stop()
            with suppress(queue.Empty):
                row = search.rows.get(timeout=_POLL_SECONDS)
                if row is not None:
                    yield row
            if search.bound != bound and len(translation.readout.levels) == 1:
                bound = search.bound
                _report_bound(translation, bound, request)
    finally:
        search.close()
        if search.response is not None:
            _add_statistics(search.response, outcome)
    if search.error is not None:
        raise search.error
    status = search.response.status.name
    if status == "MODEL_INVALID":
        reason = search.response.solution_info[:300]
        if "overflow" in reason or "int64" in reason:
            raise UnsupportedError(
                f"the numbers of this instance pass CP-SAT's 64-bit integer range: {reason}",
                hint="narrow the domains, or use -sat or -smt, which take larger numbers",
            )
        raise SolverError(f"CP-SAT refused the model: {reason}")
    exhausted = status == "OPTIMAL" and (has_goal or enumerating) and not search.stopped
    outcome.complete = exhausted or status == "INFEASIBLE"


def _helper() -> Any:
    try:
        return import_module("ortools.sat.python.cp_model_helper")
    except ImportError:
        raise SolverError(
            "the solver CP-SAT was not found. Install it with: pip install 'eprime[ortools]', "
            "or name the program fzn-cp-sat with -or-tools-bin, or use -sat, which needs neither."
        ) from None


def _parameters(helper: Any, request: Request, enumerating: bool) -> Any:
    parameters = helper.SatParameters()
    parameters.num_workers = max(os.cpu_count() or 1, _LEAST_WORKERS)
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0.0  # the gap is a float, too coarse for large objectives
    for name, amount in parameters_of(request.solver_options).items():
        setattr(parameters, name, amount)
    if enumerating:
        parameters.enumerate_all_solutions = True
        parameters.num_workers = 1  # it cannot enumerate with more
    return parameters


def _report_bound(translation: Translation, bound: float | None, request: Request) -> None:
    """Pass on a bound on the goal, if the objective is just a multiple of that and a constant."""
    constant, terms = translation.readout.levels[0]
    goal = len(translation.readout.columns) - 1
    if bound is not None and abs(bound) < 2**53 and [column for _, column in terms] == [goal]:
        request.on_bound(constant + terms[0][0] * round(bound))


def _add_statistics(response: Any, outcome: Outcome) -> None:
    add_statistic(outcome, "SolverNodes", str(response.num_branches))
    add_statistic(outcome, "SolverFailures", str(response.num_conflicts))
    add_statistic(outcome, "SolverSolveTime", str(response.wall_time))


class _Search:
    """A solve in a thread of its own, so that ours can take signals and hand solutions on."""

    def __init__(self, helper: Any, model: Any, columns: list[int]) -> None:
        # Bounded, so that the solver waits for a slow consumer. None marks the end.
        self.rows: queue.Queue[Row | None] = queue.Queue(64)
        self.response: Any = None
        self.error: Exception | None = None
        self.bound: float | None = None
        self.stopped = False
        self._closed = False
        self._over = False
        self._solver = helper.SolveWrapper()
        self._thread = threading.Thread(target=self._solve, args=(model,), daemon=True)

        def on_solution(callback: Any) -> None:
            solution = callback.Response().solution
            self._put([solution[column] for column in columns])

        listener = type("Listener", (helper.SolutionCallback,), {"OnSolutionCallback": on_solution})
        self._listener = listener()

    def start(self, parameters: Any) -> None:
        self._solver.set_parameters(parameters)
        self._solver.add_solution_callback(self._listener)
        self._solver.add_best_bound_callback(lambda bound: setattr(self, "bound", bound))
        self._thread.start()

    def is_over(self) -> bool:
        return self._over and self.rows.empty()

    def stop(self) -> None:
        self.stopped = self.stopped or not self._over
        self._solver.stop_search()

    def close(self) -> None:
        self._closed = True
        while self._thread.is_alive():
            self.stop()
            with suppress(queue.Empty):
                self.rows.get_nowait()
            self._thread.join(_POLL_SECONDS)

    def _put(self, row: Row | None) -> None:
        while not self._closed:
            with suppress(queue.Full):
                return self.rows.put(row, timeout=_POLL_SECONDS)

    def _solve(self, model: Any) -> None:
        try:
            self.response = self._solver.solve(model)
        except MemoryError as error:
            self.error = error
        except Exception as error:
            self.error = SolverError(f"the solver CP-SAT failed: {error}")
        self._over = True
        self._put(None)
