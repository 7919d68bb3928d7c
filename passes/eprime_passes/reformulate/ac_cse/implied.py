"""The bounds that allDiff and gcc put on the sum of their items."""

from __future__ import annotations

from eprime_dialects.semantics.bounds import Span
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import AllDiffOp, GccOp


def implied_total(op: AllDiffOp | GccOp) -> Span | None:
    """The least and greatest total, if that says more than the items' own bounds do."""
    items = op.items
    values = Domain().union(*[item.domain for item in items])
    counts: dict[int, Value] = {}
    others = 1
    if isinstance(op, GccOp):
        counts = dict(zip(op.targets.data, op.counts, strict=True))
        others = len(items)
    least = _least_total(len(items), values, counts, others)
    most = -_least_total(len(items), values.negate(), {-v: c for v, c in counts.items()}, others)
    own_least, own_most = sum(item.lo for item in items), sum(item.hi for item in items)
    if least <= own_least and own_most <= most:
        return None
    return max(least, own_least), min(most, own_most)


def _least_total(size: int, values: Domain, counts: dict[int, Value], others: int) -> int:
    """Take each value as often as it must occur, then the smallest as often as they may."""
    total = sum(value * max(count.lo, 0) for value, count in counts.items())
    size -= sum(max(count.lo, 0) for count in counts.values())
    for value in (value for low, high in values for value in range(low, high + 1)):
        if size <= 0:
            break
        count = counts.get(value)
        taken = min(size, others if count is None else max(count.hi - max(count.lo, 0), 0))
        total += taken * value
        size -= taken
    return total
