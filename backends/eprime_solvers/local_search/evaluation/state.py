"""The values of a network during search: changing inputs, and taking that back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from heapq import heappop, heappush
from textwrap import indent

from eprime_solvers.local_search.evaluation.network import Network
from eprime_solvers.local_search.evaluation.nodes import BY_VALUE, Use

Changes = Sequence[tuple[int, int]]
"""Inputs with their new values."""
_Rows = list[tuple[object, ...]]


class State:
    """`apply` changes inputs, and costs what it changes. `commit` or `undo` must follow it.

    Only the nodes that `roots` and the violations depend on are kept up to date.
    """

    def __init__(self, network: Network, roots: Sequence[int]) -> None:
        self.network = network
        count = len(network.nodes)
        self.values = [0] * count
        self.weights = [0.0] * count
        """Of each violation in the penalty. `reweigh` must follow a change."""
        self.first_weights = network.first_weights()
        self.penalty = [0.0]
        self.violated: set[int] = set()
        self.version = 0
        """Rises whenever values or weights have changed for good."""
        self.trail: list[tuple[int, int]] = []
        """The nodes that `apply` changed, with their values before."""
        self.is_live = network.needed_by([*roots, *network.violations])
        self.users: list[list[int]] = [[] for _ in range(count)]
        self._penalty_before = 0.0
        self._queue: list[int] = []
        self._queued = [False] * count
        self._uses: list[list[Use]] = [[] for _ in range(count)]
        for node, kind in enumerate(network.nodes):
            if self.is_live[node] or kind.is_shared:
                for use in kind.uses(node):
                    self._uses[use[0]].append(use)
                    self.users[use[0]].append(node)
        self._update: list[Callable[[int], None]] = [
            partial(self._link, node) for node in range(count)
        ]
        self.reset_weights()

    def reset_weights(self) -> None:
        for node, weight in self.first_weights.items():
            self.weights[node] = weight
        self.reweigh()

    def reset(self, changes: Iterable[tuple[int, int]] = ()) -> None:
        """Set inputs, and evaluate everything afresh."""
        values = self.values
        for node, value in changes:
            values[node] = value
        for node, kind in enumerate(self.network.nodes):
            kind.evaluate(node, values)
        self.recount()

    def recount(self) -> None:
        self.violated.clear()
        self.violated.update([node for node in self.network.violations if self.values[node]])
        self.reweigh()

    def reweigh(self) -> None:
        """Bring the penalty up to date, after a change to `weights`."""
        total = sum([self.weights[node] * self.values[node] for node in self.violated])
        self.penalty[0] = self._penalty_before = total
        self.version += 1

    def apply(self, changes: Changes) -> None:
        values, update, queue = self.values, self._update, self._queue
        for node, value in changes:
            if values[node] != value:
                update[node](value)
        if queue:
            nodes, queued = self.network.nodes, self._queued
            while queue:
                node = heappop(queue)
                queued[node] = False
                nodes[node].settle(node, values, update)

    def undo(self) -> None:
        values, trail = self.values, self.trail
        for node, value in reversed(trail):
            values[node] = value
        trail.clear()
        self.penalty[0] = self._penalty_before

    def commit(self) -> None:
        values, weights, violated = self.values, self.weights, self.violated
        for node, _ in self.trail:
            if weights[node]:
                if values[node]:
                    violated.add(node)
                else:
                    violated.discard(node)
        self.trail.clear()
        self.version += 1
        if not violated:
            self.penalty[0] = 0.0
        self._penalty_before = self.penalty[0]

    def _link(self, node: int, new: int) -> None:
        """Make the node's update function, on its first change."""
        groups: defaultdict[str, _Rows] = defaultdict(list)
        for _, code, row in self._uses[node]:
            groups[code].append(row)
        codes = tuple(sorted(groups))
        tables = [_by_value(groups[code]) if code == BY_VALUE else groups[code] for code in codes]
        shared = self.values, self._update, self.trail.append, self._queue, self._queued
        self._update[node] = _maker(codes)(node, *shared, self.penalty, self.weights, *tables)
        self._uses[node].clear()
        self._update[node](new)


def _by_value(rows: _Rows) -> dict[object, _Rows]:
    index: dict[object, _Rows] = {}
    for row in rows:
        index.setdefault(row[0], []).append(row[1:])
    return index


@cache
def _maker(codes: tuple[str, ...]) -> Callable[..., Callable[[int], None]]:
    """Makes the update function of any node whose uses have these codes."""
    tables = [f"rows{at}" for at in range(len(codes))]
    body = [code.replace("rows", table) for code, table in zip(codes, tables, strict=True)]
    source = "\n".join([
        f"def make(node, v, update, log, queue, queued, penalty, weights, {', '.join(tables)}):",
        "    def change(new):",
        "        old = v[node]; log((node, old)); v[node] = new",
        *[indent(code, " " * 8) for code in body],
        "    return change",
    ])  # fmt: skip
    names: dict[str, Callable[..., Callable[[int], None]]] = {}
    exec(source, {"push": heappush}, names)
    return names["make"]
