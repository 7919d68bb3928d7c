"""Reading what a FlatZinc solver, or MiniZinc, prints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from eprime_backends.common.readout import Row
from eprime_backends.common.text_backend import ReplyError, add_statistic
from eprime_backends.protocol import Outcome

_STATISTIC = "%%%mzn-stat:"
_STATISTICS = {
    "nodes": "SolverNodes",
    "failures": "SolverFailures",
    "solveTime": "SolverSolveTime",
    "initTime": "SolverSetupTime",
}
_BOOLEANS = {"false": 0, "true": 1}


def parse_output(
    lines: Iterable[str], columns: Sequence[str], outcome: Outcome, prefix: str | None = None
) -> Iterator[Row]:
    """The values of the named variables in each solution.

    With a `prefix`, the statistics that have no name of ours are kept under it.
    """
    values: dict[str, str] = {}
    statistics: dict[str, str] = {}
    for raw in lines:
        line = raw.strip()
        if line == "----------":
            yield _row(values, columns)
            values = {}
        elif line in ("==========", "=====UNSATISFIABLE====="):
            outcome.complete = True
        elif line == "=====UNKNOWN=====" or line.startswith("% Time limit exceeded"):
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
    for name, value in statistics.items():
        if name in _STATISTICS:
            add_statistic(outcome, _STATISTICS[name], value)
        elif prefix is not None and name.isidentifier():
            add_statistic(outcome, prefix + name, value)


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
