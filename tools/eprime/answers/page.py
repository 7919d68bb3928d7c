"""A solution as HTML tables, for notebooks."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape

from eprime.answers.text import grids, index_labels
from eprime_dialects.semantics.matrix import Constant, Matrix

_MOST_CELLS = 10_000


def assignment_html(assignment: Mapping[str, Constant]) -> str:
    rows = []
    for name, value in assignment.items():
        if not isinstance(value, Matrix):
            rows.append(_row(name, [_text(value)]))
        elif not 0 < (cells := len(value.cells())) <= _MOST_CELLS:
            rows.append(_row(name, [f"a matrix of {cells} cells"]))
        else:
            rows += [
                _row(title, [_grid(grid, _row_labels(value))]) for title, grid in grids(name, value)
            ]
    return f"<table>{''.join(rows)}</table>"


def _row_labels(matrix: Matrix) -> list[str]:
    """The index of the last dimension but one."""
    level, labels = matrix, [""]
    while isinstance(level.items[0], Matrix):
        level, labels = level.items[0], index_labels(level.index)
    return labels


def _grid(rows: list[Matrix], labels: list[str]) -> str:
    header = "".join(f"<th>{escape(label)}</th>" for label in ["", *index_labels(rows[0].index)])
    body = [_row(label, map(_text, row.items)) for label, row in zip(labels, rows, strict=True)]
    return f"<table><tr>{header}</tr>{''.join(body)}</table>"


def _row(title: str, cells: Iterable[str]) -> str:
    return f"<tr><th>{escape(title)}</th>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def _text(value: object) -> str:
    return escape(str(value).lower())
