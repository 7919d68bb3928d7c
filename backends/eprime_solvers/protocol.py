"""What every back end offers beyond its emitter: running its solver, and reading its output."""

from __future__ import annotations

import threading
import time
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Answer, Emitter
from eprime_dialects.support.errors import UsageError
from eprime_solvers import BACKENDS

__all__ = ["Answer", "Backend", "News", "Outcome", "Request", "report_bound"]


class News(NamedTuple):
    """The best that all solvers at work on the same instance have established so far."""

    best: Answer | None = None
    """A solution that has been checked against the model."""
    bound: int | None = None
    """A proven bound on the first level of the objective, as in `Outcome.bound`."""


def _ignore(*_: object) -> None:
    pass


@dataclass
class Request:
    """How to solve."""

    solutions: int | None = 1
    """How many distinct solutions to find; None for all. It is ignored under an objective."""
    solver_options: Sequence[str] = ()
    deadline: float | None = None
    """The `time.monotonic()` at which to give up."""
    stop: threading.Event = field(default_factory=threading.Event)
    """Set from a signal handler or another thread to give up promptly."""
    say: Callable[[str], None] = _ignore
    """Receives status lines for standard output."""
    level_text: Callable[[int], str] = str
    """A value of the objective as the model writes it, for those lines."""
    warn: Callable[[str], None] = _ignore
    on_bound: Callable[[int], None] = _ignore
    """Receives each better proven bound on the first level of the objective."""
    threads: int | None = None
    """How many cores the solver may use. None leaves that to the solver."""
    hint: Sequence[int | None] | None = None
    """Values to try first, laid out as `Answer.cells`, with None where there is none.

    They may break the model, so they only guide the search and never restrict it.
    """
    news: Callable[[], News] = News
    """Asks, without waiting, what other solvers have found. A back end may call it at any time.

    One that uses a solution from it looks only for better ones, and does not yield that one.
    `Outcome.complete` then says that none is better than the best that it has yielded or taken.
    """
    narrow: Callable[[Sequence[int]], ModuleOp | None] | None = None
    """Compiles the instance again, for solutions at least as good as this objective.

    The result has the same finds and objective, and as a rule smaller domains. It is None if a
    limit on time or size was reached.
    """

    def expired(self) -> bool:
        return self.stop.is_set() or (
            self.deadline is not None and time.monotonic() >= self.deadline
        )


@dataclass
class Outcome:
    """What a run has established. The back end updates it as it goes."""

    complete: bool = False
    """The search space is exhausted: there is no further solution, or no better one."""
    timed_out: bool = False
    """The solver gave up, on a limit of its own or on ours."""
    statistics: dict[str, int | float | str] = field(default_factory=dict)
    """Entries for the `.info` file that only the back end knows, such as `SolverNodes`."""
    bound: int | None = None
    """No solution has a better value than this on the first level of the objective."""
    doubt: str | None = None
    """Why the back end ended with no verdict that can be trusted. An exact one must go on."""


def report_bound(bound: int, maximise: bool, request: Request, outcome: Outcome) -> None:
    """Record a proven bound and tell the caller, unless one as tight is known."""
    known = outcome.bound
    if known is None or (bound < known if maximise else bound > known):
        outcome.bound = bound
        request.on_bound(bound)


@dataclass(frozen=True)
class Backend(Emitter):
    """A format's emitter, with the way to run a solver on what it writes."""

    keeps_input: ClassVar[bool] = True
    """Whether the emitted file is left behind when the solver is run."""
    checks_every_answer: ClassVar[bool] = False
    """Whether each improvement goes through the reference evaluator, and not just the last."""
    stand_in: ClassVar[str | None] = None
    """The back end that solves in its place if its solver is not installed."""

    @property
    def takes_hint(self) -> bool:
        """Whether `solve` uses `Request.hint`."""
        return False

    @property
    def takes_news(self) -> bool:
        """Whether `solve` asks for `Request.news` while it runs."""
        return False

    @property
    def takes_threads(self) -> bool:
        """Whether `solve` uses `Request.threads`."""
        return False

    @property
    def searches_anytime(self) -> bool:
        """Whether `solve` runs the anytime search, for which a model is encoded differently."""
        return False

    @classmethod
    def check_definition(cls) -> None:
        missing = [
            *cls.__abstractmethods__,
            *[x for x in ("suffix", "dialect") if not hasattr(cls, x)],
        ]
        if missing:
            raise UsageError(f"The back end {cls.name} lacks {', '.join(sorted(missing))}")
        if cls.name in BACKENDS:
            raise UsageError(f"A plug-in defines the back end {cls.name}, which already exists")
        if cls.dialect not in ("unrolled", "flat", "sat"):
            raise UsageError(f"The dialect of the back end {cls.name} is not unrolled, flat or sat")

    def is_installed(self) -> bool:
        """False if `solve` is known to fail for want of a solver."""
        return True

    @abstractmethod
    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        """Yield distinct solutions as they are found; under an objective, each improvement.

        Closing the generator ends the solver and removes its temporary files.
        """

    @abstractmethod
    def symbols(self, module: ModuleOp) -> dict[str, object]:
        """What `read_output` needs to know about the emitted file, as JSON data."""

    @abstractmethod
    def read_output(
        self, symbols: dict[str, object], text: str, outcome: Outcome
    ) -> Iterator[Answer]:
        """The solutions in the saved output of a solver that was run on the emitted file."""
