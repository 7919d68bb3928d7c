"""Running a solver program once, on a file."""

from __future__ import annotations

import os
import signal
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import TypeVar

from eprime_backends.common.files import atomic_write, scratch_folder
from eprime_solvers.common.replies import ReplyError
from eprime_solvers.processes.process import SolverProcess
from eprime_solvers.protocol import Outcome, Request

T = TypeVar("T")


def run_program(
    command: Callable[[str], Sequence[str]],
    text: str,
    suffix: str,
    parse: Callable[[Iterable[str]], Iterator[T]],
    request: Request,
    outcome: Outcome,
    exit_codes: Sequence[int] = (0,),
) -> Generator[T, None, None]:
    """Run `command(path)` on a file that holds `text`, and yield what `parse` makes of its output.

    `parse` sets `outcome.complete` or `outcome.timed_out` where the output says so. A solver that
    crashes, or gives neither a solution nor a verdict, raises `SolverError`.
    """
    # A private copy: another run may write to the visible file, or it may be a device.
    with scratch_folder() as folder:
        path = os.path.join(folder, f"model{suffix}")
        with atomic_write(path) as output:
            output.write(text)
        with SolverProcess(
            command(path), request, stop_signal=signal.SIGINT, scratch=[folder]
        ) as solver:
            answered = False
            try:
                for item in parse(solver.lines()):
                    answered = True
                    yield item
            except ReplyError as error:
                if not solver.stopped:
                    raise solver.failure(str(error)) from None
            code = solver.wait()
            if solver.stopped or "Ctrl+C" in solver.errors:
                # Some solvers sum up an interrupted search just as they do a finished one.
                outcome.complete, outcome.timed_out = False, True
            elif code not in exit_codes or not (answered or outcome.complete or outcome.timed_out):
                outcome.complete = False
                raise solver.failure()
