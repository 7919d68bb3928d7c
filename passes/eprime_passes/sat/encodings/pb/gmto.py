"""The n-level modulo totalizer (Zha et al. 2019), over groups."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import FALSE, TRUE, Group
from eprime_passes.sat.encodings.pb.inequality import (
    LARGEST_ENCODING,
    Allowance,
    Inequality,
    InequalityEncoding,
    implied_by,
)
from eprime_passes.sat.encodings.pb.sum_trees import Joins, balanced

Digit = dict[int, int]
"""The literal of each value that a digit can take. That of 0 is `TRUE`."""
Shape = tuple[tuple[int, ...], ...]
"""The values that each digit of a node can take, the least significant first."""

_LARGEST_RADIX = 50


class GmtoPb(InequalityEncoding):
    """sum <= k  →  a tree of sums in a mixed radix, with unary digits and carries.

    It is the smallest of the encodings, but unit propagation may even miss a broken constraint.
    """

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        groups, bound, guard = inequality
        joins = balanced(len(groups))
        size, radices = _best_base(groups, bound, joins, allowance)
        allowance.charge(size)
        limits = _digits(bound, radices)
        nodes = [_leaf(cnf, group, radices) for group in groups]
        for left, right in joins:
            nodes.append(_add(cnf, nodes[left], nodes[right], radices, limits[-1], guard))
        equal_so_far = [-guard]
        for digit, limit in zip(reversed(nodes[-1]), reversed(limits), strict=True):
            for value, literal in digit.items():
                if value > limit:
                    cnf.add(*equal_so_far, -literal)
            if limit not in digit:
                break
            equal_so_far.append(-digit[limit])


def _digits(number: int, radices: Sequence[int]) -> list[int]:
    """One for each radix, and then all that is left."""
    digits = []
    for radix in radices:
        number, digit = divmod(number, radix)
        digits.append(digit)
    return [*digits, number]


def _best_base(
    groups: Sequence[Group], bound: int, joins: Joins, allowance: Allowance
) -> tuple[int, tuple[int, ...]]:
    """The number of clauses and the radices of the best prefix of the greedy base."""
    base = _greedy_base(groups, bound, allowance)
    best = _size(groups, bound, joins, base), base
    for length in reversed(range(len(base))):
        allowance.charge(len(groups) * length)
        size = _size(groups, bound, joins, base[:length])
        if size > best[0]:
            break
        best = size, base[:length]
    return best


def _greedy_base(groups: Sequence[Group], bound: int, allowance: Allowance) -> tuple[int, ...]:
    """Each radix divides as many of the weights as can be, once they are scaled down so far."""
    weights = Counter(weight for group in groups for weight in group.weights)
    base = []
    while bound:
        candidates = range(2, min(max(weights, default=0), _LARGEST_RADIX) + 1)
        allowance.charge(len(candidates) * len(weights) // 8)
        scores = [(sum(n for w, n in weights.items() if w % r == 0), r) for r in candidates]
        divided, radix = max(scores, default=(0, 2))
        base.append(radix if divided else 2)
        bound //= base[-1]
        scaled: Counter[int] = Counter()
        for weight, count in weights.items():
            if weight >= base[-1]:
                scaled[weight // base[-1]] += count
        weights = scaled
    return tuple(base)


def _size(groups: Sequence[Group], bound: int, joins: Joins, radices: tuple[int, ...]) -> int:
    top = _digits(bound, radices)[-1]
    shapes = [_leaf_shape(group.weights, radices) for group in groups]
    size = 0
    for left, right in joins:
        shape, clauses = _sum_shape(shapes[left], shapes[right], radices, top)
        shapes.append(shape)
        size += clauses
        if size > LARGEST_ENCODING:
            break
    return size


@lru_cache(maxsize=1024)
def _leaf_shape(weights: tuple[int, ...], radices: tuple[int, ...]) -> Shape:
    columns = zip(*[_digits(weight, radices) for weight in (0, *weights)], strict=True)
    return tuple([tuple(sorted(set(column))) for column in columns])


@lru_cache(maxsize=1024)
def _sum_shape(left: Shape, right: Shape, radices: tuple[int, ...], top: int) -> tuple[Shape, int]:
    """The shape of a sum, and about how many clauses it takes."""
    shape = []
    clauses = 0
    carries: tuple[int, ...] = (0,)
    for ours, theirs, radix in zip(left, right, (*radices, 0), strict=True):
        totals = [a + b + carry for a in ours for b in theirs for carry in carries]
        clauses += len(totals) - 1 + sum(total > radix > 0 for total in totals)
        values = {total % radix if radix else min(total, top) for total in totals}
        shape.append(tuple(sorted(values)))
        carries = (0, 1) if totals[-1] >= radix else (0,)
    return tuple(shape), clauses


def _leaf(cnf: Cnf, group: Group, radices: Sequence[int]) -> list[Digit]:
    ordered, weights, literals = group
    digits = []
    for column in zip(*[_digits(weight, radices) for weight in weights], strict=True):
        premises: dict[int, list[tuple[int, ...]]] = {}
        for value, run in groupby(enumerate(column), itemgetter(1)):
            places = [place for place, _ in run]
            if value and ordered:  # at least the first weight of the run, and not past its last
                beyond = literals[places[-1] + 1 : places[-1] + 2]
                premises.setdefault(value, []).append((-literals[places[0]], *beyond))
            elif value:
                premises.setdefault(value, []).extend([(-literals[place],) for place in places])
        digits.append({0: TRUE} | {v: implied_by(cnf, each) for v, each in premises.items()})
    return digits


def _add(
    cnf: Cnf, left: list[Digit], right: list[Digit], radices: Sequence[int], top: int, guard: int
) -> list[Digit]:
    """The digits of a sum. Its top digit must not pass `top`."""
    digits = []
    carry_in: Digit = {0: TRUE}
    for ours, theirs, radix in zip(left, right, (*radices, 0), strict=True):
        if len(carry_in) == 1 and 1 in (len(ours), len(theirs)):
            digits.append(max(ours, theirs, key=len))
            continue
        overflows = max(ours) + max(theirs) + max(carry_in) >= radix > 0
        carry = cnf.fresh() if overflows else FALSE
        digit = {0: TRUE}
        for a, a_literal in ours.items():
            for b, b_literal in theirs.items():
                for c, c_literal in carry_in.items():
                    total, premise = a + b + c, (-a_literal, -b_literal, -c_literal)
                    if not radix and total > top:
                        cnf.add(*premise, -guard)
                        continue
                    wraps = total >= radix > 0
                    if wraps:
                        total -= radix
                        cnf.add(*premise, carry)
                    if total not in digit:
                        digit[total] = cnf.fresh()
                    cnf.add(*premise, digit[total], FALSE if wraps else carry)
        digits.append(digit)
        carry_in = {0: TRUE, 1: carry} if overflows else {0: TRUE}
    return digits
