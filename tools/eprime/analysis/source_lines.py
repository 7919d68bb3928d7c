"""The text of the source line that a report is about."""

from __future__ import annotations

from eprime.compile.driver import Driver
from eprime_dialects.support.errors import Position


def source_line(driver: Driver, position: Position) -> str:
    source = driver.sources.get(position.file)
    lines = source.text.split("\n", position.line) if source else []
    line = "".join(lines[position.line - 1 : position.line]).strip()
    return "".join(char if char.isprintable() else " " for char in line[:200])
