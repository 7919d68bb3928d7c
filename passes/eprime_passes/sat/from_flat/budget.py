"""The choice between unary and binary encodings, from estimates of their sizes in clauses."""

from __future__ import annotations

from functools import lru_cache
from heapq import heapify, heappop, heappush
from math import gcd

DEFAULT_THRESHOLD = 300_000

_SMALL = 100
"""A constraint this many times below the threshold is always unary."""
_WHOLE_MODEL = 10
"""The larger unary constraints of a model have this many thresholds to share."""
_WORTH = 8
"""Unary encodings propagate better, and are worth this many times the size."""


class Budget:
    """Grants unary encodings up to a `threshold` each. A threshold of 0 grants none."""

    def __init__(self, threshold: int) -> None:
        self.threshold = threshold
        self.small = threshold // _SMALL
        self._left = threshold * _WHOLE_MODEL

    def affords(self, unary: int, binary: int) -> bool:
        if not self.threshold:
            return False
        if unary <= self.small or unary <= _WORTH * binary:
            return True
        if unary > min(self.threshold, self._left):
            return False
        self._left -= unary
        return True


@lru_cache(maxsize=1024)
def tree_size(terms: tuple[tuple[int, int, int], ...], window: int) -> int:
    """The clauses of one direction of the Tree encoding.

    Each term is its number of values, its range and its step. No node needs values that are more
    than `window` apart.
    """
    heap = list(terms)
    heapify(heap)
    clauses = sum(term[0] for term in terms)
    while len(heap) > 2:
        size, span, step = heappop(heap)
        other_size, other_span, other_step = heappop(heap)
        clauses += size * other_size
        span, step = min(span + other_span, window), gcd(step, other_step)
        heappush(heap, (min(size * other_size, span // step + 2), span, step))
    return clauses


def adder_size(terms: tuple[tuple[int, int, int], ...]) -> int:
    """The clauses of the same sum in binary."""
    return 14 * sum((span // step).bit_length() * step.bit_count() for _, span, step in terms)
