"""Propagators for product, div, mod, pow and abs."""

from __future__ import annotations

from collections import Counter
from itertools import product
from math import prod

from eprime_dialects.semantics.bounds import Span
from eprime_dialects.semantics.operators import Operator, Product
from eprime_passes.reformulate.filter.store import (
    DOMAIN,
    LATE,
    ConflictError,
    Nodes,
    Propagator,
    Store,
    picker,
)

_LISTED_TUPLES = 128
"""Operands with no more combinations than this are tried one combination at a time."""


def post_product(store: Store, result: int, args: Nodes) -> None:
    factors = Counter(args)
    if len(args) == len(factors) == 2 and any(store.lo[a] == 0 < store.hi[a] < 2 for a in args):
        switch, other = args if (store.lo[args[0]], store.hi[args[0]]) == (0, 1) else args[::-1]
        Switched(store, result, switch, other)
    elif len(args) == len(factors):
        Application(store, result, args, Product())
    else:
        Application(store, result, list(factors), Product(tuple(factors.values())))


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

    __slots__ = ("args", "operator", "pick", "result")
    queue = LATE

    def __init__(self, store: Store, result: int, args: Nodes, operator: Operator) -> None:
        self.result, self.args, self.operator = result, args, operator
        self.pick = picker(args)
        store.post(self, (result, *args), DOMAIN, 20 + 5 * len(args))

    def propagate(self, store: Store) -> None:
        combinations = prod(map(store.size, self.args))
        if combinations <= _LISTED_TUPLES:
            store.work += 30 + 5 * combinations
            self._try_all(store)
            return
        spans = list(zip(self.pick(store.lo), self.pick(store.hi), strict=True))
        least, most = self.operator.span(spans)
        store.narrow(self.result, least, most)
        if least < store.lo[self.result] or most > store.hi[self.result]:
            for at, arg in enumerate(self.args):
                low, high = spans[at]
                if low < high and store.work <= store.limit:
                    low = self._first_viable(store, spans, at, low, high)
                    store.narrow(arg, low, self._first_viable(store, spans, at, high, low))

    def _try_all(self, store: Store) -> None:
        tuples = list(product(*map(store.values, self.args)))
        results = list(map(self.operator.value, tuples))
        distinct = set(results)
        allowed = {each for each in distinct if store.contains(self.result, each)}
        if not allowed:
            raise ConflictError
        if len(allowed) < store.size(self.result):
            store.keep_values(self.result, allowed)
        if len(allowed) < len(distinct):
            rows = [row for row, each in zip(tuples, results, strict=True) if each in allowed]
            for arg, column in zip(self.args, zip(*rows, strict=True), strict=True):
                store.keep_values(arg, set(column))

    def _first_viable(self, store: Store, spans: list[Span], at: int, start: int, end: int) -> int:
        """Going from `start` to `end`, the first value of an operand not ruled out by bounds."""
        spans = spans.copy()

        def is_viable(reach: int) -> bool:
            store.work += 12 + 5 * len(spans)
            spans[at] = (start, reach) if start < reach else (reach, start)
            least, most = self.operator.span(spans)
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
