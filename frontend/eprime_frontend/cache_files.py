"""Files that save work at start-up. They hold code, so none is read that another user could write.

A file is read only if it belongs to this user or to the owner of this package, and nobody else may
write to it. Every failure just means that the work is done again.
"""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Sequence
from contextlib import suppress


def cache_folders() -> list[str]:
    """Beside Python's byte code and, for when that is read-only, in the user's own cache."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folders = [os.path.join(os.path.dirname(__file__), "__pycache__")]
    return [*folders, os.path.join(home, "eprime")] if os.path.isabs(home) else folders


class CacheFile:
    """One file for each version of Python, in the first of `folders` that can be written."""

    def __init__(self, name: str, folders: Sequence[str]) -> None:
        name = f"{name}.{sys.implementation.cache_tag}-{sys.hexversion:x}.cache"
        self.paths = [os.path.join(folder, name) for folder in folders]

    def read(self) -> bytes | None:
        """The last folder comes first: a file is only there if the others could not be written."""
        for path in reversed(self.paths):
            with suppress(OSError), open(path, "rb", opener=_open_plain_file) as file:
                # It is checked after it is opened, so that it cannot be swapped in between.
                saved = _is_trusted(os.fstat(file.fileno())) and file.read()
                if saved and saved[:4] == _checksum(saved[4:]):
                    return saved[4:]
        return None

    def write(self, content: bytes) -> None:
        """The file appears whole or not at all, also when several runs write it at once."""
        ours = [path for path in self.paths[1:] if os.path.exists(path)]
        for path in ours + self.paths:
            with suppress(OSError):
                _replace(path, _checksum(content) + content)
                return


def _open_plain_file(path: str, flags: int) -> int:
    """Neither follow a link, nor wait for a pipe."""
    return os.open(path, flags | getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0))


def _is_trusted(status: os.stat_result) -> bool:
    if not hasattr(os, "geteuid"):  # Windows has no such modes, and both folders are private there.
        return True
    return status.st_uid in (os.geteuid(), os.stat(__file__).st_uid) and not status.st_mode & 0o022


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _replace(path: str, content: bytes) -> None:
    os.makedirs(os.path.dirname(path), exist_ok=True)
    temporary = f"{path}.{os.urandom(6).hex()}"
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
            file.write(content)
        os.replace(temporary, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)
