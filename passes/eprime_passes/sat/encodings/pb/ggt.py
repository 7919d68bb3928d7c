"""The generalized totalizer (Joshi et al. 2015), over groups."""

from __future__ import annotations

from bisect import bisect_right

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import FALSE
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, InequalityEncoding
from eprime_passes.sat.encodings.pb.sum_trees import Joins, Values, balanced, sums_within


class GgtPb(InequalityEncoding):
    """sum <= k  →  a balanced tree, whose nodes have a literal for each sum of their groups.

    Each pair of sums of the children implies one of these, or is ruled out if it passes the bound.
    Unit propagation keeps GAC.
    """

    def shape(self, inequality: Inequality, allowance: Allowance) -> Joins:
        return balanced(len(inequality.groups))

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        groups, bound, guard = inequality
        joins = self.shape(inequality, allowance)
        values, floors = _plan(inequality, joins, allowance)
        unset = [[FALSE, *negated(group.literals)] for group in groups]
        for node, children in enumerate(joins, len(groups)):
            outputs = cnf.fresh_many(len(values[node]) - 1)
            output_of = dict(zip(values[node][1:], outputs, strict=True))
            short, long = sorted(children, key=lambda child: len(values[child]))
            others, others_unset = values[long], unset[long]
            is_ordered = long < len(groups) and groups[long].ordered
            for value, premise in zip(values[short], unset[short], strict=True):
                first = bisect_right(others, floors[node] - value)
                last = bisect_right(others, bound - value)
                if first == 0:
                    first = 1
                    cnf.add(premise, output_of[value])
                totals = [output_of[value + other] for other in others[first:last]]
                cnf.add_each(premise, others_unset[first:last], totals)
                cnf.add_each(-guard, premise, others_unset[last : last + 1 if is_ordered else None])
            unset.append([FALSE, *negated(outputs)])


def _plan(
    inequality: Inequality, joins: Joins, allowance: Allowance
) -> tuple[list[Values], list[int]]:
    """The values of each node, and its floor: a sum up to that is harmless, and counts as 0."""
    groups, bound, _ = inequality
    excess = inequality.total - bound
    values = [(0, *group.weights) for group in groups]
    tops = [group.weights[-1] for group in groups]
    floors = [0] * len(groups)
    for left, right in joins:
        tops.append(tops[left] + tops[right])
        floors.append(max(tops[-1] - excess, 0))
        few, many = sorted((values[left], values[right]), key=len)
        allowance.charge(sum(len(many) - bisect_right(many, floors[-1] - value) for value in few))
        within = sums_within(few, many, bound, allowance) if floors[-1] < bound else ()
        values.append((0, *within[bisect_right(within, floors[-1]) :]))
    return values, floors
