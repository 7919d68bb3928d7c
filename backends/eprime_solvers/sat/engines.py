"""A solver of python-sat's, and the same in a process of its own.

CaDiCaL cannot be interrupted, and may spend seconds on simplifying, or on freeing its memory. Only
ending its process stops it at once.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Sequence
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
        self._pending: list[Sequence[int]] = []
        self.process = ForkedProcess(self._serve)
        engine.close()

    def call(self, function: str, *args: object) -> object:
        channel = self.process.channel
        channel.send((self._pending, function, args))
        self._pending = []
        while not (replies := channel.receive(POLL_SECONDS)):
            if channel.has_ended:
                raise self.process.failure("the embedded solver")
            if self._engine.expired():
                raise GaveUp
        return replies[0]

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        self._pending += clauses

    def load(self) -> None:
        self.call("load")

    def close(self) -> None:
        self.process.reap()

    def _serve(self, channel: Channel) -> None:
        engine = self._engine
        engine.expired = bool
        while not channel.has_ended:
            for order in channel.receive(None):
                assert isinstance(order, tuple)
                clauses, function, args = order
                engine.add(clauses)
                if function == "load":
                    engine.load()
                channel.send(None if function == "load" else engine.call(function, *args))
