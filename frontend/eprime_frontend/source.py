"""Reading text as people save it, and finding lines and columns in it."""

from __future__ import annotations

import codecs
import os
import re
from typing import NamedTuple

from eprime_dialects.support.errors import LimitError, ModelError, Position, UsageError

MAX_BYTES = 256 << 20
MAX_DEPTH = 2000
_BLOCK = 1 << 10
"""A table of every line would be many times larger than a file of short lines."""
MODEL_ENDINGS = (".eprime",)
PARAMETER_ENDINGS = (".param", ".eprime-param", ".json", ".dzn", ".csv")
"""Compare them with a file's name in lower case."""

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

_PASTED = {
    "\u2018\u2019\u2032\u02bc\u00b4": "'",
    "\u2212\u2010\u2011\u2012\u2013\u2014": "-",
    "\u00a0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))): " ",
    "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad": "",
    "\x85\u2028\u2029": "\n",
    "\u2217": "*",
    "\u2223": "|",
    "\ufb00": "ff",
    "\ufb01": "fi",
    "\ufb02": "fl",
    "\ufb03": "ffi",
    "\ufb04": "ffl",
}
"""What word processors and PDF viewers make of plain characters."""
_IN_NAMES = re.compile(
    r"([\u2019\u02bc\u2010-\u2014\u200c\u200d])"
    r"(?:(?<=[^\W\d].)(?=[^\W\d])|(?<=[^\0-\x7f]\u200d)(?=[^\0-\x7f]))"
)
"""Those of them that are a part of a name's spelling, in a table."""


class Source(NamedTuple):
    """A text whose lines end in a line feed, and the name that diagnostics call it by."""

    name: str
    text: str

    def has_ending(self, ending: str) -> bool:
        return self.name.lower().endswith(ending)


def read_source(path: str | os.PathLike[str], max_bytes: int = MAX_BYTES) -> Source:
    name = os.fspath(path)
    try:
        return source_from_text(decode(_read_bytes(name, max_bytes)), name)
    except FileNotFoundError:
        raise UsageError(f"File not found: {name}", hint=_similar_file(name)) from None
    except (OSError, ValueError) as error:
        raise UsageError(f"Cannot read {name}: {getattr(error, 'strerror', error)}") from None
    except MemoryError:
        raise too_large(name) from None


def _read_bytes(name: str, max_bytes: int) -> bytes:
    """In pieces, since a pipe or a device does not tell its size."""
    data = bytearray()
    with open(name, "rb") as file:
        while len(data) <= max_bytes and (chunk := file.read(1 << 20)):
            data += chunk
    if len(data) > max_bytes:
        raise LimitError(
            f"by here, this file is larger than {max_bytes:,} bytes",
            Position(name, data.count(b"\n", 0, max_bytes) + 1, 1),
            "raise the limit with --max-file-size",
        )
    return bytes(data)


def too_large(name: str) -> LimitError:
    hint = "make the instance smaller, or raise the limit with --max-memory"
    return LimitError("this file is too large for the memory", Position(name, 1, 1), hint)


def _similar_file(path: str) -> str | None:
    from difflib import get_close_matches

    folder, name = os.path.split(path)
    try:
        names = os.listdir(folder or ".")
    except OSError:
        return f"there is no folder {folder}" if folder and not os.path.exists(folder) else None
    by_lower_case = {other.lower(): other for other in names if other != name}
    inputs = [other for other in by_lower_case if other.endswith(MODEL_ENDINGS + PARAMETER_ENDINGS)]
    close = get_close_matches(name.lower(), inputs, 1, 0.8)
    return f"did you mean {os.path.join(folder, by_lower_case[close[0]])}?" if close else None


def decode(data: bytes) -> str:
    """By the byte-order mark; else as UTF-16 if it looks so, as UTF-8, or as Windows-1252."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if len(data) > 1 and data[:2].count(0) == 1:
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def source_from_text(text: str, name: str) -> Source:
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    if text.isascii():
        return Source(name, text)
    parts = _IN_NAMES.split(text) if name.lower().endswith((".csv", ".json")) else [text]
    parts[::2] = map(plain_text, parts[::2])
    return Source(name, "".join(parts))


def plain_text(text: str) -> str:
    text = text.encode(errors="replace").decode()  # Lone surrogates cannot be printed.
    for variants, plain in _PASTED.items():
        for variant in variants:
            text = text.replace(variant, plain)
    return text


def _advanced(text: str, line: int, line_start: int, start: int, end: int) -> tuple[int, int]:
    """The line at `end` and its start, from those at `start`."""
    return line + text.count("\n", start, end), text.rfind("\n", start, end) + 1 or line_start


class Locator:
    """Turns offsets into a source's text into positions."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._blocks = [(1, 0)]
        """The line in which each block of the text starts, and where that line does."""

    def line_and_column(self, offset: int) -> tuple[int, int]:
        text, blocks = self.source.text, self._blocks
        while len(blocks) <= offset // _BLOCK:
            start = (len(blocks) - 1) * _BLOCK
            blocks.append(_advanced(text, *blocks[-1], start, start + _BLOCK))
        start = offset - offset % _BLOCK
        line, line_start = _advanced(text, *blocks[offset // _BLOCK], start, offset)
        return line, offset - line_start + 1

    def position(self, start: int, end: int) -> Position:
        return Position(self.source.name, *self.line_and_column(start), *self.line_and_column(end))

    def quote(self, start: int, end: int) -> str:
        """A part of the text on one line, without its comments, for use in a hint."""
        text = self.source.text[start : min(end, start + 10 * _BLOCK)]
        words = " ".join(re.sub(r"\$.*", "", text).split())
        return words if len(words) <= 80 and words.isprintable() else "..."

    def error(self, message: str, start: int, end: int, hint: str | None = None) -> ModelError:
        return ModelError(message, self.position(start, end), hint)

    def too_deep(self, offset: int, max_depth: int) -> LimitError:
        return LimitError(
            f"this is nested more than {max_depth:,} deep",
            self.position(offset, offset + 1),
            "raise the limit with --max-depth",
        )
