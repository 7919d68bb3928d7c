"""A solver of python-sat's, and the same in a process of its own.

No budget covers the time that a solver spends on simplifying its clauses, or on freeing its memory,
and for CaDiCaL or a large problem that can be seconds. Only ending its process stops it at once.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import repeat

# The layer under `pysat.solvers`. It imports in a quarter of the time, and can be told to leave
# signals alone: its own handler would jump out of a running solver and leave that unusable.
import pysolvers

from eprime_backends.emitter import GaveUp
from eprime_backends.sat.problem import Problem, count_clauses
from eprime_solvers.processes import POLL_SECONDS
from eprime_solvers.processes.channel import Channel
from eprime_solvers.processes.forking import ForkedProcess


class Engine:
    """`name` is the prefix of the solver's functions in `pysolvers`."""

    def __init__(self, name: str, problem: Problem, expired: Callable[[], bool]) -> None:
        self.expired = expired
        self._name = name
        self._problem = problem
        self._handle = getattr(pysolvers, f"{name}_new")()
        self._add = getattr(pysolvers, f"{name}_add_cl")

    def call(self, function: str, *args: object) -> object:
        return getattr(pysolvers, f"{self._name}_{function}")(self._handle, *args)

    def post(self, function: str, *args: object) -> None:
        """A call whose result is not wanted."""
        self.call(function, *args)

    def add(self, clauses: Iterable[Iterable[int]]) -> None:
        deque(map(self._add, repeat(self._handle), clauses), maxlen=0)

    def load(self) -> None:
        """Add the clauses of the problem."""
        for chunk in self._problem.chunks():
            if self.expired():
                raise GaveUp
            # Each clause is an iterator that reads on to the next 0: no Python loop, and no list.
            self.add(map(iter, repeat(iter(chunk).__next__, count_clauses(chunk)), repeat(0)))

    def close(self) -> None:
        if self._handle is not None:
            no_proof_file = [None] if self._name.startswith("cadical") else []
            self.call("del", *no_proof_file)
            self._handle = None


class ForkedEngine:
    """Takes over an engine, with all that it has learnt, in a child process."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._pending: list[tuple[str, tuple[object, ...]]] = []
        """Calls that wait for one with a result, to be sent with it."""
        self.process = ForkedProcess(self._serve)
        engine.close()

    def call(self, function: str, *args: object) -> object:
        channel = self.process.channel
        channel.send([*self._pending, (function, args)])
        self._pending = []
        while not (replies := channel.receive(POLL_SECONDS)):
            if channel.has_ended:
                raise self.process.failure("the embedded solver")
            if self._engine.expired():
                raise GaveUp
        return replies[0]

    def post(self, function: str, *args: object) -> None:
        self._pending.append((function, args))

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        self.post("add", list(clauses))

    def load(self) -> None:
        self.call("load")

    def close(self) -> None:
        self.process.reap()

    def _serve(self, channel: Channel) -> None:
        engine = self._engine
        engine.expired = bool
        own: dict[str, Callable[..., object]] = {"add": engine.add, "load": engine.load}
        while not channel.has_ended:
            for calls in channel.receive(None):
                assert isinstance(calls, list)
                for function, args in calls:
                    result = (own.get(function) or partial(engine.call, function))(*args)
                channel.send(result)
