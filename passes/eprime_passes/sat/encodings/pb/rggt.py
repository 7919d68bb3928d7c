"""The reduced generalized totalizer (Bofill et al. 2022)."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import TRUE, Group
from eprime_passes.sat.encodings.pb.inequality import (
    Allowance,
    Inequality,
    InequalityEncoding,
    implied_by,
    normalise,
)
from eprime_passes.sat.encodings.pb.sum_trees import Joins, Values, min_ratio, sums, sums_within

_REBUILDS = 3
"""How often a tree is chosen afresh because some weights turned out to be interchangeable."""


class RggtPb(InequalityEncoding):
    """sum <= k  →  a totalizer with a literal for each interval of sums that mean the same.

    Two sums of a node mean the same when no values of the other terms tell them apart. The tree is
    the minRatio one. Unit propagation keeps GAC.
    """

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        for rebuilds in range(_REBUILDS + 1):
            groups, bound, guard = inequality
            joins = min_ratio(groups, bound, allowance)
            starts = _intervals(inequality, joins, allowance)
            leaves = list(zip(groups, starts, strict=False))
            if rebuilds == _REBUILDS or all(len(g.weights) < len(its) for g, its in leaves):
                break
            reduced = normalise(cnf, [_lowered(*leaf) for leaf in leaves], bound, guard)
            if reduced is None:
                return
            inequality = reduced
        allowance.charge(sum(len(starts[left]) * len(starts[right]) for left, right in joins))
        literals = [_leaf_literals(cnf, *leaf) for leaf in leaves]
        for node, children in enumerate(joins, len(groups)):
            literals.append([TRUE, *cnf.fresh_many(len(starts[node]) - 1)])
            short, long = sorted(children, key=lambda child: len(starts[child]))
            _join(
                cnf,
                (starts[short], literals[short]),
                (starts[long], literals[long]),
                ((*starts[node], bound + 1), [*literals[node], -guard]),
            )


def _intervals(inequality: Inequality, joins: Joins, allowance: Allowance) -> list[Values]:
    """For each node, the least sum of each of its intervals up to the bound."""
    groups, bound, _ = inequality
    values = [(0, *group.weights) for group in groups]
    for left, right in joins[:-1]:
        values.append(sums_within(values[left], values[right], bound, allowance))
    starts: list[Values] = [(0,)] * (len(values) + 1)
    for node, (left, right) in reversed(list(enumerate(joins, len(groups)))):
        steps = (*starts[node][1:], bound + 1)
        for child, sibling in ((left, right), (right, left)):
            starts[child] = _split(values[child], steps, values[sibling], allowance)
    return starts


def _split(values: Values, steps: Values, sibling: Values, allowance: Allowance) -> Values:
    """Two values differ if, with some value of the sibling, only one reaches one of the `steps`."""
    shift = steps[0] - sibling[-1]
    cuts = sums(
        [step - steps[0] for step in steps],
        [sibling[-1] - value for value in reversed(sibling)],
        allowance,
    )
    useful = cuts[bisect_right(cuts, -shift) : bisect_right(cuts, values[-1] - shift)]
    return (0, *dict.fromkeys([values[bisect_left(values, cut + shift)] for cut in useful]))


def _lowered(group: Group, starts: Values) -> Group:
    weights = [starts[bisect_right(starts, weight) - 1] for weight in group.weights]
    return group._replace(weights=tuple(weights))


def _leaf_literals(cnf: Cnf, group: Group, starts: Values) -> list[int]:
    premises: dict[int, list[tuple[int, ...]]] = {start: [] for start in starts}
    for start, literal in zip(_lowered(group, starts).weights, group.literals, strict=True):
        if not (group.ordered and premises[start]):
            premises[start].append((-literal,))
    return [TRUE, *[implied_by(cnf, premises[start]) for start in starts[1:]]]


Node = tuple[Values, Sequence[int]]


def _join(cnf: Cnf, left: Node, right: Node, parent: Node) -> None:
    starts, outputs = parent
    others, unset = right[0][1:], negated(right[1][1:])
    alone = [bisect_right(starts, other) - 1 for other in others]
    cnf.add_each(unset, [outputs[place] for place in alone])
    for value, literal in zip(left[0][1:], left[1][1:], strict=True):
        own = bisect_right(starts, value) - 1
        cnf.add(-literal, outputs[own])
        for other, premise, its_own in zip(others, unset, alone, strict=True):
            place = bisect_right(starts, value + other) - 1
            if place > own and place > its_own:  # or else one of the two implies it alone
                cnf.add(-literal, premise, outputs[place])
