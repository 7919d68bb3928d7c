"""What a member does in its own process, and the messages that it sends to the portfolio."""

from __future__ import annotations

import gc
import signal
import time
from dataclasses import replace
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.options.settings import split_words
from eprime.solving.interface import Interface
from eprime.solving.portfolio.members import Member, Role
from eprime.solving.portfolio.policy import suits
from eprime.solving.restriction import Restriction, run_restricted
from eprime.solving.solver import with_narrowing
from eprime_dialects.support.errors import (
    Diagnostic,
    EprimeError,
    InternalError,
    LimitError,
    UnsupportedError,
)
from eprime_solvers.incumbent import Incumbent
from eprime_solvers.processes.channel import Channel, readable
from eprime_solvers.processes.forking import STOP_SIGNAL
from eprime_solvers.protocol import Answer, News, Outcome, Request

_REST_OF_MESSAGE_SECONDS = 0.1
Statistics = dict[str, int | float | str]


class Task(NamedTuple):
    """What every member is asked."""

    module: ModuleOp
    """As the shared passes left it."""
    interface: Interface
    request: Request
    restriction: Restriction | None
    shared_seconds: float
    """What the shared passes took of `-timelimit`."""

    @property
    def optimises(self) -> bool:
        return self.interface.optimises and not (self.restriction and self.restriction.equal_to)


class Translated(NamedTuple):
    pass


class Solved(NamedTuple):
    answer: Answer
    statistics: Statistics


class Bounded(NamedTuple):
    bound: int


class Ended(NamedTuple):
    complete: bool
    best: tuple[int, ...] | None
    """The best objective that it found or was told of. If complete, it claims none is better."""
    statistics: Statistics


class Failed(NamedTuple):
    kind: type[EprimeError]
    diagnostic: Diagnostic


class Worker:
    def __init__(self, member: Member, task: Task) -> None:
        self._member = member
        self._task = task
        self._news = News()
        self._own = Incumbent([bool(task.interface.maximises)])
        self._known = Incumbent([bool(task.interface.maximises)])
        """Of its own solutions, and of those that it has been told of."""

    def run(self, channel: Channel) -> None:
        self._channel, self._send = channel, channel.send
        try:
            if not suits(self._member.role, self._task.module):
                raise UnsupportedError("the instance does not suit it")
            self._translate()
            self._solve()
        except EprimeError as error:
            self._send(Failed(type(error), error.diagnostic))
        except MemoryError as error:
            error.__traceback__ = None
            self._send(Failed(LimitError, Diagnostic("Out of Memory")))
        except Exception as error:
            cause = f"Internal error: {type(error).__name__}: {error}"[:300]
            self._send(Failed(InternalError, Diagnostic(cause)))

    def _translate(self) -> None:
        driver, task = self._member.driver, self._task
        if not self._member.role.is_auxiliary:
            driver.reporter.on_warning = self._send
        # A member may start late. The portfolio itself enforces the total limit.
        driver.started, driver.options.total_timelimit = time.monotonic() - task.shared_seconds, 0
        with driver.translating():
            run_restricted(driver, self._member.steps, task.module, task.restriction)
        self._send(Translated())
        gc.freeze()
        gc.enable()

    def _solve(self) -> None:
        driver, task = self._member.driver, self._task
        # A solver that is a program may only print its best solution when it is told to stop.
        signal.signal(STOP_SIGNAL, lambda *_: driver.stop.set())
        options = driver.options.solver_options
        request = replace(
            task.request,
            solver_options=[word for text in options for word in split_words(text)],
            stop=driver.stop,
            threads=task.request.threads if self._member.role in (Role.CP_SAT, Role.FIXED) else 1,
            say=lambda line: None,
            warn=driver.reporter.warn,
            on_bound=self._report_bound,
            news=self._read_news,
        )
        if task.restriction is None:
            request = with_narrowing(request, driver, task.interface)
        outcome = Outcome()
        for answer in driver.target.solve(task.module, request, outcome):
            self._own.keep(answer)
            self._known.keep(answer)
            self._send(Solved(answer, outcome.statistics))
        self._send(Ended(outcome.complete, self._known.objective, outcome.statistics))

    def _report_bound(self, bound: int) -> None:
        if self._own.objective:  # A solver that seeks only improvements bounds only those.
            bound = min(bound, self._own.objective[0], key=self._task.interface.signed)
        if bound != self._news.bound:  # That one it has only been told.
            self._send(Bounded(bound))

    def _read_news(self) -> News:
        channel = self._channel
        while not channel.has_ended:
            if not readable([channel], _REST_OF_MESSAGE_SECONDS if channel.unread else 0):
                break
            for news in channel.receive():
                assert isinstance(news, News)
                self._news = news
        if self._news.best is not None:
            self._known.keep(self._news.best)
        return self._news
