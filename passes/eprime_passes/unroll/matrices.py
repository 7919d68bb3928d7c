"""What generated code calls to build, index and slice matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice, product
from typing import Any, cast

from xdsl.ir import Attribute

from eprime_dialects.domain import INFINITY, Domain
from eprime_dialects.errors import ModelError
from eprime_dialects.matrix import Matrix, Shape
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.interner import Term
from eprime_passes.unroll.runtime import Runtime

_SPARSE_FACTOR = 4
"""An index domain with holes is padded to its hull, unless that is this many times larger."""


def dimensions(matrix: Any) -> tuple[Domain, ...]:
    """The index domains met on the way to the first cell, as far as they are known."""
    found: list[Domain] = []
    while isinstance(matrix, Matrix):
        found.append(matrix.index)
        if not matrix.items:
            return (*found, *matrix.inner)
        matrix = matrix.items[0]
    return tuple(found)


def rectangle(matrix: Matrix) -> tuple[Domain, ...] | None:
    """The index domains of a matrix whose rows all have the same ones."""
    indices = dimensions(matrix)
    level = [matrix]
    for index in indices[1:]:
        level = [row for parent in level for row in parent.items]
        if any(row.index != index for row in level):
            return None
    return indices


class MatrixRuntime(Runtime):
    def matrix(self, items: Sequence[Any], index: Domain, where: Attribute) -> Matrix:
        if not index.is_finite or index.size != len(items):
            size = f"has {index.size} values" if index.is_finite else "is not finite"
            raise ModelError(f"{len(items)} items are given, but the index domain {size}", where)
        return Matrix(items, index)

    def collect(self, items: Iterable[Any], index: Domain | None, where: Attribute) -> Matrix:
        """A comprehension's matrix. Its index domain may be open at the top."""
        cells = list(islice(items, min(self.builder.max_rank, 1 << 60) + 1))
        self.expect_items(len(cells), where)
        if index is None:
            return Matrix(cells)
        if index and index.lo > -INFINITY and index.hi == INFINITY:
            values = (value for low, high in index for value in range(low, high + 1))
            index = Domain.of_values(islice(values, len(cells)))
        return self.matrix(cells, index, where)

    def flatten(self, matrix: Matrix, levels: int) -> Matrix:
        items = matrix.items
        for _ in range(levels):
            items = [item for row in items for item in row.items]
        inner = () if items else dimensions(matrix)[levels + 1 :]
        return Matrix(items, None, inner)

    def cat(self, *matrices: Matrix) -> Matrix:
        items = [item for matrix in matrices for item in matrix.items]
        return Matrix(items, None, () if items else matrices[0].inner)

    def listed(self, *things: Any) -> Matrix:
        parts = [thing.cells() if isinstance(thing, Matrix) else (thing,) for thing in things]
        return Matrix([cell for part in parts for cell in part])

    def extent(self, matrix: Matrix, dimension: int) -> int:
        for _ in range(dimension):
            if not matrix.items:
                return 0
            matrix = matrix.items[0]
        return len(matrix.items)

    def matrix_domain(self, *domains: Domain) -> Shape:
        return Shape(domains[:-1], domains[-1])

    def observe(self, matrix: Matrix, where: Attribute) -> Matrix:
        """The matrix, whose index values are about to matter."""
        row: Any = matrix
        while isinstance(row, Matrix):
            if row.renumbered:
                self.reporter.warn(
                    "this uses the indices of a slice, which count from 1",
                    where,
                    "Savile Row 1.11.1 keeps the indices of the sliced matrix instead",
                )
            row = row.items[0] if row.items else None
        return matrix

    def index(self, matrix: Matrix, indices: Sequence[Term], where: Attribute) -> Any:
        """One cell. Any index may depend on decision variables."""
        item: Any = matrix
        for at, index in enumerate(indices):
            if isinstance(index, Value):
                value, defined = self._choose(item, indices[at:])
                self.guard(defined, where)
                return value
            item = item.at.get(index)
            if item is None:
                self.undefined(where)
        return item

    def _choose(self, matrix: Any, indices: Sequence[Term]) -> tuple[Term, Term]:
        """The cell at the indices, and the condition that there is one."""
        builder = self.builder
        if not indices:
            return matrix, True
        first = indices[0]
        if not isinstance(first, Value):
            return self._choose(matrix.at[first], indices[1:]) if first in matrix.at else (0, False)
        if len(indices) == 1 and len(matrix.index) == 1:
            in_vector = builder.member(first, matrix.index)
            return builder.element(first, matrix.index.lo, matrix.items), in_vector
        domains = rectangle(matrix)
        if not matrix.items or (domains is not None and not all(domains)):
            return 0, False
        if domains is None:
            choices = [self._choose(row, indices[1:]) for row in matrix.items]
            rows = Matrix([value for value, _ in choices], matrix.index)
            defined = [
                builder.and_((builder.eq(first, row), has_cell))
                for row, (_, has_cell) in zip(matrix.index.values(), choices, strict=True)
            ]
            return self._choose(rows, indices[:1])[0], builder.or_(defined)
        in_range = builder.and_(list(map(builder.member, indices, domains)))
        if in_range is False:
            return 0, False
        items: list[Any] = [matrix]
        position: list[tuple[int, Term]] = []
        for index, domain in zip(indices, domains, strict=True):
            offset, values = self._axis(index, domain)
            items = [row.at[value] for row in items for value in values]
            position = [(coeff * len(values), term) for coeff, term in position] + offset
        return builder.element(builder.sum(position), 0, items), in_range

    def _axis(self, index: Term, domain: Domain) -> tuple[list[tuple[int, Term]], Sequence[int]]:
        """A sum that counts from 0 along one dimension, and the index value at each count."""
        if not isinstance(index, Value):
            return [], (index,)
        reached = domain.intersect(index.domain)
        if reached.hi - reached.lo >= _SPARSE_FACTOR * reached.size + 16:
            values = reached.values()
            return [(at, self.builder.eq(index, value)) for at, value in enumerate(values)], values
        hull: Sequence[int] = range(reached.lo, reached.hi + 1)
        if len(reached) > 1:
            hull = [value if value in reached else reached.lo for value in hull]
        return [(1, index), (-1, reached.lo)], hull

    def known_slice(
        self, matrix: Matrix, indices: tuple[int | None, ...], is_bool: bool, where: Attribute
    ) -> Matrix:
        """As `slice`, at constant indices, for a matrix that lasts as long as this runtime."""
        result = self.slices.get((id(matrix), indices))
        if result is None:
            result = self.slices[id(matrix), indices] = self._slice(matrix, indices, where)
        return result

    def slice(
        self, matrix: Matrix, indices: Sequence[Term | None], is_bool: bool, where: Attribute
    ) -> Matrix:
        """The dimensions whose index is `None`, numbered from 1."""
        if Value not in map(type, indices):
            return cast(Matrix, self._slice(matrix, indices, where))
        domains = rectangle(matrix)
        if domains is None:
            raise ModelError("a ragged matrix cannot be sliced at a decision variable", where)
        domains += (Domain(),) * (len(indices) - len(domains))
        axes: list[Sequence[Term]] = []
        free = []
        for index, domain in zip(indices, domains, strict=True):
            if index is None:
                free.append(domain)
            else:
                self.guard(self.builder.member(index, domain), where)
            axes.append(domain.values() if index is None else (index,))
        cells = [self._choose(matrix, cell)[0] for cell in product(*axes)]
        counted = tuple(Domain.interval(1, domain.size) for domain in free)
        scalars = map(self.truth, cells) if is_bool else iter(cells)
        result: Matrix = Shape(counted, Domain()).fill(scalars)
        result.renumbered = tuple(free) != counted
        return result

    def _slice(self, matrix: Any, indices: Sequence[Any], where: Attribute) -> Any:
        for at, index in enumerate(indices):
            if index is None:
                return self._keep_dimension(matrix, indices[at + 1 :], where)
            matrix = matrix.at.get(index)
            if matrix is None:
                self.undefined(where)
        return matrix

    def _keep_dimension(self, matrix: Matrix, below: Sequence[Any], where: Attribute) -> Matrix:
        inner = []
        for index, domain in zip(below, matrix.inner, strict=False):
            if index is None:
                inner.append(Domain.interval(1, domain.size))
            elif index not in domain:
                self.undefined(where)
        items = [self._slice(row, below, where) for row in matrix.items] if below else matrix.items
        result = Matrix(items, None, tuple(inner))
        result.renumbered = result.index != matrix.index
        return result

    def element_id(self, vector: Matrix, index: Term) -> Term:
        value, defined = self._choose(vector, (index,))
        return self.builder.element(defined, 0, (index, value))
