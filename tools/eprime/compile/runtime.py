"""Interpreter settings that hold while compiling: a deep stack, no GC, and a time limit."""

from __future__ import annotations

import gc
import math
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from eprime_dialects.support.errors import LimitError

_LEAST_RECURSION_LIMIT = 100_000
_FRAMES_PER_LEVEL = 50
_POLL_SECONDS = 0.05


class TimeLimitError(LimitError):
    """Time ran out before the work was done."""


class _Interpreter:
    """Process-wide settings: the first thread to change them saves them, the last restores."""

    lock = threading.RLock()
    borrowers = 0
    collecting = True
    recursion_limit = 0


if hasattr(os, "register_at_fork"):  # A child must not inherit a lock that another thread holds.
    os.register_at_fork(after_in_child=lambda: setattr(_Interpreter, "lock", threading.RLock()))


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
def time_limit(
    deadline: float | None, stop: threading.Event | None = None, overtime: float = 0
) -> Iterator[None]:
    """Interrupt the block with `TimeLimitError` at that `time.monotonic()`, or once `stop` is set.

    With `overtime` it gets that many seconds more. It works in any thread: signals only reach the
    main one, and polling would cost every pass time and clarity, so a watching thread has the
    interpreter raise an exception in the working one.
    """
    if deadline is None and stop is None:
        yield
        return
    import ctypes

    worker = ctypes.c_ulong(threading.get_ident())
    undecided = threading.Lock()  # Taken by whichever comes first: the limit, or the block's end.
    has_ended = threading.Event()

    def watch() -> None:
        while not (stop and stop.is_set()):
            left = math.inf if deadline is None else deadline - time.monotonic()
            if left <= 0:
                break
            if has_ended.wait(min(left, _POLL_SECONDS if stop else threading.TIMEOUT_MAX)):
                return
        if not has_ended.wait(overtime) and undecided.acquire(blocking=False):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(worker, ctypes.py_object(_Expired))

    watcher = threading.Thread(target=watch, name="eprime", daemon=True)
    try:
        try:
            watcher.start()
            yield
        finally:
            in_time = undecided.acquire(blocking=False)
            has_ended.set()
            watcher.join()
        if not in_time:
            raise _Expired
    except _Expired:
        raise TimeLimitError("The time limit was reached while translating") from None
