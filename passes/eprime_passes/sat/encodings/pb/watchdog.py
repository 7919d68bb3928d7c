"""The polynomial watchdog (Bailleux et al. 2009): a unary counter for each bit of the weights."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.sat import FALSE, TRUE
from eprime_passes.sat.cnf import Cnf
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, indicator
from eprime_passes.sat.encodings.pb.sum_trees import balanced

_CLAUSE_COST = 2
"""A clause made on demand takes as long as this many made in bulk."""


class Counter:
    """A unary number, the sum of `left` and `right`. Output t is implied once it reaches t.

    With a `tare` of 0 or 1, `right` is that of the bit below: it gains the tare, and is halved.
    """

    def __init__(
        self, size: int, parts: tuple[Counter, Counter] | None = None, tare: int | None = None
    ) -> None:
        self.size = size
        self.parts = parts
        self.tare = tare
        self.outputs: dict[int, int] = {0: TRUE}


NOTHING = Counter(0)


class Watchdogs:
    """The watchdogs of one inequality. They share counters, whose outputs are made on demand."""

    def __init__(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        self._cnf = cnf
        self._allowance = allowance
        self._sums: dict[tuple[Counter, Counter, int | None], Counter] = {}
        groups = inequality.groups
        self._joins = balanced(len(groups))
        self._trees = []
        """For each bit, the counter of each node of a balanced tree over the groups."""
        for bit in range(max(group.weights[-1] for group in groups).bit_length()):
            allowance.charge(sum(len(group.weights) for group in groups))
            tree = [
                _leaf(indicator(cnf, group, [weight >> bit & 1 for weight in group.weights]))
                for group in groups
            ]
            for left, right in self._joins:
                tree.append(self._sum(tree[left], tree[right]))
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
                outside[left] = self._sum(outside[node], tree[right])
                outside[right] = self._sum(outside[node], tree[left])
            columns.append(outside[:leaves])
        return list(zip(*columns, strict=True))

    def exceeds(self, counters: Sequence[Counter], bound: int) -> int:
        """A literal that is implied when the sum that the counters stand for passes the bound.

        A tare is added that makes bound + 1 a multiple of the top bit, so one output decides.
        """
        top = len(counters) - 1
        tare = -(bound + 1) % (1 << top)
        total = counters[0]
        for bit in range(top):
            total = self._sum(counters[bit + 1], total, tare >> bit & 1)
        count = (bound + 1 + tare) >> top
        return self._output(total, count) if count <= total.size else FALSE

    def _refuse_if_hopeless(self, inequality: Inequality) -> None:
        window = min(inequality.bound, inequality.total - inequality.bound)
        sizes = [counter.size for counter in self.of_all()]
        Allowance().charge(sum(size * min(size, window >> bit) for bit, size in enumerate(sizes)))

    def _sum(self, left: Counter, right: Counter, tare: int | None = None) -> Counter:
        carries = right.size if tare is None else (right.size + tare) // 2
        if not carries:
            return left
        if not left.size and tare is None:
            return right
        counter = self._sums.get((left, right, tare))
        if counter is None:
            counter = Counter(left.size + carries, (left, right), tare)
            self._sums[left, right, tare] = counter
        return counter

    def _output(self, counter: Counter, count: int) -> int:
        """The recursion is as deep as the tree, plus a step for each bit."""
        output = counter.outputs.get(count)
        if output is not None:
            return output
        assert counter.parts
        (left, right), tare = counter.parts, counter.tare
        shares = range(max(count - (counter.size - left.size), 0), min(count, left.size) + 1)
        self._allowance.charge(_CLAUSE_COST * len(shares))
        rests = [count - share for share in shares]
        if tare is not None:
            rests = [max(2 * rest - tare, 0) for rest in rests]
        lefts = [left.outputs.get(share) or self._output(left, share) for share in shares]
        rights = [right.outputs.get(rest) or self._output(right, rest) for rest in rests]
        if len(shares) == 1 and TRUE in (lefts[0], rights[0]):
            output = rights[0] if lefts[0] == TRUE else lefts[0]
        else:
            output = self._cnf.fresh()
            for a, b in zip(lefts, rights, strict=True):
                self._cnf.add(-a, -b, output)
        counter.outputs[count] = output
        return output


def _leaf(literal: int) -> Counter:
    if literal == FALSE:
        return NOTHING
    counter = Counter(1)
    counter.outputs[1] = literal
    return counter
