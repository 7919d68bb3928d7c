"""How far a global constraint is from holding, from the values of all its operands."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op
from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import current_extensions
from eprime_dialects.support.global_arguments import Checkable, split

Measure = Callable[[Sequence[int]], int]


def violation_of(op: Op) -> Measure:
    if isinstance(op, unrolled.AllDiffOp):
        return lambda items: len(items) - len(set(items))
    if isinstance(op, unrolled.AllDiffExceptOp):
        return partial(_repeats, op.exempt.data)
    if isinstance(op, unrolled.TableOp):
        rows = set(op.rows.data)
        return lambda items: tuple(items) not in rows
    if isinstance(op, unrolled.LexOp):
        return partial(_is_out_of_order, len(op.lhs), op.strict.data)
    if isinstance(op, unrolled.CircuitOp):
        return partial(_unvisited, op.first.data)
    if isinstance(op, unrolled.CumulativeOp):
        return partial(_overload, len(op.starts))
    if isinstance(op, unrolled.GlobalOp):
        definition = current_extensions().instance(Checkable, op.constraint.data)
        if definition is not None:
            layout = op.layout.data
            return lambda items: definition.violation(*split(layout, items))
    raise UsageError(f"Local search cannot evaluate {op.name}", op.location)


def _repeats(exempt: int, items: Sequence[int]) -> int:
    return sum(count - 1 for value, count in Counter(items).items() if value != exempt)


def _is_out_of_order(half: int, is_strict: bool, items: Sequence[int]) -> int:
    left, right = tuple(items[:half]), tuple(items[half:])
    return left >= right if is_strict else left > right


def _unvisited(first: int, successors: Sequence[int]) -> int:
    """The stops that the walk from the first one misses, and 1 if it does not return there."""
    seen, stop = set(), 0
    while 0 <= stop < len(successors) and stop not in seen:
        seen.add(stop)
        stop = successors[stop] - first
    return len(successors) - len(seen) + (stop != 0)


def _overload(count: int, operands: Sequence[int]) -> int:
    """The area of the load above the capacity."""
    starts, durations, demands = (operands[at * count : (at + 1) * count] for at in range(3))
    events = [*zip(starts, demands, strict=True)]
    events += [(s + d, -use) for s, d, use in zip(starts, durations, demands, strict=True)]
    area, load, since = 0, -operands[-1], 0
    for time, change in sorted(events):
        if load > 0:
            area += load * (time - since)
        load, since = load + change, time
    return area
