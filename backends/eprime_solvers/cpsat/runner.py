"""Solving with CP-SAT, through the layer of `ortools` that loads no NumPy or pandas.

A repeated field of a message is a view, which dangles once the message is freed. So each message
has a name for as long as its fields are read, and only copies leave the function that holds it.
"""

from __future__ import annotations

import sys
import threading
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from typing import NamedTuple

from ortools.sat.python import cp_model_helper as cp

from eprime_backends.common.readout import Row, Translation
from eprime_dialects.support.errors import SolverError, UnsupportedError
from eprime_solvers.common.replies import add_statistic
from eprime_solvers.cpsat.parameters import COMPLETING_A_HINT, parameters_for
from eprime_solvers.processes.background import Link, in_background
from eprime_solvers.protocol import Outcome, Request

_EXACT = 2**53
"""Bounds and objective values come as floats, which are exact below this."""


class _Response(NamedTuple):
    status: str
    reason: str
    has_gap: bool
    statistics: dict[str, float]


def solve(
    translation: Translation, limit: int | None, seed: int, request: Request, outcome: Outcome
) -> Generator[Row, None, None]:
    has_goal = translation.readout.has_goal
    enumerating = not has_goal and limit != 1
    parameters = parameters_for(translation, enumerating, seed, request)
    work = partial(_search, translation, parameters)
    with closing(in_background("CP-SAT", work, request)) as messages:
        for message in messages:
            if isinstance(message, list):
                yield message
            elif isinstance(message, float) and has_goal and abs(message) < _EXACT:
                request.on_bound(round(message))
            elif isinstance(message, str):
                print(message, file=sys.stderr)
            elif isinstance(message, _Response):
                for key, amount in message.statistics.items():
                    add_statistic(outcome, key, str(amount))
                if message.status == "MODEL_INVALID":
                    raise _refusal(message.reason[:300])
                # Within a gap that the user allows, it calls any solution optimal.
                is_proof = message.status == "OPTIMAL" and not message.has_gap
                outcome.complete = message.status == "INFEASIBLE" or (
                    is_proof and (has_goal or enumerating)
                )


def _refusal(reason: str) -> Exception:
    if "overflow" in reason or "int64" in reason:
        return UnsupportedError(
            f"the numbers of this instance pass CP-SAT's 64-bit integer range: {reason}",
            hint="narrow the domains, or use -sat or -smt, which take larger numbers",
        )
    return SolverError(f"CP-SAT refused the model: {reason}")


class _Listener(cp.SolutionCallback):
    def __init__(self, columns: Sequence[str], link: Link) -> None:
        super().__init__()
        self._columns = list(map(int, columns))
        self._send = link.send

    def OnSolutionCallback(self) -> None:
        self._send(list(map(self.SolutionIntegerValue, self._columns)))


def _search(translation: Translation, parameters: cp.SatParameters, link: Link) -> None:
    """Sends rows, bounds, lines of the log, and last a `_Response`."""
    send, stop = link.send, link.stop
    model = cp.CpModelProto()
    if not model.parse_text_format(translation.text):
        raise SolverError("this version of ortools cannot read the model")
    if model.has_solution_hint():
        _complete_hint(model, parameters, stop)
    listener = _Listener(translation.readout.columns, link)  # The solver does not keep it alive.
    solver = _solver(parameters, stop)
    solver.add_solution_callback(listener)
    solver.add_best_bound_callback(send)
    if parameters.log_search_progress:
        solver.add_log_callback(send)
    response = solver.solve(model)
    allows_gap = parameters.absolute_gap_limit > 0 or parameters.relative_gap_limit > 0
    value, bound = response.objective_value, response.best_objective_bound
    has_gap = allows_gap and (value != bound or abs(value) >= _EXACT)
    statistics = {
        "SolverNodes": response.num_branches,
        "SolverFailures": response.num_conflicts,
        "SolverSolveTime": response.wall_time,
    }
    send(_Response(response.status.name, response.solution_info, has_gap, statistics))


def _complete_hint(
    model: cp.CpModelProto, parameters: cp.SatParameters, stop: threading.Event
) -> None:
    """Its local search only starts from a hint that has a value for every variable."""
    completing = cp.SatParameters()
    completing.copy_from(parameters)
    completing.merge_text_format(COMPLETING_A_HINT)
    response = _solver(completing, stop).solve(model)
    if values := list(response.solution):
        model.clear_solution_hint()
        model.solution_hint.vars.extend(range(len(values)))
        model.solution_hint.values.extend(values)


def _solver(parameters: cp.SatParameters, stop: threading.Event) -> cp.SolveWrapper:
    def stop_when_told() -> None:
        stop.wait()
        solver.stop_search()

    solver = cp.SolveWrapper()
    solver.set_parameters(parameters)
    threading.Thread(target=stop_when_told, daemon=True).start()
    return solver
