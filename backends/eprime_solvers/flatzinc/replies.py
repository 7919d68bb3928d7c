"""Reading what a FlatZinc solver, or MiniZinc, prints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import ceil, floor

from eprime_backends.common.readout import Readout, Row
from eprime_solvers.common.replies import ReplyError, add_statistic
from eprime_solvers.protocol import Outcome

_STATISTIC = "%%%mzn-stat:"
_STATISTICS = {
    "nodes": "SolverNodes",
    "failures": "SolverFailures",
    "solveTime": "SolverSolveTime",
    "initTime": "SolverSetupTime",
}
_TIME_OUTS = ("=====UNKNOWN=====", "% Time limit exceeded", "%% TIMEOUT")
_BOOLEANS = {"false": 0, "true": 1}


def parse_output(
    lines: Iterable[str], readout: Readout, outcome: Outcome, prefix: str | None = None
) -> Iterator[Row]:
    """The values of the named variables in each solution.

    With a `prefix`, the statistics that have no name of ours are kept under it.
    """
    values: dict[str, str] = {}
    statistics: dict[str, str] = {}
    is_solved = False
    for raw in lines:
        line = raw.strip()
        if line == "----------":
            is_solved = True
            yield _row(values, readout.columns)
            values = {}
        elif line in ("==========", "=====UNSATISFIABLE====="):
            outcome.complete = True
        elif line.startswith(_TIME_OUTS):
            outcome.timed_out = True
        elif line.startswith("====="):
            raise ReplyError(f"answered {line}")
        elif line.startswith(_STATISTIC):
            name, _, value = line.removeprefix(_STATISTIC).strip().partition("=")
            statistics[name] = value  # some solvers repeat their running totals
        elif line[:1] != "%":
            name, _, value = line.partition("=")
            values[name.rstrip()] = value
    outcome.complete = outcome.complete and not outcome.timed_out
    if is_solved and readout.has_goal:  # before its first solution, OR-Tools prints a bound of 0
        outcome.bound = _bound(statistics.get("objectiveBound", ""), bool(readout.maximise))
    for name, value in statistics.items():
        if name in _STATISTICS:
            add_statistic(outcome, _STATISTICS[name], value)
        elif prefix is not None and name.isidentifier():
            add_statistic(outcome, prefix + name, value)


def _bound(text: str, maximise: bool) -> int | None:
    """It is printed as a float, perhaps of six digits, and is rounded to the safe side here."""
    try:
        bound = float(text)
        slack = abs(bound) * 1e-5 if abs(bound) >= 1e6 else 1e-6
        return floor(bound + slack) if maximise else ceil(bound - slack)
    except (ValueError, OverflowError):
        return None


def _row(values: dict[str, str], columns: Sequence[str]) -> Row:
    row = []
    for name in columns:
        if name not in values:
            raise ReplyError(f"gave a solution without {name}")
        text = values[name].strip(" ;")
        try:
            row.append(_BOOLEANS[text] if text in _BOOLEANS else int(text))
        except ValueError:
            raise ReplyError(f"gave {name} the value {text[:80]!r}") from None
    return row
