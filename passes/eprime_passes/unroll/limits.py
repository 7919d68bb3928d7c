"""Refusing an instance that is too large: early, and at the loop that is to blame."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter, length_hint
from typing import NamedTuple, TypeVar

from xdsl.ir import Attribute

from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import LimitError, position_of
from eprime_passes.rewriting.builder import Builder

T = TypeVar("T")

_BYTES_PER_OP = 700
"""What an op takes while unrolling. The later passes need several times as much again."""
_BYTES_PER_ITEM = 100
_STEPS_BETWEEN_CHECKS = 50_000
_CHECKS_PER_LOOP = 100
_STEPS_MARGIN = 8
"""Later turns of a loop may do less, so a forecast must be this many times the limit."""
_MEMORY_TRUST = ((16, 2), (48, 100))
"""A forecast of memory is trusted once one part in so many of the limit is used, if it is so many
times the limit."""
_LEAST_STEPS = 20_000_000
"""No forecast of steps is trusted before this many."""


class _Sample(NamedTuple):
    turns: int
    steps: int
    ops: int


class _Pace:
    """How far an outermost loop has come, and what it took to get there."""

    def __init__(self, label: str, where: Attribute, turns: int, start: _Sample) -> None:
        self.label, self.where, self.turns = label, where, turns
        self.samples = [start]
        self.chunk: Iterator[object] = iter(())
        """The values being run through, of which the last is turn number `chunk_end`."""
        self.chunk_end = 0

    def forecast(self, steps: int, ops: int) -> _Sample:
        """The totals at the end of the loop, at the rate of the later half of its turns so far.

        The first turns also make what the later ones share, so they are not typical.
        """
        begun = self.chunk_end - length_hint(self.chunk)
        half = self.samples[bisect_right(self.samples, begun // 2, key=itemgetter(0)) - 1]
        self.samples.append(_Sample(begun, steps, ops))
        left, recent = self.turns - begun, max(begun - half.turns, 1)
        return _Sample(
            self.turns,
            steps + (steps - half.steps) * left // recent,
            ops + (ops - half.ops) * left // recent,
        )


class Limits:
    def __init__(
        self, builder: Builder, reporter: Reporter, max_steps: int, max_memory: int | None
    ) -> None:
        self.builder = builder
        self.reporter = reporter
        self.max_steps = max_steps
        self.max_memory = max_memory or 1 << 64
        self.max_size = builder.max_rank
        self.most_items = min(self.max_size, self.max_memory // _BYTES_PER_ITEM)
        self.steps = 0
        self.reserved_ranks = 0
        """Ranks of the builder that no op has."""
        self._next_check = 0
        self._pace: _Pace | None = None

    @property
    def ops(self) -> int:
        return self.builder.rank - self.reserved_ranks + len(self.builder.required)

    def span(self, low: int, high: int, where: Attribute) -> range:
        """The values of a loop."""
        if high >= low:
            self.steps += high - low + 1
            if self.steps > self._next_check:
                self.count_steps(0, where)
        return range(low, high + 1)

    def count_steps(self, count: int, where: Attribute) -> None:
        self.steps += count
        self.expect_steps(self.steps, where)
        self.expect_ops(0, "unrolling up to this loop", where)
        if self._pace:
            self._forecast(self._pace)
        self._next_check = min(self.steps + _STEPS_BETWEEN_CHECKS, self.max_steps)

    def expect_steps(self, count: int, where: Attribute) -> None:
        if count > self.max_steps:
            message = f"unrolling this takes more than {self.max_steps:,} steps"
            raise LimitError(message, where, "raise the limit with --max-steps")

    def expect_items(self, count: int, where: Attribute) -> None:
        if count > self.max_size:
            message = f"this has more than {self.max_size:,} items"
            raise LimitError(message, where, "raise the limit with --max-size")
        self._expect_memory(count * _BYTES_PER_ITEM, f"a list of {count:,} items or more", where)

    def expect_ops(self, more: int, what: str, where: Attribute) -> None:
        self._expect_memory((self.ops + more) * _BYTES_PER_OP, what, where)

    def _expect_memory(self, size: int, what: str, where: Attribute) -> None:
        if size > self.max_memory:
            raise LimitError(
                f"{what} needs about {size >> 20:,} MB of memory, "
                f"and the limit is {self.max_memory >> 20:,} MB",
                where,
                "make the instance smaller, or raise the limit with --max-memory",
            )

    def paced(self, values: Iterable[T], label: str, where: Attribute) -> Iterable[T]:
        """The values of a loop. An outermost one reports its progress and forecasts its size."""
        if self._pace or not isinstance(values, Sequence):
            return values
        return self._in_chunks(values, label, where)

    def _in_chunks(self, values: Sequence[T], label: str, where: Attribute) -> Iterator[T]:
        pace = self._pace = _Pace(label, where, len(values), _Sample(0, self.steps, self.ops))
        size = len(values) // _CHECKS_PER_LOOP + 1
        try:
            for start in range(0, len(values), size):
                pace.chunk = chunk = iter(values[start : start + size])
                pace.chunk_end = min(start + size, len(values))
                yield from chunk
                self._forecast(pace)
                if self.reporter.on_progress:
                    self.reporter.on_progress(position_of(where), pace.chunk_end / len(values))
        finally:
            self._pace = None

    def _forecast(self, pace: _Pace) -> None:
        _, steps, ops = pace.forecast(self.steps, self.ops)
        what, used = f"the loop over {pace.label}", self.ops * _BYTES_PER_OP
        self._expect_memory(used, what, pace.where)
        size = ops * _BYTES_PER_OP
        limit = self.max_memory
        if any(used * share > limit and size > limit * margin for share, margin in _MEMORY_TRUST):
            self._expect_memory(size, what, pace.where)
        if self.steps > _LEAST_STEPS and steps > self.max_steps * _STEPS_MARGIN:
            raise LimitError(
                f"{what} is on course to take far more than {self.max_steps:,} steps",
                pace.where,
                "make the instance smaller, or raise the limit with --max-steps",
            )
