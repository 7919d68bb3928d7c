"""Numbers in the order encoding, and arithmetic on them inside a running solver."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from operator import sub
from typing import NamedTuple, Protocol

from eprime_dialects.sat import FALSE, TRUE


class Sink(Protocol):
    """Takes clauses, and gives out variables."""

    def fresh_many(self, count: int) -> Sequence[int]: ...

    def add_all(self, clauses: Sequence[tuple[int, ...]]) -> None: ...


class Ladder(NamedTuple):
    """A number that is 0 or one of the ascending `values`. Literal k says it reaches value k."""

    values: Sequence[int]
    literals: Sequence[int]

    def reaches(self, value: int) -> int:
        at = bisect_left(self.values, value)
        return TRUE if value <= 0 else self.literals[at] if at < len(self.values) else FALSE

    def capped(self, cap: int) -> Ladder:
        """The lesser of the number and `cap`."""
        at = bisect_left(self.values, cap)
        if at == len(self.values):
            return self
        return Ladder([*self.values[:at], cap], self.literals[: at + 1])

    def steps(self) -> Iterator[tuple[int, int]]:
        """The number as a sum of weights on its literals."""
        return zip(map(sub, self.values, (0, *self.values)), self.literals, strict=True)


ZERO = Ladder((), ())


def add(sink: Sink, a: Ladder, b: Ladder, cap: int) -> Ladder:
    """The lesser of `a + b` and `cap`. The clauses also let it be anything greater."""
    if len(a.values) > len(b.values):
        a, b = b, a
    a_values, b_values = [0, *a.values], [0, *b.values]
    sums = sorted({x + y for x in a_values for y in b_values})
    values = [min(value, cap) for value in sums[1 : bisect_left(sums, cap) + 1]]
    total = Ladder(values, sink.fresh_many(len(values)))
    reached = dict.fromkeys(sums, total.literals[-1])
    reached.update(zip([0, *total.values], [TRUE, *total.literals], strict=True))
    b_short = [FALSE, *[-literal for literal in b.literals]]
    clauses: list[tuple[int, ...]] = [(low, -high) for low, high in pairwise(total.literals)]
    for x, literal in zip(a_values, [TRUE, *a.literals], strict=True):
        useful = b_values[: bisect_left(b_values, cap - x) + 1]
        pairs = zip(useful, b_short, strict=False)
        clauses += [(-literal, short, reached[x + y]) for y, short in pairs]
    sink.add_all(clauses)
    return total


def total_of(sink: Sink, terms: Iterable[Ladder], cap: int) -> Ladder:
    """As `add`, for any number of terms: a totalizer (Bailleux and Boufkhad 2003)."""
    numbers = deque(term.capped(cap) for term in terms if term.values)
    while len(numbers) > 1:
        numbers.append(add(sink, numbers.popleft(), numbers.popleft(), cap))
    return numbers[0] if numbers else ZERO


def divide(sink: Sink, number: Ladder, base: int) -> tuple[Ladder, Ladder]:
    """The quotient, and a number that is at least the remainder."""
    if number.values[-1] < base:
        return ZERO, number
    quotients = sorted({value // base for value in number.values} - {0})
    quotient = Ladder(quotients, [number.reaches(base * each) for each in quotients])
    remainders = sorted({value % base for value in number.values} - {0})
    remainder = Ladder(remainders, sink.fresh_many(len(remainders)))
    clauses: list[tuple[int, ...]] = [(low, -high) for low, high in pairwise(remainder.literals)]
    for value, literal in zip(*number, strict=True):
        high, low = divmod(value, base)
        if low:
            clauses.append((-literal, quotient.reaches(high + 1), remainder.reaches(low)))
    sink.add_all(clauses)
    return quotient, remainder
