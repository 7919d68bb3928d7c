"""The Tree encoding of sums: a totalizer whose nodes are order-encoded integers."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from heapq import heapify, heappop, heappush

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.cnf.ladders import Ladder, at_least, at_most, pairwise_sums
from eprime_dialects.cnf.totalizer import sum_node
from eprime_dialects.sat import FALSE, TRUE, Group
from eprime_dialects.semantics.relations import EQ, LE
from eprime_passes.sat.encodings.base import PbEncoding, Sum


class TreePb(PbEncoding):
    """a + b + c + d <= k  →  s = a + b, s + c + d <= k, all in the order encoding.

    While more than three terms remain, the two with the fewest values are replaced by their sum. A
    node tells apart only those of its values that can decide the constraint. Equality and
    reification are encoded directly. Unit propagation keeps GAC on an inequality.
    """

    def wants(self, op: sat.PbOp) -> bool:
        return not op.oversize.data

    def encode(self, cnf: Cnf, constraint: Sum) -> None:
        _, relation, _, guard, reified = constraint
        if guard == FALSE and not reified:
            return
        reified = reified and guard != TRUE
        terms, bound = self._reduce(cnf, constraint._replace(reified=reified))
        if relation == LE:
            at_most(cnf, terms, bound, guard)
            if reified:
                at_least(cnf, terms, bound + 1, -guard)
        elif not reified:
            at_most(cnf, terms, bound, guard)
            at_least(cnf, terms, bound, guard)
        elif guard == FALSE:
            under = cnf.fresh()
            at_most(cnf, terms, bound - 1, under)
            at_least(cnf, terms, bound + 1, -under)
        else:
            under, over = cnf.fresh_many(2)
            at_most(cnf, terms, bound - 1, under)
            at_least(cnf, terms, bound, -under)
            at_least(cnf, terms, bound + 1, over)
            at_most(cnf, terms, bound, -over)
            cnf.add(guard, under, over)
            cnf.add_each(-guard, (-under, -over))

    def _reduce(self, cnf: Cnf, constraint: Sum) -> tuple[list[Ladder], int]:
        """At most three terms and a bound that stand for the whole constraint."""
        groups, relation, bound, guard, reified = constraint
        is_equality = relation == EQ
        both_ways = self.functional or is_equality or reified
        terms = [_ladder_of(cnf, group) for group in groups if group.weights]
        heap = [(len(term.values), term.values[-1], at, term) for at, term in enumerate(terms)]
        heapify(heap)
        total = sum(term.values[-1] for term in terms)
        serial = len(heap)
        while len(heap) > (2 if is_equality and reified else 3):
            left, right = heappop(heap)[3], heappop(heap)[3]
            total -= left.values[-1] + right.values[-1]
            sums = pairwise_sums(left.values, right.values)
            # Sums from `high` on are all too large. Those up to `low` are all small enough for
            # an inequality, and too small for an equality. Each kind needs one value at most.
            high = min(bisect_right(sums, bound), len(sums) - 1)
            low = max((bisect_left if is_equality else bisect_right)(sums, bound - total) - 1, 0)
            if guard == TRUE:
                high -= high > 0 and sums[high] > bound
                low += is_equality and sums[low] < bound - total
            values = sums[min(low, high) : high + 1]
            node = sum_node(cnf, left, right, values, guard == TRUE, is_equality, both_ways)
            least = values[0]
            if least:
                node = Ladder([value - least for value in values], node.below)
                bound -= least
            total += node.values[-1]
            heappush(heap, (len(values), node.values[-1], serial, node))
            serial += 1
        return [entry[3] for entry in heap], bound


def _ladder_of(cnf: Cnf, group: Group) -> Ladder:
    if group.ordered:
        return Ladder.of(group.weights, group.literals)
    by_weight: dict[int, list[int]] = {}
    for weight, literal in zip(group.weights, group.literals, strict=True):
        by_weight.setdefault(weight, []).append(literal)
    reached: list[int] = []
    for literals in reversed(by_weight.values()):
        causes = literals + reached[-1:]
        if len(causes) == 1:
            reached.append(causes[0])
            continue
        reached.append(cnf.fresh())
        cnf.add_each(negated(causes), reached[-1])
        cnf.add(-reached[-1], *causes)
        if len(causes) > len(literals):
            cnf.add_each(-causes[-1], negated(literals))
    return Ladder.of(tuple(by_weight), reached[::-1])
