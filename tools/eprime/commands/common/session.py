"""What the commands share: options, messages, signals, and turning any failure into one report."""

from __future__ import annotations

import errno
import io
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO, TYPE_CHECKING

from eprime import __version__
from eprime.commands.common.pipes import CLOSED_PIPE, is_closed_pipe
from eprime.compile.driver import Driver
from eprime.options.settings import Options, parse_options
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import Diagnostic, EprimeError, LimitError, WhereError

if TYPE_CHECKING:
    from eprime.analysis.pass_statistics import PassStatistics
    from eprime.commands.common.progress import Progress

_SIGNALS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]
_ECHO_SECONDS = 1.0


class Interrupted(KeyboardInterrupt):
    """A signal asked us to stop."""


class Session:
    """One invocation of a command."""

    driver: Driver

    def __init__(self, command: str, started: float, owns_process: bool) -> None:
        self.command = command
        self.started = started
        self.owns_process = owns_process
        self.options = Options()
        self.reporter = Reporter(on_warning=self.report, on_message=self.say)
        self.progress: Progress | None = None
        self.signal = 0
        """The number of the signal that was received, if any."""
        self._signalled_at = 0.0
        self.on_signal: Callable[[], None] | None = None
        """Ends the work gracefully. Without it, or on a second signal, `Interrupted` is raised."""

    def guard(self, module: str, words: Sequence[str]) -> int:
        """Run a command's module, and return the exit status whatever happens."""
        if self.owns_process:
            _prepare_streams()
        try:
            try:
                with self._handling_signals():
                    status = self._run(module, words)
                sys.stdout.flush()
            finally:
                self.end_progress()
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, KeyboardInterrupt) and not self.owns_process:
                raise
            status = CLOSED_PIPE if is_closed_pipe(error) else 1
            if status != CLOSED_PIPE:
                with suppress(OSError):
                    self._explain(error)
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        return 128 + self.signal if self.signal else status

    def _run(self, module: str, words: Sequence[str]) -> int:
        self.options = options = parse_options(words, self.command)
        if options.help or options.version:
            from eprime.commands.common.help import help_text

            self.write(help_text(self.command) if options.help else f"eprime {__version__}\n")
            return 0
        self.driver = Driver(
            options, self.reporter, solving=options.run_solver, started=self.started
        )
        status: int = import_module(module).run(self)
        return status

    def write(self, text: str, stream: IO[str] | None = None) -> None:
        """Write at once, by default to standard output."""
        stream = stream or sys.stdout
        if self.progress:
            self.progress.write(text, stream)
        else:
            stream.write(text)
            stream.flush()

    def write_json(self, **fields: object) -> None:
        from eprime.answers.text import json_text

        self.write(json_text(fields) + "\n")

    def say(self, line: str) -> None:
        """A status line. It goes to standard error whenever standard output holds data."""
        if self.command != "eprime" or (self.options.solution_format and not self.options.json):
            self.write(line + "\n", sys.stderr)
        elif self.options.json:
            self.write_json(type="message", message=line)
        else:
            self.write(line + "\n")

    def report(self, diagnostic: Diagnostic, stream: IO[str] | None = None) -> None:
        from eprime_frontend.diagnostics import as_json, render

        sources = self.driver.sources if hasattr(self, "driver") else {}
        if self.options.json:
            self.write_json(type="diagnostic", **as_json(diagnostic, sources))
        else:
            self.write(render(diagnostic, sources).rstrip("\n") + "\n", stream or sys.stderr)

    def collect_statistics(self) -> PassStatistics | None:
        """Call it after adding every other callback to the driver."""
        if not (self.options.stats or self.options.time_passes):
            return None
        from eprime.analysis.pass_statistics import PassStatistics

        statistics = PassStatistics(self.reporter)
        self.driver.callbacks = [statistics.stop, *self.driver.callbacks, statistics.start]
        return statistics

    def show_statistics(self, statistics: PassStatistics | None) -> None:
        if statistics and self.options.json:
            self.write_json(type="passes", passes=[row._asdict() for row in statistics.records])
        elif statistics:
            self.write(statistics.table(rewrites=self.options.stats) + "\n", sys.stderr)

    def end_progress(self) -> None:
        if self.progress:
            self.progress.close()
            self.progress = None

    def _explain(self, error: BaseException) -> None:
        if os.environ.get("EPRIME_TRACEBACK", "0") not in ("", "0"):
            import traceback

            traceback.print_exception(error)
        if _is_out_of_memory(error):
            _release_memory(error)
            if isinstance(error, EprimeError):
                self.report(error.diagnostic)
            self.write("ERROR: Out of Memory\n", sys.stderr)  # Conjure reads this.
        elif isinstance(error, KeyboardInterrupt):
            self.write("ERROR: Interrupted.\n", sys.stderr)
        elif isinstance(error, OSError):
            subject = "write the output" if error.filename is None else f"use {error.filename}"
            self.write(f"ERROR: Cannot {subject}: {error.strerror or error}\n", sys.stderr)
        elif isinstance(error, EprimeError):
            for diagnostic in error.diagnostics:
                self.report(diagnostic)
            if isinstance(error, WhereError) and not self.options.json:
                self.write("ERROR: In statement: where false\n", sys.stderr)  # Conjure reads this.
        else:
            self.report(_our_bug(error))

    @contextmanager
    def _handling_signals(self) -> Iterator[None]:
        if not self.owns_process or threading.current_thread() is not threading.main_thread():
            yield
            return
        for number in _SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:  # as under nohup
                signal.signal(number, self._receive_signal)
        try:
            yield
        finally:
            self.on_signal = lambda: None  # A late signal must not cut the report short.

    def _receive_signal(self, number: int, _frame: object) -> None:
        # `timeout` and job schedulers signal both us and our group: that is one request, not two.
        if self.signal and time.monotonic() < self._signalled_at + _ECHO_SECONDS:
            return
        self.signal, self._signalled_at = number, time.monotonic()
        graceful, self.on_signal = self.on_signal, None
        if graceful is None:
            raise Interrupted
        graceful()


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _is_out_of_memory(error: BaseException | None) -> bool:
    if isinstance(error, LimitError) and "--max-memory" in (error.diagnostic.hint or ""):
        return True
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        error = error.__context__
    return False


def _release_memory(error: BaseException | None) -> None:
    """Let go of the frames that hold the IR, so that there is memory to print the error."""
    import gc

    while error is not None:
        error.__traceback__ = None
        error = error.__context__
    gc.collect()


def _our_bug(error: BaseException) -> Diagnostic:
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    places = list(getattr(error, "__notes__", []))[-1:]
    if trace:
        places.append(f"at {os.path.basename(trace.tb_frame.f_code.co_filename)}:{trace.tb_lineno}")
    what = " ".join(f"{type(error).__name__}: {error}".split())[:300]
    return Diagnostic(
        f"Internal error: {what} ({', '.join(places)[:200]})",
        hint="This is a bug in eprime, not in the model. Please report it, with the traceback "
        "that EPRIME_TRACEBACK=1 shows.",
    )
