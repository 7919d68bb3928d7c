"""Matrix values, matrix domains and the rows of tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import prod
from typing import Any, NamedTuple, NoReturn, TypeAlias, TypeVar

from eprime_dialects.semantics.domain import Domain

T = TypeVar("T")


class UndefinedError(Exception):
    """A partial function was applied outside its domain."""


class _Cells(dict[int, object]):
    def __missing__(self, index: int) -> NoReturn:
        raise UndefinedError


class Matrix:
    """One dimension of a matrix: its items are scalars or, all of them, further matrices.

    Rows keep their own index domains, so a matrix may be ragged. A matrix with no rows cannot
    show its inner dimensions that way; `inner` lists their index domains when they are known.
    """

    renumbered = False
    """Whether this is a slice whose indices differ from those of the sliced matrix."""
    is_counted = False
    """Whether no index was written for it, so that it merely counts from 1."""

    def __init__(
        self, items: Sequence[Any], index: Domain | None = None, inner: tuple[Domain, ...] = ()
    ) -> None:
        self.items = items
        if index is None:
            index, self.is_counted = Domain.interval(1, len(items)), True
        self.index = index
        self.inner = inner

    def with_items(self, items: Sequence[Any]) -> Matrix:
        return Matrix(items, None if self.is_counted else self.index, self.inner)

    @cached_property
    def at(self) -> dict[int, Any]:
        """Items by index value. A missing index raises `UndefinedError`."""
        return _Cells(zip(self.index.values(), self.items, strict=True))

    def cells(self) -> list[Any]:
        """All scalars, in the order of `flatten`."""
        items = self.items
        while items and type(items[0]) is Matrix:
            items = [item for row in items for item in row.items]
        return list(items)

    def tolist(self) -> list[Any]:
        return [item.tolist() if type(item) is Matrix else item for item in self.items]

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Matrix)
            and self.index == other.index
            and list(self.items) == list(other.items)
        )

    def __hash__(self) -> int:
        return hash((self.index, tuple(self.items)))

    def __repr__(self) -> str:
        return f"[{', '.join(map(repr, self.items))}; {self.index}]"


Constant: TypeAlias = int | bool | Matrix


class Shape(NamedTuple):
    """The domain of a `find`: a matrix domain, or a scalar one when there are no indices."""

    indices: tuple[Domain, ...]
    base: Domain

    @property
    def size(self) -> int:
        """The number of cells."""
        return prod(index.size for index in self.indices)

    def fill(self, cells: Iterator[T]) -> T | Matrix:
        """The value of this shape whose scalars are the next `size` of `cells`."""
        if not self.indices:
            return next(cells)
        index, inner = self.indices[0], self.indices[1:]
        if not inner:
            return Matrix([next(cells) for _ in range(index.size)], index)
        row = Shape(inner, self.base)
        return Matrix([row.fill(cells) for _ in range(index.size)], index, () if index else inner)


class Rows(tuple[tuple[int, ...], ...]):
    """The tuples of a table. Many ops share one table, so its hash is computed once."""

    @cached_property
    def _hash(self) -> int:
        return tuple.__hash__(self)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or tuple.__eq__(self, other)


DiagramNode = tuple[tuple[int, int], ...]
"""The edges that leave a node: a value, and the number of a node in the next layer."""


def diagram_layers(rows: Sequence[tuple[int, ...]]) -> list[list[DiagramNode]]:
    """The reduced decision diagram of distinct rows: the nodes in front of each column."""
    rows = sorted(rows)
    # Each node of the trie as a row through it, the length of the prefix that it shares with the
    # node before it, and its number in the diagram.
    shared = [-1, *map(_common_prefix, rows, rows[1:])]
    trie = [(row, length, 0) for row, length in zip(rows, shared, strict=True)]
    layers = []
    for at in reversed(range(len(rows[0]))):
        parents: list[tuple[tuple[int, ...], int, list[tuple[int, int]]]] = []
        for row, length, number in trie:
            if length < at:
                parents.append((row, length, []))
            parents[-1][2].append((row[at], number))
        numbers: dict[DiagramNode, int] = {}
        trie = [
            (row, length, numbers.setdefault(tuple(edges), len(numbers)))
            for row, length, edges in parents
        ]
        layers.append(list(numbers))
    return layers[::-1]


def _common_prefix(row: tuple[int, ...], other: tuple[int, ...]) -> int:
    return next(at for at, value in enumerate(row) if value != other[at])
