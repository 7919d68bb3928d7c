"""Sets of integers, held as sorted ranges."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, ClassVar, Final

from eprime_dialects.semantics.relations import EQ, GE, LE, NE, Relation, Subset

INFINITY: Final[int] = 1 << 4096
"""The end of an open range. No expression may come near it."""


class Domain(tuple[Any, ...]):
    """Ascending `(low, high)` ranges, both ends included, with gaps between them.

    It is a tuple so that hashing and comparing run at C speed. Iteration and `len` therefore
    see the ranges; `values()` and `size` see the integers, and so does `in`.
    """

    __slots__ = ()
    is_bool: ClassVar[bool] = False

    @staticmethod
    def interval(low: int, high: int) -> Domain:
        return Domain(((low, high),)) if low <= high else EMPTY

    @staticmethod
    def single(value: int) -> Domain:
        return Domain(((value, value),))

    @staticmethod
    def of_ranges(ranges: Iterable[tuple[int, int]]) -> Domain:
        """The union of ranges that may be empty, unordered or overlapping."""
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if low > high:
                continue
            if not merged or low > merged[-1][1] + 1:
                merged.append((low, high))
            elif high > merged[-1][1]:
                merged[-1] = (merged[-1][0], high)
        return Domain(merged)

    @staticmethod
    def of_values(values: Iterable[int]) -> Domain:
        ordered = sorted(set(values))
        if not ordered:
            return EMPTY
        ranges = []
        low = high = ordered[0]
        if ordered[-1] - low >= len(ordered):
            for value in ordered:
                if value > high + 1:
                    ranges.append((int(low), int(high)))
                    low = value
                high = value
        ranges.append((int(low), int(ordered[-1])))
        return Domain(ranges)

    @property
    def lo(self) -> int:
        low: int = self[0][0]
        return low

    @property
    def hi(self) -> int:
        high: int = self[-1][1]
        return high

    @property
    def size(self) -> int:
        count = 0
        for low, high in self:
            count += high - low + 1
        return count

    @property
    def is_finite(self) -> bool:
        return not self or (self[0][0] > -INFINITY and self[-1][1] < INFINITY)

    def values(self) -> Sequence[int]:
        if len(self) == 1:
            return range(self[0][0], self[0][1] + 1)
        return [value for low, high in self for value in range(low, high + 1)]

    def __contains__(self, value: int) -> bool:  # type: ignore[override]
        at = bisect_right(self, (value, INFINITY))
        return at > 0 and value <= self[at - 1][1]

    def intersect(self, other: Domain) -> Domain:
        return _intersect(self, other)

    def union(self, *others: Domain) -> Domain:
        return Domain.of_ranges([span for domain in {self, *others} for span in domain])

    def minus(self, other: Domain) -> Domain:
        return _minus(self, other)

    def is_subset(self, other: Domain) -> bool:
        return _intersect(self, other) == self

    def clip(self, low: int, high: int) -> Domain:
        return _intersect(self, Domain.interval(low, high))

    def shift(self, offset: int) -> Domain:
        return Domain([(low + offset, high + offset) for low, high in self])

    def negate(self) -> Domain:
        return Domain([(-high, -low) for low, high in reversed(self)])

    def __str__(self) -> str:
        """The domain as Essence Prime writes it."""
        return f"int({','.join(_range_text(low, high) for low, high in self)})"

    def __repr__(self) -> str:
        return str(self)


class BoolDomain(Domain):
    """`bool`. As a set it equals `int(0..1)`; `is_bool` tells them apart."""

    __slots__ = ()
    is_bool: ClassVar[bool] = True

    def __str__(self) -> str:
        return "bool"


EMPTY: Final = Domain()
BOOL: Final[Domain] = BoolDomain(((0, 1),))
INTEGERS: Final = Domain(((-INFINITY, INFINITY),))


def _range_text(low: int, high: int) -> str:
    if low == high:
        return str(low)
    return f"{low if low > -INFINITY else ''}..{high if high < INFINITY else ''}"


@lru_cache(maxsize=4096)
def _intersect(left: Domain, right: Domain) -> Domain:
    common = []
    i = j = 0
    while i < len(left) and j < len(right):
        (low, high), (other_low, other_high) = left[i], right[j]
        if low <= other_high and other_low <= high:
            common.append((max(low, other_low), min(high, other_high)))
        if high < other_high:
            i += 1
        else:
            j += 1
    return Domain(common)


@lru_cache(maxsize=4096)
def _minus(left: Domain, right: Domain) -> Domain:
    starts = [-INFINITY, *[high + 1 for _, high in right]]
    ends = [*[low - 1 for low, _ in right], INFINITY]
    return _intersect(left, Domain([g for g in zip(starts, ends, strict=True) if g[0] <= g[1]]))


@lru_cache(maxsize=4096)
def classify(subset: Domain, whole: Domain) -> tuple[Relation | Subset, int]:
    """The simplest test that picks `subset` out of `whole`.

    One of `(EQ, v)`, `(NE, v)`, `(LE, v)`, `(GE, v)` with `v` in `whole`,
    `(CONST, 0 or 1)`, or `(SET, 0)` when no single comparison does it.
    """
    inside, outside = whole.intersect(subset), whole.minus(subset)
    if not inside or not outside:
        return Subset.CONST, int(bool(inside))
    if inside.lo == inside.hi:
        return EQ, inside.lo
    if outside.lo == outside.hi:
        return NE, outside.lo
    if inside.hi < outside.lo:
        return LE, inside.hi
    if inside.lo > outside.hi:
        return GE, inside.lo
    return Subset.SET, 0
