"""What compiling borrows from the interpreter and gives back: stack, no GC, a time limit."""

from __future__ import annotations

import gc
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from eprime_dialects.errors import LimitError

_LEAST_RECURSION_LIMIT = 100_000
_FRAMES_PER_LEVEL = 50


class TimeLimitError(LimitError):
    """Time ran out before the work was done."""


class _Interpreter:
    """Process-wide settings: the first thread to borrow them saves them, and the last restores."""

    lock = threading.RLock()
    borrowers = 0
    collecting = True
    recursion_limit = 0


@contextmanager
def compiling(max_depth: int | None = None) -> Iterator[None]:
    """Pause the cyclic garbage collector, and allow recursion over deeply nested expressions."""
    needed = max(_LEAST_RECURSION_LIMIT, min(_FRAMES_PER_LEVEL * (max_depth or 0), 1 << 30))
    with _Interpreter.lock:
        if not _Interpreter.borrowers:
            _Interpreter.collecting = gc.isenabled()
            _Interpreter.recursion_limit = sys.getrecursionlimit()
            gc.disable()
        _Interpreter.borrowers += 1
        sys.setrecursionlimit(max(needed, sys.getrecursionlimit()))
    try:
        yield
    finally:
        with _Interpreter.lock:
            _Interpreter.borrowers -= 1
            if not _Interpreter.borrowers:
                sys.setrecursionlimit(_Interpreter.recursion_limit)
                if _Interpreter.collecting:
                    gc.enable()


class _Expired(BaseException):
    """Not an `Exception`, so that no handler in the interrupted code mistakes it for its own."""


@contextmanager
def time_limit(deadline: float | None) -> Iterator[None]:
    """Interrupt the block with `TimeLimitError` at that `time.monotonic()`, in any thread.

    Signals only reach the main thread, and polling would cost every pass time and clarity, so a
    timer has the interpreter raise an exception in the working thread.
    """
    if deadline is None:
        yield
        return
    import ctypes

    worker = ctypes.c_ulong(threading.get_ident())
    raise_in_thread = ctypes.pythonapi.PyThreadState_SetAsyncExc
    undecided = threading.Lock()  # Taken by whichever comes first: the timer, or the block's end.

    def expire() -> None:
        if undecided.acquire(blocking=False):
            raise_in_thread(worker, ctypes.py_object(_Expired))

    timer = threading.Timer(min(deadline - time.monotonic(), threading.TIMEOUT_MAX), expire)
    timer.daemon = True
    try:
        try:
            timer.start()
            yield
        finally:
            in_time = undecided.acquire(blocking=False)
            timer.cancel()
            timer.join()
        if not in_time:
            raise _Expired
    except _Expired:
        raise TimeLimitError("The time limit was reached while translating") from None
