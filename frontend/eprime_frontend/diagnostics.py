"""Showing errors and warnings: as text with the source line, or as JSON for editors."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from eprime_dialects.support.errors import Diagnostic, Position
from eprime_frontend.source import Source

_BLOCK = 1 << 16
_WIDTH = 120
"""Longer source lines are shown in part."""


def render(diagnostic: Diagnostic, sources: Mapping[str, Source]) -> str:
    """`ERROR: file:line:column: cause`, then the source line, a caret and the hint."""
    lines = [f"{diagnostic.severity.upper()}: {diagnostic}"]
    position = diagnostic.position
    if position and (line := _source_line(position, sources)) is not None:
        lines += _excerpt(line, position)
    calls = _calls(position)
    for call in calls if len(calls) <= 4 else [*calls[:3], calls[-1]]:
        lines.append(f"  called at {call}:")
        if (line := _source_line(call, sources)) is not None:
            lines += _excerpt(line, call)
    if diagnostic.hint:
        lines.append(f"  hint: {diagnostic.hint}")
    return "\n".join(lines)


def as_json(diagnostic: Diagnostic, sources: Mapping[str, Source]) -> dict[str, object]:
    """Lines and columns count from 1, and the range ends before `end`."""
    position = diagnostic.position
    fields: dict[str, object] = {
        "severity": diagnostic.severity,
        "message": diagnostic.message,
        "hint": diagnostic.hint,
        "file": position.file if position else None,
        "range": _range(position, sources) if position else None,
    }
    calls = [_range(call, sources) for call in _calls(position)]
    return {**fields, "calls": calls} if calls else fields


def _range(position: Position, sources: Mapping[str, Source]) -> dict[str, dict[str, int]]:
    end_line, end_column = _end(position, _source_line(position, sources) or "")
    return {
        "start": {"line": position.line, "column": position.column},
        "end": {"line": end_line, "column": end_column},
    }


def _calls(position: Position | None) -> list[Position]:
    """The calls of lettings that lead to a place, from the innermost."""
    calls = []
    while position and (position := position.call):
        calls.append(position)
    return calls


def nearest(word: str, candidates: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The candidate that `word` is likely to be a slip for."""
    from difflib import get_close_matches

    by_lower_case = {candidate.lower(): candidate for candidate in candidates}
    matches = get_close_matches(word[:100].lower(), by_lower_case, 1, cutoff)
    return by_lower_case[matches[0]] if matches else None


def _source_line(position: Position, sources: Mapping[str, Source]) -> str | None:
    if position.file not in sources:
        return None
    text, start, skipped = sources[position.file].text, 0, 0
    while start < len(text):  # A block at a time: the file may have millions of lines.
        count = text.count("\n", start, start + _BLOCK)
        if skipped + count >= position.line - 1:
            break
        start, skipped = start + _BLOCK, skipped + count
    for _ in range(position.line - 1 - skipped):
        if not (start := text.find("\n", start) + 1):
            return None
    end = text.find("\n", start)
    return text[start : end if end >= 0 else None] if position.line > 0 else None


def _end(position: Position, line: str) -> tuple[int, int]:
    """Ops only know where they start: their range is the word or the character there."""
    if position.end_line and position.end_column:
        return position.end_line, position.end_column
    word = re.match(r"-?\w+", line[position.column - 1 : position.column + _WIDTH])
    return position.line, position.column + (word.end() if word else 1)


def _excerpt(line: str, position: Position) -> list[str]:
    end_line, end_column = _end(position, line)
    start = min(max(position.column - 1, 0), len(line))
    end = end_column - 1 if end_line == position.line else len(line)
    first = max(start - _WIDTH // 2, 0) if len(line) > _WIDTH else 0
    last = first + _WIDTH
    before = ("..." if first > 0 else "") + _printable(line[first:start])
    marked = _printable(line[start : min(end, last)])
    shown = before + _printable(line[start:last]) + ("..." if last < len(line) else "")
    return [f"  {shown}", f"  {' ' * len(before)}^{'~' * (len(marked) - 1)}"]


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in text.replace("\t", "    "))
