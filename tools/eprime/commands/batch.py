"""The `eprime-batch` command."""

from __future__ import annotations

import argparse
import math
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import closing
from importlib.util import find_spec

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from eprime import __version__
from eprime.batch.analysis import Analysis
from eprime.batch.child_run import NO_MEMORY_LIMIT
from eprime.batch.jobs import Config, File, Job, Row, instances_of
from eprime.batch.report import report_latex, report_text, write_csv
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
        return _run(args)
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


def _run(args: argparse.Namespace) -> int:
    if (args.html or args.figures) and not find_spec("matplotlib"):
        raise UsageError("--html and --figures need matplotlib", hint="Install the report extra.")
    jobs = _jobs(args) if args.files or args.config or args.seeds is not None else []
    plugins = {file.path for job in jobs for files in job.config.plugins for file in files}
    outputs = [path for path in (args.results, args.csv, args.html, args.latex) if path]
    check_outputs(outputs, {*args.files, *plugins})
    if args.figures:
        os.makedirs(args.figures, exist_ok=True)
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
    print(report_text(analysis), end="", flush=True)
    if failed := [row for row in rows if row["status"] == "error"]:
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
    if args.baseline not in (None, *names):
        raise UsageError(f"The baseline {args.baseline} is none of: {', '.join(names)}")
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
        missing = [job for job in jobs if results.lookup(job) is None]
        print(f"{len(missing)} of {len(jobs)} jobs to run", file=sys.stderr, flush=True)
        if args.scheduler and missing:
            running = run_on_cluster(missing, args.scheduler)
        else:
            running = run_locally(missing, args.jobs or local_cores())
        bar = Progress(
            *Progress.get_default_columns(),
            MofNCompleteColumn(),
            console=Console(stderr=True),
            transient=True,
        )
        bar.disable = not sys.stderr.isatty()
        task = bar.add_task("solving", total=len(jobs), completed=len(jobs) - len(missing))
        warned = False
        with closing(running), bar:
            for row in running:
                results.append(row)
                if NO_MEMORY_LIMIT in row["message"] and not warned:
                    warned = True
                    print(f"WARNING: A job on {row['host']} {NO_MEMORY_LIMIT}.", file=sys.stderr)
                bar.advance(task)
        return [stored for job in jobs if (stored := results.lookup(job))]
