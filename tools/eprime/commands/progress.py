"""One line on a terminal that shows what a long run is doing. A short run never imports `rich`."""

from __future__ import annotations

import sys
import threading
import time
from contextlib import suppress
from typing import IO, TYPE_CHECKING

from xdsl.passes import ModulePass

if TYPE_CHECKING:
    from rich.live import Live

_DELAY_SECONDS = 1.0
_REFRESH_SECONDS = 0.2


class Progress:
    def __init__(self, started: float) -> None:
        self.phase = "reading the model"
        self._started = started
        self._found = ""
        self._bound = ""
        self._live: Live | None = None
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)
        self._thread.start()

    def between_passes(self, _: object, __: object, following: ModulePass | None) -> None:
        self.phase = f"translating: {following.name}" if following else "writing"

    def set_found(self, count: int, objective: object) -> None:
        self._found = f"solutions {count}" if objective is None else f"best {objective}"

    def set_bound(self, bound: int) -> None:
        self._bound = f"bound {bound}"

    def write(self, text: str, stream: IO[str]) -> None:
        """Write other output. The line makes way for it, and returns at the next refresh."""
        with self._lock:
            if self._live and stream.isatty():
                self._live.stop()
            stream.write(text)
            stream.flush()

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _line(self) -> str:
        elapsed = f"{time.monotonic() - self._started:.0f} s"
        return "  ".join(filter(None, [elapsed, self.phase, self._found, self._bound]))

    def _show(self) -> None:
        if self._closed.wait(self._started + _DELAY_SECONDS - time.monotonic()):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        console = Console(file=sys.stderr)
        self._live = live = Live(
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        with suppress(OSError):  # the terminal may be gone
            while not self._closed.is_set():
                with self._lock:
                    if not live.is_started:
                        live.start()
                        console.show_cursor()  # It would stay hidden if we were killed.
                    live.update(Text(self._line(), "dim", no_wrap=True), refresh=True)
                self._closed.wait(_REFRESH_SECONDS)
            with self._lock:
                live.stop()
