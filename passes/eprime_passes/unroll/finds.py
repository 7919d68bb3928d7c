"""The variables of a `find`: all at once, or for a large matrix each when it is first mentioned."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix, Shape, UndefinedError
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import Inserter, remove
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.unroll.fixing import Fixer
from eprime_passes.unroll.limits import Limits

_CELLS_BETWEEN_CHECKS = 10_000
_Item = Term | Matrix


def declare(builder: Builder, name: str, shape: Shape, fixer: Fixer | None) -> Value | Matrix:
    """Make every variable, and the `find` op. Returns the variable or the matrix."""
    base = shape.base or Domain.single(0)
    cells = [builder.variable(base, label) for label in _labels(name, shape)]
    if cells and not shape.base:
        builder.require(False)
    builder.emit(unrolled.FindOp, cells, (name, shape))
    found = shape.fill(iter(cells))
    if fixer and isinstance(found, Matrix):
        fixer.watch(found)
    return found


def _labels(name: str, shape: Shape) -> list[str]:
    if not shape.indices or not shape.size:
        return [name] * shape.size
    axes = [list(map(str, index.values())) for index in shape.indices]
    return [f"{name}[{','.join(cell)}]" for cell in product(*axes)]


class SparseFind:
    """A matrix whose cells become variables when they are read. The others take their least value.

    The variables end up in the order, and with the ranks, that `declare` would give them.
    """

    def __init__(
        self, builder: Builder, name: str, shape: Shape, fixer: Fixer | None, limits: Limits
    ) -> None:
        self.name, self.shape, self.fixer, self.limits = name, shape, fixer, limits
        self.filler = builder.emit(unrolled.ConstOp, (), (), Domain.single(shape.base.lo))
        self.out = Inserter(builder.block, self.filler)
        self.first_rank = builder.rank + 1
        self.filler.value.rank = builder.rank = builder.rank + shape.size + 1
        limits.reserved_ranks += shape.size
        builder.max_rank += shape.size
        self.variables: dict[int, Value] = {}
        """By position in the order of `flatten`."""
        self.axes = [index.values() for index in shape.indices]
        self.matrix = self._row((), 0)

    def _row(self, path: tuple[int, ...], number: int) -> Matrix:
        """The row at these indices, which is the `number`th at its depth."""
        axis = self.axes[len(path)]

        def item(index: int) -> _Item:
            position = bisect_left(axis, index)
            offset = number * len(axis) + position
            if len(path) + 1 < len(self.axes):
                return self._row((*path, index), offset)
            variable = self._variable((*path, index), offset)
            if self.fixer:
                self.fixer.places[variable] = (row, position, index)
            return variable

        row = Matrix((), self.shape.indices[len(path)])
        row.at = _ItemsByIndex(row.index, item)
        row.items = ItemsInOrder(row, axis, self.shape.indices[len(path) :])
        return row

    def _variable(self, path: tuple[int, ...], offset: int) -> Value:
        self.limits.reserved_ranks -= 1
        if not len(self.variables) % _CELLS_BETWEEN_CHECKS:
            self.limits.expect_ops(0, f"the part of {self.name} that is used", self.out.location)
        properties = unrolled.VarOp.properties_of((f"{self.name}[{','.join(map(str, path))}]",))
        variable = self.out.emit_with(unrolled.VarOp, (), properties, self.shape.base).value
        variable.rank = self.first_rank + offset
        self.variables[offset] = variable
        return variable

    def finish(self) -> None:
        """Put the variables in order, and make the `find` op."""
        cells = [self.filler.value] * self.shape.size
        for offset, variable in sorted(self.variables.items()):
            remove(variable.op)
            self.out.append(variable.op)
            cells[offset] = variable
        self.out.anchor = self.filler.next_op
        self.out.emit(unrolled.FindOp, cells, (self.name, self.shape))


class _ItemsByIndex(dict[int, _Item]):
    """`Matrix.at`, making each item when it is first asked for."""

    def __init__(self, index: Domain, make: Callable[[int], _Item]) -> None:
        self.index, self.make = index, make

    def __missing__(self, index: int) -> _Item:
        if index not in self.index:
            raise UndefinedError
        item = self[index] = self.make(int(index))
        return item

    def __contains__(self, index: object) -> bool:
        return isinstance(index, int) and index in self.index

    def get(self, index: int, default: Any = None) -> Any:
        return self[index] if index in self.index else default


class ItemsInOrder(Sequence[_Item]):
    """`Matrix.items`, until something reads them all."""

    def __init__(self, row: Matrix, indices: Sequence[int], below: tuple[Domain, ...]) -> None:
        self.row, self.indices = row, indices
        self.indices_below = below
        """The index domains of this dimension and the inner ones."""

    def __len__(self) -> int:
        return len(self.indices)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return [self.row.at[index] for index in self.indices[position]]
        return self.row.at[self.indices[position]]

    def __setitem__(self, position: int, item: _Item) -> None:
        self.row.at[self.indices[position]] = item

    def __iter__(self) -> Iterator[_Item]:
        items: list[_Item] = self[:]
        self.row.items = items
        return iter(items)
