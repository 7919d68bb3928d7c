"""A search in the background, and what passes between it and its caller."""

from __future__ import annotations

from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple

from eprime_solvers.processes.background import Link, in_background
from eprime_solvers.protocol import Answer, News, Outcome, Request, report_bound


class DoubtError(Exception):
    """Floating point has let HiGHS down. The text says how."""


class Bound(NamedTuple):
    value: int
    maximise: bool


class Session:
    """What a search sees of its request."""

    def __init__(self, link: Link) -> None:
        self.nodes = 0
        self.stops = link.stop.is_set
        self._link = link

    @property
    def news(self) -> News:
        return self._link.news

    def send(self, message: Answer | Bound | Outcome | str) -> None:
        """A solution, a proven bound, how the search has ended, or a warning."""
        self._link.send((self.nodes, message))


def run_session(
    search: Callable[[Session], bool], request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """`search` says whether it has exhausted the search space."""

    def work(link: Link) -> None:
        session = Session(link)
        try:
            session.send(Outcome(complete=search(session)))
        except DoubtError as error:
            session.send(Outcome(doubt=str(error)))

    outcome.statistics["SolverNodes"] = 0
    with closing(in_background("HiGHS", work, request, takes_news=True)) as messages:
        for pair in messages:
            assert isinstance(pair, tuple)
            outcome.statistics["SolverNodes"], message = pair
            if isinstance(message, Answer):
                yield message
            elif isinstance(message, Bound):
                report_bound(*message, request, outcome)
            elif isinstance(message, Outcome):
                outcome.complete, outcome.doubt = message.complete, message.doubt
            else:
                request.warn(message)
