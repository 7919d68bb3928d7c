"""A search in a thread of its own, so that ours can take signals and hand solutions on."""

from __future__ import annotations

import queue
import threading
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from typing import NamedTuple

from eprime_solvers.protocol import Answer, News, Outcome, Request, report_bound

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.4
"""HiGHS does not look whether it should stop during its presolve, so we wait no longer."""


class DoubtError(Exception):
    """Floating point has let HiGHS down. The text says how."""


class Bound(NamedTuple):
    value: int
    maximise: bool


class Session:
    """What a search sees of its request. Only `run` is for the caller's thread."""

    def __init__(self, request: Request, outcome: Outcome) -> None:
        self.news = News()
        self.nodes = 0
        self._request, self._outcome = request, outcome
        # Bounded, so that the search waits for a slow consumer. None marks the end.
        self._messages: queue.Queue[Answer | Bound | str | None] = queue.Queue(64)
        self._is_closed = False
        self._ending: bool | BaseException = False

    def stops(self) -> bool:
        return self._is_closed or self._request.expired()

    def send(self, message: Answer | Bound | str | None) -> None:
        """A solution, a proven bound or a warning."""
        while not self._is_closed:
            with suppress(queue.Full):
                return self._messages.put(message, timeout=_POLL_SECONDS)

    def run(self, search: Callable[[], bool]) -> Generator[Answer, None, None]:
        """`search` says whether it has exhausted the search space."""
        request, outcome = self._request, self._outcome
        self.news = request.news()
        thread = threading.Thread(target=self._work, args=(search,), daemon=True)
        thread.start()
        give_up = float("inf")
        try:
            while time.monotonic() < give_up:
                self.news = request.news()
                if request.expired():
                    give_up = min(give_up, time.monotonic() + _GRACE_SECONDS)
                try:
                    message = self._messages.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    continue
                if message is None:
                    break
                outcome.statistics["SolverNodes"] = self.nodes
                if isinstance(message, Answer):
                    yield message
                elif isinstance(message, Bound):
                    report_bound(*message, request, outcome)
                else:
                    request.warn(message)
            else:
                return
        finally:
            self._is_closed = True
            thread.join(_GRACE_SECONDS if give_up > time.monotonic() else 0)
            if thread.is_alive():  # Python crashes if it shuts down under a thread in C++.
                threading.Thread(target=thread.join, daemon=False).start()
            outcome.statistics["SolverNodes"] = self.nodes
        if isinstance(self._ending, DoubtError):
            outcome.doubt = str(self._ending)
        elif isinstance(self._ending, BaseException):
            raise self._ending
        else:
            outcome.complete = self._ending

    def _work(self, search: Callable[[], bool]) -> None:
        try:
            self._ending = search()
        except BaseException as error:
            self._ending = error
        self.send(None)
