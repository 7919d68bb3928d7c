"""Parameters as CSV: a table whose header names `given`s, or a file that is one matrix."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache, partial

from eprime_dialects.support.errors import ModelError
from eprime_frontend.data_files.csv_cells import (
    DELIMITERS,
    TOTALS,
    CellError,
    CellReader,
    Row,
    declared_delimiter,
    key_across,
    key_of,
    looks_like_value,
    read_rows,
    total_in,
)
from eprime_frontend.data_files.csv_matrix import read_matrix, read_named_matrix
from eprime_frontend.data_files.raw import DataError, Datum, Key, Keyed, Table, Word, label_text
from eprime_frontend.data_files.tables import nested
from eprime_frontend.data_files.wanted import Wanted, given_named, without_keys
from eprime_frontend.members import names_enum
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node, mistake

_HEADER_LINES = 50
"""The header is looked for in this many lines."""
_INDEX = r'"(?:[^"\\]|\\.)*"|-?\w+'
_ELEMENT = re.compile(rf"(\w+)\[(\s*(?:{_INDEX})\s*(?:,\s*(?:{_INDEX})\s*)*)\]")
_Cells = list[tuple[Row, int]]


def csv_data(
    locator: Locator, wanted: Mapping[str, Wanted], supplied: Collection[str] | None
) -> list[Datum] | None:
    """`wanted` has the type of each `given`, and `supplied` those that the other files have set.

    Until `supplied` is known, the result is None for a file that names no `given`.
    """
    if not wanted:
        raise locator.error("a CSV file needs a model that declares its columns", 0, 0)
    return _Sheet(locator, wanted).data(supplied)


class _Sheet:
    def __init__(self, locator: Locator, wanted: Mapping[str, Wanted]) -> None:
        self.locator = locator
        self.wanted = wanted
        self._given_named = cache(partial(given_named, wanted=wanted))
        delimiter = self._delimiter()
        self.rows = read_rows(locator, delimiter)
        self.cells = CellReader(locator.source.text, delimiter)
        self.stem = os.path.splitext(os.path.basename(locator.source.name))[0]

    def _delimiter(self) -> str:
        """The one that finds the most names in a header, then the most values, then even rows."""

        def score(delimiter: str) -> tuple[int, int, int]:
            rows = read_rows(self.locator, delimiter, _HEADER_LINES)
            rows = [row for row in rows if len(row.cells) > 1]
            cells = [cell for row in rows for cell in row.cells]
            # A decimal comma must not outvote the semicolons between such numbers.
            values = sum(map(looks_like_value, cells)) * (1 if delimiter == "," else 3)
            return max(map(self._names_in, rows), default=0), values, len(rows)

        scores = {delimiter: score(delimiter) for delimiter in DELIMITERS}
        best = max(DELIMITERS, key=scores.__getitem__)
        return declared_delimiter(self.locator.source.text) or (best if any(scores[best]) else ",")

    def _column_name(self, cell: str) -> str | None:
        """The `given` that has its values under this heading: `n`, `Max size` or `M[1,2]`."""
        if element := _ELEMENT.fullmatch(cell):
            return self._given_named(element[1])
        name = self._given_named(cell)
        return (
            name
            if name and (self.wanted[name].kind.rank < 2 or self.wanted[name].has_names)
            else None
        )

    def _names_in(self, row: Row) -> int:
        """A matrix that is named in the corner of its table heads no column."""
        names = [self._column_name(cell) if cell[:1].isalpha() else None for cell in row.cells]
        corner = next(at for at, cell in enumerate(row.cells) if cell)
        matrix = self.wanted.get(self._given_named(row.cells[corner]) or "")
        is_corner = matrix and matrix.kind.rank > 1 and not self._enums_in(row)
        return sum(map(bool, names[corner + 1 :] if is_corner else names))

    def _enums_in(self, row: Row) -> list[tuple[int, str]]:
        """The columns that are headed by the name of a `given` enum, and that name."""
        enums = [name for name, each in self.wanted.items() if each.is_enum]
        return [(at, e) for at, cell in enumerate(row.cells) for e in enums if names_enum(cell, e)]

    def _refuse(self, message: str, place: Node, hint: str | None = None) -> ModelError:
        return self.locator.error(message, place.start, place.end, hint)

    def data(self, supplied: Collection[str] | None) -> list[Datum] | None:
        if not self.rows:
            raise self.locator.error("this CSV file is empty", 0, 0)
        has_values = (any(map(looks_like_value, row.cells)) for row in self.rows)
        first = next((at for at, found in enumerate(has_values) if found), len(self.rows))
        header = self._header(first)
        heads = set() if header is None else set(map(self._column_name, self.rows[header].cells))
        stem, above = self._given_named(self.stem), self.rows[: min(max(first, 1), _HEADER_LINES)]
        titles = [self._given_named(cell) for row in above for cell in row.cells]
        matrices = [name for name in (stem, *titles) if name and self.wanted[name].kind.rank > 1]
        matrix = next((n for n in matrices if not (self.wanted[n].has_names and n in heads)), None)
        if matrix is None and header is not None:
            table = self._columns(self.rows[header], self.rows[header + 1 :])
            return self._above_table(self.rows[:header]) + table
        if matrix is None and any(map(self._is_named_row, self.rows)):
            return self._named_rows(first)
        if name := matrix or stem:
            return [self._whole_file(name, first)]
        if listed := self._enum_alone():
            return listed
        return None if supplied is None else [self._whole_file(self._only_open(supplied), first)]

    def _header(self, first_values: int) -> int | None:
        """The row that names the most `given`s. Of equals, the last one above any values."""
        top = self.rows[:_HEADER_LINES]
        counts = [0 if self._is_named_row(row) else self._names_in(row) for row in top]
        best = max(range(len(top)), key=lambda at: (counts[at], -max(at, first_values), at))
        starts_row = counts[best] == 1 < len(top[best].cells) and self._starts_with_names(top[best])
        return best if counts[best] and not starts_row else None

    def _starts_with_names(self, row: Row) -> bool:
        """Whether it is a row such as `boss,Ann`, among other rows that each start with a name."""
        name = self._given_named(row.cells[0])
        has_words = name is not None and isinstance(self.wanted[name].cells, str)
        return has_words and any(map(self._is_named_row, self.rows))

    def _whole_file(self, name: str, first_values: int) -> Datum:
        wanted, rows = self.wanted[name], self.rows
        if wanted.has_names:
            read = partial(read_named_matrix, name, wanted, rows, self.cells)
            return _datum(name, rows[0].place(0), read)
        first = first_values
        if isinstance(wanted.cells, str):
            first = int(self._given_named(rows[0].cells[0]) == name)
        place = rows[min(first, len(rows) - 1)].place(0)
        return _datum(
            name, place, partial(read_matrix, name, wanted, rows[:first], rows[first:], self.cells)
        )

    def _is_named_row(self, row: Row) -> bool:
        """As `capacity,10` and `size,4,3,3` are."""
        name, *cells = row.cells
        return bool(cells and looks_like_value(cells[0]) and self._given_named(name))

    def _above_table(self, rows: Sequence[Row]) -> list[Datum]:
        """Titles and notes are passed over, but not rows of data."""
        for row in rows:
            if len(row.cells) > 1 and all(map(looks_like_value, row.cells)):
                raise self._refuse("this row of values is above the header", row.place(0))
        return [self._named_row(row, None) for row in rows if self._is_named_row(row)]

    def _enum_alone(self) -> list[Datum]:
        """A file that only lists an enum: it has its name, or one column that does."""
        header, *rows = self.rows
        columns = self._enums_in(header)
        named = [e for e, each in self.wanted.items() if each.is_enum and names_enum(self.stem, e)]
        if named and not columns:
            has_heading = header.cells[0].lower() in ("name", "names", "id")
            columns, rows = [(0, named[0])], rows if has_heading else self.rows
        elif not named and len(columns) < len(header.cells):
            return []
        return [
            _datum(name, header.place(at), partial(key_of, name, rows, at)) for at, name in columns
        ]

    def _only_open(self, supplied: Collection[str]) -> str:
        wanted = {
            n: each for n, each in self.wanted.items() if n not in supplied and not each.is_enum
        }
        names = [name for name, each in wanted.items() if each.kind.rank]
        if len(names) == 1:
            return names[0]
        hint = "name the columns in the first row, or name the file after one matrix"
        hint += f"; the model asks for {', '.join(wanted)}" if wanted else ""
        raise self._refuse("no heading names a given of the model", self.rows[0].place(0), hint)

    def _columns(self, header: Row, rows: Sequence[Row]) -> list[Datum]:
        self._check_table(header, rows)
        names = list(map(self._column_name, header.cells))
        if not any("[" in heading for heading in header.cells):
            names = without_keys(header.cells, names, self.wanted)
        enums = self._enums_in(header)
        edge = next(
            at for at in range(len(names)) if header.cell(at) or any(r.cell(at) for r in rows)
        )
        keys = {
            at: key_of(header.cells[at], rows, at, at == edge)
            for at, name in enumerate(names)
            if name is None
        }
        data, beside = [], list(keys.values())
        elements: dict[str, list[int]] = {}
        for column, (heading, name) in enumerate(zip(header.cells, names, strict=True)):
            place = header.place(column)
            if name and "[" in heading:
                elements.setdefault(name, []).append(column)
            elif name:
                cells = [(row, column) for row in rows]
                data.append(_datum(name, place, partial(self._line, name, cells, place, beside)))
            elif (matrix := self._given_named(heading)) and not self._column_name(heading):
                message = f"{heading} has several dimensions, so it cannot be one column"
                hint = f"put it in a file of its own, {matrix}.csv"
                data.append(Datum(_named(matrix, place), mistake(message, place, hint), place))
            elif heading and not self._given_named(heading) and column not in dict(enums):
                printable = heading.encode("ascii", "backslashreplace").decode()
                data.append(Datum(_named(printable, place), keys[column], place))
        for name, columns in elements.items():
            read = partial(self._elements, name, header, columns, rows)
            data.append(_datum(name, header.place(columns[0]), read))
        for column, name in enums:
            place = header.place(column)
            key = keys.get(column) or key_of(name, rows, column)
            data.append(Datum(_named(name, place), key, place, is_implied=True))
        return data

    def _check_table(self, header: Row, rows: Sequence[Row]) -> None:
        width = len(header.cells)
        for row in rows:
            if len(row.cells) > width:
                message = f"this row has {len(row.cells)} cells, but the header has {width}"
                hint = f"a '{row.delimiter}' inside a cell needs quotation marks round the cell"
                raise self._refuse(message, row.place(width), hint)
        if len(rows) > 1 and (column := total_in(rows[-1])) is not None:
            raise self._refuse(TOTALS, rows[-1].place(column), "delete it, or it would be data")

    def _named_rows(self, first_values: int) -> list[Datum]:
        """The row above them, if there is one, labels their columns."""
        named = next(at for at, row in enumerate(self.rows) if self._given_named(row.cells[0]))
        first, key = min(first_values, named), None
        if first < named and (self._enums_in(self.rows[first]) or not self.rows[first].cells[0]):
            first += 1
        if first and len((over := self.rows[first - 1]).cells) > 1:
            key = key_across(over, range(1, len(over.cells)))
            key.heading = over.cells[0]
        return [self._named_row(row, key) for row in self.rows[first:]]

    def _named_row(self, row: Row, across: Key | None) -> Datum:
        name, place = self._given_named(row.cells[0]), row.place(0)
        if name is None:
            if looks_like_value(row.cells[0]) or not row.cells[0]:
                hint = "start each row with the name of a given, or put the names in the first row"
                raise self._refuse("this row has no name", place, hint)
            return Datum(place, [Word(cell, row.start) for cell in row.cells[1:]], place)
        cells = [(row, column) for column in range(1, len(row.cells))]
        keys = [across] if across and len(across.labels) >= len(cells) else []
        return _datum(name, place, partial(self._line, name, cells, place, keys))

    def _line(self, name: str, cells: _Cells, place: Node, keys: Sequence[Key]) -> object:
        """The value in a column or a row. It may end before the others do."""
        while cells and not cells[-1][0].cell(cells[-1][1]):
            cells.pop()
        wanted = self.wanted[name]
        values = [self.cells.value(row, column, name, wanted) for row, column in cells]
        if wanted.kind.rank:
            return Table(keys, values if wanted.has_names else [values])
        if not values:
            raise CellError(f"{name} has no value here", place)
        for value, (row, column) in zip(values, cells, strict=True):
            if label_text(value) != label_text(values[0]) and value != values[0]:
                message = f"{name} is a single value, but this is a second one"
                raise CellError(message, row.place(column))
        return values[0]

    def _elements(self, name: str, header: Row, columns: list[int], rows: Sequence[Row]) -> Keyed:
        """A matrix from one row of columns `M[1,1]`, `M[1,2]` and so on, as solutions have it."""
        wanted = self.wanted[name]
        if len(rows) != 1:
            place = rows[1].place(columns[0]) if rows else header.place(columns[0])
            message = f"the elements of {name} need one row of values, not {len(rows)}"
            raise CellError(message, place, "keep only the row that you mean")
        paths: dict[tuple[str, ...], int] = {}
        for column in columns:
            heading = header.cells[column]
            words = re.findall(_INDEX, heading[heading.index("[") :])
            path = tuple(re.sub(r'^"|"$|\\(.)', r"\1", word) for word in words)
            if len(path) != wanted.kind.rank:
                message = f"{name} has {wanted.kind.rank} dimensions, not {len(path)}"
                raise CellError(message, header.place(column))
            if paths.setdefault(path, column) != column:
                raise CellError(f"{heading} is given a second value", header.place(column))
        keys = [Key("", labels, [header.start] * len(paths)) for labels in zip(*paths, strict=True)]
        return nested(keys, [self.cells.value(rows[0], at, name, wanted) for at in columns])


def _named(name: str, place: Node) -> Node:
    return Node("NAME", name, (), place.start, place.end)


def _datum(name: str, place: Node, read: Callable[[], object]) -> Datum:
    try:
        value = read()
    except CellError as error:
        value = error.mistake
    except DataError as error:
        value = mistake(f"the value of {name} {error.problem}", place, error.hint)
    return Datum(_named(name, place), value, place)
