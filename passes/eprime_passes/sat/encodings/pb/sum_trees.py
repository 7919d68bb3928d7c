"""Binary trees over the groups of a sum, and the values that their nodes can take."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Sequence
from functools import lru_cache
from heapq import heappop, heappush

from eprime_dialects.cnf.ladders import pairwise_sums
from eprime_dialects.sat import Group
from eprime_passes.sat.encodings.pb.inequality import Allowance

Joins = list[tuple[int, int]]
"""The children of each inner node. The leaves are numbered first, and the root comes last."""
Values = tuple[int, ...]
"""Ascending, from 0."""

_NEIGHBOURS = 24
"""A subtree is only compared with so many on either side, in order of their greatest value."""
_LARGEST_MASK = 1 << 17


def balanced(leaves: int) -> Joins:
    """A balanced tree that keeps the leaves in their order."""
    joins: Joins = []

    def build(start: int, stop: int) -> int:
        if stop - start == 1:
            return start
        middle = (start + stop) // 2
        joins.append((build(start, middle), build(middle, stop)))
        return leaves + len(joins) - 1

    build(0, leaves)
    return joins


def sums(left: Sequence[int], right: Sequence[int], allowance: Allowance) -> Sequence[int]:
    """Every sum of a value from each side."""
    allowance.charge(min(len(left) * len(right), left[-1] + right[-1]))
    return pairwise_sums(left, right)


def sums_within(left: Values, right: Values, bound: int, allowance: Allowance) -> Values:
    every = sums(left, right, allowance)
    return tuple(every[: bisect_right(every, bound)])


def min_ratio(groups: Sequence[Group], bound: int, allowance: Allowance) -> Joins:
    """The tree that always joins the two subtrees whose sums coincide most."""
    pool = _Pool(bound, allowance)
    for leaf, group in enumerate(groups):
        pool.add((0, *group.weights), leaf)
    joins: Joins = []
    for node in range(len(groups), 2 * len(groups) - 1):
        left, right = pool.best_pair()
        joins.append((pool.take(left), pool.take(right)))
        if len(joins) < len(groups) - 1:
            pool.add(sums_within(left, right, bound, allowance), node)
    return joins


class _Pool:
    """Subtrees that have no parent yet. Those with the same values are compared only once."""

    def __init__(self, bound: int, allowance: Allowance) -> None:
        self._bound = bound
        self._allowance = allowance
        self._nodes: dict[Values, deque[int]] = {}
        self._kinds: list[tuple[int, Values]] = []
        self._pairs: list[tuple[float, int, Values, Values]] = []

    def add(self, values: Values, node: int) -> None:
        nodes = self._nodes.setdefault(values, deque())
        nodes.append(node)
        if len(nodes) == 2:
            self._offer(values, values)
        elif len(nodes) == 1:
            at = bisect_left(self._kinds, (values[-1], values))
            for _, other in self._kinds[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS]:
                self._offer(other, values)
            self._kinds.insert(at, (values[-1], values))

    def take(self, values: Values) -> int:
        nodes = self._nodes[values]
        if len(nodes) == 1:
            del self._nodes[values]
            del self._kinds[bisect_left(self._kinds, (values[-1], values))]
        return nodes.popleft()

    def best_pair(self) -> tuple[Values, Values]:
        while self._pairs:
            _, _, left, right = self._pairs[0]
            if left in self._nodes and len(self._nodes.get(right, ())) > (left == right):
                return left, right
            heappop(self._pairs)
        return self._kinds[0][1], self._kinds[1][1]

    def _offer(self, left: Values, right: Values) -> None:
        bound, pairs = self._bound, len(left) * len(right)
        if bound > _LARGEST_MASK:
            self._allowance.charge(3 * min(pairs, bound))  # sets are slower than clauses
            size = len(sums_within(left, right, bound, self._allowance))
        else:
            few, many = (left, right) if len(left) < len(right) else (right, left)
            self._allowance.charge(len(few) * (1 + (bound >> 12)) + (len(many) >> 4))
            mask, joined = _mask(many), 0
            for value in few:
                joined |= mask << value
            size = (joined & (2 << bound) - 1).bit_count()
        overflows = left[-1] + right[-1] > bound
        heappush(self._pairs, ((size + overflows) / pairs, pairs, left, right))


@lru_cache(maxsize=4 * _NEIGHBOURS)
def _mask(values: Values) -> int:
    digits = bytearray(b"0") * (values[-1] + 1)
    for value in values:
        digits[value] = ord("1")
    return int(digits[::-1], 2)
