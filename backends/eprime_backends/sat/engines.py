"""A solver of python-sat's, and the same in a process of its own.

CaDiCaL cannot be interrupted, and may spend seconds on simplifying, or on freeing its memory. Only
ending its process stops it at once.
"""

from __future__ import annotations

import gc
import marshal
import os
import select
import signal
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import repeat
from typing import Any, BinaryIO, NoReturn

# The layer under `pysat.solvers`. It imports in a quarter of the time, and can be told to leave
# signals alone: its own handler would jump out of a running solver and leave that unusable.
import pysolvers

from eprime_backends.common.optimise import GaveUp
from eprime_backends.sat.problem import Problem, count_clauses
from eprime_dialects.errors import SolverError

CAN_FORK = hasattr(os, "fork")
_POLL_SECONDS = 0.05
_OUT_OF_MEMORY = 3


class Engine:
    """`name` is the prefix of the solver's functions in `pysolvers`."""

    def __init__(self, name: str, problem: Problem, expired: Callable[[], bool]) -> None:
        self.expired = expired
        self._name = name
        self._problem = problem
        self._handle = getattr(pysolvers, f"{name}_new")()
        self._add = getattr(pysolvers, f"{name}_add_cl")

    def call(self, function: str, *args: object) -> Any:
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
        self._expired = engine.expired
        self._pending: list[Sequence[int]] = []
        orders, our_orders = os.pipe()
        our_replies, replies = os.pipe()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # The child takes no lock.
                self._child = os.fork()
            if not self._child:
                _serve(engine, orders, replies)
        except OSError:
            os.close(our_orders)
            os.close(our_replies)
            raise
        finally:
            os.close(orders)
            os.close(replies)
        self._orders = os.fdopen(our_orders, "wb")
        self._replies = os.fdopen(our_replies, "rb")
        engine.close()

    def call(self, function: str, *args: object) -> Any:
        return self._ask(function, args)

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        self._pending += clauses

    def load(self) -> None:
        self._ask("", ())

    def close(self) -> None:
        if self._child:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self._child, signal.SIGKILL)
                os.waitpid(self._child, 0)
            self._child = 0
        for stream in (self._orders, self._replies):
            with suppress(OSError):
                stream.close()

    def _ask(self, function: str, args: tuple[object, ...]) -> Any:
        clauses, self._pending = self._pending, []
        waiting = select.poll()
        waiting.register(self._replies, select.POLLIN)
        try:
            _send(self._orders, (clauses, function, args))
            while not waiting.poll(1000 * _POLL_SECONDS):
                if self._expired():
                    raise GaveUp
            return _receive(self._replies)
        except (BrokenPipeError, EOFError):
            child, self._child = self._child, 0
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            if code in (_OUT_OF_MEMORY, -signal.SIGABRT, -signal.SIGKILL):
                raise SolverError("the embedded solver was killed, or ran out of memory") from None
            raise SolverError(f"the embedded solver ended with status {code}") from None


def _serve(engine: Engine, orders: int, replies: int) -> NoReturn:
    """The child's whole life. It ends when the parent closes the pipe, or is gone."""
    status = 1
    try:
        gc.disable()  # Nothing of the parent's may be finalised here.
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGINT, signal.SIGTERM):  # They are for the parent to act on.
            signal.signal(number, signal.SIG_IGN)
        low, high = sorted((orders, replies))
        for start, end in ((0, low), (low + 1, high), (high + 1, os.sysconf("SC_OPEN_MAX"))):
            os.closerange(start, end)
        parent = os.getppid()
        engine.expired = lambda: os.getppid() != parent
        source, sink = os.fdopen(orders, "rb"), os.fdopen(replies, "wb")
        while True:
            clauses, function, args = _receive(source)
            engine.add(clauses)
            if not function:
                engine.load()
            _send(sink, function and engine.call(function, *args))
    except MemoryError:
        status = _OUT_OF_MEMORY
    finally:
        os._exit(status)


def _send(stream: BinaryIO, message: Any) -> None:
    data = marshal.dumps(message)
    stream.write(len(data).to_bytes(8) + data)
    stream.flush()


def _receive(stream: BinaryIO) -> Any:
    """Raises `EOFError` if the other side is gone."""
    return marshal.loads(stream.read(int.from_bytes(stream.read(8))))
