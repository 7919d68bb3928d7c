"""The counters that GPW and LPW put over the groups of an inequality."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.cnf.watchdog import NOTHING, Counter, Counters
from eprime_dialects.sat import FALSE
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, indicator
from eprime_passes.sat.encodings.pb.sum_trees import balanced

_CLAUSE_COST = 2
"""A clause made on demand takes as long as this many made in bulk."""


class Watchdogs(Counters):
    """The watchdogs of one inequality, which share counters."""

    def __init__(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        super().__init__(cnf, lambda clauses: allowance.charge(_CLAUSE_COST * clauses))
        groups = inequality.groups
        self._joins = balanced(len(groups))
        self._trees = []
        """For each bit, the counter of each node of a balanced tree over the groups."""
        for bit in range(max(group.weights[-1] for group in groups).bit_length()):
            allowance.charge(sum(len(group.weights) for group in groups))
            has_bit = (
                indicator(cnf, g, [weight >> bit & 1 for weight in g.weights]) for g in groups
            )
            tree = [NOTHING if literal == FALSE else Counter.of([literal]) for literal in has_bit]
            for left, right in self._joins:
                tree.append(self.add(tree[left], tree[right]))
            self._trees.append(tree)
        self._refuse_if_hopeless(inequality)

    def of_all(self) -> list[Counter]:
        """For each bit, how many groups have it."""
        return [tree[-1] for tree in self._trees]

    def of_others(self) -> list[Sequence[Counter]]:
        """For each group and each bit, how many other groups have that bit."""
        leaves = len(self._joins) + 1
        columns = []
        for tree in self._trees:
            outside = [NOTHING] * len(tree)
            for node, (left, right) in reversed(list(enumerate(self._joins, leaves))):
                outside[left] = self.add(outside[node], tree[right])
                outside[right] = self.add(outside[node], tree[left])
            columns.append(outside[:leaves])
        return list(zip(*columns, strict=True))

    def _refuse_if_hopeless(self, inequality: Inequality) -> None:
        window = min(inequality.bound, inequality.total - inequality.bound)
        sizes = [counter.size for counter in self.of_all()]
        Allowance().charge(sum(size * min(size, window >> bit) for bit, size in enumerate(sizes)))
