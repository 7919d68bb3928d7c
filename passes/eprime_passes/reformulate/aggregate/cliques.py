"""Covering a graph of disequalities with cliques that are cheaper than what they replace."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Generic, NamedTuple, TypeVar

_STEPS_PER_EDGE = 8
_STEPS_PER_SUCCESS = 30
"""Earned for each constraint replaced, so that only a fruitless search runs out."""
_FREE_STEPS = 10_000

T = TypeVar("T")
"""A constraint."""


class Clique(NamedTuple, Generic[T]):
    nodes: list[int]
    """Empty if a constraint that stays already implies all that is `replaced`."""
    replaced: list[T]


def _cost(size: int) -> int:
    """About how many clauses an allDiff of this size takes for each value."""
    return min(size * (size - 1) // 2, 2 * size)


class Differences(Generic[T]):
    """Nodes that must differ, and the constraints that say so. No allDiff is split into pairs."""

    def __init__(self) -> None:
        self.edges: defaultdict[int, set[int]] = defaultdict(set)
        self.open: defaultdict[int, dict[int, T]] = defaultdict(dict)
        """For each node, the `!=` constraints on it that no clique covers yet."""
        self.ordered: defaultdict[int, set[int]] = defaultdict(set)
        self.groups: list[frozenset[int]] = []
        self.open_groups: dict[int, T] = {}
        self.groups_of: defaultdict[int, set[int]] = defaultdict(set)
        self.steps = _FREE_STEPS

    def add_unequal(self, left: int, right: int, constraint: T) -> None:
        self.open[left][right] = self.open[right][left] = constraint
        self._join(left, right)

    def add_ordered(self, left: int, right: int) -> None:
        """A strict inequality: it can complete a clique, but is never replaced."""
        self.ordered[left].add(right)
        self._join(left, right)

    def _join(self, left: int, right: int) -> None:
        self.edges[left].add(right)
        self.edges[right].add(left)
        self.steps += _STEPS_PER_EDGE

    def add_group(self, nodes: Sequence[int], constraint: T) -> None:
        for node in nodes:
            self.groups_of[node].add(len(self.groups))
        self.open_groups[len(self.groups)] = constraint
        self.groups.append(frozenset(nodes))
        self.steps += 2 * _STEPS_PER_EDGE * len(nodes)

    def cliques(self) -> Iterator[Clique[T]]:
        """Grow each allDiff, largest first, and then each `!=` that is still not covered."""
        for group in sorted(self.open_groups, key=lambda group: -len(self.groups[group])):
            if group in self.open_groups and self.steps > 0:
                members = sorted(self.groups[group])
                grown = self._grow(members, self._common_neighbours(members))
                if len(grown) > len(members) and self._pays(grown):
                    yield Clique(grown, self._cover(grown))
                else:
                    del self.open_groups[group]
                    yield Clique([], self._cover(members))
        for left in sorted(self.open):
            for right in sorted(self.open[left]):
                if self.steps <= 0:
                    return
                if (
                    left < right
                    and right in self.open[left]
                    and (nodes := self._around(left, right))
                ):
                    yield Clique(nodes, self._cover(nodes))

    def _around(self, left: int, right: int) -> list[int]:
        candidates = self._common_neighbours([left, right])
        if not candidates:
            return []
        nodes = self._grow([left, right], candidates)
        if self._pays(nodes):
            return nodes
        # It overlaps earlier cliques too much. One of uncovered edges alone always pays.
        nodes = [left, right]
        for node in sorted(self.open[left].keys() & self.open[right].keys()):
            self.steps -= len(nodes)
            if all(node in self.open[member] for member in nodes):
                nodes.append(node)
        return sorted(nodes) if len(nodes) > 2 else []

    def _adjacent_among(self, node: int, candidates: set[int]) -> set[int]:
        adjacent = candidates & self.edges[node]
        self.steps -= 1 + min(len(candidates), len(self.edges[node])) // 4
        for group in self.groups_of[node]:
            adjacent |= candidates & self.groups[group]
            self.steps -= 1 + min(len(candidates), len(self.groups[group])) // 4
        adjacent.discard(node)
        return adjacent

    def _common_neighbours(self, members: list[int]) -> set[int]:
        first, *others = sorted(members, key=lambda n: len(self.edges[n]) + len(self.groups_of[n]))
        common = self.edges[first].union(*[self.groups[group] for group in self.groups_of[first]])
        self.steps -= len(common) // 4 + len(self.groups_of[first])
        common.difference_update(members)
        for member in others:
            if not common:
                break
            common = self._adjacent_among(member, common)
        return common

    def _grow(self, members: list[int], candidates: set[int]) -> list[int]:
        first, last = self.open[members[0]], self.open[members[-1]]
        nodes = list(members)
        self.steps -= len(candidates)
        for node in sorted(candidates, key=lambda n: ((n not in first) + (n not in last), n)):
            if node in candidates:
                nodes.append(node)
                candidates = self._adjacent_among(node, candidates)
        return sorted(nodes)

    def _inside(self, nodes: list[int]) -> tuple[list[tuple[int, int]], list[int]]:
        """The uncovered edges and allDiffs that lie within these nodes."""
        members = set(nodes)
        pairs = []
        touched: set[int] = set()
        for node in nodes:
            if uncovered := self.open.get(node):
                inside = sorted(uncovered.keys() & members)
                pairs += [(node, other) for other in inside if node < other]
                self.steps -= min(len(uncovered), len(members)) // 4
            touched |= self.groups_of[node]
        self.steps -= len(nodes) + len(touched)
        groups = [g for g in sorted(touched) if g in self.open_groups and self.groups[g] <= members]
        return pairs, groups

    def _pays(self, nodes: list[int]) -> bool:
        pairs, groups = self._inside(nodes)
        saved = len(pairs) + sum(_cost(len(self.groups[group])) for group in groups)
        if saved >= _cost(len(nodes)):
            return True
        if saved < len(nodes) * (len(nodes) - 1) // 3:
            return False
        # A small clique may lack a few edges that are `<`, which propagate less than allDiff.
        ordered = sum(
            b in self.ordered[a] or a in self.ordered[b] for a, b in combinations(nodes, 2)
        )
        return saved + ordered >= len(nodes) * (len(nodes) - 1) // 2

    def _cover(self, nodes: list[int]) -> list[T]:
        pairs, groups = self._inside(nodes)
        replaced = [self.open_groups.pop(group) for group in groups]
        for left, right in pairs:
            replaced.append(self.open[left].pop(right))
            del self.open[right][left]
        self.steps += _STEPS_PER_SUCCESS * len(replaced)
        return replaced
