"""The report's plots. Series differ in marker and line as well as in colour."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from eprime.batch.analysis import VIRTUAL_BEST, Analysis, par2_seconds
from eprime.batch.measures import EFFECTS, effect

_MARKERS = "os^Dv<>P"
_LINES = ("-", "--", "-.")
_MARKERS_PER_LINE = 15


class Plot(NamedTuple):
    name: str
    caption: str
    content: bytes


def plots(analysis: Analysis, kind: str) -> list[Plot]:
    """Each plot as a file of this kind: "svg" or "pdf"."""
    unset = ("Date", "Creator", "Format", "Type") if kind == "svg" else ("CreationDate",)
    drawn = []
    with rc_context(
        {
            "svg.fonttype": "none",
            "svg.hashsalt": "eprime",
            "pdf.fonttype": 42,
            "text.parse_math": False,
        }
    ):
        for name, caption, figure in _figures(analysis):
            figure.savefig(content := io.BytesIO(), format=kind, metadata=dict.fromkeys(unset))
            drawn.append(Plot(name, caption, content.getvalue()))
    return drawn


def write_pdfs(analysis: Analysis, folder: str) -> None:
    for name, _, content in plots(analysis, "pdf"):
        path = os.path.join(folder, f"{name}.pdf")
        with open(f"{path}.part", "wb") as file:
            file.write(content)
        os.replace(f"{path}.part", path)


def _figures(analysis: Analysis) -> Iterator[tuple[str, str, Figure]]:
    configs = {name: analysis.by_config[name] for name in analysis.configs}
    times = {
        name: sorted(par2_seconds(row) for row in runs.values() if row["solved"])
        for name, runs in {**configs, VIRTUAL_BEST: analysis.virtual_best}.items()
    }
    cactus = _ranked(times, "runs solved", "seconds")
    _scale_times(cactus.axes[0], "y", [time for listed in times.values() for time in listed])
    yield "cactus", "How many runs were solved within a time. Lower is better.", cactus
    gaps = {
        name: sorted(gap for row in runs.values() if (gap := analysis.gap(row)) is not None)
        for name, runs in configs.items()
    }
    if any(gaps.values()):
        figure = _ranked(gaps, "runs", "gap to the best objective")
        top = max(0.01, *(listed[-1] for listed in gaps.values() if listed))
        figure.axes[0].set_ylim(-top / 20, top * 1.05)
        yield "gaps", "How many runs came within a gap. Lower is better.", figure
    others = [name for name in configs if name != analysis.baseline]
    for at, name in enumerate(others, 1):
        caption = (
            f"Below the line, {name} is faster. Hollow marks are unsolved, at twice the limit."
        )
        yield f"scatter-{at}-{_file_name(name)}", caption, _scatter(analysis, name)
    for base in analysis.ablations:
        caption = f"{base} without each pass, over {base}. Right of the line, the pass helps."
        yield f"ablation-{_file_name(base)}", caption, _ablation(analysis, base)


def _file_name(config: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", config)


def _ablation(analysis: Analysis, base: str) -> Figure:
    variants = analysis.ablations[base]
    figure = Figure(figsize=(7, 1 + 0.3 * len(variants)), layout="constrained")
    panels = figure.subplots(1, len(EFFECTS), sharey=True)
    for axes, (title, measure) in zip(panels, EFFECTS.items(), strict=True):
        axes.axvline(1, color="grey", linewidth=1)
        ends = [1.0]
        for at, name in enumerate(variants.values()):
            if found := effect(analysis, base, name, measure):
                axes.plot(found.ratio, at, "oC0")
                axes.plot(span := found.interval or (found.ratio, found.ratio), (at, at), "C0")
                ends += span
        axes.set(xlabel=title, ylim=(len(variants) - 0.5, -0.5))
        axes.set_yticks(range(len(variants)), list(variants))
        _scale_times(axes, "x", ends)
    return figure


def _ranked(series: Mapping[str, Sequence[float]], across: str, up: str) -> Figure:
    figure = Figure(figsize=(5, 3.8), layout="constrained")
    axes = figure.subplots()
    lines = []
    for (name, values), marker, line in zip(series.items(), cycle(_MARKERS), cycle(_LINES)):
        style = "k:" if name == VIRTUAL_BEST else marker + line
        spacing = 1 + len(values) // _MARKERS_PER_LINE
        ranks = range(1, len(values) + 1)
        lines += axes.plot(ranks, values, style, fillstyle="none", markevery=spacing)
    axes.set(xlabel=across, ylabel=up)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.legend(lines, list(series))
    return figure


def _scatter(analysis: Analysis, name: str) -> Figure:
    figure = Figure(figsize=(5, 3.8), layout="constrained")
    axes = figure.subplots()
    pairs = [
        (runs[analysis.baseline], runs[name])
        for runs in analysis.by_trial.values()
        if analysis.baseline in runs and name in runs
    ]
    keys = []
    for at, (model, marker) in enumerate(zip(analysis.models, cycle(_MARKERS))):
        for fill in ("none", "full"):
            chosen = [
                (par2_seconds(a), par2_seconds(b))
                for a, b in pairs
                if a["model"] == model and (a["solved"] and b["solved"]) == (fill == "full")
            ]
            across, up = [a for a, _ in chosen], [b for _, b in chosen]
            marks = axes.plot(across, up, marker, color=f"C{at}", fillstyle=fill, alpha=0.7)
        keys += marks
    times = [par2_seconds(row) for pair in pairs for row in pair] or [1]
    span = (min(times) / 1.3, max(times) * 1.3)
    axes.plot(span, span, color="grey", linewidth=1)
    for axis in "xy":
        _scale_times(axes, axis, span)
    axes.set(
        xlim=span, ylim=span, xlabel=f"{analysis.baseline}, seconds", ylabel=f"{name}, seconds"
    )
    if len(keys) > 1:
        axes.legend(keys, [os.path.basename(model) for model in analysis.models])
    return figure


def _scale_times(axes: Axes, which: str, times: Sequence[float]) -> None:
    """A logarithmic scale, unless the times are so close that it would have hardly a tick."""
    spread = max(times) / min(times) if times else 1
    if spread < 10:
        return
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if spread < 1000 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())
