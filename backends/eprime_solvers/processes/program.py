"""Running a solver program once, on a file."""

import os
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from eprime_backends.common.files import atomic_write, scratch_folder
from eprime_solvers.processes.process import SolverProcess
from eprime_solvers.protocol import Request


@contextmanager
def solver_on_text(
    before: Sequence[str], text: str, suffix: str, after: Sequence[str], request: Request | None
) -> Iterator[SolverProcess]:
    """The command `before FILE after`, running on a file that holds the text."""
    # A private copy: another run may write to the visible file, or it may be a device.
    with scratch_folder() as folder:
        path = os.path.join(folder, f"model{suffix}")
        with atomic_write(path) as output:
            output.write(text)
        command = [*before, path, *after]
        with SolverProcess(command, request, stop_signal=signal.SIGINT, scratch=[folder]) as solver:
            yield solver
