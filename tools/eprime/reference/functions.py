"""What each operator and function gives for defined arguments.

A partial one raises `UndefinedError`. Arguments that no model may pass raise `MisuseError`.
"""

from __future__ import annotations

import math
import operator
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

from eprime_dialects.domain import INFINITY, Domain
from eprime_dialects.matrix import Matrix, Shape, UndefinedError

PARTIAL = ("/", "%", "**", "factorial", "min", "max")


class MisuseError(Exception):
    """For example, vectors of different lengths where they pair up."""


def _defined_if(condition: object) -> None:
    if not condition:
        raise UndefinedError


def _side_by_side(*vectors: Matrix) -> Iterator[tuple[int, ...]]:
    if len({len(vector.items) for vector in vectors}) > 1:
        raise MisuseError("these vectors must have one length")
    return zip(*(vector.items for vector in vectors), strict=True)


def divide(dividend: int, divisor: int) -> int:
    _defined_if(divisor)
    return dividend // divisor


def remainder(dividend: int, divisor: int) -> int:
    _defined_if(divisor)
    return dividend % divisor


def power(base: int, exponent: int) -> int:
    _defined_if(exponent > 0 or (exponent == 0 and base != 0))
    if abs(base) > 1 and base.bit_length() * exponent > 100_000:
        raise MisuseError("integer overflow: the value does not fit in 64 bits")
    return int(base**exponent)


def factorial(number: int) -> int:
    _defined_if(0 <= number <= 20)
    return math.factorial(number)


def _extreme(pick: Callable[[Sequence[int]], int]) -> Callable[[Matrix], int]:
    def extreme(vector: Matrix) -> int:
        _defined_if(vector.items)
        return pick(vector.items)

    return extreme


def extent(matrix: Matrix, dimension: int) -> int:
    if dimension and matrix.items:
        return extent(matrix.items[0], dimension - 1)
    return len(matrix.items)


def all_different(items: Sequence[int]) -> bool:
    return len(set(items)) == len(items)


def _occurrences(holds: Callable[[int, int], bool]) -> Callable[[Matrix, Matrix, Matrix], bool]:
    def occurrences(vector: Matrix, counts: Matrix, values: Matrix) -> bool:
        found = Counter(vector.items)
        return all(holds(found[value], count) for count, value in _side_by_side(counts, values))

    return occurrences


def circuit(successors: Matrix) -> bool:
    if len(successors.index) > 1:
        raise MisuseError("the indices of a circuit must be one range")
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


def table_test() -> Callable[[Matrix, Matrix], bool]:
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


def concatenate(*matrices: Matrix) -> Matrix:
    items = [item for matrix in matrices for item in matrix.items]
    return Matrix(items, None, () if items else matrices[0].inner)


def listed(*things: Any) -> Matrix:
    return Matrix([cell for t in things for cell in (t.cells() if isinstance(t, Matrix) else [t])])


def flatten(matrix: Matrix, levels: int) -> Matrix:
    """The first `levels` + 1 dimensions as one."""
    for _ in range(levels):
        matrix = concatenate(*matrix.items) if matrix.items else Matrix([], None, matrix.inner[1:])
    return matrix


def slice_of(matrix: Any, indices: Sequence[int | None]) -> Any:
    """Keep the dimensions whose index is None, and number them from 1."""
    if not indices:
        return matrix
    first, rest = indices[0], indices[1:]
    if first is not None:
        return slice_of(matrix.at[first], rest)
    below = list(zip(rest, matrix.inner, strict=False))
    _defined_if(all(index is None or index in domain for index, domain in below))
    inner = tuple(Domain.interval(1, domain.size) for index, domain in below if index is None)
    return Matrix([slice_of(row, rest) for row in matrix.items], None, inner)


def _lexically(holds: Callable[[Any, Any], bool]) -> Callable[[Matrix, Matrix], bool]:
    return lambda left, right: holds(list(left.items), list(right.items))


_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_exactly = _occurrences(operator.eq)

STRICT: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: sum(terms),
    "*": lambda *factors: math.prod(factors),
    "/": divide,
    "%": remainder,
    "**": power,
    "neg": operator.neg,
    "abs": abs,
    "toInt": int,
    "factorial": factorial,
    "popcount": lambda number: (number & (1 << 64) - 1).bit_count(),
    "sum": lambda vector: sum(vector.items),
    "product": lambda vector: math.prod(vector.items),
    "min": _extreme(min),
    "max": _extreme(max),
    "length": lambda vector: len(vector.items),
    "count": lambda vector, value: vector.items.count(value),
    "elementId": lambda vector, index: vector.at.get(index, index),
    "extent": extent,
    "if": lambda condition, then, otherwise: then if condition else otherwise,
    "!": operator.not_,
    "<->": operator.eq,
    "makeTable": bool,
    "print": lambda _: True,
    "=": operator.eq,
    "!=": operator.ne,
    **_ORDERS,
    **{f"{name}lex": _lexically(holds) for name, holds in _ORDERS.items()},
    "in": lambda value, domain: value in domain,
    "subset": lambda left, right: not left.minus(right) and bool(right.minus(left)),
    "subsetEq": lambda left, right: not left.minus(right),
    "and": lambda vector: all(vector.items),
    "or": lambda vector: any(vector.items),
    "xor": lambda vector: sum(vector.items) % 2 == 1,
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
    "range": lambda low, high: Domain.interval(int(low), int(high)),
    "from": lambda low: Domain.interval(int(low), INFINITY),
    "upto": lambda high: Domain.interval(-INFINITY, int(high)),
    "single": lambda value: Domain.single(int(value)),
    "union": Domain.union,
    "intersect": Domain.intersect,
    "minus": Domain.minus,
    "toSet": lambda vector: Domain.of_values(vector.items),
    "indexOf": lambda matrix: Domain(matrix.index),
    "matrixDomain": lambda *domains: Shape(domains[:-1], domains[-1]),
    "flatten": listed,
    "cat": concatenate,
    "list": listed,
}
"""The functions that need all their arguments, and are undefined when any of them is."""
