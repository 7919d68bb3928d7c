"""Parameters as CSV: a table whose header names `given`s, or a file that is one matrix."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.support.errors import ModelError
from eprime_frontend.data_files.csv_cells import (
    DELIMITERS,
    TOTALS,
    CellError,
    Row,
    declared_delimiter,
    looks_like_value,
    read_rows,
    total_in,
    value_of,
)
from eprime_frontend.data_files.csv_matrix import read_matrix
from eprime_frontend.data_files.values import index_of, letting_of
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node, mistake

_HEADER_LINES = 50
"""The header is looked for in this many lines."""
_INDEX = r"\s*(?:-?[0-9]{1,18}|true|false)\s*"
_ELEMENT = re.compile(rf"(\w+)\[{_INDEX}(?:,{_INDEX})*\]")


def csv_lettings(
    locator: Locator, wanted: Mapping[str, Kind], supplied: Collection[str] | None
) -> list[Node] | None:
    """`wanted` has the type of each `given`, and `supplied` those that the other files have set.

    Until `supplied` is known, the result is None for a file that names no `given`.
    """
    if not wanted:
        raise locator.error("a CSV file needs a model that declares its columns", 0, 0)
    return _Sheet(locator, wanted).lettings(supplied)


class _Sheet:
    def __init__(self, locator: Locator, wanted: Mapping[str, Kind]) -> None:
        self.locator = locator
        self.wanted = wanted
        self.rows = read_rows(locator, self._delimiter())

    def _delimiter(self) -> str:
        """The one that finds the most names in a header, and then the most values."""

        def score(delimiter: str) -> tuple[int, int]:
            rows = read_rows(self.locator, delimiter, _HEADER_LINES)
            cells = [cell for row in rows if len(row.cells) > 1 for cell in row.cells]
            names = max((self._names_in(row) for row in rows if len(row.cells) > 1), default=0)
            # A decimal comma must not outvote the semicolons between such numbers.
            values = sum(map(looks_like_value, cells)) * (1 if delimiter == "," else 3)
            return names, values

        scores = {delimiter: score(delimiter) for delimiter in DELIMITERS}
        best = max(DELIMITERS, key=scores.__getitem__)
        return declared_delimiter(self.locator.source.text) or (best if any(scores[best]) else ",")

    def _given_named(self, cell: str) -> str | None:
        """The `given` that a cell names. Its case need not match, if only one fits."""
        if cell in self.wanted:
            return cell
        alike = [name for name in self.wanted if name.lower() == cell.lower()]
        return alike[0] if len(alike) == 1 else None

    def _column_name(self, cell: str) -> str | None:
        """The `given` that has its values under this heading: `n`, `size` or `M[1,2]`."""
        if element := _ELEMENT.fullmatch(cell):
            return self._given_named(element[1])
        name = self._given_named(cell)
        return name if name and self.wanted[name].rank < 2 else None

    def _names_in(self, row: Row) -> int:
        return sum(bool(self._column_name(cell)) for cell in row.cells if cell[:1].isalpha())

    def _refuse(self, message: str, place: Node, hint: str | None = None) -> ModelError:
        return self.locator.error(message, place.start, place.end, hint)

    def lettings(self, supplied: Collection[str] | None) -> list[Node] | None:
        if not self.rows:
            raise self.locator.error("this CSV file is empty", 0, 0)
        has_values = (any(map(looks_like_value, row.cells)) for row in self.rows)
        first = next((at for at, found in enumerate(has_values) if found), len(self.rows))
        stem = self._given_named(os.path.splitext(os.path.basename(self.locator.source.name))[0])
        titles = [self._given_named(cell) for row in self.rows[:first] for cell in row.cells]
        matrix = next((n for n in (stem, *titles) if n and self.wanted[n].rank > 1), None)
        top = self.rows[:_HEADER_LINES]
        counts = [0 if self._is_named_row(row) else self._names_in(row) for row in top]
        if matrix is None and any(counts):
            header = max(range(len(top)), key=lambda at: (counts[at], -max(at, first), at))
            return self._above_table(top[:header]) + self._columns(
                top[header], self.rows[header + 1 :]
            )
        if matrix is None and any(map(self._is_named_row, self.rows)):
            return [self._named_row(row) for row in self.rows[first:]]
        if (name := matrix or stem) is None:
            if supplied is None:
                return None
            name = self._only_open_matrix(supplied)
        place = self.rows[min(first, len(self.rows) - 1)].place(0)
        read = partial(read_matrix, name, self.wanted[name], self.rows[:first], self.rows[first:])
        return [_letting(name, place, read)]

    def _is_named_row(self, row: Row) -> bool:
        """As `capacity,10` and `size,4,3,3` are."""
        name, *cells = row.cells
        return bool(cells and self._given_named(name)) and looks_like_value(cells[0])

    def _above_table(self, rows: Sequence[Row]) -> list[Node]:
        """Titles and notes are passed over, but not rows of data."""
        for row in rows:
            if len(row.cells) > 1 and all(map(looks_like_value, row.cells)):
                raise self._refuse("this row of values is above the header", row.place(0))
        return [self._named_row(row) for row in rows if self._is_named_row(row)]

    def _only_open_matrix(self, supplied: Collection[str]) -> str:
        names = [name for name, kind in self.wanted.items() if kind.rank and name not in supplied]
        if len(names) == 1:
            return names[0]
        known = ", ".join(name for name in self.wanted if name not in supplied)
        hint = "name the columns in the first row, or name the file after one matrix"
        hint += f"; the model asks for {known}" if known else ""
        raise self._refuse("no heading names a given of the model", self.rows[0].place(0), hint)

    def _columns(self, header: Row, rows: Sequence[Row]) -> list[Node]:
        self._check_table(header, rows)
        lettings = []
        elements: dict[str, list[int]] = {}
        for column, heading in enumerate(header.cells):
            name, place = self._column_name(heading), header.place(column)
            if name and "[" in heading:
                elements.setdefault(name, []).append(column)
            elif name:
                cells = [(row, column) for row in rows]
                lettings.append(_letting(name, place, partial(self._line, name, cells, place)))
            elif heading:
                message = f"{heading} has several dimensions, so it cannot be one column"
                hint = f"put it in a file of its own, {heading}.csv"
                place.value = heading.encode("ascii", "backslashreplace").decode()
                lettings.append(Node("letting", place, [mistake(message, place, hint)]))
        for name, columns in elements.items():
            read = partial(self._elements, name, header, columns, rows)
            lettings.append(_letting(name, header.place(columns[0]), read))
        return lettings

    def _check_table(self, header: Row, rows: Sequence[Row]) -> None:
        width = len(header.cells)
        for row in rows:
            if len(row.cells) > width:
                message = f"this row has {len(row.cells)} cells, but the header has {width}"
                hint = f"a '{row.delimiter}' inside a cell needs quotation marks round the cell"
                raise self._refuse(message, row.place(width), hint)
        if len(rows) > 1 and (column := total_in(rows[-1])) is not None:
            raise self._refuse(TOTALS, rows[-1].place(column), "delete it, or it would be data")

    def _named_row(self, row: Row) -> Node:
        name, place = self._given_named(row.cells[0]), row.place(0)
        if name is None:
            if looks_like_value(row.cells[0]) or not row.cells[0]:
                hint = "start each row with the name of a given, or put the names in the first row"
                raise self._refuse("this row has no name", place, hint)
            return Node("letting", place, [mistake("not a given", place)])
        cells = [(row, column) for column in range(1, len(row.cells))]
        return _letting(name, place, partial(self._line, name, cells, place))

    def _line(self, name: str, cells: list[tuple[Row, int]], place: Node) -> Any:
        """The value in a column or a row. It may end before the others do."""
        while cells and not cells[-1][0].cell(cells[-1][1]):
            cells.pop()
        kind = self.wanted[name]
        values = [value_of(row, column, name, kind.is_bool) for row, column in cells]
        if kind.rank:
            return values
        if not values:
            raise CellError(f"{name} has no value here", place)
        for value, (row, column) in zip(values, cells, strict=True):
            if value != values[0]:
                message = f"{name} is a single value, but this is a second one"
                raise CellError(message, row.place(column))
        return values[0]

    def _elements(self, name: str, header: Row, columns: list[int], rows: Sequence[Row]) -> Any:
        """A matrix from one row of columns `M[1,1]`, `M[1,2]` and so on, as solutions have it."""
        kind = self.wanted[name]
        if len(rows) != 1:
            place = rows[1].place(columns[0]) if rows else header.place(columns[0])
            message = f"the elements of {name} need one row of values, not {len(rows)}"
            raise CellError(message, place, "keep only the row that you mean")
        whole: dict[int, Any] = {}
        for column in columns:
            heading = header.cells[column]
            *outer, last = map(index_of, heading[heading.index("[") + 1 : -1].split(","))
            if len(outer) + 1 != kind.rank:
                message = f"{name} has {kind.rank} dimensions, not {len(outer) + 1}"
                raise CellError(message, header.place(column))
            part = whole
            for index in outer:
                part = part.setdefault(index, {})
            if last in part:
                raise CellError(f"{heading} is given a second value", header.place(column))
            part[last] = value_of(rows[0], column, name, kind.is_bool)
        return whole


def _letting(name: str, place: Node, read: Callable[[], Any]) -> Node:
    named = Node("NAME", name, (), place.start, place.end)
    try:
        return letting_of(named, read(), place)
    except CellError as error:
        return Node("letting", named, [error.mistake])
