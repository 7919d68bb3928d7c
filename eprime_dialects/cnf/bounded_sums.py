"""Sums whose bound is given later, and can be tightened: the costs of a running search.

The sum is made once a good cost is known, and need only count that far. It is the first of these
that is small enough: a totalizer, a watchdog, or a totalizer for each digit in some base.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import pairwise

from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.cnf.ladders import ZERO, Ladder
from eprime_dialects.cnf.totalizer import divide, total_of
from eprime_dialects.cnf.watchdog import Counter, Counters

_LEAST_BASE = 4
_WIDEST_WATCHDOG = 64


class Sum(ABC):
    """The sum of some terms, for any bound from 0 up to `cap`, exclusive."""

    takes_one_bound = False
    """Whether the literals of two bounds contradict each other."""

    def __init__(self, cnf: Cnf, cap: int) -> None:
        self.cap = cap
        self._cnf = cnf
        self._bounds: dict[int, int] = {}

    def at_most(self, bound: int) -> int:
        """A literal that implies the bound."""
        if bound not in self._bounds:
            within = self._bounds[bound] = self._cnf.fresh()
            for clause in self._clauses_for(bound):
                self._cnf.add(-within, *clause)
        return self._bounds[bound]

    @abstractmethod
    def _clauses_for(self, bound: int) -> Iterable[Sequence[int]]: ...


def encode_sum(cnf: Cnf, terms: Sequence[Ladder], cap: int, clauses: int) -> Sum:
    """The sum in about so many clauses at most, if that can be done."""
    shape = [(len(term.values) - 1, term.values[-1]) for term in terms]
    if len(terms) < 2 or _digit_clauses(shape, cap, cap) <= clauses:
        return DigitSum(cnf, terms, cap, cap)
    if cap.bit_length() <= _WIDEST_WATCHDOG:
        columns = columns_of(terms, cap)
        if _watchdog_clauses(columns, cap) <= clauses:
            return Watchdog(cnf, columns, cap)
    for digits in range(2, cap.bit_length()):
        base = 1 + int(2 ** min(cap.bit_length() / digits, 20))
        if base <= _LEAST_BASE or _digit_clauses(shape, cap, base) <= clauses:
            return DigitSum(cnf, terms, cap, base)
    return DigitSum(cnf, terms, cap, _LEAST_BASE)


class DigitSum(Sum):
    """A modulo totalizer (Ogawa et al. 2013). With `base` at `cap` it is a plain totalizer."""

    def __init__(self, cnf: Cnf, terms: Sequence[Ladder], cap: int, base: int) -> None:
        super().__init__(cnf, cap)
        self._base = base
        self._digits: list[Ladder] = []
        """The least significant first. The last one is not limited by the base."""
        while cap > base:
            cap = -(-cap // base)
            terms = self._add_digit(terms, cap * base)
        self._digits.append(total_of(cnf, terms, cap))

    def _add_digit(self, terms: Sequence[Ladder], cap: int) -> list[Ladder]:
        """Make the next digit of the sum, and return the terms that it carries."""
        carries: list[Ladder] = []
        remainders: deque[Ladder] = deque()

        def reduce(number: Ladder) -> None:
            quotient, remainder = divide(self._cnf, number, self._base)
            carries.append(quotient)
            if len(remainder.values) > 1:
                remainders.append(remainder)

        for term in terms:
            reduce(term.capped(cap))
        while len(remainders) > 1:
            reduce(total_of(self._cnf, (remainders.popleft(), remainders.popleft()), cap))
        self._digits.append(remainders[0] if remainders else ZERO)
        return carries

    def _clauses_for(self, bound: int) -> Iterable[Sequence[int]]:
        # The sum is larger if a digit is, and all higher ones reach those of the bound.
        premise: list[int] = []
        for place, digit in reversed(list(enumerate(self._digits))):
            allowed, bound = divmod(bound, self._base**place)
            yield [*premise, -digit.reaches(allowed + 1)]
            premise.append(-digit.reaches(allowed))


class Watchdog(Sum):
    """A counter for each bit of the weights, which carries half its count to the next.

    A tare makes any bound a multiple of the top bit (Paxian, Reimer and Becker 2018). Unit
    propagation notices at once when the terms so far pass the bound.
    """

    takes_one_bound = True

    def __init__(self, cnf: Cnf, columns: Sequence[Sequence[Counter]], cap: int) -> None:
        super().__init__(cnf, cap)
        self._tare = cnf.fresh_many(len(columns) - 1)
        self._counters = Counters(cnf)
        self._totals = []
        for place, column in enumerate(columns):
            parts = deque([*column, Counter.of(self._tare[place : place + 1])])
            while len(parts) > 1:
                parts.append(self._counters.add(parts.popleft(), parts.popleft()))
            self._totals.append(parts[0])

    def _clauses_for(self, bound: int) -> Iterable[Sequence[int]]:
        tare = -(bound + 1) % (1 << len(self._tare))
        yield from ([bit] for place, bit in enumerate(self._tare) if tare >> place & 1)
        yield [-self._counters.exceeds(self._totals, bound + tare)]


def columns_of(terms: Sequence[Ladder], cap: int) -> list[list[Counter]]:
    """For each bit, and each term, how many of its steps that have the bit are taken."""
    columns: list[list[Counter]] = []
    for term in terms:
        values, below = term.capped(cap)
        having: dict[int, list[int]] = {}
        for (low, high), literal in zip(pairwise(values), below[1:], strict=True):
            for place in range((high - low).bit_length()):
                if (high - low) >> place & 1:
                    having.setdefault(place, []).append(-literal)
        columns += [[] for _ in range(len(columns), max(having) + 1)]
        for place, literals in having.items():
            columns[place].append(Counter.of(literals))
    return columns


def _watchdog_clauses(columns: Sequence[Sequence[Counter]], cap: int) -> int:
    clauses = carry = 0
    top = len(columns) - 1
    for place, column in enumerate(columns):
        limit = -(-cap >> top) << top - place  # a count that takes the top column past any bound
        count = sum(part.size for part in column)
        clauses += count * min(count // 2 + 4, limit) + min(count, limit) * carry
        carry = min(count + carry, limit) // 2
    return clauses


def _digit_clauses(shape: Iterable[tuple[int, int]], cap: int, base: int) -> int:
    """An estimate for `DigitSum`, from how many values each term has, and its greatest."""
    clauses = 0
    column = deque(shape)
    while column:
        carries: deque[tuple[int, int]] = deque()
        digits: deque[tuple[int, int]] = deque()
        while column or len(digits) > 1:
            if column:
                count, most = column.popleft()
            else:
                (count, most), (other_count, other_most) = digits.popleft(), digits.popleft()
                count, most = (count + 1) * (other_count + 1) - 1, most + other_most
            clauses += count
            most = min(most, cap)
            if cap > base <= most:
                carries.append((min(count, most // base), most // base))
                most = base - 1
            digits.append((min(count, most), most))
        column, cap = carries, -(-cap // base)
    return clauses
