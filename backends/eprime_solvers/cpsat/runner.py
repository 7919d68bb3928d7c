"""Solving with CP-SAT in process, through the layer of `ortools` that loads no NumPy or pandas."""

from __future__ import annotations

import queue
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from importlib import import_module
from typing import Any

from eprime_backends.common.readout import Row, Translation
from eprime_dialects.support.errors import SolverError, UnsupportedError
from eprime_solvers.common.replies import add_statistic
from eprime_solvers.cpsat.parameters import Parameters, parameter_text, parameters_for
from eprime_solvers.protocol import Outcome, Request

LEAST_VERSION = "9.15"
"""The first whose `cp_model_helper` has the classes for models and parameters."""
_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.4
"""Some steps of its presolve do not look whether they should stop, so we wait no longer."""
_COMPLETING: Parameters = {
    "fix_variables_to_their_hinted_value": True,
    "stop_after_first_solution": True,
    "enumerate_all_solutions": False,
    "num_workers": 1,
    "max_deterministic_time": 1.0,
}
"""For the short solve that gives the auxiliary variables their values under a hint."""


def solve(
    translation: Translation, limit: int | None, seed: int, request: Request, outcome: Outcome
) -> Generator[Row, None, None]:
    has_goal = translation.readout.has_goal
    enumerating = not has_goal and limit != 1
    parameters = parameters_for(translation, enumerating, seed, request)
    search = _Search(_helper(), translation, parameters)
    try:
        bound = None
        while not (search.is_over() or request.expired()):
            with suppress(queue.Empty):
                if (row := search.rows.get(timeout=_POLL_SECONDS)) is not None:
                    yield row
            if search.bound != bound:
                bound = search.bound
                if has_goal and bound is not None and abs(bound) < 2**53:  # else it is inexact
                    request.on_bound(round(bound))
        if not search.is_over():
            search.stop()
            yield from search.waiting_rows()
            return
    finally:
        search.close()
        if search.response is not None:
            _add_statistics(search.response, outcome)
    if search.error is not None:
        raise search.error
    status = search.response.status.name
    if status == "MODEL_INVALID":
        raise _refusal(search.response.solution_info[:300])
    outcome.complete = status == "INFEASIBLE" or (status == "OPTIMAL" and (has_goal or enumerating))


def _refusal(reason: str) -> Exception:
    if "overflow" in reason or "int64" in reason:
        return UnsupportedError(
            f"the numbers of this instance pass CP-SAT's 64-bit integer range: {reason}",
            hint="narrow the domains, or use -sat or -smt, which take larger numbers",
        )
    return SolverError(f"CP-SAT refused the model: {reason}")


def installed_version() -> str | None:
    try:
        return str(getattr(import_module("ortools"), "__version__", "0"))
    except ImportError:
        return None


def _helper() -> Any:
    with suppress(ImportError):
        helper = import_module("ortools.sat.python.cp_model_helper")
        if hasattr(helper, "CpModelProto"):
            return helper
    version = installed_version()
    problem = "the solver CP-SAT was not found. Install it with: pip install"
    if version is not None:
        problem = (
            f"CP-SAT needs a working ortools {LEAST_VERSION} or later, and {version} is installed. "
            "Run pip install --upgrade"
        )
    raise SolverError(
        f"{problem} 'eprime[ortools]', or name the program fzn-cp-sat with -or-tools-bin, "
        "or use -sat, which needs neither."
    )


def _add_statistics(response: Any, outcome: Outcome) -> None:
    add_statistic(outcome, "SolverNodes", str(response.num_branches))
    add_statistic(outcome, "SolverFailures", str(response.num_conflicts))
    add_statistic(outcome, "SolverSolveTime", str(response.wall_time))


class _Search:
    """A solve in a thread of its own, so that ours can take signals and hand solutions on."""

    def __init__(self, helper: Any, translation: Translation, parameters: Parameters) -> None:
        # Bounded, so that the solver waits for a slow consumer. None marks the end.
        self.rows: queue.Queue[Row | None] = queue.Queue(64)
        self.response: Any = None
        self.error: Exception | None = None
        self.bound: float | None = None
        self._helper = helper
        self._columns = [int(column) for column in translation.readout.columns]
        self._solvers: list[Any] = []
        self._stopped_at: float | None = None
        self._closed = self._over = False
        arguments = translation.text, parameters
        self._thread = threading.Thread(target=self._work, args=arguments, daemon=True)
        self._thread.start()

    def is_over(self) -> bool:
        return self._over and self.rows.empty()

    def waiting_rows(self) -> list[Row]:
        waiting = [self.rows.get_nowait() for _ in range(self.rows.qsize())]
        return [row for row in waiting if row is not None]

    def stop(self) -> None:
        self._stopped_at = self._stopped_at or time.monotonic()
        for solver in self._solvers:
            solver.stop_search()

    def close(self) -> None:
        self._closed = True
        while self._thread.is_alive():
            self.stop()
            self.waiting_rows()
            if time.monotonic() > (self._stopped_at or 0) + _GRACE_SECONDS:
                _wait_at_shutdown(self._thread)
                return
            self._thread.join(_POLL_SECONDS / 5)

    def _put(self, row: Row | None) -> None:
        while not self._closed:
            with suppress(queue.Full):
                return self.rows.put(row, timeout=_POLL_SECONDS)

    def _work(self, text: str, parameters: Parameters) -> None:
        try:
            model = self._helper.CpModelProto()
            if not model.parse_text_format(text):
                raise SolverError(f"ortools {installed_version()} cannot read the model")
            if model.has_solution_hint():
                self._complete_hint(model, parameters)
            self.response = self._solve(model, parameters)
        except (MemoryError, SolverError) as error:
            self.error = error
        except Exception as error:
            self.error = SolverError(f"the solver CP-SAT failed: {error}")
        self._over = True
        self._put(None)

    def _complete_hint(self, model: Any, parameters: Parameters) -> None:
        """Its local search only starts from a hint that has a value for every variable."""
        values = list(self._solver({**parameters, **_COMPLETING}).solve(model).solution)
        if values:
            model.clear_solution_hint()
            model.solution_hint.vars.extend(range(len(values)))
            model.solution_hint.values.extend(values)

    def _solve(self, model: Any, parameters: Parameters) -> Any:
        def on_solution(callback: Any) -> None:
            solution = callback.Response().solution
            self._put([solution[column] for column in self._columns])

        methods = {"OnSolutionCallback": on_solution}
        listener = type("Listener", (self._helper.SolutionCallback,), methods)()
        solver = self._solver(parameters)
        solver.add_solution_callback(listener)
        solver.add_best_bound_callback(lambda bound: setattr(self, "bound", bound))
        return solver.solve(model)

    def _solver(self, parameters: Parameters) -> Any:
        settings = self._helper.SatParameters()
        if not settings.parse_text_format(parameter_text(parameters)):
            raise SolverError(f"CP-SAT cannot read the parameters {parameter_text(parameters)}")
        solver = self._helper.SolveWrapper()
        solver.set_parameters(settings)
        self._solvers.append(solver)
        if self._stopped_at is not None:
            solver.stop_search()
        return solver


def _wait_at_shutdown(thread: threading.Thread) -> None:
    """Python crashes if it shuts down under a thread in C++. The commands skip that shutdown."""
    threading.Thread(target=thread.join, daemon=False).start()
