"""Results as HTML tables, and the `%%eprime` cell magic."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from eprime.solving.solution_text import grids, index_labels
from eprime_dialects.errors import EprimeError
from eprime_dialects.matrix import Constant, Matrix

if TYPE_CHECKING:
    from eprime.result import Result

_MOST_SOLUTIONS = 10
_MOST_CELLS = 10_000


def result_html(result: Result) -> str:
    heading = f"<strong>{escape(result.status)}</strong>"
    if result.objective is not None:
        heading += f", objective {_text(result.objective)}"
    if result.gap:
        heading += f", bound {result.bound}, gap {result.gap:.2%}"
    if len(result.solutions) > 1:
        heading += f", {len(result.solutions)} solutions"
    if len(result.solutions) > _MOST_SOLUTIONS:
        heading += f" (the first {_MOST_SOLUTIONS} are shown)"
    parts = [f"<p>{heading}</p>"]
    parts += [f"<p>Warning: {escape(str(warning))}</p>" for warning in result.warnings]
    parts += [solution._repr_html_() for solution in result.solutions[:_MOST_SOLUTIONS]]
    return f"<div>{''.join(parts)}</div>"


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


class CellError(Exception):
    """Fails a cell with a diagnostic in place of a traceback."""

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


def register_magic(shell: Any) -> None:
    def eprime(line: str, cell: str) -> Result:
        """Solve the cell as an Essence Prime model. The line holds flags, such as `-sat -O3`.

        Each `given` takes the value of the notebook variable of that name.
        """
        from eprime.api import parameter_names, solve

        try:
            names = parameter_names(cell + "\n")
            values = {name: shell.user_ns[name] for name in names if name in shell.user_ns}
            return solve(cell + "\n", values, flags=line)
        except EprimeError as error:
            lines = [f"ERROR: {error}", *getattr(error, "__notes__", [])]
            raise CellError("\n".join(lines)) from None

    shell.register_magic_function(eprime, "cell", "eprime")
