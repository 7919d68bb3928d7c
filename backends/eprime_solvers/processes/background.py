"""Running a library's blocking search beside us, and hearing from it as it goes.

In a child process it can be ended at any moment, a crash of it is only an error, and the library
never starts threads in ours, which a later fork would lose.
"""

from __future__ import annotations

import atexit
import queue
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from typing import NamedTuple

from eprime_dialects.support.errors import EprimeError, SolverError
from eprime_solvers.processes import POLL_SECONDS
from eprime_solvers.processes.channel import Channel
from eprime_solvers.processes.forking import CAN_FORK, ForkedProcess, some_cores
from eprime_solvers.protocol import News, Request

_GRACE_SECONDS = 0.2
"""How long a search that was told to stop has for its last messages."""


class Link:
    """What a search sees of us. It may be used from any thread."""

    def __init__(self, send: Callable[[object], None], news: News) -> None:
        self.send = send
        self.news = news
        self.stop = threading.Event()
        """The search should return soon after this is set."""

    def hear(self, news: object) -> None:
        """Anything but `News` means stop."""
        if isinstance(news, News):
            self.news = news
        else:
            self.stop.set()


Work = Callable[[Link], None]


class _End(NamedTuple):
    error: Exception | None


def in_background(
    name: str, work: Work, request: Request, *, takes_news: bool = False
) -> Generator[object, None, None]:
    """Yield what the solver of this name sends, until it returns or the request expires.

    It runs in a child, on the request's number of cores, or in a thread where there can be none.
    """
    told = request.news() if takes_news else News()
    job: _Child | _Thread | None = None
    with suppress(OSError):
        job = _Child(name, work, told, request.threads) if CAN_FORK else None
    with closing(job or _Thread(name, work, told)) as job:
        give_up_at = None
        while give_up_at is None or time.monotonic() < give_up_at:
            for message in job.receive():
                if not isinstance(message, _End):
                    yield message
                elif message.error:
                    raise message.error
                else:
                    return
            if takes_news and (news := request.news()) != told:
                job.tell(told := news)
            if give_up_at is None and request.expired():
                job.tell(None)
                give_up_at = time.monotonic() + _GRACE_SECONDS


def _run(name: str, work: Work, link: Link) -> None:
    try:
        work(link)
    except (EprimeError, MemoryError) as error:
        link.send(_End(error))
    except Exception as error:
        link.send(_End(SolverError(f"the solver {name} failed: {type(error).__name__}: {error}")))
    else:
        link.send(_End(None))
    finally:
        link.stop.set()  # for any thread of the work's that waits for it


class _Child:
    def __init__(self, name: str, work: Work, news: News, cores: int | None) -> None:
        def serve(channel: Channel) -> None:
            def send(message: object) -> None:
                with lock:
                    channel.send(message)

            def listen() -> None:
                while not channel.has_ended:
                    for message in channel.receive(None):
                        link.hear(message)

            lock, link = threading.Lock(), Link(send, news)
            threading.Thread(target=listen, daemon=True).start()
            _run(name, work, link)

        self._name = name
        self._process = ForkedProcess(serve)
        self.tell, self.close = self._process.channel.send, self._process.reap
        if cores:
            self._process.confine_to(some_cores(cores))

    def receive(self) -> list[object]:
        if self._process.channel.has_ended:
            raise self._process.failure(f"the solver {self._name}")
        return self._process.channel.receive(POLL_SECONDS)


class _Thread:
    def __init__(self, name: str, work: Work, news: News) -> None:
        # Bounded, so that the solver waits for a slow consumer.
        self._messages: queue.Queue[object] = queue.Queue(64)
        link = Link(self._messages.put, news)
        self.tell = link.hear
        self._thread = threading.Thread(target=_run, args=(name, work, link), daemon=True)
        self._thread.start()
        atexit.register(self.close)  # Python crashes if it shuts down under a thread in C++.

    def receive(self) -> list[object]:
        with suppress(queue.Empty):
            return [self._messages.get(timeout=POLL_SECONDS)]
        return []

    def close(self) -> None:
        self.tell(None)
        while self._thread.is_alive():
            self.receive()
        atexit.unregister(self.close)
