"""Sums of up to three terms in the order encoding (Tamura et al. 2009)."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import FALSE, TRUE

_SHORTEST_RUN = 8


class Ladder(NamedTuple):
    """A term with ascending `values`. `below[k]` is true when it is less than `values[k]`."""

    values: Sequence[int]
    below: Sequence[int]

    @staticmethod
    def of(weights: Sequence[int], literals: Sequence[int]) -> Ladder:
        """0 or one of the ascending weights, where literal k says that it reaches weight k."""
        return Ladder((0, *weights), [FALSE, *negated(literals)])

    def reaches(self, value: int) -> int:
        at = bisect_left(self.values, value)
        return -self.below[at] if at < len(self.values) else FALSE

    def capped(self, cap: int) -> Ladder:
        """The lesser of the term and `cap`."""
        at = bisect_left(self.values, cap)
        if at == len(self.values):
            return self
        return Ladder([*self.values[:at], cap], self.below[: at + 1])

    def negate(self) -> Ladder:
        return Ladder(
            [-value for value in reversed(self.values)],
            [FALSE, *[-literal for literal in self.below[:0:-1]]],
        )

    @property
    def step(self) -> int:
        """The gap between neighbouring values if it is always the same, or else 0."""
        values = self.values
        if len(values) < 2:
            return 0
        step = values[1] - values[0]
        if values[-1] - values[0] != step * (len(values) - 1):
            return 0
        is_even = step == 1 or list(values) == list(range(values[0], values[-1] + 1, step))
        return step if is_even else 0


ZERO = Ladder((0,), (FALSE,))


def at_most(cnf: Cnf, terms: Sequence[Ladder], bound: int, guard: int = TRUE) -> None:
    """guard -> a + b + c <= bound, as `a >= i and b >= j -> c <= bound - i - j` for all i and j.

    A clause is left out when the one for a smaller i or j has the same conclusion.
    """
    if guard == FALSE:
        return
    first, second, third = sorted([*terms, ZERO, ZERO, ZERO][:3], key=lambda term: len(term.values))
    middle, middle_below = second
    last, last_below = third
    count = len(last)
    is_even = len(middle) > _SHORTEST_RUN and 0 < second.step == third.step
    is_even = is_even and (len(first.values) == 1 or first.step == second.step)
    previous = [count] * len(middle)
    pending = cnf.pending
    for value, below in zip(*first, strict=True):
        premise = [literal for literal in (-guard, below) if literal != FALSE]
        room = bound - value
        start = bisect_right(middle, room - last[-1])
        stop = min(bisect_right(middle, room - last[0]) + 1, len(middle))
        places: Sequence[int] = range(start, stop)
        if is_even and stop - start > _SHORTEST_RUN:
            # Between its two ends, each step along one term is a step back along the other.
            k = bisect_right(last, room - middle[start + 1])
            conclusions = last_below[k : k - (stop - start - 2) : -1]
            _add_run(cnf, premise, middle_below[start + 1 : stop - 1], conclusions)
            places = (start, stop - 1)
        latest = count
        for j in places:
            k = bisect_right(last, room - middle[j])
            if k < latest and k < previous[j]:
                pending += premise
                if j and k:
                    pending += (middle_below[j], last_below[k], 0)
                elif j or k:
                    pending += (middle_below[j] if j else last_below[k], 0)
                else:
                    pending.append(0)
            previous[j] = latest = k
        cnf.spill_if_full()


def _add_run(cnf: Cnf, premise: list[int], left: Sequence[int], right: Sequence[int]) -> None:
    width = len(premise) + 3
    block = [*premise, 0, 0, 0] * len(left)
    block[width - 3 :: width] = left
    block[width - 2 :: width] = right
    cnf.extend(block)


def at_least(cnf: Cnf, terms: Sequence[Ladder], bound: int, guard: int = TRUE) -> None:
    """guard -> a + b + c >= bound."""
    if guard != FALSE:
        at_most(cnf, [term.negate() for term in terms], -bound, guard)


def pairwise_sums(left: Sequence[int], right: Sequence[int]) -> Sequence[int]:
    """Every sum of a value from each of two ascending lists that start at 0, in order."""
    if len(left) > len(right):
        left, right = right, left
    top = left[-1] + right[-1]
    if len(right) == right[-1] + 1 and len(left) == left[-1] + 1:
        return range(top + 1)
    if len(left) * len(right) < top or len(left) < _SHORTEST_RUN:
        return sorted({a + b for a in left for b in right})
    digits = bytearray(b"0") * (right[-1] + 1)
    for value in right:
        digits[value] = ord("1")
    mask = int(digits[::-1], 2)
    sums = 0
    for value in left:
        sums |= mask << value
    return [value for value, digit in enumerate(bin(sums)[:1:-1]) if digit == "1"]
