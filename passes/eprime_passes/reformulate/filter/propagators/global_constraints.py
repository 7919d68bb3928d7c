"""Propagators for `lex`, `gcc`, `cumulative`, `circuit` and `inverse`."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from eprime_passes.reformulate.filter.propagators.alldiff import AllDifferent, Global
from eprime_passes.reformulate.filter.propagators.linear import post_comparison
from eprime_passes.reformulate.filter.propagators.selection import limit_occurrences
from eprime_passes.reformulate.filter.store import (
    BOUNDS,
    DOMAIN,
    FIXED,
    ConflictError,
    Nodes,
    Propagator,
    Store,
)


class Lex(Propagator):
    """Orders the first pair that is not known to be equal, strictly if the rest demands it."""

    def __init__(self, store: Store, result: int, args: Nodes, strict: bool) -> None:
        half = len(args) // 2
        self.result, self.left, self.right, self.strict = result, args[:half], args[half:], strict
        store.post(self, (result, *args), BOUNDS, 12)

    def head(self, store: Store) -> Nodes:
        """The first pair that is not fixed, on which the order now turns."""
        bits = store.bits
        for pair in zip(self.left, self.right, strict=True):
            store.work += 2
            if bits[pair[0]] != 1 or bits[pair[1]] != 1:
                return pair
            if store.lo[pair[0]] != store.lo[pair[1]]:
                break
        return ()

    def propagate(self, store: Store) -> None:
        left, right, strict = self.left, self.right, self.strict
        if store.lo[self.result]:
            _order(store, left, right, strict)
        elif not store.hi[self.result]:
            _order(store, right, left, not strict)
        elif not _can_precede(store, left, right, strict, 0):
            store.fix(self.result, 0)
        elif not _can_precede(store, right, left, not strict, 0):
            store.fix(self.result, 1)


def _can_precede(store: Store, left: Nodes, right: Nodes, strict: bool, start: int) -> bool:
    lo, hi = store.lo, store.hi
    for at in range(start, len(left)):
        if lo[left[at]] != hi[right[at]] and left[at] != right[at]:
            store.work += at - start
            return lo[left[at]] < hi[right[at]]
    store.work += len(left) - start
    return not strict


def _order(store: Store, left: Nodes, right: Nodes, strict: bool) -> None:
    lo, hi = store.lo, store.hi
    for at, a in enumerate(left):
        b = right[at]
        if a == b or lo[a] == hi[b] == hi[a] == lo[b]:
            continue
        store.work += 2 * at
        gap = 0 if _can_precede(store, left, right, strict, at + 1) else 1
        store.narrow(a, lo[a], hi[b] - gap)
        store.narrow(b, lo[a] + gap, hi[b])
        return
    store.work += 2 * len(left)
    if strict:
        raise ConflictError


class Cardinality(Global):
    """`gcc`: each count on its own, and what the counts and the items must add up to."""

    def __init__(self, store: Store, result: int, args: Nodes, targets: Sequence[int]) -> None:
        super().__init__(store, result, args, DOMAIN, 30 + 4 * len(args))
        self.items, self.counts = args[: -len(targets)], args[-len(targets) :]
        self.targets = targets
        if store.lo[result]:
            self._post_totals(store)

    def _post_totals(self, store: Store) -> None:
        targets = set(self.targets)
        unlike = {(store.lo[item], store.hi[item], store.bits[item]): item for item in self.items}
        closed = all(
            store.size(item) <= len(targets) and targets.issuperset(store.values(item))
            for item in unlike.values()
        )
        times = Counter(self.counts)
        total = (list(times), list(times.values()), "eq" if closed else "le", len(self.items))
        post_comparison(store, self.result, *total)
        if closed:
            weights = Counter(self.items)
            for count, target in zip(self.counts, self.targets, strict=True):
                weights[count] -= target
            post_comparison(store, self.result, list(weights), list(weights.values()), "eq", 0)

    def holds(self, values: Sequence[int]) -> bool:
        seen = Counter(values[: len(self.items)])
        return [seen[target] for target in self.targets] == list(values[len(self.items) :])

    def enforce(self, store: Store) -> None:
        lo, hi, bits = store.lo, store.hi, store.bits
        certain = Counter([lo[item] for item in self.items if bits[item] == 1])
        possible = certain.copy()
        alike = Counter(
            [(lo[item], hi[item], bits[item]) for item in self.items if bits[item] != 1]
        )
        for (low, high, mask), times in alike.items():
            store.work += 2 * len(self.targets)
            if store.work > store.limit:
                return
            for target in self.targets:
                if low <= target <= high and (not mask or mask >> (target - low) & 1):
                    possible[target] += times
        for target, count in zip(self.targets, self.counts, strict=True):
            least, most = certain[target], possible[target]
            store.narrow(count, least, most)
            is_tight = hi[count] == least or lo[count] == most
            if is_tight and least < most and store.work <= store.limit:
                limit_occurrences(store, self.items, target, count)


class Cumulative(Global):
    """Time-tabling: the parts that tasks must run in push other tasks away."""

    def __init__(self, store: Store, result: int, args: Nodes) -> None:
        super().__init__(store, result, args, BOUNDS, 40 + 5 * len(args))
        n = len(args) // 3
        self.tasks = list(zip(args[:n], args[n : 2 * n], args[2 * n : -1], strict=True))

    def holds(self, values: Sequence[int]) -> bool:
        n = len(self.tasks)
        tasks = zip(values[:n], values[n : 2 * n], values[2 * n : -1], strict=True)
        _, loads = _profile([(start, start + length, demand) for start, length, demand in tasks])
        return max(loads, default=0) <= values[-1]

    def enforce(self, store: Store) -> None:
        lo, hi, capacity = store.lo, store.hi, self.args[-1]
        parts = [(hi[s], lo[s] + lo[d], lo[r]) for s, d, r in self.tasks]
        times, loads = _profile(parts)
        peak = max(loads, default=0)
        store.narrow(capacity, peak, hi[capacity])
        for (start, duration, demand), (begin, end, need) in zip(self.tasks, parts, strict=True):
            length, room = lo[duration], hi[capacity] - need
            if room < 0:
                store.fix(duration, 0)
            elif length:
                store.narrow(demand, need, hi[capacity])
                if peak > room and lo[start] < hi[start] and store.work <= store.limit:
                    first = max(bisect_right(times, lo[start]) - 1, 0)
                    last = bisect_right(times, hi[start] + length - 1)
                    store.work += 10 + 2 * (last - first)
                    full = [
                        (times[at] - length + 1, times[at + 1] - 1)
                        for at in range(first, last)
                        if loads[at] > room and not begin <= times[at] < end
                    ]
                    _keep_out(store, start, full)


def _profile(parts: Sequence[tuple[int, int, int]]) -> tuple[list[int], list[int]]:
    """The times at which parts begin or end, and the load from each of them to the next."""
    changes: Counter[int] = Counter()
    for begin, end, demand in parts:
        if begin < end:
            changes[begin] += demand
            changes[end] -= demand
    times = sorted(changes)
    return times, list(accumulate([changes[time] for time in times]))


def _keep_out(store: Store, node: int, spans: list[tuple[int, int]]) -> None:
    """Move the bounds of a node out of these ascending spans."""
    for low, high in spans:
        if low <= store.lo[node] <= high:
            store.narrow(node, high + 1, store.hi[node])
    for low, high in reversed(spans):
        if low <= store.hi[node] <= high:
            store.narrow(node, store.lo[node], low - 1)


class Circuit(Global):
    """Successors differ, and no chain of known successors closes too early."""

    def __init__(self, store: Store, result: int, args: Nodes, first: int) -> None:
        super().__init__(store, result, args, FIXED, 20 + 8 * len(args))
        self.first = first
        if store.lo[result]:
            AllDifferent(store, result, args)

    def holds(self, values: Sequence[int]) -> bool:
        if sorted(values) != list(range(self.first, self.first + len(values))):
            return False
        node, length = values[0], 1
        while node != self.first:
            node, length = values[node - self.first], length + 1
        return length == len(values)

    def enforce(self, store: Store) -> None:
        args, first = self.args, self.first
        for arg in args:
            store.narrow(arg, first, first + len(args) - 1)
        known = {at: store.lo[arg] - first for at, arg in enumerate(args) if store.bits[arg] == 1}
        entered = set(known.values())
        if len(entered) < len(known):
            raise ConflictError
        visited = 0
        for head in range(len(args)):
            if head not in entered:
                tail, length = head, 1
                while tail in known:
                    tail, length = known[tail], length + 1
                visited += length
                if length < len(args):
                    store.remove(args[tail], head + first)
        if visited < len(args) and (visited or not self.holds(self.pick(store.lo))):
            raise ConflictError


class Inverse(Global):
    """F[i] may be j only while G[j] may be i, and the other way round."""

    def __init__(self, store: Store, result: int, args: Nodes, first: int, second: int) -> None:
        super().__init__(store, result, args, DOMAIN, 20 + 4 * len(args))
        self.first, self.second = first, second

    def holds(self, values: Sequence[int]) -> bool:
        half = len(values) // 2
        back = dict(enumerate(values[half:], self.second))
        return all(back.get(j) == i for i, j in enumerate(values[:half], self.first))

    def enforce(self, store: Store) -> None:
        half = len(self.args) // 2
        left, right = self.args[:half], self.args[half:]
        _channel(store, left, self.first, right, self.second)
        _channel(store, right, self.second, left, self.first)


def _channel(store: Store, ours: Nodes, first: int, theirs: Nodes, second: int) -> None:
    for i, node in enumerate(ours, first):
        store.narrow(node, second, second + len(theirs) - 1)
        values = store.values(node)
        store.work += 10 + 3 * len(values)
        if store.work > store.limit:
            return
        viable = [j for j in values if store.contains(theirs[j - second], i)]
        if len(viable) < len(values):
            store.keep_values(node, viable)
        if len(viable) == 1:
            store.fix(theirs[viable[0] - second], i)
