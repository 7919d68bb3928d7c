"""Running `eprime` in a process of its own, for batches."""

from __future__ import annotations

import json
import sys
import threading
import time
from collections.abc import Sequence
from typing import TypedDict

from eprime_backends.common.files import scratch_folder
from eprime_solvers.processes.process import SolverProcess
from eprime_solvers.protocol import Request

NO_MEMORY_LIMIT = "ran without its memory limit, which this system cannot set"
_GRACE_SECONDS = 0.2
"""How long after its own time limit a run is told to stop. `SolverProcess` kills it soon after."""
_START = """\
import sys
if limit := int(sys.argv.pop(1)) << 20:
    try:
        import resource
        if (most := resource.getrlimit(resource.RLIMIT_DATA)[1]) != resource.RLIM_INFINITY:
            limit = min(limit, most)
        resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))
    except (ImportError, AttributeError, ValueError, OverflowError, OSError):
        print('{"type": "no-memory-limit"}', flush=True)
from eprime.commands.common.entry import enter
enter('eprime', sys.argv.pop(1), None)
"""
_OUT_OF_MEMORY = (
    "out of memory",
    "memoryerror",
    "bad_alloc",
    "cannot allocate",
    "start new thread",
)


class ChildRun(TypedDict):
    """How a run ended."""

    status: str
    """As `Result.status`, or "timeout", "memory-out" or "error"."""
    solved: bool
    """Whether the instance is settled: under an objective, a solution is not enough."""
    solution: dict[str, object] | None
    objective: float | list[float] | None
    statistics: dict[str, float | str]
    seconds: float
    message: str


def failed_run(message: str = "") -> ChildRun:
    return ChildRun(
        status="error",
        solved=False,
        solution=None,
        objective=None,
        statistics={},
        seconds=0.0,
        message=message,
    )


def run_child(
    words: Sequence[str],
    stop: threading.Event,
    seconds: float = 0,
    megabytes: int = 0,
    scratch: Sequence[str] = (),
    is_probe: bool = False,
) -> ChildRun:
    """Solve with these arguments. A limit of 0 is none. `scratch` is removed if we are killed."""
    run = failed_run()
    started = time.monotonic()
    deadline = started + seconds + _GRACE_SECONDS if seconds else None
    request = Request(deadline=deadline, stop=stop)
    with scratch_folder() as folder:
        module = "eprime.batch.probe" if is_probe else "eprime.commands.eprime.run"
        command = [sys.executable, "-P", "-c", _START, str(megabytes), module, *words]
        command += [
            "-run-solver",
            "--json",
            "-out-prefix",
            f"{folder}/out",
            "--total-timelimit",
            f"{seconds:f}",
        ]
        is_unlimited = False
        with SolverProcess(command, request, scratch=[folder, *scratch]) as child:
            for line in child.lines():
                is_unlimited |= _read_event(run, line) == "no-memory-limit"
            code = child.wait()
            if run["status"] == "error" and child.stopped:
                run["status"] = "unknown" if run["solution"] is None else "satisfiable"
                run["statistics"]["SolverTimeOut"] = 1
            elif run["status"] == "error":
                run["message"] = (
                    run["message"] or child.errors.strip()[-500:] or f"exit code {code}"
                )
                if any(sign in (run["message"] + child.errors).lower() for sign in _OUT_OF_MEMORY):
                    run["status"] = "memory-out"
    statistics = run["statistics"]
    if run["status"] == "unknown" and statistics.get("SolverTimeOut", 1):
        run["status"] = "timeout"
    is_short = statistics.get("SolverTimeOut") or statistics.get("SolutionsMayBeMissing")
    is_open = run["objective"] is not None or is_short
    run["solved"] = run["status"] in ("optimal", "unsatisfiable") or (
        run["status"] == "satisfiable" and not is_open
    )
    if is_unlimited:
        run["message"] = "; ".join(filter(None, [run["message"], NO_MEMORY_LIMIT]))
    run["seconds"] = round(time.monotonic() - started, 3)
    return run


def _read_event(run: ChildRun, line: str) -> str:
    """Record what a line of `--json` output says, and return its type."""
    try:
        event = json.loads(line)
        kind: str = event["type"]
    except (ValueError, TypeError, KeyError):
        return ""  # A plug-in may print what it likes.
    if kind == "solution":
        run["solution"], run["objective"] = event["values"], event["objective"]
    elif kind == "result":
        run["status"], run["statistics"] = event["status"], event.get("statistics", {})
        if run["statistics"].get("SavileRowClauseOut"):
            run["status"], run["message"] = "error", "the clause limit was reached"
    elif kind == "diagnostic" and event["severity"] == "error":
        run["message"] = run["message"] or event["message"]
    return kind
