"""Writing files that appear whole or not at all."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from eprime_dialects.support.errors import UsageError

PathName = str | os.PathLike[str]
_LONGEST_STEM = 40
"""How much of a file's name its temporary name repeats, so that a long name stays legal."""


@contextmanager
def atomic_write(path: PathName) -> Iterator[IO[str]]:
    """A UTF-8 text stream whose content becomes `path` when the block ends without an error.

    A link is followed. A device, a pipe or one of our own standard streams is written in place,
    as it must not be replaced. Any `OSError` becomes a `UsageError`.
    """
    try:
        descriptor = _standard_stream(path)
        if descriptor is not None:
            # Opening it anew would truncate a redirection, and lose its position.
            (sys.stdout if descriptor == 1 else sys.stderr).flush()
            with _open(os.dup(descriptor), "w") as stream:
                yield stream
        elif _is_special(path):
            with _open(path, "w") as stream:
                yield stream
        else:
            with _replacing(os.path.realpath(path)) as stream:
                yield stream
    except OSError as error:
        raise UsageError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from None


def is_readable_back(path: PathName) -> bool:
    """Whether a solver can read from `path` what `atomic_write` puts there."""
    return _standard_stream(path) is None and not _is_special(path)


@contextmanager
def scratch_folder() -> Iterator[str]:
    """A private temporary folder, which is removed with its content when the block ends."""
    import tempfile

    try:
        folder = tempfile.TemporaryDirectory(prefix="eprime-", ignore_cleanup_errors=True)
    except OSError as error:
        raise UsageError(f"cannot make a temporary folder: {error.strerror or error}") from None
    with folder as name:
        yield name


@contextmanager
def _replacing(target: str) -> Iterator[IO[str]]:
    folder, name = os.path.split(target)
    temporary = os.path.join(folder, f".{name[:_LONGEST_STEM]}.{os.urandom(6).hex()}.tmp")
    try:
        with _open(temporary, "x") as stream:
            with suppress(OSError):  # there is no older file, or no such thing as a mode
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield stream
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def _open(file: PathName | int, mode: str) -> IO[str]:
    return open(file, mode, encoding="utf-8", errors="surrogateescape", newline="\n")


def _is_special(path: PathName) -> bool:
    try:
        return not stat.S_ISREG(os.stat(path).st_mode)
    except OSError:
        return False


def _standard_stream(path: PathName) -> int | None:
    """1 or 2 if the path leads to where our standard output or error goes."""
    for descriptor in (1, 2):
        with suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None
