"""`--ablate`: a configuration once more without each of its optional passes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from eprime.batch.jobs import Config, Job, Row
from eprime_dialects.support.errors import UsageError

UNCHANGED = "the pass changes nothing on this instance, so this repeats the run that has it"


def plan_ablation(
    jobs: Sequence[Job], run: Callable[[Sequence[Job]], Iterable[Row]]
) -> list[tuple[Job, Job | None]]:
    """Each job without each pass, and the job whose row will do if that pass changes nothing."""
    probes = {row["key"]: row for row in run([replace(job, is_probe=True) for job in jobs])}
    found = {key: row["statistics"] for key, row in probes.items() if row["status"] == "probed"}
    if not found:
        row = next(iter(probes.values()))
        raise UsageError(f"Cannot ablate {row['config']}: {row['message'] or row['status']}")
    passes = dict.fromkeys(name for job in jobs for name in found.get(job.key, ()))
    return [
        (_without(job, name), None if job.key not in found or found[job.key].get(name) else job)
        for job in jobs
        for name in passes
    ]


def _without(job: Job, skipped: str) -> Job:
    name, flags, words, inputs = job.config
    config = Config(
        f"{name} without {skipped}",
        f"{flags} --skip {skipped}",
        (*words, "--skip", skipped),
        inputs,
    )
    return replace(job, config=config)


def ablated(row: Row) -> tuple[str, str] | None:
    """The configuration that this row varies, and the pass that it lacks, if it is such a row."""
    base, _, skipped = row["config"].rpartition(" without ")
    return (base, skipped) if base and row["flags"].endswith(f" --skip {skipped}") else None
