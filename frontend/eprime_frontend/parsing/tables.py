"""lark's parser for grammar.lark. Its tables are built once, and then read from a cache file.

The file is a pickle, and loading a pickle can run code. So a file is loaded only if it belongs to
this user or to the owner of this package, and nobody else may write to it.
"""

from __future__ import annotations

import io
import os
import sys
import zlib
from contextlib import suppress
from functools import cache

import lark

from eprime_frontend.parsing.tree import TreeBuilder

_FOLDER = os.path.dirname(__file__)


@cache
def lark_parser() -> lark.Lark:
    """The cache is beside Python's byte code or, if that is read-only, in the user's own folder."""
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    folders = [os.path.join(_FOLDER, "__pycache__")]
    if os.path.isabs(home):
        folders.append(os.path.join(home, "eprime"))
    with open(os.path.join(_FOLDER, "grammar.lark"), encoding="utf-8") as file:
        return cached_parser(file.read(), folders)


def cached_parser(grammar: str, folders: list[str]) -> lark.Lark:
    """Load the parser from the first folder that has it, or build it and save it where we can."""
    versions = f"lark-{lark.__version__}.{sys.implementation.cache_tag}"
    name = f"grammar-{zlib.crc32(grammar.encode()):08x}.{versions}.pickle"
    paths = [os.path.join(folder, name) for folder in folders]
    for path in paths:
        with suppress(OSError):
            if parser := _load(path):
                return parser
    parser = lark.Lark(
        grammar, parser="lalr", lexer="basic", keep_all_tokens=True, transformer=TreeBuilder()
    )
    for path in paths:
        with suppress(OSError):
            _save(parser, path)
            break
    return parser


def _load(path: str) -> lark.Lark | None:
    # The file is checked after it is opened, so that it cannot be swapped in between. These flags
    # keep a link from being followed, and a pipe from blocking.
    flags = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
    with open(path, "rb", opener=lambda name, mode: os.open(name, mode | flags)) as file:
        if not _is_trusted(os.fstat(file.fileno())):
            return None
        content = file.read() or b""
    if content[:4] != _checksum(content[4:]):
        return None
    try:
        return lark.Lark.load(io.BytesIO(content[4:]))
    except Exception:  # Unpickling can raise anything, as when a class has been renamed since.
        return None


def _is_trusted(status: os.stat_result) -> bool:
    if not hasattr(os, "geteuid"):  # Windows has no such modes, and both folders are private there.
        return True
    return status.st_uid in (os.geteuid(), os.stat(__file__).st_uid) and not status.st_mode & 0o022


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)


def _save(parser: lark.Lark, path: str) -> None:
    """The file appears whole or not at all, also when several runs write it at once."""
    import tempfile

    saved = io.BytesIO()
    parser.save(saved)
    os.makedirs(os.path.dirname(path), exist_ok=True)
    descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(path))
    try:
        with open(descriptor, "wb") as file:
            file.write(_checksum(saved.getvalue()) + saved.getvalue())
        os.chmod(temporary, 0o644)
        os.replace(temporary, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)
