"""How each family of SAT solver is called, and one run of it on a file."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from eprime_solvers.common.replies import add_statistic
from eprime_solvers.common.seeds import seed_options
from eprime_solvers.processes.process import SolverProcess
from eprime_solvers.protocol import Outcome, Request
from eprime_solvers.sat.replies import Reply

_TIME_LIMIT_ENDS = [-getattr(signal, name, 999) for name in ("SIGXCPU", "SIGALRM")]


class Program(NamedTuple):
    """How to call a solver: the words before the file, and those after it."""

    before: Sequence[str]
    after: Sequence[str] = ()
    result_file: bool = False
    """It writes its answer to a file whose name comes last."""
    lists_all: bool = False
    """It lists every model there, and gives no verdict."""
    maxsat: bool = False

    def command(self, path: str) -> list[str]:
        return [*self.before, path, *self.after, *([result_of(path)] if self.result_file else [])]

    def reached_limit(self, code: int, seconds: float) -> bool:
        """Whether a run that ended so, with no verdict, was ended by a time limit of its own."""
        # MiniSat's descendants, such as WMaxCDCL, exit with 1 then, as they do on an error.
        limits = [word.partition("-cpu-lim=")[2] for word in self.before]
        is_due = any(limit.isdigit() and seconds >= 0.9 * int(limit) for limit in limits)
        return code in _TIME_LIMIT_ENDS or (code == 1 and is_due)


def program_of(family: str, binary: str, seed: int, options: Sequence[str]) -> Program:
    words = [binary]
    if not family.endswith("_all"):
        option = "-rnd-seed={}" if family in ("minisat", "glucose") else "--seed={}"
        words += seed_options(seed, option)
    after = ["-model"] if family == "glucose" else []
    return Program([*words, *options], after, "minisat" in family, family.endswith("_all"))


def python_sat_program(family: str, seed: int, request: Request) -> Program:
    """python-sat's Kissat and Lingeling cannot be stopped, except by ending their process."""
    if seed:
        request.warn(f"python-sat's {family} takes no seed.")
    script = os.path.join(os.path.dirname(__file__), "one_shot.py")
    return Program([sys.executable, "-P", script, family])


def result_of(path: str) -> str:
    return path + ".result"


def run(program: Program, path: str, request: Request, outcome: Outcome) -> Reply:
    """Run a solver on a file in a scratch folder. The reply always has a status."""
    result = result_of(path)
    with suppress(FileNotFoundError):
        os.unlink(result)
    reply = Reply(program.maxsat)
    started = time.monotonic()
    with SolverProcess(program.command(path), request, scratch=[os.path.dirname(path)]) as solver:
        reply.read(solver.lines())
        code = solver.wait()
        if program.result_file and os.path.exists(result):
            with open(result, errors="replace") as lines:
                reply.read((line for line in lines if line.endswith(("\n", " 0"))), bare=True)
        for name, count in reply.counts.items():
            add_statistic(outcome, name, str(count))
        if reply.status == "unsat" or (reply.status and reply.assignments):
            return reply
        if solver.stopped or program.reached_limit(code, time.monotonic() - started):
            reply.status = "unknown"
        elif reply.status is None:
            raise solver.failure()
        elif reply.status != "unknown":
            raise solver.failure("found a solution, but did not print it")
    return reply
