"""The values of a loop that pass its tests, kept for when an outer loop asks for them again."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import tee
from typing import Any

from xdsl.ir import Attribute

from eprime_passes.unroll.limits import Limits

_MOST_VALUES = 5_000_000
_LEAST_COST = 100
"""Keeping a selection takes as much memory as this many values, even if it has none."""

Select = Callable[..., Iterator[int]]
"""Yields the values that pass, given the outer variables that the tests read."""


@dataclass(slots=True)
class _Selection:
    start: Any = None
    """A `tee` at the first value. Its copies share what any of them has computed."""
    length: int = 0
    """Of the part that has been computed."""


class Selections:
    """For one loop. Values are tested only when they are reached, as a loop may stop early."""

    def __init__(self, limits: Limits, size: int) -> None:
        self._limits = limits
        self._most = _MOST_VALUES // max(size, _LEAST_COST)
        self._known: dict[tuple[int, ...], _Selection] = {}

    def values(self, select: Select, where: Attribute, *outer: int) -> Iterator[int]:
        selection = self._known.get(outer)
        if selection is None:
            if len(self._known) >= self._most:
                self._known.clear()
            selection = self._known[outer] = _Selection()
            (selection.start,) = tee(self._counted(select(*outer), selection), 1)
        elif selection.length:
            self._limits.span(1, selection.length, where)
        values: Iterator[int] = selection.start.__copy__()
        return values

    def _counted(self, values: Iterator[int], selection: _Selection) -> Iterator[int]:
        try:
            for value in values:
                selection.length += 1
                yield value
        except Exception:
            self._known.clear()  # The selection would end here if the code were run again.
            raise
