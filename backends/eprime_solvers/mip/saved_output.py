"""Reading the solution file of a solver that was run on an LP or MPS file.

HiGHS, Gurobi, SCIP and CBC all write a line with the name and the value of each column. The last
two leave out those that are 0, and CBC numbers its lines.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from eprime_dialects.support.errors import SolverError

_VALUE = re.compile(r"^[ \t*]*(?:\d+[ \t]+)?(x_\w+|constant)[ \t]+(\S+)", re.MULTILINE)
_VERDICT_LINES = 3
_TOLERANCE = 1e-4


def says_infeasible(text: str) -> bool:
    head = "\n".join(text.lower().splitlines()[:_VERDICT_LINES])
    return "infeasible" in head


def read_point(text: str, names: Sequence[str]) -> list[int]:
    """The value of each of these columns."""
    values: dict[str, str] = {}
    for name, value in _VALUE.findall(text):
        values.setdefault(name, value)  # HiGHS goes on to list dual values and a basis.
    if "constant" not in values:
        raise _unreadable("gave neither a solution nor a verdict")
    if unknown := values.keys() - {*names, "constant"}:
        raise _unreadable(f"gave a value to {min(unknown)}, which the instance does not have")
    return [_integer(name, values.get(name, "0")) for name in names]


def _integer(name: str, text: str) -> int:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not abs(number) < 2**53 or abs(number - round(number)) > _TOLERANCE:
        raise _unreadable(f"gave {name} the value {text[:30]}, which is not an exact integer")
    return round(number)


def _unreadable(reason: str) -> SolverError:
    return SolverError(f"cannot read the saved output: the solver {reason}")
