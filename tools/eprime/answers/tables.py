"""A matrix as a table with labels along its edges, and that table for spreadsheets and pandas."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.notation import Cell, Enumeration, Notation, cell_of, cell_text

if TYPE_CHECKING:
    import pandas

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NOT_LEFT_AS_TEXT = re.compile(
    rf"""\s*[-=+@'\t\r].*  # a formula
    | [\s.,:/%$€£()-]*\d[\d\s.,:/%$€£()-]*(e[-+]?\d+|[ap]m)?  # a number, a date or a time
    | \d+[-/ ]?{_MONTH}([-/ ]\d+)? | {_MONTH}[-/ ]?\d+ | true | false""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)


class Table(NamedTuple):
    """The last dimension runs across, and all others down. A vector is one column."""

    name: str
    axes: list[str]
    """The enum of each dimension, or "" for one with no names."""
    rows: list[tuple[Cell, ...]]
    columns: list[Cell]
    cells: list[list[Cell | None]]
    """None where a row of a ragged matrix lacks the column."""

    @staticmethod
    def of(name: str, matrix: Matrix, notation: Notation) -> Table:
        vectors = list(_vectors(matrix, notation, ()))
        rank = len(vectors[0][0]) + 1 if matrix.items and vectors else 1 + len(matrix.inner)
        enums = [*notation.indices, *[None] * rank][:rank]
        axes = [enum.name if enum else "" for enum in enums]
        if rank == 1:
            rows = [(label,) for label in _labels(matrix.index, notation.axis)]
            return Table(
                name, axes, [*rows], [name], [[cell_of(n, notation.cells)] for n in matrix.items]
            )
        indices = list(dict.fromkeys(vector.index for _, vector in vectors))
        across = indices[0].union(*indices[1:]) if len(indices) > 1 else next(iter(indices), None)
        places = list(across.values()) if across else []
        cells = [
            [cell_of(row.at[at], notation.cells) if at in row.at else None for at in places]
            for _, row in vectors
        ]
        columns = _labels(across, enums[-1]) if across else []
        return Table(name, axes, [labels for labels, _ in vectors], columns, cells)

    @property
    def row_axes(self) -> list[str]:
        return self.axes[:-1] or self.axes

    def csv_text(self) -> str:
        """The byte order mark tells a spreadsheet that it is UTF-8."""
        import csv
        import io

        writer = csv.writer(text := io.StringIO(), lineterminator="\r\n")
        writer.writerow([*self.row_axes, *map(spreadsheet_text, self.columns)])
        for labels, cells in zip(self.rows, self.cells, strict=True):
            writer.writerow(map(spreadsheet_text, (*labels, *cells)))
        return "\ufeff" + text.getvalue()

    def to_pandas(self) -> pandas.Series | pandas.DataFrame:
        import pandas

        names = [axis or None for axis in self.row_axes]
        if len(names) > 1:
            index = pandas.MultiIndex.from_tuples(self.rows, names=names)
        else:
            index = pandas.Index([label for (label,) in self.rows], name=names[0])
        if len(self.axes) == 1:
            return pandas.Series([cell for (cell,) in self.cells], index, name=self.name)
        return pandas.DataFrame(
            self.cells, index, pandas.Index(self.columns, name=self.axes[-1] or None)
        )


def _vectors(
    matrix: Matrix, notation: Notation, outer: tuple[Cell, ...]
) -> Iterator[tuple[tuple[Cell, ...], Matrix]]:
    if matrix.items and isinstance(matrix.items[0], Matrix):
        for label, item in zip(_labels(matrix.index, notation.axis), matrix.items, strict=True):
            yield from _vectors(item, notation.item, (*outer, label))
    elif not matrix.inner:
        yield outer, matrix


def _labels(index: Domain, enum: Enumeration | None) -> list[Cell]:
    return [False, True] if index.is_bool else [cell_of(at, enum) for at in index.values()]


def spreadsheet_text(cell: Cell | None) -> str:
    """An apostrophe keeps a name from being run as a formula, or turned into a number or date."""
    if isinstance(cell, str) and _NOT_LEFT_AS_TEXT.fullmatch(cell):
        return f"'{cell}"
    return "" if cell is None else cell_text(cell)
