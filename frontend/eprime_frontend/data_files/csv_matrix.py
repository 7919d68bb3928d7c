"""A CSV file that is one matrix: of plain rows, with labels along two edges, or a long table."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from eprime_dialects.semantics.domain import Domain
from eprime_frontend.data_files.csv_cells import (
    TOTALS,
    CellError,
    CellReader,
    Row,
    integer_in,
    key_across,
    key_of,
    looks_like_value,
    total_in,
)
from eprime_frontend.data_files.raw import Indexed, Table
from eprime_frontend.data_files.tables import value_columns
from eprime_frontend.data_files.wanted import Wanted, given_named

_CORNER = "an empty first cell makes the first row and the first column labels"


def read_named_matrix(name: str, wanted: Wanted, rows: Sequence[Row], cells: CellReader) -> Table:
    """One that is indexed by names."""
    top = _header_among(rows)
    header, *body = rows[top:]
    width = max(len(row.cells) for row in rows[top:])
    used = [at for at in range(width) if any(row.cell(at) for row in rows[top:])]
    *labels, last = (header.cell(at) for at in used)
    is_row = len(labels) == wanted.kind.rank and all(labels) and looks_like_value(last)
    if is_row and not isinstance(wanted.cells, str) and not any(map(looks_like_value, labels[1:])):
        header, body = header._replace(cells=[]), [header, *body]
    if len(body) > 1 and (column := total_in(body[-1])) is not None:
        raise CellError(TOTALS, body[-1].place(column), "delete it, or it would be data")
    keys = [key_of(header.cell(at), body, at, at == used[0]) for at in used]
    heads_values = len(keys) == wanted.kind.rank + 1 and all(key.is_text for key in keys[1:])
    if heads_values and not keys[0].is_text and given_named(keys[0].heading, {name: wanted}):
        places, is_two_way = [0], False
    else:
        places, is_two_way = value_columns(wanted, keys)
    columns = [used[at] for at in places]
    rest = [key for at, key in enumerate(keys) if at not in places]
    if not is_two_way:
        return Table(rest, [cells.value(row, columns[0], name, wanted) for row in body])
    values = [[cells.value(row, at, name, wanted) for at in columns] for row in body]
    return Table(rest, values, key_across(header, columns))


def _header_among(rows: Sequence[Row]) -> int:
    """The first row that reaches as far as most do. Above it are titles."""
    widths = sorted(len(row.cells) for row in rows[len(rows) // 2 :])
    usual = max(widths[len(widths) // 2], min(2, widths[-1]))
    return next(at for at, row in enumerate(rows) if len(row.cells) >= usual)


def read_matrix(
    name: str, wanted: Wanted, titles: Sequence[Row], rows: Sequence[Row], cells: CellReader
) -> object:
    """One that is indexed by integers. Integer labels are its indices.

    `titles` are the rows of text above the first row that has a value.
    """
    kind = wanted.kind
    if not rows:
        raise CellError(f"this file has no values for {name}", titles[0].place(0))
    if kind.rank > 2:
        hint = "a CSV file holds a matrix of one or two dimensions; JSON can hold any"
        raise CellError(f"{name} has {kind.rank} dimensions", rows[0].place(0), hint)
    if (column := total_in(rows[-1])) is not None:
        raise CellError(TOTALS, rows[-1].place(column), "delete it, or it would be data")
    margin = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    header = None
    if len(rows) > 1 and not rows[0].cell(margin):
        header, *rows = rows
    width = max(len(row.cells) for row in rows)
    has_words = isinstance(wanted.cells, str)
    columns = [at for at in range(margin, width) if has_words or not _is_text(rows, at)]
    over = header or (titles[-1] if titles else None)
    has_corner = over is not None and not over.cell(margin) and width > margin + 1
    labels = None
    if over and has_corner and margin in columns and (header or len(over.cells) == width):
        columns.remove(margin)
        labels = _indices([(row, margin) for row in rows])
    data = [
        [cells.value(row, at, name, wanted) for at in columns if at < len(row.cells)]
        for row in rows
    ]
    heads = _indices([(header, at) for at in columns]) if header else None
    for row, values in zip(rows, data, strict=True):
        if header and len(values) != len(columns):
            message = f"this row has {len(values)} values, under {len(columns)} labels"
            raise CellError(message, row.place(margin), _CORNER)
        if kind.rank < 2 and len(rows) > 1 and len(values) != 1:
            message = f"{name} needs one row or one column, but this file has several of both"
            raise CellError(message, row.place(margin), f"head its column with {name}")
    keys = [
        key_of(over.cell(at) if over else "", rows, at, at == margin)
        for at in range(margin, width)
        if at not in columns
    ]
    across = key_across(over, columns) if over and len(columns) > 1 else None
    if kind.rank > 1:
        lines = [Indexed(heads, values) if heads else values for values in data]
        return Table(keys, [Indexed(labels, lines) if labels else lines], across)
    vector = list(chain.from_iterable(data))
    if len(data[0]) > 1:
        keys, labels = [across] if across else [], heads
    if not kind.rank and len(vector) == 1:
        return vector[0]
    return Table(keys, [Indexed(labels, vector) if labels else vector])


def _is_text(rows: Sequence[Row], column: int) -> bool:
    """Whether a column holds labels or notes, and no value."""
    has_text = any(row.cell(column) for row in rows)
    return has_text and not any(looks_like_value(row.cell(column)) for row in rows)


def _indices(cells: Sequence[tuple[Row, int]]) -> Domain | None:
    """What integer labels stand for. 0, 1, ... are those that pandas writes, and are none."""
    labels: list[int] = []
    for row, column in cells:
        label = integer_in(row, column, "the labels", False)
        if labels and label <= labels[-1]:
            raise CellError(f"the label {label} follows {labels[-1]}", row.place(column), _CORNER)
        labels.append(label)
    return None if labels == list(range(len(labels))) else Domain.of_values(labels)
