"""The report as text, as LaTeX and as CSV."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterator, Sequence
from typing import IO

from eprime.answers.tables import spreadsheet_text
from eprime.batch.analysis import Analysis, Table
from eprime.batch.jobs import Row
from eprime.batch.measures import sections

_COLUMNS = ("model", "parameters", "config", "flags", "status", "solved", "objective", "seconds")
_STATISTICS = ("SavileRowTotalTime", "SolverTotalTime", "SolverNodes", "SATVars", "SATClauses")
_LATEX_ESCAPES = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}"},
}


def report_text(analysis: Analysis) -> str:
    lines = [f"DISAGREEMENT on {text}" for text in analysis.disagreements()]
    lines += [*_aligned(analysis.table(), 1), ""]
    for _, table, names, note in sections(analysis):
        lines += [*_aligned(table, names), note, ""]
    lines += [f"{title}: {text}" for title, text in analysis.conditions().items()]
    return "\n".join(lines) + "\n"


def _aligned(table: Table, names: int) -> Iterator[str]:
    """The first columns hold `names`, and the others figures."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        left = map(str.ljust, row[:names], widths)
        yield "  ".join([*left, *map(str.rjust, row[names:], widths[names:])])


def report_latex(analysis: Analysis) -> str:
    """The tables, for a document that uses the booktabs package."""
    conditions = " ".join(f"{title}: {text}." for title, text in analysis.conditions().items())
    return "\n".join(
        [
            _latex_table(analysis.table(), 1, conditions),
            *(_latex_table(table, names, note) for _, table, names, note in sections(analysis)),
        ]
    )


def _latex_table(table: Table, names: int, caption: str) -> str:
    header, *rows = [" & ".join(map(_latex, row)) + r" \\" for row in table]
    columns = "l" * names + "r" * (len(table[0]) - names)
    lines = [r"\begin{table}", r"\centering", rf"\caption{{{_latex(caption)}}}"]
    lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", r"\end{table}", ""])


def _latex(text: str) -> str:
    return "".join(_LATEX_ESCAPES.get(char, char) for char in text).replace("--", "-{}-")


def write_csv(analysis: Analysis, output: IO[str]) -> None:
    output.write("\ufeff")  # Without it a spreadsheet misreads accents.
    writer = csv.writer(output, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([*_COLUMNS, *_STATISTICS, "message", "seed", "gap"])
    for row in analysis.rows():
        cells = [*map(row.get, _COLUMNS), *map(row["statistics"].get, _STATISTICS), row["message"]]
        writer.writerow(map(_cell, [*cells, row["seed"], analysis.gap(row)]))


def write_features(probes: Sequence[Row], output: IO[str]) -> None:
    """A row for each instance. That of one which could not be unrolled has no features."""
    from eprime.analysis.features import VERSION

    found = [row["statistics"] if row["status"] == "probed" else {} for row in probes]
    names = max(found, key=len)
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(["instance", "model", "parameters", "version", *names])
    for row, features in zip(probes, found, strict=True):
        labels = [row["instance"], row["model"], row["parameters"], VERSION]
        writer.writerow([*labels, *map(features.get, names)])


def _cell(value: object) -> object:
    if isinstance(value, bool | list):
        return json.dumps(value)
    return spreadsheet_text(value) if isinstance(value, str) else value
