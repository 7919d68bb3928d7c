"""Finding the `count` tests that one global cardinality constraint can replace."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CountOp

_GROUPS_TRIED = 4


class CountGroup:
    """Counts of different targets, each of which would be the same over all of `items`."""

    def __init__(self) -> None:
        self.items: Counter[Value] = Counter()
        self.counts: dict[int, CountOp] = {}

    def accepts(self, count: CountOp) -> bool:
        """A count lacks the items that cannot take its target, so scopes differ in those."""
        target, own = count.target.data, Counter(count.items)
        if target in self.counts or len(self.items) > 8 * len(own):
            return False
        extra = [item for item in own if item not in self.items]
        return (
            2 * len(extra) <= len(own)
            and all(own[item] == n for item, n in self.items.items() if target in item.domain)
            and not any(other in item.domain for item in extra for other in self.counts)
        )


def group_counts(counts: Iterable[CountOp]) -> list[CountGroup]:
    """The groups of two counts or more."""
    groups: list[CountGroup] = []
    by_scope: dict[tuple[Value, ...], CountGroup] = {}
    by_item: defaultdict[Value, list[CountGroup]] = defaultdict(list)
    for count in sorted(counts, key=lambda count: -len(count.items)):
        scope = tuple(count.items)
        likely = [by_scope[scope]] if scope in by_scope else []
        likely += by_item[scope[0]][-_GROUPS_TRIED:] + by_item[scope[-1]][-_GROUPS_TRIED:]
        group = next((group for group in dict.fromkeys(likely) if group.accepts(count)), None)
        if group is None:
            groups.append(group := CountGroup())
        by_scope[scope] = group
        group.counts[count.target.data] = count
        for item, times in Counter(scope).items():
            if item not in group.items:
                group.items[item] = times
                by_item[item].append(group)
    return [group for group in groups if len(group.counts) > 1]
