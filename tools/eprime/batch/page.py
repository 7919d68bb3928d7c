"""The report as one HTML page that needs no other file."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from html import escape
from statistics import median

from eprime.answers.page import document
from eprime.batch.analysis import Analysis, Table
from eprime.batch.jobs import Row
from eprime.batch.measures import sections
from eprime.batch.plots import Plot, plots

_STYLE = """
table { border-collapse: collapse }
th, td { padding: .25rem .8rem; text-align: right; border-bottom: 1px solid #ddd }
.name { text-align: left }
figure { display: inline-block; width: 30rem; max-width: 100%; margin: 0; vertical-align: top }
figcaption { padding: 0 1.5rem 1rem; font-size: 90% }
svg { max-width: 100%; height: auto }
dt { float: left; width: 9rem; font-weight: bold }
dd { margin-left: 9rem }
.alarm { background: #fde8e8; border-left: 4px solid #b00020; padding: .1rem 1rem }
"""


def report_page(analysis: Analysis) -> str:
    parts = [f"<style>{_STYLE}</style>"]
    if disagreements := list(analysis.disagreements()):
        items = "".join(f"<li>{escape(text)}</li>" for text in disagreements)
        parts.append(f'<div class="alarm"><h2>Configurations disagree</h2><ul>{items}</ul></div>')
    parts += [_table(analysis.table(), 1), "<h2>Plots</h2>", *map(_figure, plots(analysis, "svg"))]
    for heading, table, names, note in sections(analysis):
        parts += [f"<h2>{escape(heading)}</h2>", _table(table, names), f"<p>{escape(note)}</p>"]
    instances = [
        [analysis.label(instance), *(_outcome(rows, name) for name in analysis.configs)]
        for instance, rows in analysis.by_instance.items()
    ]
    parts += ["<h2>Each instance</h2>", _table([["Instance", *analysis.configs], *instances], 1)]
    conditions = analysis.conditions().items()
    entries = "".join(f"<dt>{name}</dt><dd>{escape(text)}</dd>" for name, text in conditions)
    parts += ["<h2>Conditions</h2>", f"<dl>{entries}</dl>"]
    return document(f"Results for {', '.join(analysis.models)}", "\n".join(parts))


def _outcome(rows: Sequence[Row], config: str) -> str:
    """The answers over all seeds, and their median time."""
    if not (runs := [row for row in rows if row["config"] == config]):
        return ""
    answers = Counter(
        row["status"] + ("" if row["objective"] is None else f" {row['objective']}") for row in runs
    )
    texts = [f"{text} ({n})" if len(answers) > 1 else text for text, n in answers.most_common()]
    return ", ".join([*texts, f"{median(row['seconds'] for row in runs):.2f} s"])


def _table(rows: Table, names: int) -> str:
    """The first columns hold `names`, and the others figures."""
    lines = []
    for row, tag in zip(rows, ["th", *["td"] * (len(rows) - 1)], strict=True):
        starts = [f'<{tag} class="name">'] * names + [f"<{tag}>"] * (len(row) - names)
        cells = [f"{start}{escape(cell)}</{tag}>" for start, cell in zip(starts, row, strict=True)]
        lines.append(f"<tr>{''.join(cells)}</tr>\n")
    return f"<table>{''.join(lines)}</table>"


def _figure(plot: Plot) -> str:
    text = plot.content.decode()
    svg = text[text.index("<svg") :]
    return f"<figure>{svg}<figcaption>{escape(plot.caption)}</figcaption></figure>"
