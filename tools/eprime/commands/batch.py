"""The `eprime-batch` command."""

from __future__ import annotations

import argparse
import math
import os
import signal
import sys
import threading
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from eprime import __version__
from eprime.batch.ablation import UNCHANGED, plan_ablation
from eprime.batch.analysis import Analysis
from eprime.batch.child_run import NO_MEMORY_LIMIT
from eprime.batch.jobs import Config, File, Job, Row, instances_of
from eprime.batch.report import report_latex, report_text, write_csv, write_features
from eprime.batch.results import open_results, read_rows
from eprime.batch.runners import run_locally, run_on_cluster
from eprime.commands.common.files import check_outputs
from eprime.commands.common.pipes import is_closed_pipe, quietly
from eprime.solving.machine import local_cores
from eprime_backends.common.files import atomic_write
from eprime_dialects.support.errors import EprimeError, UsageError
from eprime_frontend.diagnostics import render

DISAGREEMENT = 3
"""The exit status when configurations contradict each other."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="eprime-batch",
        description="Solve each model with its parameter files under every configuration, "
        "and compare. Run again, it does only what the results file lacks. With no model, it "
        "reports on that file.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="models, each followed by its parameter files")
    add("--config", action="append", default=[], metavar="NAME=FLAGS", help="eprime's flags")
    add("--seeds", type=int, metavar="N", help="repeat each job with -seed 1 to N")
    add("--ablate", metavar="NAME", help="also run this configuration without each optional pass")
    add("--features", metavar="FILE", help="write the features of each instance, as CSV")
    add("--results", default="results.jsonl", metavar="FILE", help="default: %(default)s")
    add("--time-limit", type=float, default=60, metavar="SECONDS", help="per job; default: 60")
    add("--memory-limit", type=int, default=4096, metavar="MB", help="default: 4096; 0 for none")
    add("--jobs", type=int, metavar="N", help="how many at once; default: one per core")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    add("--baseline", metavar="NAME", help="what times are compared with; default: the first")
    add("--csv", metavar="FILE", help="write every run as a row of a table")
    add("--html", metavar="FILE", help="write a page with plots (needs the report extra)")
    add("--figures", metavar="FOLDER", help="write the plots as PDF (needs the report extra)")
    add("--latex", metavar="FILE", help="write the tables as LaTeX")
    add("--version", action="version", version=f"eprime {__version__}")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    return quietly(lambda: _main(argv))


def _main(argv: Sequence[str] | None) -> int:
    args = _parser().parse_intermixed_args(argv)
    if argv is None and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _report(_run(args))
    except EprimeError as error:
        if is_closed_pipe(error):
            raise
        print(render(error.diagnostic, {}).rstrip(), file=sys.stderr)
    except OSError as error:
        if is_closed_pipe(error):
            raise
        print(f"ERROR: {error.filename or args.results}: {error.strerror}", file=sys.stderr)
    except KeyboardInterrupt:
        print("ERROR: Interrupted. The same command goes on from here.", file=sys.stderr)
        return 130
    return 1


def run_batch(
    *files: str | Path, config: Mapping[str, str] | None = None, **options: object
) -> list[Row]:
    """Do as `eprime-batch` does, but return the rows in place of printing the report.

    `config` has the flags of each configuration by name. `options` are the command's others, as in
    `time_limit=10, ablate="base", latex="tables.tex"`.
    """
    words = [f"--config={name}={flags}" for name, flags in (config or {}).items()]
    words += [
        f"--{key.replace('_', '-')}={value}" for key, value in options.items() if value is not None
    ]
    parser = _parser()
    parser.exit_on_error = False
    try:
        args, unknown = parser.parse_known_args([*words, "--", *map(str, files)])
    except argparse.ArgumentError as error:
        raise UsageError(str(error)) from None
    if unknown := [word for word in unknown if word != "--"]:
        raise UsageError(f"eprime-batch has no option {unknown[0].partition('=')[0]}")
    return _run(args).rows()


def _run(args: argparse.Namespace) -> Analysis:
    if (args.html or args.figures) and not find_spec("matplotlib"):
        raise UsageError("--html and --figures need matplotlib", hint="Install the report extra.")
    needs_model = args.config or args.seeds is not None or args.ablate or args.features
    jobs = _jobs(args) if args.files or needs_model else []
    named = {file.path for job in jobs for _, files in job.config.inputs for file in files}
    outputs = [
        path for path in (args.results, args.csv, args.html, args.latex, args.features) if path
    ]
    check_outputs(outputs, {*args.files, *named})
    if args.figures:
        os.makedirs(args.figures, exist_ok=True)
    if args.features:
        _write_features(jobs, args)
    rows = _solve(jobs, args) if jobs else read_rows(*File.read(args.results))[0]
    analysis = Analysis(rows, args.baseline)
    if args.csv:
        with atomic_write(args.csv) as file:
            write_csv(analysis, file)
    if args.html:
        from eprime.batch.page import report_page

        with atomic_write(args.html) as file:
            file.write(report_page(analysis))
    if args.figures:
        from eprime.batch.plots import write_pdfs

        write_pdfs(analysis, args.figures)
    if args.latex:
        with atomic_write(args.latex) as file:
            file.write(report_latex(analysis))
    return analysis


def _report(analysis: Analysis) -> int:
    print(report_text(analysis), end="", flush=True)
    if failed := [row for row in analysis.rows() if row["status"] == "error"]:
        first = f"{failed[0]['config']} on {failed[0]['parameters'] or failed[0]['model']}"
        print(f"WARNING: {len(failed)} failed. {first}: {failed[0]['message']}", file=sys.stderr)
    return DISAGREEMENT if any(analysis.disagreements()) else 0


def _jobs(args: argparse.Namespace) -> list[Job]:
    if not args.files:
        raise UsageError("No model was given")
    if not 0 < args.time_limit < math.inf or args.memory_limit < 0 or (args.jobs or 1) < 0:
        raise UsageError("Limits and --jobs must be positive")
    if args.scheduler and args.jobs:
        raise UsageError("--jobs is for local runs; a cluster runs a job on each worker thread")
    configs = [Config.parse(text) for text in args.config or ["sat=-sat"]]
    names = [config.name for config in configs]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise UsageError(f"Two configurations are named {repeated[0]}")
    for role, name in (("baseline", args.baseline), ("configuration to ablate", args.ablate)):
        if name not in (None, *names):
            raise UsageError(f"The {role} {name} is none of: {', '.join(names)}")
    if args.seeds is not None and args.seeds < 1:
        raise UsageError("--seeds must be positive")
    if args.seeds and (seeded := [config.name for config in configs if "-seed" in config.words]):
        raise UsageError(f"--seeds cannot be used with the -seed of the configuration {seeded[0]}")
    seeds: Sequence[int | None] = range(1, args.seeds + 1) if args.seeds else [None]
    return [
        Job(model, parameters, config, seed, args.time_limit, args.memory_limit)
        for model, parameters in instances_of(args.files)
        for seed in seeds
        for config in configs
    ]


def _solve(jobs: Sequence[Job], args: argparse.Namespace) -> list[Row]:
    with open_results(args.results) as results:
        ablated = [job for job in jobs if job.config.name == args.ablate]
        plan = plan_ablation(ablated, partial(_rows, args, "finding passes")) if ablated else []
        needed = [*jobs, *(job for job, same in plan if same is None)]
        missing = [job for job in needed if results.lookup(job) is None]
        print(f"{len(missing)} of {len(needed)} jobs to run", file=sys.stderr, flush=True)
        warned = False
        with closing(_rows(args, "solving", missing)) as rows:
            for row in rows:
                results.append(row)
                if NO_MEMORY_LIMIT in row["message"] and not warned:
                    warned = True
                    print(f"WARNING: A job on {row['host']} {NO_MEMORY_LIMIT}.", file=sys.stderr)
        for job, same in plan:
            if same and (stored := results.lookup(same)) and not results.lookup(job):
                results.append({**stored, **job.labels, "message": UNCHANGED})
        return [
            stored for job in [*jobs, *(job for job, _ in plan)] if (stored := results.lookup(job))
        ]


def _write_features(jobs: Sequence[Job], args: argparse.Namespace) -> None:
    """The plug-ins of the first configuration define the constraints that models may call."""
    config = jobs[0].config._replace(words=("--features", os.devnull))
    of_first = [job for job in jobs if (job.config, job.seed) == (jobs[0].config, jobs[0].seed)]
    probes = [replace(job, config=config, is_probe=True) for job in of_first]
    rows = sorted(
        _rows(args, "features", probes), key=lambda row: (row["model"], row["parameters"] or "")
    )
    with atomic_write(args.features) as file:
        write_features(rows, file)
    for row in [row for row in rows if row["status"] != "probed"]:
        cause = row["message"] or row["status"]
        print(
            f"WARNING: No features for {row['parameters'] or row['model']}: {cause}",
            file=sys.stderr,
        )


def _rows(args: argparse.Namespace, title: str, jobs: Sequence[Job]) -> Generator[Row, None, None]:
    """Run the jobs, with a progress bar on a terminal."""
    if args.scheduler and jobs:
        running = run_on_cluster(jobs, args.scheduler)
    else:
        running = run_locally(jobs, args.jobs or local_cores())
    columns = [*Progress.get_default_columns(), MofNCompleteColumn()]
    is_hidden = not sys.stderr.isatty()
    bar = Progress(*columns, console=Console(stderr=True), transient=True, disable=is_hidden)
    with closing(running), bar:
        yield from bar.track(running, len(jobs), description=title)
