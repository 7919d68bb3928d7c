"""Checking the value of a `given`, or of a typed `letting`, against its domain."""

from __future__ import annotations

from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.matrix import Constant, Matrix, Shape
from eprime_dialects.semantics.notation import Notation, cell_literal, cell_of, domain_text
from eprime_dialects.support.attributes import IntsAttr
from eprime_dialects.support.base import Op
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import ModelError


class Conformer:
    """Gives one named value the index domains of its declaration, or says why it does not fit."""

    def __init__(self, name: str, source: Op, reporter: Reporter, notation: Notation) -> None:
        """`source` is the op that makes the value."""
        self.name, self.notation = name, notation
        self.where = source.location
        self.reporter = reporter
        marks = source.attributes.get("unindexed")
        self.unindexed = marks.data if isinstance(marks, IntsAttr) else ()
        """The dimensions that came as plain lists, with no index domain to be replaced."""
        self.has_warned = False

    def conform(self, value: Constant, domain: Domain | Shape) -> Constant:
        if isinstance(domain, Shape):
            assert isinstance(value, Matrix)
            return self._matrix(value, domain.indices, domain.base, ())
        assert isinstance(value, int)
        if value not in domain:
            raise self._outside((), value, domain)
        return value if domain.is_bool else int(value)

    def _matrix(
        self, matrix: Matrix, indices: tuple[Domain, ...], base: Domain, path: tuple[int, ...]
    ) -> Matrix:
        index = self._index(matrix, indices[0], path)
        inner = indices[1:]
        if inner:
            rows = [
                self._matrix(row, inner, base, (*path, at))
                for at, row in zip(index.values(), matrix.items, strict=True)
            ]
            known = not rows and all(each.is_finite for each in inner)
            return Matrix(rows, index, inner if known else matrix.inner)
        cells = matrix.items
        if not Domain.of_values(cells).is_subset(base):
            at, cell = next(p for p in zip(index.values(), cells, strict=True) if p[1] not in base)
            raise self._outside((*path, at), cell, base)
        if not base.is_bool and bool in set(map(type, cells)):
            cells = list(map(int, cells))
        return Matrix(cells, index)

    def _outside(self, path: tuple[int, ...], cell: int, domain: Domain) -> ModelError:
        place, unit = self.notation.element(self.name, path), self.notation.cells
        text, allowed = cell_literal(cell_of(cell, unit)), domain_text(domain, unit)
        return ModelError(f"{place} is {text}, outside its domain {allowed}", self.where)

    def _index(self, matrix: Matrix, declared: Domain, path: tuple[int, ...]) -> Domain:
        if declared == INTEGERS:
            return matrix.index
        if not declared.is_finite:
            raise ModelError(
                f"{self.name} is indexed by {declared}, which is open at one end",
                self.where,
                "use a finite domain, or int(..) to keep the value's own indices",
            )
        if declared.size != len(matrix.items):
            row = self.notation.element(self.name, path)[:-1] + ", ..]" if path else self.name
            enums = self.notation.indices
            text = domain_text(declared, enums[len(path)] if enums else None)
            raise ModelError(
                f"{row} has {len(matrix.items)} items, but its index domain {text} "
                f"has {declared.size} values",
                self.where,
            )
        if declared != matrix.index and len(path) not in self.unindexed and not self.has_warned:
            self.has_warned = True
            self.reporter.warn(
                f"{self.name} is indexed by its declared {declared}, in place of {matrix.index}",
                self.where,
            )
        return declared
