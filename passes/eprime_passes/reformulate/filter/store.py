"""The domains of all nodes, the queue of propagators, and the count of work done."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import ClassVar, TypeAlias

from eprime_dialects.semantics.domain import Domain

MAX_WIDTH = 4096
"""A domain that spans more integers than this keeps only its bounds."""

FIXED, BOUNDS, DOMAIN = range(3)
"""What wakes a propagator: a node is fixed, loses a bound, or loses any value."""

EARLY, MIDDLE, LATE = range(3)
"""A propagator waits until those of earlier queues have nothing to do."""

Nodes: TypeAlias = Sequence[int]
Picker: TypeAlias = Callable[[list[int]], Sequence[int]]


class ConflictError(Exception):
    """A domain has become empty."""


class OutOfWorkError(Exception):
    """The budget is spent. What has been deduced so far still holds."""


class Propagator:
    """Removes values that one op rules out."""

    __slots__ = ("cost", "enqueue", "queued")
    cost: int
    """The steps that one run takes, apart from those that it adds to `Store.work` itself."""
    enqueue: Callable[[Propagator], None]
    queued: bool
    idempotent: ClassVar[bool] = False
    """Whether its own changes need not wake it."""
    queue: ClassVar[int] = EARLY

    def propagate(self, store: Store) -> None:
        raise NotImplementedError


def picker(nodes: Nodes) -> Picker:
    """A function that picks the entries of these nodes from `lo`, `hi` or `bits`, at C speed."""
    if len(nodes) > 1:
        return itemgetter(*nodes)
    return itemgetter(slice(nodes[0], nodes[0] + 1) if nodes else slice(0))


@lru_cache(maxsize=4096)
def bits_of(domain: Domain, origin: int, last: int) -> int:
    """The values from `origin` to `last` as a mask, in which bit k stands for `origin + k`."""
    bits = 0
    for low, high in domain.clip(origin, last):
        bits |= ((2 << (high - low)) - 1) << (low - origin)
    return bits


@lru_cache(maxsize=4096)
def _start_of(domain: Domain) -> tuple[int, int, int]:
    low, high = domain.lo, domain.hi
    return low, high, bits_of(domain, low, high) if high - low < MAX_WIDTH else 0


def members(bits: int, origin: int) -> Sequence[int]:
    """The values in a mask, in ascending order."""
    if not bits & (bits + 1):
        return range(origin, origin + bits.bit_length())
    return [value for value, bit in enumerate(bin(bits)[:1:-1], origin) if bit == "1"]


class Store:
    """Nodes are numbers. Bit k of `bits[node]` stands for `lo[node] + k`; a wide node has 0.

    Work is counted in steps, each of them about as long as a turn of a simple Python loop.
    """

    def __init__(self, domains: Sequence[Domain]) -> None:
        distinct = dict(zip(map(id, domains), domains, strict=True))  # Hashing them is slower.
        starts = {key: _start_of(domain) for key, domain in distinct.items()}
        columns = list(map(starts.__getitem__, map(id, domains)))
        self.lo: list[int] = list(map(itemgetter(0), columns))
        self.hi: list[int] = list(map(itemgetter(1), columns))
        self.bits: list[int] = list(map(itemgetter(2), columns))
        self.trail: list[tuple[int, int, int, int]] = []
        """Each change, as the node and its former `lo`, `hi` and `bits`."""
        self.variables: set[int] = set()
        """The nodes that are decision variables."""
        self.listed: dict[int, set[int]] = {}
        """For a wide node, the values that some propagator has listed as its only ones."""
        self.depth = 0
        """How many assumptions are in force."""
        self.work = 0
        self.limit = 0
        self._on_fixed: list[list[Propagator]] = [[] for _ in domains]
        self._on_bounds: dict[int, list[Propagator]] = defaultdict(list)
        self._on_domain: dict[int, list[Propagator]] = defaultdict(list)
        self._queues: list[deque[Propagator]] = [deque(), deque(), deque()]
        self._enqueue = [queue.append for queue in self._queues]

    def add_node(self, low: int, high: int) -> int:
        self.lo.append(low)
        self.hi.append(high)
        self.bits.append((2 << (high - low)) - 1 if high - low < MAX_WIDTH else 0)
        self._on_fixed.append([])
        return len(self.lo) - 1

    def post(
        self,
        propagator: Propagator,
        nodes: Nodes,
        event: int,
        cost: int,
        run: bool = True,
        queue: int | None = None,
    ) -> None:
        """Wake a propagator on this event of these nodes; and with `run`, once at the start."""
        propagator.cost = cost
        propagator.enqueue = self._enqueue[propagator.queue if queue is None else queue]
        propagator.queued = run
        if run:
            propagator.enqueue(propagator)
        on_fixed = self._on_fixed
        for node in nodes:
            on_fixed[node].append(propagator)
        if event:
            bits = self.bits
            for node in nodes:
                if bits[node] not in (1, 3):
                    self._on_bounds[node].append(propagator)
                    if event == DOMAIN:
                        self._on_domain[node].append(propagator)

    def wake_fixed(self) -> None:
        """Wake the propagators of the nodes that were fixed before those were posted."""
        for bits, watchers in zip(self.bits, self._on_fixed, strict=True):
            if bits == 1:
                for propagator in watchers:
                    if not propagator.queued:
                        propagator.queued = True
                        propagator.enqueue(propagator)

    def is_watched(self, node: int) -> bool:
        return bool(self._on_fixed[node])

    def propagate(self, only_early: bool = False) -> None:
        """Run propagators until none has anything to do."""
        early, middle, late = self._queues[:1] * 3 if only_early else self._queues
        while queue := early or middle or late:
            if self.work > self.limit:
                raise OutOfWorkError
            propagator = queue.popleft()
            self.work += propagator.cost
            if propagator.idempotent:
                try:
                    propagator.propagate(self)
                finally:
                    propagator.queued = False
            else:
                propagator.queued = False
                propagator.propagate(self)

    def undo(self, mark: int) -> None:
        """Go back to when the trail had this length, with nothing left to propagate."""
        lo, hi, bits = self.lo, self.hi, self.bits
        for node, low, high, mask in reversed(self.trail[mark:]):
            lo[node] = low
            hi[node] = high
            bits[node] = mask
        del self.trail[mark:]
        for queue in self._queues:
            for propagator in queue:
                propagator.queued = False
            queue.clear()

    def contains(self, node: int, value: int) -> bool:
        low, bits = self.lo[node], self.bits[node]
        return low <= value <= self.hi[node] and (not bits or bits >> (value - low) & 1 == 1)

    def size(self, node: int) -> int:
        return self.bits[node].bit_count() or self.hi[node] - self.lo[node] + 1

    def values(self, node: int) -> Sequence[int]:
        bits = self.bits[node]
        return members(bits, self.lo[node]) if bits else range(self.lo[node], self.hi[node] + 1)

    def domain(self, node: int) -> Domain:
        bits = self.bits[node]
        if bits & (bits + 1):
            return Domain.of_values(self.values(node))
        return Domain.interval(self.lo[node], self.hi[node])

    def fix(self, node: int, value: int) -> None:
        low, high, bits = self.lo[node], self.hi[node], self.bits[node]
        if not low <= value <= high or (bits and not bits >> (value - low) & 1):
            raise ConflictError
        if low != high:
            self._change(node, value, value, 1)

    def narrow(self, node: int, low: int, high: int) -> None:
        """Keep the values from `low` to `high`."""
        old_low, old_high = self.lo[node], self.hi[node]
        if low <= old_low:
            if high >= old_high:
                return
            low = old_low
        elif high > old_high:
            high = old_high
        if low > high:
            raise ConflictError
        if high - low >= MAX_WIDTH:
            self._change(node, low, high, 0)
            return
        bits = (2 << (high - low)) - 1
        if old_bits := self.bits[node]:
            bits &= old_bits >> (low - old_low)
        self._set_bits(node, bits, low)

    def remove(self, node: int, value: int) -> None:
        low = self.lo[node]
        if not low <= value <= self.hi[node]:
            return
        bits = self.bits[node]
        if bits:
            if bits >> (value - low) & 1:
                self._set_bits(node, bits ^ (1 << (value - low)), low)
        elif value == low:
            self.narrow(node, low + 1, self.hi[node])
        elif value == self.hi[node]:
            self.narrow(node, low, value - 1)

    def keep(self, node: int, mask: int, origin: int) -> None:
        """Keep the values in a mask that is not negative, and whose bit 0 stands for `origin`."""
        low, bits = self.lo[node], self.bits[node]
        if origin > self.hi[node] or not mask:
            raise ConflictError
        if bits:
            kept = bits & (mask >> (low - origin) if low >= origin else mask << (origin - low))
            if kept != bits:
                self._set_bits(node, kept, low)
        else:
            first = origin + (mask & -mask).bit_length() - 1
            self.narrow(node, first, origin + mask.bit_length() - 1)
            if self.bits[node]:
                self.keep(node, mask, origin)

    def keep_values(self, node: int, values: Iterable[int]) -> None:
        low, high = self.lo[node], self.hi[node]
        inside = [value for value in values if low <= value <= high]
        if not inside:
            raise ConflictError
        low, high = min(inside), max(inside)
        if high - low >= MAX_WIDTH:
            if not self.depth:
                self.listed[node] = self.listed.get(node, set(inside)).intersection(inside)
            self.narrow(node, low, high)
            return
        mask = 0
        for value in inside:
            mask |= 1 << (value - low)
        self.keep(node, mask, low)

    def keep_domain(self, node: int, domain: Domain) -> None:
        inside = domain.clip(self.lo[node], self.hi[node])
        if not inside:
            raise ConflictError
        if inside.hi - inside.lo >= MAX_WIDTH:
            self.narrow(node, inside.lo, inside.hi)
        else:
            self.keep(node, bits_of(inside, inside.lo, inside.hi), inside.lo)

    def equate(self, left: int, right: int, offset: int = 0) -> None:
        """Keep the values that allow `left = right + offset`."""
        lo, hi, bits = self.lo, self.hi, self.bits
        if bits[right]:
            self.keep(left, bits[right], lo[right] + offset)
        else:
            self.narrow(left, lo[right] + offset, hi[right] + offset)
        if bits[left]:
            self.keep(right, bits[left], lo[left] - offset)
        else:
            self.narrow(right, lo[left] - offset, hi[left] - offset)

    def can_equal(self, left: int, right: int, offset: int = 0) -> bool:
        """Whether the domains allow `left = right + offset`."""
        gap = self.lo[right] + offset - self.lo[left]
        if self.lo[left] + gap > self.hi[left] or self.hi[right] + offset < self.lo[left]:
            return False
        ours, theirs = self.bits[left], self.bits[right]
        if not ours or not theirs:
            return True
        return (ours >> gap & theirs if gap >= 0 else theirs >> -gap & ours) != 0

    def _set_bits(self, node: int, bits: int, origin: int) -> None:
        if not bits & 1:
            if not bits:
                raise ConflictError
            skipped = (bits & -bits).bit_length() - 1
            bits >>= skipped
            origin += skipped
        self._change(node, origin, origin + bits.bit_length() - 1, bits)

    def _change(self, node: int, low: int, high: int, bits: int) -> None:
        old_low, old_high = self.lo[node], self.hi[node]
        self.trail.append((node, old_low, old_high, self.bits[node]))
        self.lo[node] = low
        self.hi[node] = high
        self.bits[node] = bits
        watchers: Sequence[Propagator]
        if low == high:
            watchers = self._on_fixed[node]
        elif low != old_low or high != old_high:
            watchers = self._on_bounds.get(node, ())
        else:
            watchers = self._on_domain.get(node, ())
        self.work += 12 + len(watchers)
        for propagator in watchers:
            if not propagator.queued:
                propagator.queued = True
                propagator.enqueue(propagator)
