"""Reading what Minion prints, or writes with `-solsout`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from eprime_backends.common.readout import Row
from eprime_solvers.common.replies import ReplyError, add_statistic
from eprime_solvers.protocol import Outcome

_STATISTICS = {
    "Setup Time": "SolverSetupTime",
    "Solve Time": "SolverSolveTime",
    "Total Time": "SolverTotalTime",
    "Total Nodes": "SolverNodes",
    "Solutions Found": "SolverSolutionsFound",
}
_GIVING_UP = ("Time out", "Node limit")


def parse_output(
    lines: Iterable[str], width: int, optimising: bool, outcome: Outcome
) -> Iterator[Row]:
    """The rows of `width` numbers. Only a log with its command line can show a finished search."""
    command: list[str] = []
    totals: dict[str, str] = {}
    rows = 0
    in_log = False
    for line in lines:
        in_log = in_log or line.startswith("#")
        head, colon, rest = line.partition(":")
        if head == "Sol" or (not colon and _is_table_row(line, width, in_log)):
            rows += 1
            yield _row(rest if colon else line, width)
        elif head in _STATISTICS:
            totals[head] = rest.strip()
            add_statistic(outcome, _STATISTICS[head], totals[head])
        elif head == "# Command line":
            command = rest.split()
        elif line.startswith(_GIVING_UP):
            outcome.timed_out = True

    found = totals.get("Solutions Found", "")
    if not found.isdigit():
        return
    if int(found) and not rows:
        raise ReplyError("found solutions but did not print them")
    # Minion does not say that it has reached these limits.
    if _reached(totals.get("Total Nodes", ""), "-nodelimit", command):
        outcome.timed_out = True
    exhaustive = optimising or "-findallsols" in command or "-sollimit" in command or not rows
    cut_short = not optimising and _reached(found, "-sollimit", command)
    outcome.complete = exhaustive and not cut_short and not outcome.timed_out


def _is_table_row(line: str, width: int, in_log: bool) -> bool:
    if not line.strip():
        return width == 0 and not in_log
    return line.lstrip()[0] in "-0123456789"


def _row(text: str, width: int) -> Row:
    try:
        row = list(map(int, text.split()))
    except ValueError:
        raise ReplyError(f"gave a solution that is not all integers, {text[:80]!r}") from None
    if len(row) != width:
        raise ReplyError(f"gave a solution of {len(row)} numbers instead of {width}")
    return row


def _reached(count: str, option: str, command: Sequence[str]) -> bool:
    limits = [value for name, value in pairwise(command) if name == option]
    return count.isdigit() and any(x.isdigit() and int(count) >= int(x) for x in limits)
