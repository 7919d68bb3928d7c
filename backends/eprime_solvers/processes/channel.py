"""Messages between a process and one that it has forked, over a pipe each way.

The parent never blocks, as the child may be paused in mid-message.
"""

from __future__ import annotations

import os
import pickle
import select
from collections.abc import Iterable
from contextlib import suppress

_LENGTH_BYTES = 8
_READ_BYTES = 1 << 16


class Channel:
    """One end. If it `blocks`, `send` writes all at once, and another thread may `receive`."""

    def __init__(self, reading: int, writing: int, *, blocks: bool) -> None:
        self.reading, self.writing = reading, writing
        self.has_ended = False
        """Whether the other end is closed, and all that it sent has been received."""
        self.unsent = bytearray()
        self.unread = bytearray()
        """The start of a message."""
        self.blocks = blocks
        os.set_blocking(reading, False)
        os.set_blocking(writing, blocks)

    def send(self, message: object) -> None:
        """What does not fit into the pipe is written by later calls of `readable`."""
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self.unsent += len(data).to_bytes(_LENGTH_BYTES) + data
        self.flush()

    def flush(self) -> bool:
        """Write what fits, and say whether that was all."""
        with suppress(BlockingIOError):
            while self.unsent:
                del self.unsent[: os.write(self.writing, self.unsent)]
        return not self.unsent

    def receive(self, seconds: float | None = 0) -> list[object]:
        """The whole messages that one read brings, after waiting at most that long for data."""
        if not readable([self], seconds):
            return []
        data = os.read(self.reading, _READ_BYTES)
        self.has_ended = not data
        buffer, messages = self.unread, []
        buffer += data
        while len(buffer) >= (end := _LENGTH_BYTES + int.from_bytes(buffer[:_LENGTH_BYTES])):
            messages.append(pickle.loads(buffer[_LENGTH_BYTES:end]))  # Only we write them.
            del buffer[:end]
        return messages


def readable(channels: Iterable[Channel], seconds: float | None) -> list[Channel]:
    """Those that have data or have ended. It waits at most that long, and may return sooner."""
    poll, by_descriptor = select.poll(), {}
    for channel in channels:
        by_descriptor[channel.reading] = channel
        poll.register(channel.reading, select.POLLIN)
        if not channel.blocks and not channel.flush():
            poll.register(channel.writing, select.POLLOUT)
    events = poll.poll(None if seconds is None else 1000 * max(seconds, 0))
    return [by_descriptor[descriptor] for descriptor, _ in events if descriptor in by_descriptor]
