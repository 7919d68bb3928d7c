"""Ending quietly when the reader of our output has had enough, as `head` has."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from contextlib import suppress

CLOSED_PIPE = 141
"""The exit status that a shell gives to a program that SIGPIPE ends."""


def is_closed_pipe(error: BaseException | None) -> bool:
    """Whether it comes from writing to our own output, and not to a solver."""
    while error is not None and not isinstance(error, BrokenPipeError):
        error = error.__context__
    if error is None:
        return False
    import select

    if not hasattr(select, "poll"):
        return True
    streams = select.poll()
    for descriptor in (1, 2):
        streams.register(descriptor, 0)
    return any(event & (select.POLLERR | select.POLLHUP) for _, event in streams.poll(0))


def quietly(main: Callable[[], int]) -> int:
    """Run a command that ends in the usual way, with Python flushing its streams."""
    try:
        try:
            return main()
        finally:
            sys.stdout.flush()
    except Exception as error:
        if not is_closed_pipe(error):
            raise
        with suppress(OSError):  # What is still buffered must go somewhere.
            for descriptor in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        return CLOSED_PIPE
