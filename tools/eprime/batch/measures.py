"""Medians of what was measured, and effects of passes. Intervals and tests need SciPy."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from importlib.util import find_spec
from statistics import geometric_mean, median
from typing import NamedTuple

from eprime.batch.ablation import UNCHANGED
from eprime.batch.analysis import Analysis, Table, par2_seconds
from eprime.batch.jobs import Row

_RESAMPLES = 2000
_LEAST = 0.001
"""What a size or a time counts as at least, in a ratio."""

Measure = Callable[[Row], float | None]


def _statistic(*keys: str) -> Measure:
    return lambda row: next(
        (float(row["statistics"][key]) for key in keys if key in row["statistics"]), None
    )


_size = _statistic("SATClauses", "FlatConstraints")
_translation = _statistic("SavileRowTotalTime")
_solving = _statistic("SolverTotalTime")


def _penalised_solving(row: Row) -> float | None:
    return _solving(row) if row["solved"] or row["status"] == "error" else par2_seconds(row)


EFFECTS: dict[str, Measure] = {
    "Size": _size,
    "Translation": _translation,
    "Solving": _penalised_solving,
}


class Effect(NamedTuple):
    """The geometric mean of a measure without a pass over that with it."""

    ratio: float
    interval: tuple[float, float] | None

    def __str__(self) -> str:
        interval = " ({:.2f} to {:.2f})".format(*self.interval) if self.interval else ""
        return f"{self.ratio:.2f}{interval}"


class Section(NamedTuple):
    """A table of the report. Its first columns hold `names`, and the others figures."""

    title: str
    table: Table
    names: int
    note: str


def sections(analysis: Analysis) -> list[Section]:
    """The tables that follow the summary."""
    return [
        Section("Medians", measures_table(analysis), 2, _method(analysis)),
        *(_ablation(analysis, base) for base in analysis.ablations),
    ]


def effect(analysis: Analysis, base: str, variant: str, measure: Measure) -> Effect | None:
    """Over the instances that the pass changes."""
    with_pass = _observations(analysis, base, measure)
    without = _observations(
        analysis, variant, lambda row: None if row["message"] == UNCHANGED else measure(row)
    )
    ratios = [
        max(value, _LEAST) / max(with_pass[key], _LEAST)
        for key, value in without.items()
        if key in with_pass
    ]
    return Effect(geometric_mean(ratios), _interval(ratios, geometric_mean)) if ratios else None


def _ablation(analysis: Analysis, base: str) -> Section:
    table = [[f"{base} without", "Changed", "Solved", *EFFECTS]]
    for skipped, name in analysis.ablations[base].items():
        runs = analysis.by_config[name].values()
        changed = sum(row["message"] != UNCHANGED for row in runs)
        counts = [f"{n} of {len(runs)}" for n in (changed, sum(row["solved"] for row in runs))]
        effects = [effect(analysis, base, name, measure) for measure in EFFECTS.values()]
        table.append([skipped, *counts, *(str(each or "-") for each in effects)])
    note = (
        "Geometric means of the ratio without the pass to with it, where it changed the instance, "
        "with 95% bootstrap intervals. Above 1, the pass helps."
    )
    return Section(f"Ablation of {base}", table, 1, note)


def measures_table(analysis: Analysis) -> Table:
    """A row for each measure and configuration that has values."""
    measures: dict[str, Measure] = {
        "PAR2 time (s)": par2_seconds,
        "Translation (s)": _translation,
        "Solving (s)": _solving,
        "Size": _size,
        "Nodes": _statistic("SolverNodes"),
        "Gap": analysis.gap,
    }
    has_scipy = find_spec("scipy") is not None
    header = ["Measure", "Configuration", "n", "Median"]
    table = [[*header, "95% interval", f"p against {analysis.baseline}"] if has_scipy else header]
    for title, measure in measures.items():
        baseline = _observations(analysis, analysis.baseline, measure)
        for name in analysis.configs:
            if not (observed := _observations(analysis, name, measure)):
                continue
            values = list(observed.values())
            table.append([title, name, str(len(values)), _figure(median(values))])
            if has_scipy:
                pairs = [(observed[key], baseline[key]) for key in observed if key in baseline]
                ends = " to ".join(map(_figure, _interval(values, median) or ()))
                table[-1] += [ends or "-", "-" if name == analysis.baseline else _p(pairs)]
    return table


def _method(analysis: Analysis) -> str:
    if len(analysis.by_instance) == 1:
        text = "Each of the n observations is one run."
    else:
        text = "Each of the n observations is an instance, by the median of its runs."
    if find_spec("scipy") is None:
        return f"{text} Install the report extra for intervals and tests."
    return f"{text} Intervals are percentile bootstraps; p is from Wilcoxon's signed-rank test."


def _observations(analysis: Analysis, name: str, measure: Measure) -> dict[Hashable, float]:
    """Runs of one instance are not independent, so they count once where there are others."""
    groups: dict[Hashable, list[float]] = defaultdict(list)
    for (instance, seed), row in analysis.by_config[name].items():
        if (value := measure(row)) is not None:
            groups[instance if len(analysis.by_instance) > 1 else seed].append(float(value))
    return {key: median(values) for key, values in groups.items()}


def _interval(
    values: Sequence[float], statistic: Callable[[Sequence[float]], float]
) -> tuple[float, float] | None:
    if len(values) < 2 or not find_spec("scipy"):
        return None
    from scipy.stats import bootstrap

    low, high = bootstrap(
        (values,),
        statistic,
        vectorized=False,
        n_resamples=_RESAMPLES,
        method="percentile",
        random_state=0,
    ).confidence_interval
    return low, high


def _p(pairs: Sequence[tuple[float, float]]) -> str:
    if len(pairs) < 2:
        return "-"
    from scipy.stats import wilcoxon

    differences = [ours - theirs for ours, theirs in pairs if ours != theirs]
    return f"{wilcoxon(differences).pvalue:.2g}" if differences else "1"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
