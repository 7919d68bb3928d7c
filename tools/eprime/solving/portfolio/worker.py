"""What a member does in its own process, and the messages that it sends to the portfolio."""

from __future__ import annotations

import gc
import signal
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.options.settings import split_words
from eprime.solving.interface import Interface
from eprime.solving.portfolio.members import Member
from eprime.solving.restriction import Restriction, run_restricted
from eprime.solving.solver import with_narrowing
from eprime_dialects.support.errors import Diagnostic, EprimeError, InternalError, LimitError
from eprime_solvers.processes.channel import Receiver, Sender, readable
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
    def __init__(self, member: Member, task: Task, receiver: Receiver, sender: Sender) -> None:
        self._member = member
        self._task = task
        self._receiver = receiver
        self._send: Callable[[object], None] = sender.send
        self._news = News()
        self._own_best: tuple[int, ...] | None = None
        self._best: tuple[int, ...] | None = None
        """Of its own solutions, and of those that it has been told of."""

    def run(self) -> None:
        try:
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
            say=lambda line: None,
            warn=driver.reporter.warn,
            on_bound=self._report_bound,
            news=self._read_news,
        )
        if task.restriction is None:
            request = with_narrowing(request, driver, task.interface)
        outcome = Outcome()
        for answer in driver.target.solve(task.module, request, outcome):
            self._note(answer)
            if task.interface.is_better(answer.objective, self._own_best):
                self._own_best = answer.objective
            self._send(Solved(answer, outcome.statistics))
        self._send(Ended(outcome.complete, self._best, outcome.statistics))

    def _note(self, answer: Answer) -> None:
        if self._task.interface.is_better(answer.objective, self._best):
            self._best = answer.objective

    def _report_bound(self, bound: int) -> None:
        signed = self._task.interface.signed
        if self._own_best:  # A solver that seeks only improvements bounds only those.
            bound = min(bound, self._own_best[0], key=signed)
        if self._news.bound is None or signed(bound) > signed(self._news.bound):
            self._send(Bounded(bound))

    def _read_news(self) -> News:
        receiver = self._receiver
        while not receiver.has_ended:
            patience = _REST_OF_MESSAGE_SECONDS if receiver.is_in_mid_message else 0
            if not readable([receiver.descriptor], patience):
                break
            for news in receiver.receive():
                assert isinstance(news, News)
                self._news = news
        if self._news.best is not None:
            self._note(self._news.best)
        return self._news
