"""Sums and comparisons of numbers in binary. A word is a list of literals, lowest bit first."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress, count, zip_longest
from operator import ne

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.cnf.gates import Gates
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.semantics.relations import LE, Relation

Weighted = list[tuple[int, int]]
"""A sum of (weight, literal) pairs. A constant is a weight on `TRUE`."""


def word_of(gates: Gates, terms: Iterable[tuple[int, int]]) -> list[int]:
    """The bits of a sum with no negative weight, by full adders on each column (Warners 1998)."""
    columns: list[deque[int]] = []
    for weight, literal in terms:
        if literal == FALSE:
            continue
        columns += [deque() for _ in range(weight.bit_length() - len(columns))]
        while weight:
            lowest = weight & -weight
            columns[lowest.bit_length() - 1].append(literal)
            weight ^= lowest
    word = []
    for place, column in enumerate(columns):  # carries lengthen the list as it is read
        while len(column) > 1:
            a, b = column.popleft(), column.popleft()
            bit, carry = gates.full_adder(a, b, column.popleft() if column else FALSE)
            column.append(bit)
            if carry != FALSE:
                if place + 1 == len(columns):
                    columns.append(deque())
                columns[place + 1].append(carry)
        word.append(column[0] if column else FALSE)
    return word


def word_of_ladder(cnf: Cnf, values: Sequence[int], reached: Sequence[int]) -> list[int]:
    """The bits of a term that is at least `values[k]` (never negative) when `reached[k]` is true.

    The first of `reached` is `TRUE`. Each run of values that agree on a bit gives a clause.
    """
    word = []
    for starts, last_digit in _runs(values if isinstance(values, range) else tuple(values)):
        if len(starts) <= 2:
            literal = reached[starts[-1]]
            word.append(literal if last_digit else -literal)
            continue
        bit = cnf.fresh()
        word.append(bit)
        edges = list(map(reached.__getitem__, starts))
        last = bit if last_digit else -bit
        signs = ([-last, last] * len(starts))[-len(starts) :]
        cnf.add(edges[1], signs[0])
        cnf.add_each(negated(edges[1:-1]), edges[2:], signs[1:-1])
        cnf.add(-edges[-1], signs[-1])
    return word


@lru_cache(maxsize=32)
def _runs(values: range | tuple[int, ...]) -> list[tuple[list[int], int]]:
    """For each bit, where the runs of values that agree on it start, and its last digit."""
    runs = []
    for place in range(values[-1].bit_length()):
        if isinstance(values, range) and values.step == 1:
            length = 1 << place
            starts = [0, *range(length - values[0] % length, len(values), length)]
        else:
            digits = [value >> place & 1 for value in values]
            starts = [0, *compress(count(1), map(ne, digits, digits[1:]))]
        runs.append((starts, values[-1] >> place & 1))
    return runs


def post_at_most(cnf: Cnf, word: Sequence[int], bound: int, guard: int = TRUE) -> None:
    """guard -> word <= bound, with a clause per 0 in the bound and no new variable."""
    if bound < 0:
        cnf.add(-guard)
    elif bound.bit_length() <= len(word):
        prefix = [-guard]
        for place in reversed(range(len(word))):
            if bound >> place & 1:
                prefix.append(-word[place])
            else:
                cnf.add(*prefix, -word[place])


def post_at_least(cnf: Cnf, word: Sequence[int], bound: int, guard: int = TRUE) -> None:
    post_at_most(cnf, negated(word), (1 << len(word)) - 1 - bound, guard)


def post_sum(
    gates: Gates,
    terms: Weighted,
    relation: Relation,
    bound: int,
    when: int = TRUE,
    unless: int = FALSE,
) -> None:
    """The terms add up to something `relation` (le or eq) `bound`."""
    merged: dict[int, int] = {}
    for weight, literal in terms:
        merged[literal] = merged.get(literal, 0) + weight
    bound -= merged.pop(TRUE, 0)
    terms = [(weight, literal) for literal, weight in merged.items() if literal != FALSE]
    plus = [term for term in terms if term[0] > 0]
    minus = [(-weight, literal) for weight, literal in terms if weight < 0]
    if relation == LE and not (plus and minus):
        word = word_of(gates, plus or minus)
        if minus:
            word, bound = negated(word), bound + (1 << len(word)) - 1
        post_at_most(gates.cnf, word, bound, when)
        post_at_least(gates.cnf, word, bound + 1, unless)
        return
    # A bound of -1 is a strict comparison, which needs no adder.
    is_strict = relation == LE and bound < 0
    bound += is_strict
    (minus if bound > 0 else plus).append((abs(bound), TRUE))
    pairs = list(zip_longest(word_of(gates, plus), word_of(gates, minus), fillvalue=FALSE))
    if relation == LE:
        holds = FALSE if is_strict else TRUE
        for left, right in pairs:
            holds = gates.majority(-left, right, holds)
        gates.post_any((holds,), when, unless)
    elif unless != FALSE:
        gates.post_all([-gates.xor(left, right) for left, right in pairs], when, unless)
    else:
        for left, right in pairs:
            gates.post_same(left, right, when)
