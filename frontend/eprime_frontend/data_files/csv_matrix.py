"""A CSV file that is one matrix. Text labels are dropped, and integer labels are its indices."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import Kind
from eprime_frontend.data_files.csv_cells import (
    TOTALS,
    CellError,
    Row,
    looks_like_value,
    total_in,
    value_of,
)
from eprime_frontend.data_files.values import Indexed

_CORNER = "an empty first cell makes the first row and the first column labels"


def read_matrix(name: str, kind: Kind, titles: Sequence[Row], rows: Sequence[Row]) -> Any:
    """`titles` are the rows of text above the first row that has a value."""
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
    columns = [at for at in range(margin, width) if not _is_text(rows, at)]
    over = header or (titles[-1] if titles else None)
    has_corner = over is not None and not over.cell(margin) and width > margin + 1
    if over:
        _check_order(over, columns, rows)
    labels = None
    if over and has_corner and margin in columns and (header or len(over.cells) == width):
        columns.remove(margin)
        labels = _indices([(row, margin) for row in rows])
    data: list[Any] = [
        [value_of(row, at, name, kind.is_bool) for at in columns if at < len(row.cells)]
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
    if kind.rank < 2:
        data, labels = (
            (data[0], heads) if len(data[0]) > 1 else (list(chain.from_iterable(data)), labels)
        )
        if not kind.rank and len(data) == 1:
            return data[0]
    elif heads:
        data = [Indexed(heads, values) for values in data]
    return Indexed(labels, data) if labels else data


def _is_text(rows: Sequence[Row], column: int) -> bool:
    """Whether a column holds labels or notes, and no value."""
    has_text = any(row.cell(column) for row in rows)
    return has_text and not any(looks_like_value(row.cell(column)) for row in rows)


def _check_order(header: Row, columns: Sequence[int], rows: Sequence[Row]) -> None:
    """Rows and columns with the same labels, as in a table of distances, must be in one order."""
    heads = [header.cell(at) for at in columns]
    for at in range(len(rows[0].cells)):
        if at not in columns:
            labels = [row.cell(at) for row in rows]
            if labels != heads and sorted(labels) == sorted(heads):
                message = "the columns have the labels of the rows, but in another order"
                raise CellError(message, header.place(columns[0]), "sort both the same way")


def _indices(cells: Sequence[tuple[Row, int]]) -> Domain | None:
    """What integer labels stand for. 0, 1, ... are those that pandas writes, and are none."""
    labels: list[int] = []
    for row, column in cells:
        label = value_of(row, column, "the labels", False)
        if labels and label <= labels[-1]:
            raise CellError(f"the label {label} follows {labels[-1]}", row.place(column), _CORNER)
        labels.append(label)
    return None if labels == list(range(len(labels))) else Domain.of_values(labels)
