"""The way from the values that an SMT solver prints back to an answer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from eprime_backends.emitter import Answer


class Columns(NamedTuple):
    """How to read a solution, as plain JSON data. A position past `names` is in `constants`."""

    names: list[str]
    signs: list[int]
    """For each name, the weight of its sign bit, or 0 if it has none."""
    constants: list[int]
    cells: list[int]
    levels: list[int]
    key: list[int]

    def question(self) -> str:
        return f"(get-value ({' '.join(self.names)}))\n" if self.names else ""

    def answer(self, row: Sequence[int]) -> Answer:
        return Answer([row[at] for at in self.cells], tuple([row[at] for at in self.levels]))
