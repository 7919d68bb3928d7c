"""The report as text and as CSV."""

from __future__ import annotations

import csv
import json
from typing import IO

from eprime.batch.analysis import Analysis

_COLUMNS = ("model", "parameters", "config", "flags", "status", "solved", "objective", "seconds")
_STATISTICS = ("SavileRowTotalTime", "SolverTotalTime", "SolverNodes", "SATVars", "SATClauses")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def report_text(analysis: Analysis) -> str:
    lines = [f"DISAGREEMENT on {text}" for text in analysis.disagreements()]
    table = analysis.table()
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for name, *figures in table:
        lines.append("  ".join([name.ljust(widths[0]), *map(str.rjust, figures, widths[1:])]))
    return "\n".join(lines) + "\n"


def write_csv(analysis: Analysis, output: IO[str]) -> None:
    output.write("\ufeff")  # Without it a spreadsheet misreads accents.
    writer = csv.writer(output, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([*_COLUMNS, *_STATISTICS, "message"])
    for row in analysis.rows():
        cells = [*map(row.get, _COLUMNS), *map(row["statistics"].get, _STATISTICS), row["message"]]
        writer.writerow(map(_cell, cells))


def _cell(value: object) -> object:
    """An apostrophe keeps text such as `-sat` or `3-5` from being read as a formula or a date."""
    if isinstance(value, bool | list):
        return json.dumps(value)
    if isinstance(value, str):
        start = value.lstrip(" ")
        if start.startswith(_FORMULA_STARTS) or not any(map(str.isalpha, start.strip("eE") or "x")):
            return "'" + value
    return value
