"""Propagators for `alldiff` and `alldiff_except`."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_passes.reformulate.filter.store import (
    DOMAIN,
    LATE,
    MAX_WIDTH,
    ConflictError,
    Nodes,
    Propagator,
    Store,
    members,
    picker,
)

_MATCHED_ITEMS = 128
"""Finding Hall sets takes time quadratic in the number of unknown items."""


class Global(Propagator):
    """A constraint that prunes while its result is true, and otherwise only judges its operands."""

    queue = LATE

    def __init__(self, store: Store, result: int, args: Nodes, event: int, cost: int) -> None:
        self.result, self.args = result, args
        self.pick = picker(args)
        store.post(self, (result, *args), event, cost)

    def propagate(self, store: Store) -> None:
        if store.lo[self.result]:
            self.enforce(store)
        elif (verdict := self.judge(store)) is not None:
            store.fix(self.result, int(verdict))

    def judge(self, store: Store) -> bool | None:
        """Whether the constraint holds, if the domains tell."""
        values = self.pick(store.lo)
        return self.holds(values) if values == self.pick(store.hi) else None

    def holds(self, values: Sequence[int]) -> bool:
        raise NotImplementedError

    def enforce(self, store: Store) -> None:
        raise NotImplementedError


class AllDifferent(Global):
    """Removes taken values and places those with one home left. Outside probes, it is exact."""

    def __init__(self, store: Store, result: int, args: Nodes, exempt: int | None = None) -> None:
        super().__init__(store, result, args, DOMAIN, 15 + 3 * len(args))
        self.exempt = exempt
        self.origin = min(self.pick(store.lo), default=0)
        width = max(self.pick(store.hi), default=0) - self.origin
        self.by_masks = exempt is None and width < MAX_WIDTH

    def _taken(self, store: Store) -> list[int]:
        lo, bits = store.lo, store.bits
        return [lo[arg] for arg in self.args if bits[arg] == 1 and lo[arg] != self.exempt]

    def judge(self, store: Store) -> bool | None:
        return super().judge(store) if self.holds(self._taken(store)) else False

    def holds(self, values: Sequence[int]) -> bool:
        counted = [value for value in values if value != self.exempt]
        return len(set(counted)) == len(counted)

    def enforce(self, store: Store) -> None:
        if self.by_masks:
            self._enforce_by_masks(store)
            return
        taken = self._taken(store)
        if len(set(taken)) < len(taken):
            raise ConflictError
        for arg in [arg for arg in self.args if store.bits[arg] != 1]:
            store.work += 2 * len(taken)
            if store.work > store.limit:
                return
            for value in taken:
                store.remove(arg, value)

    def _enforce_by_masks(self, store: Store) -> None:
        lo, bits, origin = store.lo, store.bits, self.origin
        taken = once = twice = 0
        unknown, masks = [], []
        for arg in self.args:
            mask = bits[arg] << (lo[arg] - origin)
            if bits[arg] != 1:
                twice |= once & mask
                once |= mask
                unknown.append(arg)
                masks.append(mask)
            elif taken & mask:
                raise ConflictError
            else:
                taken |= mask
        free = once & ~taken
        spare = free.bit_count() - len(unknown)
        if spare < 0:
            raise ConflictError
        singles = 0 if spare else free & ~twice
        if once & taken or singles:
            for arg, mask in zip(unknown, masks, strict=True):
                if single := mask & singles:
                    if single & (single - 1):
                        raise ConflictError
                    store.keep(arg, single, origin)
                elif mask & taken:
                    store.keep(arg, mask & free, origin)
        elif not store.depth and len(masks) <= _MATCHED_ITEMS and _may_have_hall_set(masks):
            store.work += 40 + 2 * len(masks) ** 2
            for arg, mask in zip(unknown, _matchable(masks), strict=True):
                store.keep(arg, mask, origin)


def _may_have_hall_set(masks: list[int]) -> bool:
    """Whether some k of the items, but not all, have at most k values each."""
    sizes = sorted(map(int.bit_count, masks))
    return any(size <= k for k, size in enumerate(sizes[:-1], 1))


def _match(masks: list[int]) -> list[int]:
    """A different value for each item, as a mask of one bit."""
    matched = [0] * len(masks)
    owners: dict[int, int] = {}
    used = 0
    for start in range(len(masks)):
        # Search breadth first for a chain of items that can each give way to the one before.
        came_from = {start: start}
        frontier = [start]
        seen = 0
        for item in frontier:
            if free := masks[item] & ~used:
                break
            for position in members(masks[item] & ~seen, 0):
                came_from[owners[1 << position]] = item
                frontier.append(owners[1 << position])
            seen |= masks[item]
        else:
            raise ConflictError
        value = free & -free
        used |= value
        while value:
            owners[value] = item
            matched[item], value = value, matched[item]
            item = came_from[item]
    return matched


def _matchable(masks: list[int]) -> list[int]:
    """The values of each item that it has in some assignment of different values to all."""
    matched = _match(masks)
    unused = ~sum(matched)
    reach = masks.copy()  # the values that a chain of moves, starting at this item, can end on
    for middle, value in enumerate(matched):
        onward = reach[middle]
        reach = [mask | onward if mask & value else mask for mask in reach]
    # An item may take another's value if that one can move on to an unused value, or to its own.
    # Two items that reach each other reach the same values.
    available = unused
    cycles: dict[int, int] = {}
    for value, mask in zip(matched, reach, strict=True):
        cycles[mask] = cycles.get(mask, 0) | value
        if mask & unused:
            available |= value
    return [mask & (available | cycles[far]) for mask, far in zip(masks, reach, strict=True)]
