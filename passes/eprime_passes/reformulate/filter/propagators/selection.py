"""Propagators for ops that choose among their operands or count them."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_passes.reformulate.filter.store import (
    BOUNDS,
    DOMAIN,
    LATE,
    ConflictError,
    Nodes,
    Propagator,
    Store,
    picker,
)


class Extreme(Propagator):
    """`max` if `greatest`, else `min`."""

    __slots__ = ("args", "greatest", "pick", "result")

    def __init__(self, store: Store, result: int, args: Nodes, greatest: bool) -> None:
        self.result, self.args, self.greatest = result, args, greatest
        self.pick = picker(args)
        store.post(self, (result, *args), BOUNDS, 20 + 2 * len(args))

    def propagate(self, store: Store) -> None:
        lows, highs = self.pick(store.lo), self.pick(store.hi)
        choose = max if self.greatest else min
        least, most = choose(lows), choose(highs)
        store.narrow(self.result, least, most)
        low, high = store.lo[self.result], store.hi[self.result]
        if self.greatest:
            if high < most:
                for arg in self.args:
                    store.narrow(arg, store.lo[arg], high)
            rivals = [at for at, reach in enumerate(highs) if reach >= low]
        else:
            if low > least:
                for arg in self.args:
                    store.narrow(arg, low, store.hi[arg])
            rivals = [at for at, reach in enumerate(lows) if reach <= high]
        if len(rivals) == 1:
            store.equate(self.result, self.args[rivals[0]])


class Element(Propagator):
    """The result is the item at the index."""

    __slots__ = ("first", "index", "items", "result")
    idempotent = True
    queue = LATE

    def __init__(self, store: Store, result: int, index: int, items: Nodes, first: int) -> None:
        self.result, self.index, self.items, self.first = result, index, items, first
        store.post(self, (result, index, *items), DOMAIN, 20)

    def propagate(self, store: Store) -> None:
        index = self.index
        if store.bits[index] != 1:
            positions = store.values(index)
            store.work += 3 * len(positions)
            scan = self._scan_values if store.bits[self.result] else self._scan_bounds
            viable = scan(store, positions)
            if len(viable) < len(positions):
                store.keep_values(index, viable)
        if store.bits[index] == 1:
            store.equate(self.result, self.items[store.lo[index] - self.first])

    def _scan_values(self, store: Store, positions: Sequence[int]) -> list[int]:
        """Narrow the result to the values of the items; return the positions that fit it."""
        lo, bits, items, first = store.lo, store.bits, self.items, self.first
        origin, last, wanted = lo[self.result], store.hi[self.result], bits[self.result]
        reached = 0
        viable = []
        for position in positions:
            item = items[position - first]
            low = lo[item]
            if low > last:
                continue
            mask = bits[item] or -1
            common = wanted & (mask << (low - origin) if low >= origin else mask >> (origin - low))
            if common:
                reached |= common
                viable.append(position)
        store.keep(self.result, reached, origin)
        return viable

    def _scan_bounds(self, store: Store, positions: Sequence[int]) -> list[int]:
        lo, hi, items, first = store.lo, store.hi, self.items, self.first
        low, high = lo[self.result], hi[self.result]
        viable = [
            p for p in positions if lo[(item := items[p - first])] <= high and hi[item] >= low
        ]
        if not viable:
            raise ConflictError
        chosen = picker([items[position - first] for position in viable])
        store.narrow(self.result, min(chosen(lo)), max(chosen(hi)))
        return viable


class Lookup(Propagator):
    """The result is the constant at the index."""

    __slots__ = ("entries", "first", "index", "result")
    idempotent = True
    queue = LATE

    def __init__(
        self, store: Store, result: int, index: int, first: int, entries: Sequence[int]
    ) -> None:
        self.result, self.index, self.first, self.entries = result, index, first, entries
        store.post(self, (result, index), DOMAIN, 30, run=False)

    def propagate(self, store: Store) -> None:
        entries, first = self.entries, self.first
        positions = store.values(self.index)
        reached = {entries[position - first] for position in positions}
        allowed = {entry for entry in reached if store.contains(self.result, entry)}
        store.work += 2 * len(positions) + 4 * len(reached)
        store.keep_values(self.result, allowed)
        if len(allowed) < len(reached):
            store.keep_values(self.index, [p for p in positions if entries[p - first] in allowed])


def limit_occurrences(store: Store, items: Nodes, target: int, count: int) -> None:
    """Relate a count to the items that must, and that may, equal the target."""
    lo, hi, bits = store.lo, store.hi, store.bits
    certain = 0
    undecided = []
    for item in items:
        if lo[item] <= target <= hi[item]:
            mask = bits[item]
            if mask == 1:
                certain += 1
            elif not mask or mask >> (target - lo[item]) & 1:
                undecided.append(item)
    store.work += 2 * len(items)
    store.narrow(count, certain, certain + len(undecided))
    if hi[count] == certain:
        for item in undecided:
            store.remove(item, target)
    elif lo[count] == certain + len(undecided):
        for item in undecided:
            store.fix(item, target)


class Count(Propagator):
    """The result is the number of operands that equal the target."""

    __slots__ = ("args", "result", "target")
    idempotent = True
    queue = LATE

    def __init__(self, store: Store, result: int, args: Nodes, target: int) -> None:
        self.result, self.args, self.target = result, args, target
        store.post(self, (result, *args), DOMAIN, 10)

    def propagate(self, store: Store) -> None:
        limit_occurrences(store, self.args, self.target, self.result)
