"""The results file: JSON Lines, a row for each job, only ever appended to."""

from __future__ import annotations

import json
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, TypeGuard

from eprime.batch.jobs import Job, Row
from eprime_dialects.support.errors import Position, UsageError

HEADER = {"format": "eprime-batch", "version": 3}
"""Version 3 adds no field, but allows decimal objectives and the status "unknown"."""
_ROW_START = json.dumps(HEADER).encode()[:-2]
_ADDED_IN_VERSION_2: dict[str, object] = {"seed": None, "versions": {}, "hardware": ""}
_FIELDS = {
    **dict.fromkeys(("key", "instance", "model", "config", "flags", "status", "message"), str),
    "seed": int | None,
    "versions": dict,
    "hardware": str,
    **dict.fromkeys(("seconds", "time_limit", "memory_limit"), int | float),
    "parameters": str | None,
    "objective": int | float | list | None,
    "solution": dict | None,
    "solved": bool,
    "statistics": dict,
}


def read_rows(path: str, data: bytes) -> tuple[list[Row], int]:
    """The rows, and the length of the data without a torn last line."""
    whole, _, tail = data.rpartition(b"\n")
    lines = whole.split(b"\n") if whole else []
    is_torn = _ROW_START.startswith(tail[: len(_ROW_START)]) and not _is_json(tail)
    if not is_torn:
        lines.append(tail)
    rows = [_row(line, Position(path, at, 1)) for at, line in enumerate(lines, 1) if line.strip()]
    return rows, len(data) - len(tail) * is_torn


def _is_json(text: bytes) -> bool:
    try:
        json.loads(text)
    except ValueError:
        return False
    return True


def _row(line: bytes, where: Position) -> Row:
    fields = json.loads(line) if _is_json(line) else None
    if not isinstance(fields, dict) or fields.get("format") != HEADER["format"]:
        raise UsageError("this line is not a result of eprime-batch", where)
    if (version := fields.get("version")) not in (1, 2, HEADER["version"]):
        hint = "A later eprime wrote it. Upgrade to read it."
        raise UsageError(f"this result has the unknown version {version}", where, hint)
    fields = (_ADDED_IN_VERSION_2 if version == 1 else {}) | fields | HEADER
    if not _is_row(fields):
        raise UsageError(f"this result has no valid {_faulty(fields)[0]}", where)
    return fields


def _faulty(fields: Mapping[str, object]) -> list[str]:
    return [name for name, kind in _FIELDS.items() if not isinstance(fields.get(name, ...), kind)]


def _is_row(fields: Mapping[str, object]) -> TypeGuard[Row]:
    return not _faulty(fields)


class Results:
    """An open results file. Nobody else can open it meanwhile."""

    def __init__(self, path: str, file: IO[bytes]) -> None:
        self.file = file
        file.seek(0)
        data = file.read()
        rows, length = read_rows(path, data)
        file.truncate(length)
        if length and data[length - 1 : length] != b"\n":
            file.write(b"\n")
        self.by_key: dict[str, list[Row]] = defaultdict(list)
        for row in rows:
            self.by_key[row["key"]].append(row)

    def lookup(self, job: Job) -> Row | None:
        """The job's row, unless it ran into a limit that has since been raised.

        If the same work was done under other names, its row is repeated under these.
        """
        rows = [row for row in self.by_key[job.key] if _still_stands(row, job)]
        for row in reversed(rows):
            if job.labels.items() <= row.items():
                return row
        return self.append({**rows[-1], **job.labels}) if rows else None

    def append(self, row: Row) -> Row:
        self.file.write(json.dumps({**HEADER, **row}).encode() + b"\n")
        self.file.flush()
        os.fsync(self.file.fileno())
        self.by_key[row["key"]].append(row)
        return row


def _still_stands(row: Row, job: Job) -> bool:
    if row["status"] == "memory-out":
        return not row["memory_limit"] or 0 < job.memory_limit <= row["memory_limit"]
    return row["solved"] or row["status"] == "error" or job.time_limit <= row["time_limit"]


@contextmanager
def open_results(path: str) -> Iterator[Results]:
    with open(path, "a+b") as file:
        if os.name == "posix":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise UsageError(f"Another batch is writing to {path}") from None
        yield Results(path, file)
