"""The report as one HTML page that needs no other file."""

from __future__ import annotations

import io
from collections.abc import Sequence
from html import escape
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from eprime.batch.analysis import VIRTUAL_BEST, Analysis, label, par2_seconds
from eprime.batch.jobs import Row

_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse }
th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #ddd }
th:first-child, td:first-child { text-align: left }
svg { max-width: 100%; height: auto }
.alarm { background: #fde8e8; border-left: 4px solid #b00020; padding: .1rem 1rem }
"""
_DRAWING: Any = {"svg.fonttype": "none", "svg.hashsalt": "eprime", "text.parse_math": False}


def report_page(analysis: Analysis) -> str:
    rows = analysis.rows()
    title = f"Results for {', '.join(dict.fromkeys(row['model'] for row in rows))}"
    parts = [f"<h1>{escape(title)}</h1>"]
    if disagreements := list(analysis.disagreements()):
        items = "".join(f"<li>{escape(text)}</li>" for text in disagreements)
        parts.append(f'<div class="alarm"><h2>Configurations disagree</h2><ul>{items}</ul></div>')
    flags = {row["config"]: row["flags"] for row in rows}
    listed = "; ".join(f"{escape(key)}: <code>{escape(text)}</code>" for key, text in flags.items())
    parts += [_table(analysis.table()), f"<p>{listed}</p>"]
    with rc_context(_DRAWING):
        parts += ["<h2>Instances solved within a time</h2>", _cactus(analysis)]
        if others := [name for name in analysis.by_config if name != analysis.baseline]:
            parts.append(f"<h2>Against {escape(analysis.baseline)}</h2>")
            parts.append(
                "<p>Below the line is faster. Crosses are unsolved, at twice the limit.</p>"
            )
            parts += [_scatter(analysis, name) for name in others]
    instances = [
        [label(next(iter(runs.values()))), *(_outcome(runs.get(name)) for name in flags)]
        for runs in analysis.by_instance.values()
    ]
    parts += ["<h2>Every run</h2>", _table([["Instance", *flags], *instances])]
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    body = "\n".join(parts)
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head>\n<body>\n{body}\n</body></html>\n'


def _outcome(row: Row | None) -> str:
    if row is None:
        return ""
    objective = "" if row["objective"] is None else f" {row['objective']}"
    return f"{row['status']}{objective}, {row['seconds']:.2f} s"


def _table(rows: Sequence[Sequence[str]]) -> str:
    lines = [
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        for row, tag in zip(rows, ["th", *["td"] * (len(rows) - 1)], strict=True)
    ]
    return "<table>" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _cactus(analysis: Analysis) -> str:
    figure = Figure(figsize=(8, 3.8), layout="constrained")
    axes = figure.subplots()
    named = [*analysis.by_config.items(), (VIRTUAL_BEST, analysis.virtual_best)]
    lines = []
    for _, runs in named:
        times = sorted(par2_seconds(row) for row in runs.values() if row["solved"])
        style = "k--" if runs is analysis.virtual_best else ".-"
        lines += axes.plot(range(1, len(times) + 1), times, style)
    axes.set(xlabel="instances solved", ylabel="seconds")
    if any(row["solved"] for row in analysis.virtual_best.values()):
        axes.set_yscale("log")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(lines, [name for name, _ in named])
    return _svg(figure)


def _scatter(analysis: Analysis, name: str) -> str:
    figure = Figure(figsize=(4, 3.8), layout="constrained")
    axes = figure.subplots()
    pairs = [
        (runs[analysis.baseline], runs[name])
        for runs in analysis.by_instance.values()
        if analysis.baseline in runs and name in runs
    ]
    for is_solved, marker in ((True, "o"), (False, "x")):
        chosen = [(a, b) for a, b in pairs if (a["solved"] and b["solved"]) == is_solved]
        axes.scatter(*([par2_seconds(pair[k]) for pair in chosen] for k in (0, 1)), marker=marker)
    times = [par2_seconds(row) for pair in pairs for row in pair] or [1]
    span = (min(times) / 1.5, max(times) * 1.5)
    axes.plot(span, span, color="grey", linewidth=1)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span)
    axes.set(xlabel=f"{analysis.baseline}, seconds", ylabel=f"{name}, seconds")
    return _svg(figure)


def _svg(figure: Figure) -> str:
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "log":
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
                axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
                axis.set_minor_formatter(NullFormatter())
    text = io.StringIO()
    figure.savefig(
        text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return text.getvalue()[text.getvalue().index("<svg") :]
