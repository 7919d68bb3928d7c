"""Propagators for product, div, mod, pow and abs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import NamedTuple, TypeAlias

from eprime_dialects.bounds import total_div, total_mod, total_pow
from eprime_passes.reformulate.filter.store import (
    DOMAIN,
    LATE,
    ConflictError,
    Nodes,
    Propagator,
    Store,
    picker,
)

Span: TypeAlias = tuple[int, int]
_LISTED_TUPLES = 128
"""Operands with no more combinations than this are tried one combination at a time."""


class Function(NamedTuple):
    """A total function of integers."""

    value: Callable[[Sequence[int]], int]
    hull: Callable[[Sequence[Span]], Span]
    """Bounds on the result, for operands within these bounds."""


def _power_hull(spans: Sequence[Span]) -> Span:
    (low, high), (least, most) = spans
    bases = [low, high, *[base for base in (-1, 0, 1) if low < base < high]]
    corners = [total_pow(a, b) for a in bases for b in (least, max(least, most - 1), most)]
    return min(corners), max(corners)


def _quotient_hull(spans: Sequence[Span]) -> Span:
    dividends, (low, high) = spans
    divisors = [low, high, *[divisor for divisor in (-1, 1) if low < divisor < high]]
    corners = [total_div(a, b) for a in dividends for b in divisors]
    return min(corners), max(corners)


def _remainder_hull(spans: Sequence[Span]) -> Span:
    (low, high), (least, most) = spans
    if least == most and total_div(low, least) == total_div(high, least):
        return total_mod(low, least), total_mod(high, least)
    if low >= 0 and high < least:
        return low, high
    top = max(0, most - 1)
    return min(0, least + 1), min(top, high) if low >= 0 else top


def _magnitude_hull(spans: Sequence[Span]) -> Span:
    low, high = spans[0]
    return max(low, -high, 0), max(high, -low)


DIV = Function(lambda values: total_div(*values), _quotient_hull)
MOD = Function(lambda values: total_mod(*values), _remainder_hull)
POW = Function(lambda values: total_pow(*values), _power_hull)
ABS = Function(lambda values: abs(values[0]), _magnitude_hull)


def monomial(exponents: Sequence[int]) -> Function:
    """The product of the operands, each raised to its exponent."""

    def hull(spans: Sequence[Span]) -> Span:
        least = most = 1
        for (low, high), exponent in zip(spans, exponents, strict=True):
            if exponent > 1:
                if not exponent % 2:
                    low, high = max(low, -high, 0), max(high, -low)
                low, high = low**exponent, high**exponent
            if least >= 0 and low >= 0:
                least, most = least * low, most * high
            else:
                corners = (least * low, least * high, most * low, most * high)
                least, most = min(corners), max(corners)
        return least, most

    if max(exponents) == 1:
        return Function(prod, hull)
    return Function(lambda values: prod(map(pow, values, exponents)), hull)


def post_product(store: Store, result: int, args: Nodes) -> None:
    factors = Counter(args)
    if len(args) == len(factors) == 2 and any(store.lo[a] == 0 < store.hi[a] < 2 for a in args):
        switch, other = args if (store.lo[args[0]], store.hi[args[0]]) == (0, 1) else args[::-1]
        Switched(store, result, switch, other)
    else:
        Application(store, result, list(factors), monomial(list(factors.values())))


class Switched(Propagator):
    """The product of a node that is 0 or 1 and another."""

    __slots__ = ("other", "result", "switch")
    idempotent = True

    def __init__(self, store: Store, result: int, switch: int, other: int) -> None:
        self.result, self.switch, self.other = result, switch, other
        store.post(self, (result, switch, other), DOMAIN, 18)

    def propagate(self, store: Store) -> None:
        lo, hi = store.lo, store.hi
        result, switch, other = self.result, self.switch, self.other
        if not hi[switch] or not store.can_equal(result, other):
            store.fix(switch, 0)
            store.fix(result, 0)
        elif lo[switch] or not store.contains(result, 0):
            store.fix(switch, 1)
            store.equate(result, other)
        else:
            store.narrow(result, min(0, lo[other]), max(0, hi[other]))


class Application(Propagator):
    """Exact where the operands have few combinations, and otherwise by interval arithmetic."""

    __slots__ = ("args", "function", "pick", "result")
    queue = LATE

    def __init__(self, store: Store, result: int, args: Nodes, function: Function) -> None:
        self.result, self.args, self.function = result, args, function
        self.pick = picker(args)
        store.post(self, (result, *args), DOMAIN, 20 + 5 * len(args))

    def propagate(self, store: Store) -> None:
        combinations = prod(map(store.size, self.args))
        if combinations <= _LISTED_TUPLES:
            store.work += 30 + 5 * combinations
            self._try_all(store)
            return
        spans = list(zip(self.pick(store.lo), self.pick(store.hi), strict=True))
        least, most = self.function.hull(spans)
        store.narrow(self.result, least, most)
        if least < store.lo[self.result] or most > store.hi[self.result]:
            for at, arg in enumerate(self.args):
                low, high = spans[at]
                if low < high and store.work <= store.limit:
                    low = self._first_viable(store, spans, at, low, high)
                    store.narrow(arg, low, self._first_viable(store, spans, at, high, low))

    def _try_all(self, store: Store) -> None:
        tuples = list(product(*map(store.values, self.args)))
        results = list(map(self.function.value, tuples))
        distinct = set(results)
        allowed = {value for value in distinct if store.contains(self.result, value)}
        if not allowed:
            raise ConflictError
        if len(allowed) < store.size(self.result):
            store.keep_values(self.result, allowed)
        if len(allowed) < len(distinct):
            rows = [row for row, value in zip(tuples, results, strict=True) if value in allowed]
            for arg, column in zip(self.args, zip(*rows, strict=True), strict=True):
                store.keep_values(arg, set(column))

    def _first_viable(self, store: Store, spans: list[Span], at: int, start: int, end: int) -> int:
        """Going from `start` to `end`, the first value of an operand not ruled out by the hull."""
        spans = spans.copy()

        def is_viable(reach: int) -> bool:
            store.work += 12 + 5 * len(spans)
            spans[at] = (start, reach) if start < reach else (reach, start)
            least, most = self.function.hull(spans)
            return least <= store.hi[self.result] and most >= store.lo[self.result]

        if is_viable(start):
            return start
        refuted = start
        while abs(end - refuted) > 1 and store.work <= store.limit:
            middle = (refuted + end) // 2
            if is_viable(middle):
                end = middle
            else:
                refuted = middle
        return refuted + (1 if end > start else -1)
