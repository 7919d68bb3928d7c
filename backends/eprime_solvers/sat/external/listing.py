"""Reading the models of an all-solutions solver while it lists them.

Such a solver writes every model to a file, however few are wanted. The file is made a named pipe,
so that the solver waits for us and can be stopped as soon as there are enough.
"""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace

from eprime_solvers.common.replies import add_statistic
from eprime_solvers.processes.process import SolverProcess
from eprime_solvers.protocol import Outcome, Request
from eprime_solvers.sat.external.program import Program, result_of
from eprime_solvers.sat.replies import Reply, listed_assignment

_NORMAL_ENDS = (0, 10, 20, 30)
_POLL_SECONDS = 0.1


def listed_assignments(
    program: Program, path: str, request: Request, outcome: Outcome
) -> Generator[list[int], None, None]:
    """Each assignment that the solver lists for the file. `outcome` says whether that was all."""
    own = replace(request)  # its deadline is how the solver is ended early
    is_pipe = _make_pipe(result_of(path), request)
    started = time.monotonic()
    with SolverProcess(program.command(path), own, scratch=[os.path.dirname(path)]) as solver:
        watcher = _Watcher(solver, result_of(path), is_pipe)
        try:
            for line in watcher.result_lines():
                if (assignment := listed_assignment(line)) is not None:
                    yield assignment
            watcher.join()
        except BaseException:
            own.deadline = 0.0
            watcher.join()
            raise
        for name, count in watcher.log.counts.items():
            add_statistic(outcome, name, str(count))
        code = solver.wait()
        outcome.timed_out = (
            solver.stopped
            or watcher.log.status == "unknown"
            or program.reached_limit(code, time.monotonic() - started)
        )
        is_refuted = watcher.log.status == "unsat"  # some say so before they open the file
        if not (outcome.timed_out or (code in _NORMAL_ENDS and (watcher.has_result or is_refuted))):
            raise solver.failure()
        outcome.complete = not outcome.timed_out


def _make_pipe(path: str, request: Request) -> bool:
    try:
        os.mkfifo(path)
    except (AttributeError, OSError):
        request.warn("There are no named pipes here, so the solver lists all its solutions first.")
        return False
    return True


class _Watcher(threading.Thread):
    """Reads the solver's log, and enforces its limits, while the caller waits on its result."""

    def __init__(self, solver: SolverProcess, result: str, is_pipe: bool) -> None:
        super().__init__(daemon=True)
        self.log = Reply()
        self.has_result = True
        self._solver = solver
        self._result = result
        self._is_pipe = is_pipe
        self._opened = threading.Event()
        self.start()

    def run(self) -> None:
        self.log.read(line for line in self._solver.lines() if not line.startswith("v"))
        self._solver.wait()
        # Opening a pipe blocks until its other end is open, so we stand in for a solver that died.
        while self._is_pipe and not self._opened.wait(_POLL_SECONDS):
            with suppress(OSError):
                descriptor = os.open(self._result, os.O_WRONLY | os.O_NONBLOCK)
                self.has_result = False
                os.close(descriptor)

    def result_lines(self) -> Iterator[str]:
        if not self._is_pipe:
            self.join()
        try:
            with open(self._result, errors="replace") as lines:
                self._opened.set()
                yield from lines
        except FileNotFoundError:
            self.has_result = False
        finally:
            self._opened.set()
