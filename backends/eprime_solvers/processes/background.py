"""Running a library's blocking search beside us, and hearing from it as it goes."""

from __future__ import annotations

import atexit
import queue
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import NamedTuple

from eprime_dialects.support.errors import SolverError
from eprime_solvers.processes import POLL_SECONDS
from eprime_solvers.processes.channel import Channel
from eprime_solvers.processes.forking import CAN_FORK, ForkedProcess, some_cores

Send = Callable[[object], None]
Work = Callable[[Send, threading.Event], None]
"""It sends messages from any thread, and should return soon after the event is set."""

_GRACE_SECONDS = 0.2
"""How long a search that was told to stop has for its last messages."""


class _End(NamedTuple):
    error: str | None


def in_background(
    name: str, work: Work, expired: Callable[[], bool], cores: int | None = None
) -> Generator[object, None, None]:
    """Yield what the solver of this name sends, until it returns or `expired` says so.

    It runs in a child process, on that many cores, or in a thread where there can be no child.
    """
    job: _Child | _Thread | None = None
    with suppress(OSError):
        job = _Child(name, work, cores) if CAN_FORK else None
    with closing(job or _Thread(work)) as job:
        give_up_at = None
        while give_up_at is None or time.monotonic() < give_up_at:
            for message in job.receive():
                if not isinstance(message, _End):
                    yield message
                elif message.error:
                    raise SolverError(f"the solver {name} failed: {message.error}")
                else:
                    return
            if give_up_at is None and expired():
                job.stop()
                give_up_at = time.monotonic() + _GRACE_SECONDS


def _run(work: Work, send: Send, stop: threading.Event) -> None:
    try:
        work(send, stop)
    except Exception as error:
        send(_End("out of memory" if isinstance(error, MemoryError) else str(error) or repr(error)))
    else:
        send(_End(None))
    finally:
        stop.set()  # for any thread of the work's that waits for it


class _Child:
    def __init__(self, name: str, work: Work, cores: int | None) -> None:
        def serve(channel: Channel) -> None:
            stop, lock = threading.Event(), threading.Lock()

            def send(message: object) -> None:
                with lock:
                    channel.send(message)

            def listen() -> None:
                channel.wait()
                stop.set()

            threading.Thread(target=listen, daemon=True).start()
            _run(work, send, stop)

        self._name = name
        self._process = ForkedProcess(serve)
        if cores:
            self._process.confine_to(some_cores(cores))

    def receive(self) -> list[object]:
        if self._process.channel.has_ended:
            raise self._process.failure(f"the solver {self._name}")
        return self._process.channel.receive(POLL_SECONDS)

    def stop(self) -> None:
        self._process.channel.send(None)

    def close(self) -> None:
        self._process.reap()


class _Thread:
    def __init__(self, work: Work) -> None:
        # Bounded, so that the solver waits for a slow consumer.
        self._messages: queue.Queue[object] = queue.Queue(64)
        self._stop = threading.Event()
        self.stop = self._stop.set
        arguments = work, self._messages.put, self._stop
        self._thread = threading.Thread(target=_run, args=arguments, daemon=True)
        self._thread.start()
        atexit.register(self.close)  # Python crashes if it shuts down under a thread in C++.

    def receive(self) -> list[object]:
        with suppress(queue.Empty):
            return [self._messages.get(timeout=POLL_SECONDS)]
        return []

    def close(self) -> None:
        self.stop()
        while self._thread.is_alive():
            self.receive()
        atexit.unregister(self.close)
