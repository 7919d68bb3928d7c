"""Sums as multi-valued decision diagrams (Bofill et al. 2020; intervals by Abío et al. 2012)."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import FALSE, TRUE, Group
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, InequalityEncoding

_EDGE_COST = 12
"""Following an edge takes as long as writing this many clauses in bulk."""

Entry = tuple[int, int, int]
"""The least and the greatest budget that a node stands for, and its literal."""


class MddPb(InequalityEncoding):
    """sum <= k  →  a reduced decision diagram, with a layer for each group.

    A node of layer i says that groups i and later stay within a budget. With each literal of its
    group it implies the node for what is then left. Unit propagation keeps GAC. A node stands for
    the whole interval of budgets that mean the same, so the diagram is reduced.
    """

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        groups = sorted(inequality.groups, key=lambda group: -group.weights[-1])
        root = _Diagram(cnf, groups, allowance).build(inequality.bound)
        cnf.add(-inequality.guard, root)


class _Diagram:
    def __init__(self, cnf: Cnf, groups: Sequence[Group], allowance: Allowance) -> None:
        self._cnf = cnf
        self._groups = groups
        self._allowance = allowance
        self._weights = [(0, *group.weights) for group in groups]
        rests = list(accumulate((group.weights[-1] for group in reversed(groups)), initial=0))
        beyond = 2 * rests[-1] + 1
        self._entries: list[list[Entry]] = [
            [(-beyond, -1, FALSE), (rest, beyond, TRUE)] for rest in reversed(rests)
        ]
        """The nodes of each layer in order, its two constants included."""
        self._starts = [[entry[0] for entry in layer] for layer in self._entries]

    def build(self, bound: int) -> int:
        """The literal of the root. The search is depth first, with a frame for each layer."""
        stack: list[tuple[int, list[Entry]]] = [(bound, [])]
        while True:
            budget, children = stack[-1]
            layer = len(stack) - 1
            weights = self._weights[layer]
            starts, entries = self._starts[layer + 1], self._entries[layer + 1]
            for at in range(len(children), len(weights)):
                left = budget - weights[at]
                entry = entries[bisect_right(starts, left) - 1]
                if left > entry[1]:
                    stack.append((left, []))
                    break
                children.append(entry)
            else:
                entry = self._node(layer, children)
                stack.pop()
                if not stack:
                    return entry[2]
                stack[-1][1].append(entry)

    def _node(self, layer: int, children: list[Entry]) -> Entry:
        starts = self._starts[layer]
        # Keeping a very wide layer sorted has a cost of its own.
        self._allowance.charge(_EDGE_COST * len(children) + (len(starts) >> 10))
        low, high, node = children[0]
        ordered, weights, literals = self._groups[layer]
        cnf = self._cnf
        implied = node
        if children[-1][2] != node:
            node = cnf.fresh()
            cnf.add(-node, implied)
        for at, weight in enumerate(weights):
            least, most, child = children[at + 1]
            if least + weight > low:
                low = least + weight
            if most + weight < high:
                high = most + weight
            if child != implied:
                cnf.add(-node, -literals[at], child)
                if ordered:
                    implied = child
        entry = (low, high, node)
        place = bisect_right(starts, low)
        starts.insert(place, low)
        self._entries[layer].insert(place, entry)
        return entry
