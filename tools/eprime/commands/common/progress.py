"""One line on a terminal that shows what a long run is doing.

It is drawn by hand: a thread that imports `rich` while the compiler or an embedded solver holds
the interpreter takes many seconds to show anything.
"""

from __future__ import annotations

import os
import sys
import threading
import time
from contextlib import suppress
from typing import IO

from xdsl.passes import ModulePass

from eprime_dialects.support.errors import Position

_DELAY_SECONDS = 1.0
_REFRESH_SECONDS = 0.2
_ERASE_LINE = "\r\x1b[K"


class Progress:
    def __init__(self, started: float) -> None:
        self.phase = "reading the model"
        self._started = started
        self._figures = ""
        self._visible = False
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._show, name="eprime", daemon=True)
        self._thread.start()

    def between_passes(self, _: object, __: object, following: ModulePass | None) -> None:
        self.phase = f"translating: {following.name}" if following else "writing"

    def within_statement(self, loop: Position | None, done: float) -> None:
        self.phase = f"unrolling{f' line {loop.line}' if loop else ''}: {done:.0%}"

    def set_figures(self, figures: str) -> None:
        self._figures = figures

    def write(self, text: str, stream: IO[str]) -> None:
        """Write other output. The line is erased first, and redrawn at the next refresh."""
        with self._lock:
            if self._visible and stream.isatty():
                self._draw("")
            stream.write(text)
            stream.flush()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _line(self) -> str:
        elapsed = f"{time.monotonic() - self._started:.0f} s"
        return "  ".join(filter(None, [elapsed, self.phase, self._figures]))

    def _show(self) -> None:
        pause = self._started + _DELAY_SECONDS - time.monotonic()
        while not self._closed.wait(pause):
            with self._lock:
                self._draw(self._line())
            pause = _REFRESH_SECONDS
        with self._lock:
            if self._visible:
                self._draw("")

    def _draw(self, line: str) -> None:
        self._visible = bool(line)
        with suppress(OSError):  # The terminal may be gone.
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            os.write(sys.stderr.fileno(), (_ERASE_LINE + line[: width - 1]).encode())
