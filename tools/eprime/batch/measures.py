"""Medians of what was measured, with bootstrap intervals and paired tests where SciPy is there."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from importlib.util import find_spec
from statistics import median

from eprime.batch.analysis import Analysis, Table, par2_seconds
from eprime.batch.jobs import Row

_RESAMPLES = 2000

Measure = Callable[[Row], float | None]


def _statistic(*keys: str) -> Measure:
    return lambda row: next(
        (float(row["statistics"][key]) for key in keys if key in row["statistics"]), None
    )


def measures_table(analysis: Analysis) -> Table:
    """A row for each measure and configuration that has values."""
    measures: dict[str, Measure] = {
        "PAR2 time (s)": par2_seconds,
        "Translation (s)": _statistic("SavileRowTotalTime"),
        "Solving (s)": _statistic("SolverTotalTime"),
        "Size": _statistic("SATClauses", "FlatConstraints"),
        "Nodes": _statistic("SolverNodes"),
        "Gap": analysis.gap,
    }
    has_scipy = find_spec("scipy") is not None
    header = ["Measure", "Configuration", "n", "Median"]
    table = [[*header, "95% interval", f"p against {analysis.baseline}"] if has_scipy else header]
    for title, measure in measures.items():
        baseline = _observations(analysis, analysis.baseline, measure)
        for name in analysis.by_config:
            if not (observed := _observations(analysis, name, measure)):
                continue
            values = list(observed.values())
            table.append([title, name, str(len(values)), _figure(median(values))])
            if has_scipy:
                pairs = [(observed[key], baseline[key]) for key in observed if key in baseline]
                table[-1] += [_interval(values), "-" if name == analysis.baseline else _p(pairs)]
    return table


def method(analysis: Analysis) -> str:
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
            groups[instance if len(analysis.by_instance) > 1 else seed].append(value)
    return {key: median(values) for key, values in groups.items()}


def _interval(values: Sequence[float]) -> str:
    if len(values) < 2:
        return "-"
    import numpy
    from scipy.stats import bootstrap

    low, high = bootstrap(
        (values,), numpy.median, n_resamples=_RESAMPLES, method="percentile", random_state=0
    ).confidence_interval
    return f"{_figure(low)} to {_figure(high)}"


def _p(pairs: Sequence[tuple[float, float]]) -> str:
    if len(pairs) < 2:
        return "-"
    from scipy.stats import wilcoxon

    differences = [ours - theirs for ours, theirs in pairs if ours != theirs]
    return f"{wilcoxon(differences).pvalue:.2g}" if differences else "1"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
