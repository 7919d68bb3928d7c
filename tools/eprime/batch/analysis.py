"""What a set of results says: who disagrees, and how each configuration did."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import permutations
from statistics import fmean, geometric_mean
from typing import NamedTuple

from eprime.batch.ablation import ablated
from eprime.batch.jobs import Row
from eprime_dialects.support.errors import UsageError

VIRTUAL_BEST = "virtual best"
_SHORTEST = 0.001

Table = list[list[str]]
"""A header, then rows."""


class Instance(NamedTuple):
    model: str
    parameters: str | None
    digest: str

    @staticmethod
    def of(row: Row) -> Instance:
        return Instance(row["model"], row["parameters"], row["instance"])


Trial = tuple[Instance, int | None]
"""An instance and a seed. Configurations are compared trial by trial."""


def par2_seconds(row: Row) -> float:
    """The time of a run; twice its limit if it did not solve the instance."""
    return max(row["seconds"] if row["solved"] else 2 * row["time_limit"], _SHORTEST)


class Analysis:
    """Of several rows for one trial and configuration, the last counts."""

    def __init__(self, rows: Iterable[Row], baseline: str | None = None) -> None:
        self.by_config: dict[str, dict[Trial, Row]] = {}
        self.by_trial: dict[Trial, dict[str, Row]] = {}
        for row in rows:
            trial = (Instance.of(row), row["seed"])
            self.by_config.setdefault(row["config"], {})[trial] = row
            self.by_trial.setdefault(trial, {})[row["config"]] = row
        if not self.by_config:
            raise UsageError("There are no results to report")
        self.baseline = baseline or next(iter(self.by_config))
        if self.baseline not in self.by_config:
            raise UsageError(f"The baseline {baseline} is none of: {', '.join(self.by_config)}")
        self.ablations: dict[str, dict[str, str]] = {}
        """For each ablated configuration: by pass, the name of its variant without that pass."""
        for name, trials in self.by_config.items():
            if (origin := ablated(next(iter(trials.values())))) and origin[0] in self.by_config:
                self.ablations.setdefault(origin[0], {})[origin[1]] = name
        variants = {name for names in self.ablations.values() for name in names.values()}
        self.configs = [name for name in self.by_config if name not in variants]
        """Without those variants."""
        self.by_instance: dict[Instance, list[Row]] = {}
        for (instance, _), runs in self.by_trial.items():
            self.by_instance.setdefault(instance, []).extend(runs.values())
        self.models = list(dict.fromkeys(instance.model for instance in self.by_instance))
        self.virtual_best = {
            trial: min(chosen, key=lambda row: (not row["solved"], par2_seconds(row)))
            for trial, runs in self.by_trial.items()
            if (chosen := [runs[name] for name in self.configs if name in runs])
        }

    def rows(self) -> list[Row]:
        return [row for runs in self.by_trial.values() for row in runs.values()]

    def label(self, instance: Instance) -> str:
        if instance.parameters and len(self.models) > 1:
            return f"{instance.model} {instance.parameters}"
        return instance.parameters or instance.model

    def disagreements(self) -> Iterator[str]:
        for instance, rows in self.by_instance.items():
            if any(self._contradicts(a, b) for a, b in permutations(rows, 2)):
                claims = [f"{row['config']} says {_claim(row)}" for row in rows if _claim(row)]
                yield f"{self.label(instance)}: {'; '.join(dict.fromkeys(claims))}"

    def _contradicts(self, proof: Row, other: Row) -> bool:
        """Whether the other run has a solution that the first one proved impossible."""
        if other["solution"] is None:
            return False
        if proof["status"] != "optimal" or other["objective"] is None:
            return proof["status"] == "unsatisfiable"
        return self._cost(other) < self._cost(proof)

    def _cost(self, row: Row) -> list[float]:
        """The objective value in a form in which less is better."""
        objective = row["objective"]
        levels = objective if isinstance(objective, list) else [objective or 0]
        return [-level for level in levels] if Instance.of(row) in self._maximised else levels

    @cached_property
    def _maximised(self) -> set[Instance]:
        """A run that was killed has no statistics, so the others say."""
        rows = self.rows()
        return {Instance.of(r) for r in rows if "maximising" in r["statistics"].values()}

    def gap(self, row: Row) -> float | None:
        """How far a run fell short of the best objective of any run, from 0 to 1."""
        if (best := self._best_costs.get(Instance.of(row))) is None:
            return None
        if row["objective"] is None:
            return 1
        levels = zip(self._cost(row), best, strict=True)
        ours, least = next((pair for pair in levels if pair[0] != pair[1]), (0, 0))
        return min(abs(ours - least) / (max(abs(ours), abs(least)) or 1), 1)

    @cached_property
    def _best_costs(self) -> dict[Instance, list[float] | None]:
        return {
            instance: min((self._cost(r) for r in rows if r["objective"] is not None), default=None)
            for instance, rows in self.by_instance.items()
        }

    def table(self) -> Table:
        header = ["Configuration", "Solved", "Timed out", "Failed", "PAR2 (s)"]
        named = [
            *((name, self.by_config[name]) for name in self.configs),
            (VIRTUAL_BEST, self.virtual_best),
        ]
        return [
            [*header, f"Time / {self.baseline}"],
            *([name, *self._scores(runs)] for name, runs in named),
        ]

    def _scores(self, runs: Mapping[Trial, Row]) -> list[str]:
        baseline = self.by_config[self.baseline]
        ratios = [
            par2_seconds(row) / par2_seconds(baseline[trial])
            for trial, row in runs.items()
            if row["solved"] and trial in baseline and baseline[trial]["solved"]
        ]
        solved = sum(row["solved"] for row in runs.values())
        failures = sum(row["status"] in ("error", "memory-out") for row in runs.values())
        return [
            f"{solved} of {len(runs)}",
            str(len(runs) - solved - failures),
            str(failures),
            f"{fmean(map(par2_seconds, runs.values())):.2f}",
            f"{geometric_mean(ratios):.2f}" if ratios else "-",
        ]

    def conditions(self) -> dict[str, str]:
        """What a reader needs to repeat the experiment."""
        rows = self.rows()

        def listed(texts: Iterable[object]) -> str:
            return "; ".join(dict.fromkeys(map(str, texts)))

        return {
            "Configurations": listed(
                f"{row['config']}: {row['flags']}" for row in rows if row["config"] in self.configs
            ),
            "Instances": str(len(self.by_instance)),
            "Seeds": listed(sorted({row["seed"] or 0 for row in rows})),
            "Time limit": listed(f"{row['time_limit']:g} s" for row in rows),
            "Memory limit": listed(
                f"{row['memory_limit']} MB" if row["memory_limit"] else "none" for row in rows
            ),
            "Versions": listed(
                f"{name} {version}"
                for row in rows
                for name, version in {"eprime": row.get("eprime"), **row["versions"]}.items()
            ),
            "Hardware": listed(row["hardware"] or "not recorded" for row in rows),
        }


def _claim(row: Row) -> str:
    if row["objective"] is not None:
        what = "the optimum is" if row["solved"] else "there is a solution of"
        return f"{what} {row['objective']}"
    return row["status"] if row["status"] in ("satisfiable", "unsatisfiable") else ""
