"""What a set of results says: who disagrees, and how each configuration did."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations
from statistics import fmean, geometric_mean
from typing import NamedTuple

from eprime.batch.jobs import Row
from eprime.solving.child_run import cost
from eprime_dialects.errors import UsageError

VIRTUAL_BEST = "virtual best"
_SHORTEST = 0.001


class Score(NamedTuple):
    name: str
    runs: int
    solved: int
    timeouts: int
    failures: int
    """Errors and memory-outs."""
    par2: float
    """The mean time, an unsolved instance counting as twice its time limit."""
    ratio: float | None
    """The geometric mean of time over the baseline's, where both solved the instance."""


def par2_seconds(row: Row) -> float:
    return max(float(row["seconds"] if row["solved"] else 2 * row["time_limit"]), _SHORTEST)


def label(row: Row) -> str:
    return str(row["parameters"] or row["model"])


class Analysis:
    """Of several rows for one instance and configuration, the last counts."""

    def __init__(self, rows: Iterable[Row], baseline: str | None = None) -> None:
        self.by_config: dict[str, dict[tuple[str, str], Row]] = {}
        self.by_instance: dict[tuple[str, str], dict[str, Row]] = {}
        for row in rows:
            instance = (label(row), row["instance"])
            self.by_config.setdefault(row["config"], {})[instance] = row
            self.by_instance.setdefault(instance, {})[row["config"]] = row
        if not self.by_config:
            raise UsageError("There are no results to report")
        self.baseline = baseline or next(iter(self.by_config))
        if self.baseline not in self.by_config:
            raise UsageError(f"The baseline {baseline} is none of: {', '.join(self.by_config)}")
        self.virtual_best = {
            instance: min(runs.values(), key=lambda row: (not row["solved"], par2_seconds(row)))
            for instance, runs in self.by_instance.items()
        }

    def rows(self) -> list[Row]:
        return [row for runs in self.by_instance.values() for row in runs.values()]

    def disagreements(self) -> Iterator[str]:
        for (name, _), runs in self.by_instance.items():
            if any(_contradicts(a, b) for a, b in permutations(runs.values(), 2)):
                claims = [f"{key} says {_claim(row)}" for key, row in runs.items() if _claim(row)]
                yield f"{name}: {'; '.join(claims)}"

    def scores(self) -> list[Score]:
        named = [*self.by_config.items(), (VIRTUAL_BEST, self.virtual_best)]
        return [self._score(name, runs) for name, runs in named]

    def _score(self, name: str, runs: Mapping[tuple[str, str], Row]) -> Score:
        baseline = self.by_config[self.baseline]
        ratios = [
            par2_seconds(row) / par2_seconds(baseline[instance])
            for instance, row in runs.items()
            if row["solved"] and instance in baseline and baseline[instance]["solved"]
        ]
        solved = sum(row["solved"] for row in runs.values())
        failures = sum(row["status"] in ("error", "memory-out") for row in runs.values())
        return Score(
            name,
            len(runs),
            solved,
            len(runs) - solved - failures,
            failures,
            fmean(map(par2_seconds, runs.values())),
            geometric_mean(ratios) if ratios else None,
        )

    def table(self) -> list[list[str]]:
        header = ["Configuration", "Solved", "Timed out", "Failed", "PAR2 (s)"]
        table = [[*header, f"Time / {self.baseline}"]]
        for name, runs, solved, timeouts, failures, par2, ratio in self.scores():
            counts = [f"{solved} of {runs}", str(timeouts), str(failures)]
            table.append([name, *counts, f"{par2:.2f}", "-" if ratio is None else f"{ratio:.2f}"])
        return table


def _claim(row: Row) -> str:
    if row["objective"] is not None:
        return (
            f"{'the optimum is' if row['solved'] else 'there is a solution of'} {row['objective']}"
        )
    return row["status"] if row["status"] in ("satisfiable", "unsatisfiable") else ""


def _contradicts(proof: Row, other: Row) -> bool:
    """Whether the other run has a solution that the first one proved impossible."""
    if other["solution"] is None:
        return False
    if proof["status"] != "optimal" or other["objective"] is None:
        return bool(proof["status"] == "unsatisfiable")
    maximising = proof["statistics"].get("ObjectiveDirection") == "maximising"
    return cost(other["objective"], maximising) < cost(proof["objective"], maximising)
