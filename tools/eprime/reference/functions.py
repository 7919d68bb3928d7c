"""What each operator and function gives for defined arguments.

A partial one raises `UndefinedError`. Arguments that no model may pass raise `MisuseError`.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence

from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.matrix import Constant, Matrix, Shape, UndefinedError

Datum = Constant | Domain | Shape
"""The value of an expression."""

PARTIAL = frozenset(
    {Operator.DIV, Operator.MOD, Operator.POW, Operator.FACTORIAL}
    | {Operator.MIN, Operator.MAX, Operator.SUBRANGE}
)


class MisuseError(Exception):
    """For example, vectors of different lengths where they pair up."""


def _defined_if(condition: object) -> None:
    if not condition:
        raise UndefinedError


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


def concatenate(*matrices: Matrix) -> Matrix:
    items = [item for matrix in matrices for item in matrix.items]
    return Matrix(items, None, () if items else matrices[0].inner)


def listed(*things: Datum) -> Matrix:
    return Matrix([cell for t in things for cell in (t.cells() if isinstance(t, Matrix) else [t])])


def flatten(matrix: Matrix, levels: int) -> Matrix:
    """The first `levels` + 1 dimensions as one."""
    for _ in range(levels):
        matrix = concatenate(*matrix.items) if matrix.items else Matrix([], None, matrix.inner[1:])
    return matrix


def slice_of(matrix: Constant, indices: Sequence[int | None]) -> Constant:
    """Keep the dimensions whose index is None, and number them from 1."""
    if not isinstance(matrix, Matrix) or not indices:
        return matrix
    first, rest = indices[0], indices[1:]
    if first is not None:
        return slice_of(matrix.at[first], rest)
    below = list(zip(rest, matrix.inner, strict=False))
    _defined_if(all(index is None or index in domain for index, domain in below))
    inner = tuple(Domain.interval(1, domain.size) for index, domain in below if index is None)
    return Matrix([slice_of(row, rest) for row in matrix.items], None, inner)


def _indices_between(index: Domain, span: Domain) -> list[int]:
    """An open end of the span stands for that end of the index domain."""
    stated = [end for pair in span for end in pair if abs(end) < INFINITY]
    kept = [value for value in index.values() if value in span]
    _defined_if(all(end in index for end in stated) or (len(stated) < 2 and not kept))
    return kept


def subrange(matrix: Matrix, dimension: int, span: Domain) -> Matrix:
    """Keep the items of one dimension whose index is in the span, and number them from 1."""
    if dimension:
        inner = tuple(
            Domain.interval(1, len(_indices_between(index, span))) if at == dimension else index
            for at, index in enumerate(matrix.inner, 1)
        )
        rows = [subrange(row, dimension - 1, span) for row in matrix.items]
        return Matrix(rows, matrix.index, inner)
    items = [matrix.at[index] for index in _indices_between(matrix.index, span)]
    return Matrix(items, None, () if items else _inner_indices(matrix))


def _inner_indices(matrix: Matrix) -> tuple[Domain, ...]:
    if matrix.items and isinstance(row := matrix.items[0], Matrix):
        return row.index, *_inner_indices(row)
    return matrix.inner


def _lexically(holds: Callable[[list[int], list[int]], bool]) -> Callable[[Matrix, Matrix], bool]:
    return lambda left, right: holds(list(left.items), list(right.items))


STRICT: dict[Operator, Callable[..., Datum]] = {
    Operator.ADD: lambda *terms: sum(terms),
    Operator.MUL: lambda *factors: math.prod(factors),
    Operator.DIV: divide,
    Operator.MOD: remainder,
    Operator.POW: power,
    Operator.NEG: operator.neg,
    Operator.ABS: abs,
    Operator.TO_INT: int,
    Operator.FACTORIAL: factorial,
    Operator.POPCOUNT: lambda number: (number & (1 << 64) - 1).bit_count(),
    Operator.SUM: lambda vector: sum(vector.items),
    Operator.PRODUCT: lambda vector: math.prod(vector.items),
    Operator.MIN: _extreme(min),
    Operator.MAX: _extreme(max),
    Operator.LENGTH: lambda vector: len(vector.items),
    Operator.COUNT: lambda vector, value: vector.items.count(value),
    Operator.ELEMENT_ID: lambda vector, index: vector.at.get(index, index),
    Operator.EXTENT: extent,
    Operator.IF: lambda condition, then, otherwise: then if condition else otherwise,
    Operator.NOT: operator.not_,
    Operator.IFF: operator.eq,
    Operator.MAKE_TABLE: bool,
    Operator.PRINT: lambda _: True,
    Operator.EQ: operator.eq,
    Operator.NE: operator.ne,
    Operator.LT: operator.lt,
    Operator.LE: operator.le,
    Operator.GT: operator.gt,
    Operator.GE: operator.ge,
    Operator.LEX_LT: _lexically(operator.lt),
    Operator.LEX_LE: _lexically(operator.le),
    Operator.LEX_GT: _lexically(operator.gt),
    Operator.LEX_GE: _lexically(operator.ge),
    Operator.MATRIX_EQ: lambda left, right: left.tolist() == right.tolist(),
    Operator.MATRIX_NE: lambda left, right: left.tolist() != right.tolist(),
    Operator.IN: lambda value, domain: value in domain,
    Operator.SUBSET: lambda left, right: not left.minus(right) and bool(right.minus(left)),
    Operator.SUBSET_EQ: lambda left, right: not left.minus(right),
    Operator.FORALL: lambda vector: all(vector.items),
    Operator.EXISTS: lambda vector: any(vector.items),
    Operator.XOR: lambda vector: sum(vector.items) % 2 == 1,
    Operator.RANGE: lambda low, high: Domain.interval(int(low), int(high)),
    Operator.FROM: lambda low: Domain.interval(int(low), INFINITY),
    Operator.UPTO: lambda high: Domain.interval(-INFINITY, int(high)),
    Operator.SINGLE: lambda value: Domain.single(int(value)),
    Operator.UNION: Domain.union,
    Operator.INTERSECT: Domain.intersect,
    Operator.MINUS: Domain.minus,
    Operator.TO_SET: lambda vector: Domain.of_values(vector.items),
    Operator.INDEX_OF: lambda matrix: Domain(matrix.index),
    Operator.MATRIX_DOMAIN: lambda *domains: Shape(domains[:-1], domains[-1]),
    Operator.FLATTEN: listed,
    Operator.CAT: concatenate,
    Operator.LIST: listed,
    Operator.SUBRANGE: subrange,
}
"""The functions that need all their arguments, and are undefined when any of them is."""
