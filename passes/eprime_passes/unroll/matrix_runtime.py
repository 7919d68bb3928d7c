"""What generated code calls to build, index and slice matrices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from itertools import islice, product
from math import prod
from typing import Any, NoReturn, cast

from xdsl.ir import Attribute

from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.matrix import Matrix, Shape, UndefinedError
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.interner import Term, domain_of
from eprime_passes.unroll.finds import ItemsInOrder
from eprime_passes.unroll.runtime import Runtime
from eprime_passes.unroll.undefined import Use

_SPARSE_FACTOR = 4
"""An index domain with holes is padded to its hull, unless that is this many times larger."""


def dimensions(matrix: object) -> tuple[Domain, ...]:
    """The index domain of each dimension, going by the first row, as far as they are known."""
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


class MatrixRuntime:
    def __init__(self, runtime: Runtime) -> None:
        self.runtime = runtime
        self.builder = runtime.builder
        self._views: dict[Hashable, Matrix] = {}
        """The slices and subranges of the matrices that last as long as this runtime."""

    def matrix(self, items: Sequence[object], index: Domain, where: Attribute) -> Matrix:
        if not index.is_finite or index.size != len(items):
            size = f"has {index.size} values" if index.is_finite else "is not finite"
            raise ModelError(f"{len(items)} items are given, but the index domain {size}", where)
        return Matrix(items, index)

    def collect(self, items: Iterable[object], index: Domain | None, where: Attribute) -> Matrix:
        """A comprehension's matrix. Its index domain may be open at the top."""
        cells = list(islice(items, self.runtime.limits.most_items + 1))
        self.runtime.limits.expect_items(len(cells), where)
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

    def listed(self, *things: object) -> Matrix:
        for thing in things:
            if isinstance(thing, Matrix) and isinstance(thing.items, ItemsInOrder):
                size, limits = prod(i.size for i in thing.items.indices_below), self.runtime.limits
                what = f"making all {size:,} cells of this matrix"
                limits.expect_ops(max(size - limits.ops, 0), what, self.builder.location)
        parts = [thing.cells() if isinstance(thing, Matrix) else (thing,) for thing in things]
        return Matrix([cell for part in parts for cell in part])

    def extent(self, matrix: Matrix, dimension: int) -> int:
        for _ in range(dimension):
            if not matrix.items:
                return 0
            matrix = matrix.items[0]
        return len(matrix.items)

    def equal(self, left: Term | Matrix, right: Term | Matrix) -> Term:
        """The same lengths, and equal cells by position."""
        if not isinstance(left, Matrix) and not isinstance(right, Matrix):
            return self.builder.eq(left, right)
        assert isinstance(left, Matrix) and isinstance(right, Matrix)
        if len(left.items) != len(right.items):
            return False
        return self.builder.and_(list(map(self.equal, left.items, right.items)))

    def observe(self, matrix: Matrix, where: Attribute) -> Matrix:
        """The matrix, after a warning if it is a slice that has been renumbered."""
        row: object = matrix
        while isinstance(row, Matrix):
            if row.renumbered:
                self.runtime.reporter.warn(
                    "this uses the indices of a slice, which count from 1",
                    where,
                    "Savile Row 1.11.1 keeps the indices of the sliced matrix instead",
                )
            row = row.items[0] if row.items else None
        return matrix

    def cell(self, matrix: Matrix, indices: Sequence[int], use: Use) -> object:
        """One cell, at constant indices."""
        item: Any = matrix
        try:
            for index in indices:
                item = item.at[index]
        except UndefinedError:
            self._outside(matrix, indices, use)
        return item

    def index(self, matrix: Matrix, indices: Sequence[Term], use: Use) -> object:
        """One cell. Any index may depend on decision variables."""
        item: Any = matrix
        for at, index in enumerate(indices):
            if isinstance(index, Value):
                value, defined = self._choose(item, indices[at:])
                self._guard(defined, matrix, indices, use)
                return value
            item = item.at.get(index)
            if item is None:
                self._outside(matrix, indices, use)
        return item

    def _guard(
        self, defined: Term, matrix: Matrix, indices: Sequence[Term | None], use: Use
    ) -> None:
        if not isinstance(defined, Value) and not defined:
            self._outside(matrix, indices, use)
        self.runtime.guard(defined, use, "")

    def _outside(self, matrix: Matrix, indices: Sequence[Term | None], use: Use) -> NoReturn:
        is_reported = self.runtime.warnings.reports(use)
        self.runtime.undefined(use, _describe(use[0].label, matrix, indices) if is_reported else "")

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
        self, matrix: Matrix, indices: tuple[int | None, ...], is_bool: bool, use: Use
    ) -> Matrix:
        """As `slice`, at constant indices, for a matrix that lasts as long as this runtime."""
        result = self._views.get((id(matrix), indices))
        if result is None:
            result = self._views[id(matrix), indices] = self.slice(matrix, indices, is_bool, use)
        return result

    def slice(
        self, matrix: Matrix, indices: Sequence[Term | None], is_bool: bool, use: Use
    ) -> Matrix:
        """The dimensions whose index is `None`, numbered from 1."""
        if Value not in map(type, indices):
            try:
                return cast(Matrix, _slice(matrix, indices))
            except UndefinedError:
                self._outside(matrix, indices, use)
        domains = rectangle(matrix)
        if domains is None:
            raise ModelError(
                "a ragged matrix cannot be sliced at a decision variable", use[0].location
            )
        domains += (Domain(),) * (len(indices) - len(domains))
        axes: list[Sequence[Term]] = []
        free = []
        for index, domain in zip(indices, domains, strict=True):
            if index is None:
                free.append(domain)
            else:
                self._guard(self.builder.member(index, domain), matrix, indices, use)
            axes.append(domain.values() if index is None else (index,))
        cells = [self._choose(matrix, cell)[0] for cell in product(*axes)]
        counted = tuple(Domain.interval(1, domain.size) for domain in free)
        scalars = map(self.runtime.truth, cells) if is_bool else iter(cells)
        result = Shape(counted, Domain()).fill(scalars)
        assert isinstance(result, Matrix)
        result.renumbered = tuple(free) != counted
        return result

    def known_subrange(self, matrix: Matrix, dimension: int, span: Domain, use: Use) -> Matrix:
        """As `subrange`, for a matrix that lasts as long as this runtime."""
        result = self._views.get((id(matrix), dimension, span))
        if result is None:
            result = self._views[id(matrix), dimension, span] = self.subrange(
                matrix, dimension, span, use
            )
        return result

    def subrange(self, matrix: Matrix, dimension: int, span: Domain, use: Use) -> Matrix:
        """The items of one dimension whose index is in the span, numbered from 1."""
        inner = list(matrix.inner)
        if not dimension:
            kept = self._within(matrix.index, span, use)
            below = () if kept else dimensions(matrix)[1:]
            return Matrix([matrix.at[index] for index in kept.values()], None, below)
        if dimension <= len(inner):
            size = self._within(inner[dimension - 1], span, use).size
            inner[dimension - 1] = Domain.interval(1, size)
        rows = [self.subrange(row, dimension - 1, span, use) for row in matrix.items]
        return Matrix(rows, matrix.index, tuple(inner))

    def _within(self, index: Domain, span: Domain, use: Use) -> Domain:
        """The indices in a span. Unless it is empty, each end that it states must be an index."""
        kept = index.intersect(span)
        if span and (kept or span.is_finite):
            for end in (span.lo, span.hi):
                if abs(end) < INFINITY and end not in index:
                    name = use[0].label or "the slice "
                    self.runtime.undefined(use, f"{name}[{str(span)[4:-1]}] is outside {index}")
        return kept

    def element_id(self, vector: Matrix, index: Term) -> Term:
        value, defined = self._choose(vector, (index,))
        return self.builder.element(defined, 0, (index, value))


def _slice(matrix: Any, indices: Sequence[Term | None]) -> Any:
    for at, index in enumerate(indices):
        if index is None:
            return _keep_dimension(matrix, indices[at + 1 :])
        matrix = matrix.at[index]
    return matrix


def _keep_dimension(matrix: Matrix, below: Sequence[Term | None]) -> Matrix:
    inner = []
    for index, domain in zip(below, matrix.inner, strict=False):
        if index is None:
            inner.append(Domain.interval(1, domain.size))
        elif not domain_of(index).is_subset(domain):
            raise UndefinedError
    items = [_slice(row, below) for row in matrix.items] if below else matrix.items
    result = Matrix(items, None, tuple(inner))
    result.renumbered = result.index != matrix.index
    return result


def _describe(label: str, matrix: Matrix, indices: Sequence[Term | None]) -> str:
    """Which of the indices is outside which index domain, as in "x[5] is outside int(1..4)"."""
    written = ", ".join(
        ".." if index is None else str(domain_of(index) if isinstance(index, Value) else +index)
        for index in indices
    )
    subject = f"{label}[{written}]" if label else f"the index [{written}]"
    rows = [matrix]
    for at, index in enumerate(indices):
        for row in rows:
            if index is not None and not row.index.intersect(domain_of(index)):
                dimension = f" in dimension {at + 1}" if len(indices) > 1 else ""
                return f"{subject} is outside {row.index}{dimension}"
        rows = [
            item
            for row in rows
            for place, item in zip(row.index.values(), row.items, strict=True)
            if index is None or place in domain_of(index)
        ]
    return f"{subject} is outside the matrix"
