"""Messages over a pipe. Reading never waits, as the other end may be paused in mid-message."""

from __future__ import annotations

import os
import pickle
import select
from contextlib import suppress

_LENGTH_BYTES = 8
_READ_BYTES = 1 << 16


class Sender:
    def __init__(self, descriptor: int, *, waits: bool) -> None:
        self.descriptor = descriptor
        self._unsent = memoryview(b"")
        os.set_blocking(descriptor, waits)

    @property
    def is_idle(self) -> bool:
        return not self._unsent

    def send(self, message: object) -> None:
        """Only call this while idle. A sender that does not wait may need `flush` to finish."""
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        self._unsent = memoryview(len(data).to_bytes(_LENGTH_BYTES) + data)
        self.flush()

    def flush(self) -> None:
        with suppress(BlockingIOError):
            while self._unsent:
                self._unsent = self._unsent[os.write(self.descriptor, self._unsent) :]


class Receiver:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.has_ended = False
        self._buffer = bytearray()
        os.set_blocking(descriptor, False)

    @property
    def is_in_mid_message(self) -> bool:
        return bool(self._buffer)

    def receive(self) -> list[object]:
        """The whole messages that one read brings. Only our own forked process writes them."""
        try:
            data = os.read(self.descriptor, _READ_BYTES)
        except BlockingIOError:
            return []
        self.has_ended = not data
        buffer, messages = self._buffer, []
        buffer += data
        while len(buffer) >= (end := _LENGTH_BYTES + int.from_bytes(buffer[:_LENGTH_BYTES])):
            messages.append(pickle.loads(buffer[_LENGTH_BYTES:end]))
            del buffer[:end]
        return messages


def readable(descriptors: list[int], seconds: float) -> list[int]:
    """Those that have data or have ended, after waiting at most that long for one."""
    poll = select.poll()
    for descriptor in descriptors:
        poll.register(descriptor, select.POLLIN)
    return [descriptor for descriptor, _ in poll.poll(seconds * 1000)]
