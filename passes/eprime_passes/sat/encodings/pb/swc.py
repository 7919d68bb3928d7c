"""The sequential weight counter (Hölldobler et al. 2012), over groups."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import Group
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, InequalityEncoding


class SwcPb(InequalityEncoding):
    """sum <= k  →  a unary counter of the sum so far, after each group.

    Literal j of a counter is implied when that sum is at least j. About as many clauses as literals
    times the bound; unit propagation keeps GAC.
    """

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        _, bound, guard = inequality
        # The last group needs no counter, so the one with most literals goes there.
        groups = sorted(inequality.groups, key=lambda group: len(group.weights))
        spans = _spans(groups, bound, inequality.total)
        width = 0
        for group, span in zip(groups, spans, strict=True):
            next_width = max(span.stop - span.start, 0)
            allowance.charge((len(group.weights) + 1) * min(width, next_width) + next_width)
            width = next_width
        before = range(0)
        unset: list[int] = []  # the negated literals of the counts in `before`
        for (ordered, weights, literals), span in zip(groups, spans, strict=True):
            counter = cnf.fresh_many(len(span))
            cnf.add_each(*_aligned(before, unset, 0, span, counter))
            start = 0
            for weight, literal in zip(weights, literals, strict=True):
                end = max(weight + 1 - span.start, 0)
                cnf.add_each(-literal, counter[start:end])
                start = end if ordered else 0
                cnf.add_each(-literal, *_aligned(before, unset, weight, span, counter))
                if bound + 1 - weight in before:
                    cnf.add(-guard, -literal, unset[bound + 1 - weight - before.start])
            before, unset = span, negated(counter)


def _spans(groups: Sequence[Group], bound: int, total: int) -> list[range]:
    """After each group, the counts that can be reached and from which the bound can be passed."""
    spans = []
    reached = 0
    for group in groups:
        reached += group.weights[-1]
        spans.append(range(max(1, bound + 1 - (total - reached)), min(reached, bound) + 1))
    return spans


def _aligned(
    before: range, unset: list[int], weight: int, after: range, counter: list[int]
) -> tuple[list[int], list[int]]:
    """Side by side, the literals of each count j of one counter and j + weight of the next."""
    first = max(before.start + weight, after.start)
    count = max(min(before.stop + weight, after.stop) - first, 0)
    here, there = first - weight - before.start, first - after.start
    return unset[here : here + count], counter[there : there + count]
