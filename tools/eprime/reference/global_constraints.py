"""Whether each global constraint holds for defined arguments, by its name in models."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from eprime.reference.functions import MisuseError
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.support.extensions import Extension, current_extensions


def _side_by_side(*vectors: Matrix) -> Iterator[tuple[int, ...]]:
    if len({len(vector.items) for vector in vectors}) > 1:
        raise MisuseError("these vectors must have one length")
    return zip(*(vector.items for vector in vectors), strict=True)


def all_different(items: Sequence[int]) -> bool:
    return len(set(items)) == len(items)


def _occurrences(holds: Callable[[int, int], bool]) -> Callable[[Matrix, Matrix, Matrix], bool]:
    def occurrences(vector: Matrix, counts: Matrix, values: Matrix) -> bool:
        found = Counter(vector.items)
        return all(holds(found[value], count) for count, value in _side_by_side(counts, values))

    return occurrences


def circuit(successors: Matrix) -> bool:
    _one_range(successors)
    if len(successors.items) < 2:
        return not successors.items
    node = start = successors.index.lo
    visited = set()
    while node in successors.at and node not in visited:
        visited.add(node)
        node = successors.at[node]
    return node == start and len(visited) == len(successors.items)


def inverse(left: Matrix, right: Matrix) -> bool:
    return set(left.at.items()) == {(value, index) for index, value in right.at.items()}


def cumulative(starts: Matrix, durations: Matrix, demands: Matrix, bound: int) -> bool:
    tasks = list(_side_by_side(starts, durations, demands))
    if min((bound, *durations.items, *demands.items)) < 0:
        return False
    return all(
        sum(demand for start, length, demand in tasks if start <= time < start + length) <= bound
        for time in set(starts.items)
    )


def disjunctive(starts: Matrix, durations: Matrix) -> bool:
    return cumulative(starts, durations, Matrix([1] * len(starts.items)), 1)


def diffn(*vectors: Matrix) -> bool:
    return all(
        x + w <= other_x or other_x + other_w <= x or y + h <= other_y or other_y + other_h <= y
        for (x, y, w, h), (other_x, other_y, other_w, other_h) in combinations(
            _side_by_side(*vectors), 2
        )
    )


def _table_test() -> Callable[[Matrix, Matrix], bool]:
    """`table`, for one place in a model: it keeps the rows that it was last given as a set."""
    last: Matrix | None = None
    tuples: set[tuple[int, ...]] = set()
    widths: set[int] = set()

    def table(vector: Matrix, rows: Matrix) -> bool:
        nonlocal last, tuples, widths
        if rows is not last:
            last, tuples = rows, {tuple(row.items) for row in rows.items}
            widths = set(map(len, tuples))
        if widths - {len(vector.items)}:
            raise MisuseError("a row of the table has the wrong width")
        return tuple(vector.items) in tuples

    return table


def short_table(vector: Matrix, rows: Matrix) -> bool:
    def holds(pair: Sequence[int]) -> bool:
        if len(pair) != 2 or not 1 <= pair[0] <= len(vector.items):
            raise MisuseError("tableshort takes [position, value] pairs")
        return bool(vector.items[pair[0] - 1] == pair[1])

    return any(all(holds(pair.items) for pair in row.items) for row in rows.items)


def _one_range(vector: Matrix) -> None:
    if len(vector.index) > 1:
        raise MisuseError(f"the indices must be one range, not {vector.index}")


def subcircuit(successors: Matrix) -> bool:
    _one_range(successors)
    left = {node: following for node, following in successors.at.items() if node != following}
    node = start = next(iter(left), None)
    while node in left:
        node = left.pop(node)
    return not left and node == start


def bin_packing(loads: Matrix, bins: Matrix, weights: Matrix) -> bool:
    _one_range(loads)
    items = list(_side_by_side(bins, weights))
    if any(weight < 0 for weight in weights.items):
        raise MisuseError("a weight cannot be negative")
    return all(chosen in loads.at for chosen in bins.items) and all(
        load == sum(weight for chosen, weight in items if chosen == number)
        for number, load in loads.at.items()
    )


def regular(sequence: Matrix, transitions: Matrix, start: int, accepting: Matrix) -> bool:
    if not all(state in transitions.at for state in (start, *accepting.items)):
        raise MisuseError("the start and the accepting states must be indices of the transitions")
    if len({row.index for row in transitions.items}) > 1:
        raise MisuseError("all rows of the transitions must have the same indices")
    _one_range(transitions.items[0])
    state = start
    for symbol in sequence.items:
        if state not in transitions.at or symbol not in transitions.at[state].at:
            return False
        state = transitions.at[state].at[symbol]
    return state in accepting.items


_exactly = _occurrences(operator.eq)

MEANINGS: dict[str, Callable[..., bool]] = {
    "allDiff": lambda vector: all_different(vector.items),
    "alldifferent_except": lambda vector, v: all_different([i for i in vector.items if i != v]),
    "gcc": lambda vector, values, counts: _exactly(vector, counts, values),
    "atleast": _occurrences(operator.ge),
    "atmost": _occurrences(operator.le),
    "circuit": circuit,
    "inverse": inverse,
    "cumulative": cumulative,
    "disjunctive": disjunctive,
    "diffn": diffn,
    "tableshort": short_table,
    "nvalue": lambda count, vector: len(set(vector.items)) == count,
    "regular": regular,
    "binPacking": bin_packing,
    "subcircuit": subcircuit,
}


class AddedConstraint(Extension):
    """A plug-in's constraint, which brings its own meaning."""

    def evaluate(self, *arguments: Constant) -> bool:
        raise NotImplementedError


def meaning_of(name: str) -> Callable[..., bool] | None:
    """The test for one call in a model."""
    if name == "table":
        return _table_test()
    if name in MEANINGS:
        return MEANINGS[name]
    added = current_extensions().instance(AddedConstraint, name)
    return None if added is None else added.evaluate
