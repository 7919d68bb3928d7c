"""Random choices."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

T = TypeVar("T")
NUMBERS = (0, 1, 2, -1, 3, 1, 2, -2, 0, 4, -3, 5, 7)


class Choices:
    """Every random choice goes through `below(n)`, which returns a number from 0 to n - 1."""

    def __init__(self, below: Callable[[int], int]) -> None:
        self.below = below

    def pick(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def number(self) -> int:
        return self.pick(NUMBERS)

    def chance(self, percent: int) -> bool:
        return self.below(100) >= 100 - percent

    def weighted(self, weights: Mapping[T, int]) -> T:
        ticket = self.below(sum(weights.values()))
        for option, weight in weights.items():
            if (ticket := ticket - weight) < 0:
                return option
        raise AssertionError

    def sample(self, options: Iterable[T], count: int) -> list[T]:
        left = list(options)
        return [left.pop(self.below(len(left))) for _ in range(min(count, len(left)))]
