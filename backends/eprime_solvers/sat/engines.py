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
from contextlib import ExitStack, suppress
from itertools import pairwise, repeat
from typing import Any, BinaryIO, NoReturn

# The layer under `pysat.solvers`. It imports in a quarter of the time, and can be told to leave
# signals alone: its own handler would jump out of a running solver and leave that unusable.
import pysolvers

from eprime_backends.emitter import GaveUp
from eprime_backends.sat.problem import Problem, count_clauses
from eprime_dialects.support.errors import SolverError

CAN_FORK = hasattr(os, "fork")
if CAN_FORK:
    import fcntl

_POLL_SECONDS = 0.05
_OUT_OF_MEMORY = 3
_FOR_THE_PARENT = (signal.SIGINT, signal.SIGTERM)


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
        self.pid = 0
        self._engine = engine
        self._pending: list[Sequence[int]] = []
        self._pipes = ExitStack()

    def start(self) -> None:
        """It is separate from construction, so that the child has an owner whatever is raised."""
        with ExitStack() as theirs:
            orders, self._orders = _pipe(theirs, self._pipes)
            self._replies, replies = _pipe(self._pipes, theirs)
            lifeline, _ = _pipe(theirs, self._pipes)
            # A handler that raised in the child would unwind the parent's stack there.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, _FOR_THE_PARENT)
            theirs.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # The child takes no lock.
                self.pid = os.fork()
                if not self.pid:
                    _serve(self._engine, orders, replies, lifeline)
        self._engine.close()

    def call(self, function: str, *args: object) -> Any:
        return self._ask(function, args)

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        self._pending += clauses

    def load(self) -> None:
        self._ask("", ())

    def close(self) -> None:
        if self.pid:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self.pid, signal.SIGKILL)
                os.waitpid(self.pid, 0)
            self.pid = 0
        with suppress(OSError):
            self._pipes.close()

    def _ask(self, function: str, args: tuple[object, ...]) -> Any:
        clauses, self._pending = self._pending, []
        waiting = select.poll()
        waiting.register(self._replies, select.POLLIN)
        try:
            _send(self._orders, (clauses, function, args))
            while not waiting.poll(1000 * _POLL_SECONDS):
                if self._engine.expired():
                    raise GaveUp
            return _receive(self._replies)
        except (BrokenPipeError, EOFError):
            child, self.pid = self.pid, 0
            code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
            if code in (_OUT_OF_MEMORY, -signal.SIGABRT, -signal.SIGKILL):
                raise SolverError("the embedded solver was killed, or ran out of memory") from None
            raise SolverError(f"the embedded solver ended with status {code}") from None


def _pipe(reader_owner: ExitStack, writer_owner: ExitStack) -> tuple[BinaryIO, BinaryIO]:
    reader, writer = os.pipe()
    return (
        reader_owner.enter_context(os.fdopen(reader, "rb")),
        writer_owner.enter_context(os.fdopen(writer, "wb")),
    )


def _serve(engine: Engine, orders: BinaryIO, replies: BinaryIO, lifeline: BinaryIO) -> NoReturn:
    """The child's whole life. It ends when the parent closes the pipe, or is gone."""
    status = 1
    try:
        gc.disable()  # Nothing of the parent's may be finalised here.
        signal.set_wakeup_fd(-1)
        kept = sorted(stream.fileno() for stream in (orders, replies, lifeline))
        for before, after in pairwise([-1, *kept, os.sysconf("SC_OPEN_MAX")]):
            if before + 1 < after:
                os.closerange(before + 1, after)
        # If the parent is killed, its end of the lifeline closes. On Linux that signal is fatal.
        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        engine.expired = lambda: False
        while True:
            clauses, function, args = _receive(orders)
            engine.add(clauses)
            if not function:
                engine.load()
            _send(replies, function and engine.call(function, *args))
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
