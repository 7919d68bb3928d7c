"""The choice between unary and binary encodings, from estimates of their sizes in clauses."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from heapq import heapify, heappop, heappush
from math import gcd

from xdsl.ir import Operation

from eprime_dialects import flat
from eprime_dialects.semantics.relations import LE

DEFAULT_THRESHOLD = 300_000

_SMALL = 100
"""A constraint this many times below the threshold is always unary."""
_WHOLE_MODEL = 10
"""The larger unary constraints of a model have this many thresholds to share."""
_WORTH = 8
"""Unary encodings propagate better, and are worth this many times the size."""
_BEYOND_ANY_ENCODING = 100
"""An oversize sum stays a `sat.pb` op, for an encoding other than Tree to take if it is asked
to, while its terms times its range are within this many thresholds."""

# For the anytime search, in clauses. They were chosen by solving: see docs/internals/search.md.
_SEARCH_THRESHOLD = 3000
_SEARCH_SMALL = 300
_SEARCH_LARGEST = 40_000
_SEARCH_WHOLE_MODEL = 1_500_000
_SEARCH_PAIRS = 4_000_000
_PAIR_WORTH = 100
"""As `_WORTH`, for comparisons. It admits integers of up to about 3,000 values."""
_WATCHDOG = 300_000
_ALL_WATCHDOGS = 1_500_000
_FEW_VALUES = 8
"""A sum is given a watchdog only if its terms have at most this many values, on average."""


class Budget:
    """Grants unary encodings up to a `threshold` each. A threshold of 0 grants none."""

    def __init__(self, threshold: int) -> None:
        self.threshold = self._largest = threshold
        self.small = threshold // _SMALL
        self._left = self._whole_model = threshold * _WHOLE_MODEL
        self.has_refused = False
        self._grants_pairs = False
        self._watchdogs_left: int | None = None

    def affords(self, unary: int, binary: int, copies: int = 1) -> bool:
        """A constraint that has so many `copies` is refused unless all of them fit."""
        if not self.threshold:
            return False
        if unary <= self.small or unary <= _WORTH * binary:
            return True
        if unary > min(self._largest, self._left) or copies * unary > self._whole_model:
            self.has_refused = True
            return False
        self._left -= unary
        return True

    def affords_pairs(self, unary: int, binary: int, copies: int = 1) -> bool:
        """As `affords`, for comparisons of two integers."""
        is_granted = self._grants_pairs and unary <= _PAIR_WORTH * binary
        return is_granted or self.affords(unary, binary, copies)

    def keeps_oversize(self, terms: tuple[tuple[int, int, int], ...], bound: int) -> bool:
        """Whether a sum too large for a tree is left to `sat-encode`, and not put in binary."""
        literals = sum(size for size, _, _ in terms)
        if self._watchdogs_left is None:
            reach = max(bound + 1, _BEYOND_ANY_ENCODING)
            return literals * reach <= _BEYOND_ANY_ENCODING * self.threshold
        width = max(span for _, span, _ in terms).bit_length()
        clauses = width * (len(terms) ** 2 // 4 + literals)
        if literals > _FEW_VALUES * len(terms) or clauses > min(_WATCHDOG, self._watchdogs_left):
            return False
        self._watchdogs_left -= clauses
        return True

    def suit_search(self, ops: Sequence[Operation]) -> None:
        """Change the default to what measurement favours when a solver is called many times.

        Arithmetic on wide integers is then better in binary. Their comparisons, which are most
        of a schedule, are far better in unary, and are granted together if they fit.
        """
        if self.threshold != DEFAULT_THRESHOLD:
            return
        self.threshold, self.small = _SEARCH_THRESHOLD, _SEARCH_SMALL
        self._largest, self._watchdogs_left = _SEARCH_LARGEST, _ALL_WATCHDOGS
        self._left = self._whole_model = _SEARCH_WHOLE_MODEL
        pairs = sum(map(_unary_comparisons, ops))
        self._grants_pairs = pairs <= _SEARCH_PAIRS
        if not self._grants_pairs:
            self._left = 0  # An integer in both encodings costs more than in either.


def _unary_comparisons(op: Operation) -> int:
    """The clauses with which a constraint compares integers in pairs."""
    if type(op) is flat.LinearOp and len(op.coeffs.data) == 2:
        size = min(term.domain.size for term in op.terms)
        return size if op.relation.data == LE and op.mode.data != flat.IFF else 2 * size
    if type(op) is flat.ElementOp:
        return 2 * sum(min(op.output.domain.size, item.domain.size) for item in op.items)
    return 0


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
