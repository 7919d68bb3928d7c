"""Refusing an instance that is too large: early, and at the loop that is to blame."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from xdsl.ir import Attribute

from eprime_dialects.context import Reporter
from eprime_dialects.errors import LimitError, position_of
from eprime_passes.rewriting.builder import Builder

T = TypeVar("T")

_BYTES_PER_OP = 700
"""What an op takes while unrolling. The later passes need several times as much again."""
_BYTES_PER_ITEM = 100
_STEPS_BETWEEN_CHECKS = 50_000
_CHECKS_PER_LOOP = 100
_FORECAST_MARGIN = 2
"""Later turns of a loop may make fewer ops, so a forecast has to exceed the memory this often."""
_SHARE_BEFORE_FORECAST = 10
"""No forecast is trusted until one part in this many of the memory is used."""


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

    def paced(self, values: Iterable[T], label: str, where: Attribute) -> Iterator[T]:
        """The values of an outermost loop, which reports its progress and forecasts its size."""
        if not isinstance(values, range | list | tuple):
            yield from values
            return
        stride = len(values) // _CHECKS_PER_LOOP + 1
        history = [self.ops]
        for start in range(0, len(values), stride):
            yield from values[start : start + stride]
            done = min(start + stride, len(values))
            history.append(self.ops)
            self._forecast(history, (len(values) - done) // stride, label, where)
            if self.reporter.on_progress:
                self.reporter.on_progress(position_of(where), done / len(values))

    def _forecast(self, history: list[int], strides: int, label: str, where: Attribute) -> None:
        """`history` has the number of ops after each stride of a loop, and `strides` are left."""
        what, used = f"the loop over {label}", history[-1] * _BYTES_PER_OP
        self._expect_memory(used, what, where)
        # The first turns also make what the later ones share, so they are not typical.
        recent = (len(history) - 1) // 2
        if recent and used * _SHARE_BEFORE_FORECAST > self.max_memory:
            growth = (history[-1] - history[-1 - recent]) * strides // recent * _BYTES_PER_OP
            if used + growth > self.max_memory * _FORECAST_MARGIN:
                self._expect_memory(used + growth, what, where)
