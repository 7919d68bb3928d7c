"""Finding and running a solver that is a program of its own."""

from __future__ import annotations

import os
import queue
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Self

from eprime_dialects.support.errors import SolverError
from eprime_solvers.processes import POLL_SECONDS, describe_exit, watchdog
from eprime_solvers.protocol import Request

_GRACE_SECONDS = 0.5
"""How long a solver that was told to stop has to print its best solution."""
_CHUNK_BYTES = 1 << 16
_LAST_LINES = 8
_LAST_BYTES = 4000


def find_binary(*names: str) -> str | None:
    """The first of these programs that exists: by its path, on PATH, or where pip puts scripts."""
    for name in names:
        found = shutil.which(name) or shutil.which(name, path=sysconfig.get_path("scripts"))
        if found:
            return os.path.abspath(found)
    return None


def require_binary(*names: str, advice: str) -> str:
    """As `find_binary`, but raises `SolverError`. `advice` says how to get it or do without."""
    found = find_binary(*names)
    if found is None:
        reason = "is not an executable file" if os.path.exists(names[0]) else "was not found"
        raise SolverError(f"the solver {names[0]} {reason}. {advice}")
    return found


class SolverProcess:
    """A running solver, as a context manager. It is started without a shell, and never outlives us.

        with SolverProcess([binary, path], request) as solver:
            for line in solver.lines():
                ...
            if not solver.stopped and solver.wait() != 0:
                raise solver.failure()

    Once the request expires, the solver gets `stop_signal` and a moment to print what it has.
    `scratch` names temporary folders to remove if we are killed while it runs. The solver's own
    temporary files go to the first, as MiniZinc leaves them behind when it is stopped.
    """

    _has_warned = False

    def __init__(
        self,
        command: Sequence[str | os.PathLike[str]],
        request: Request | None = None,
        *,
        interactive: bool = False,
        cwd: str | os.PathLike[str] | None = None,
        stop_signal: int = signal.SIGTERM,
        scratch: Sequence[str] = (),
    ) -> None:
        self.command = [os.fspath(word) for word in command]
        self.name = os.path.basename(self.command[0])
        self.stopped = False
        """Whether we told it to stop because the request expired."""
        self._request = request
        self._interactive = interactive
        self._cwd = cwd
        self._stop_signal = stop_signal
        self._scratch = scratch
        self._has_session = hasattr(os, "killpg")
        self._kill_at = 0.0
        self._watchdog: subprocess.Popen[bytes] | None = None
        self._threads: list[threading.Thread] = []
        # Bounded, so that a solver waits for a slow consumer instead of filling our memory.
        self._output: queue.Queue[bytes] = queue.Queue(16)
        self._input: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._lines: deque[str] = deque()
        self._partial: list[bytes] = []
        self._ended = False
        self._closing = False
        self._last_lines: deque[str] = deque(maxlen=_LAST_LINES)
        self._errors = b""

    def __enter__(self) -> Self:
        try:
            self._start()
        except BaseException as error:
            self._end_watchdog()
            if isinstance(error, OSError):
                reason = error.strerror or error
                raise SolverError(f"cannot start {self.command[0]}: {reason}") from None
            raise
        self._error_reader = self._in_thread(self._pump_errors)
        self._in_thread(self._pump_output)
        if self._interactive:
            self._in_thread(self._pump_input)
        return self

    def __exit__(self, *_: object) -> None:
        self._closing = True
        if self._process.poll() is None:
            # A driver such as MiniZinc passes this on to its own solver, and cleans up.
            self._signal(signal.SIGTERM)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_GRACE_SECONDS / 2)
        self._kill()
        self._process.wait()
        self._end_watchdog()
        self._input.put(None)
        for thread in self._threads:
            thread.join(_GRACE_SECONDS)

    def read_line(self) -> str | None:
        """The next line of its standard output, without the line end; None when there is none."""
        while not self._lines:
            if self._ended:
                return None
            self._receive()
        line = self._lines.popleft()
        self._last_lines.append(line)
        return line

    def lines(self) -> Iterator[str]:
        return iter(self.read_line, None)

    def write(self, text: str) -> None:
        """Send text to an `interactive` solver. It never blocks; a dead solver shows on reading."""
        self._input.put(text.encode())

    def close_input(self) -> None:
        self._input.put(None)

    def wait(self) -> int:
        """Skip the rest of its output, and return its exit code: minus the signal that ended it."""
        self.close_input()
        deque(self.lines(), maxlen=0)
        while True:
            self._enforce_limits()
            with suppress(subprocess.TimeoutExpired):
                code = self._process.wait(POLL_SECONDS)
                self._error_reader.join(_GRACE_SECONDS)
                return code

    @property
    def errors(self) -> str:
        """The end of what it has written to standard error."""
        return self._errors.decode(errors="replace")

    def last_words(self) -> str:
        """The last lines of its standard error or, if that is silent, of its standard output."""
        lines = self.errors.strip().splitlines() or list(self._last_lines)
        return "\n".join(line[:300] for line in lines[-_LAST_LINES:] if line.strip())

    def failure(self, what: str | None = None) -> SolverError:
        """An error that quotes the solver. `what` follows its name; by default, how it ended."""
        if what is None:
            code = self.wait()
            what = describe_exit(code) if code else "ended without an answer"
        words = self.last_words()
        return SolverError(f"the solver {self.name} {what}" + (f":\n{words}" if words else ""))

    def _start(self) -> None:
        self._start_watchdog()
        temporary = dict.fromkeys(("TMPDIR", "TMP"), self._scratch[0]) if self._scratch else {}
        self._process = subprocess.Popen(
            self.command,
            bufsize=0,
            stdin=subprocess.PIPE if self._interactive else subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=self._cwd,
            env={**os.environ, **temporary},
            start_new_session=self._has_session,
        )
        if self._watchdog and self._watchdog.stdin:
            with suppress(OSError):
                os.write(self._watchdog.stdin.fileno(), b"%d" % self._process.pid)

    def _start_watchdog(self) -> None:
        if not (self._has_session and sys.executable):
            self._warn_unwatched("this system has no process groups")
            return
        try:
            self._watchdog = subprocess.Popen(
                [sys.executable, "-I", "-S", watchdog.__file__, *self._scratch],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                process_group=0,
            )
        except OSError as error:
            self._warn_unwatched(f"no watchdog can be started ({error.strerror or error})")

    def _warn_unwatched(self, reason: str) -> None:
        if self._request is not None and not SolverProcess._has_warned:
            SolverProcess._has_warned = True
            self._request.warn(f"If eprime is killed, {self.name} may keep running: {reason}.")

    def _in_thread(self, work: Callable[[], None]) -> threading.Thread:
        thread = threading.Thread(target=work, daemon=True)
        thread.start()
        self._threads.append(thread)
        return thread

    def _pump_output(self) -> None:
        assert self._process.stdout
        with self._process.stdout as stream:
            while not self._closing:
                chunk = stream.read(_CHUNK_BYTES)
                while not self._closing:
                    with suppress(queue.Full):
                        self._output.put(chunk, timeout=POLL_SECONDS)
                        break
                if not chunk:
                    return

    def _pump_errors(self) -> None:
        assert self._process.stderr
        with self._process.stderr as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                self._errors = (self._errors + chunk)[-_LAST_BYTES:]

    def _pump_input(self) -> None:
        assert self._process.stdin
        with suppress(OSError), self._process.stdin as stream:
            for data in iter(self._input.get, None):
                rest = memoryview(data)
                while rest:
                    rest = rest[stream.write(rest) :]

    def _receive(self) -> None:
        killed = self._enforce_limits()
        try:
            chunk = self._output.get(timeout=POLL_SECONDS)
        except queue.Empty:
            self._ended = killed  # a descendant that left the group may still hold the pipe
            return
        if not chunk:
            self._ended = True
            # An unfinished line of a solver that was cut short could be misread as a whole one.
            if not any(self._partial) or self.stopped or self._ended_by_signal():
                return
            chunk = b"\n"
        whole, newline, rest = chunk.rpartition(b"\n")
        if newline:
            text = b"".join([*self._partial, whole, newline]).decode(errors="replace")
            self._lines.extend(text.replace("\r\n", "\n").split("\n")[:-1])
            self._partial.clear()
        self._partial.append(rest)

    def _ended_by_signal(self) -> bool:
        with suppress(subprocess.TimeoutExpired):
            return self._process.wait(_GRACE_SECONDS) < 0
        return False

    def _enforce_limits(self) -> bool:
        """Stop the solver if the request has expired. True once its grace has run out too."""
        if not self.stopped:
            if self._request is not None and self._request.expired():
                self.stopped = True
                self._kill_at = time.monotonic() + _GRACE_SECONDS
                self._signal(self._stop_signal)
        elif time.monotonic() >= self._kill_at:
            self._kill()
            return True
        return False

    def _signal(self, number: int) -> None:
        if self._has_session:
            watchdog.signal_group(self._process.pid, number)
        else:
            self._process.terminate()

    def _kill(self) -> None:
        if self._has_session:
            watchdog.kill_session(self._process.pid)
        self._process.kill()

    def _end_watchdog(self) -> None:
        process, self._watchdog = self._watchdog, None
        if process:
            with process:  # closes the pipe and reaps it
                process.kill()
