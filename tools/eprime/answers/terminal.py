"""Solutions for a person at a terminal: grids, which have labels where a model has names."""

from __future__ import annotations

import shutil
import sys
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

from eprime.answers.tables import Table
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.semantics.notation import (
    PLAIN,
    Cell,
    Enumeration,
    Legend,
    Notation,
    cell_of,
    cell_text,
)

_GAP = "  "


def pretty_text(values: Mapping[str, Constant], legend: Legend, width: int | None = None) -> str:
    """Each value by name. Where nothing says how wide the screen is, no grid is split."""
    width = width or shutil.get_terminal_size((sys.maxsize, 1)).columns
    lines: list[str] = []
    for name, value in values.items():
        notation = legend.of(name)
        if not isinstance(value, Matrix):
            lines.append(f"{name} = {_text(cell_of(value, notation.cells))}")
        elif not value.cells():
            lines.append(f"{name} = []")
        elif any(notation.indices) or isinstance(notation.cells, Enumeration):
            lines += [f"{name} =", *_labelled(Table.of(name, value, notation), width)]
        else:
            lines += _bare(name, value, notation)
    return "".join(f"{line}\n" for line in lines)


def _bare(name: str, matrix: Matrix, notation: Notation) -> Iterator[str]:
    width = max(len(cell_text(cell_of(cell, notation.cells))) for cell in matrix.cells())
    for title, rows in _slices(name, matrix):
        texts = [
            " ".join(cell_text(cell_of(cell, notation.cells)).rjust(width) for cell in row.items)
            for row in rows
        ]
        if rows[0] is matrix:
            yield f"{title} = {texts[0]}"
        else:
            yield f"{title} ="
            yield from (f"  {text}" for text in texts)


def _slices(
    name: str, matrix: Matrix, outer: tuple[str, ...] = ()
) -> Iterator[tuple[str, list[Matrix]]]:
    """The two-dimensional slices of a matrix: a title and the rows of each."""
    first = next(iter(matrix.items), None)
    if not isinstance(first, Matrix):
        yield name, [matrix]
    elif not isinstance(next(iter(first.items), None), Matrix):
        yield f"{name}[{', '.join(outer)}, .., ..]" if outer else name, list(matrix.items)
    else:
        for label, item in zip(PLAIN.labels(matrix.index), matrix.items, strict=True):
            yield from _slices(name, item, (*outer, label))


def _labelled(table: Table, width: int) -> Iterator[str]:
    """Columns that do not fit go into further blocks, each with the labels of the rows again."""
    is_vector = len(table.axes) == 1
    columns = [
        _column("" if is_vector else head, cells, max(width // 2 - len(_GAP), 2))
        for head, cells in zip(table.columns, zip(*table.cells, strict=True), strict=True)
    ]
    spare = width - len(_GAP) - max(_width(column[0]) for column in columns)
    most = max(spare // len(table.row_axes) - len(_GAP), 2)
    margins = [_column("", labels, most) for labels in zip(*table.rows, strict=True)]
    room = width - sum(len(_GAP) + _width(margin[0]) for margin in margins)
    blocks: list[list[list[str]]] = [[]]
    used = 0
    for column in columns:
        needed = len(_GAP) + _width(column[0])
        if blocks[-1] and used + needed > room:
            blocks.append([])
            used = 0
        blocks[-1].append(column)
        used += needed
    for block in blocks:
        if block is not blocks[0]:
            yield ""
        lines = [_GAP + _GAP.join(row).rstrip() for row in zip(*margins, *block, strict=True)]
        yield from lines[1:] if is_vector else lines


def _column(head: Cell, cells: Sequence[Cell | None], most: int) -> list[str]:
    """Texts of one width. Names stand at the left, and numbers with their points in line."""
    texts = [_text(cell) for cell in cells]
    is_text = any(isinstance(cell, str) for cell in cells)
    if is_text:
        texts = [_cut(text, most) for text in texts]
    else:
        fractions = [len(text) - len(text.partition(".")[0]) for text in texts]
        longest = max(fractions)
        texts = [text + " " * (longest - own) for text, own in zip(texts, fractions, strict=True)]
    texts.insert(0, _cut(_text(head), most))
    width = max(map(_width, texts))
    spaces = [" " * (width - _width(text)) for text in texts]
    pairs = zip(texts, spaces, strict=True)
    return [text + space if is_text else space + text for text, space in pairs]


def _text(cell: Cell | None) -> str:
    """A name comes from data, and must not break a line or steer the terminal."""
    text = "" if cell is None else cell_text(cell)
    if text.isprintable():
        return text
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    shown = [c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf")]
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in shown)


def _cut(text: str, most: int) -> str:
    """The end of a long name often tells it from the others, so its middle goes."""
    if _width(text) <= most:
        return text
    keep = most
    while _width(short := f"{text[: (keep + 1) // 2]}…{text[len(text) - keep // 2 :]}") > most:
        keep -= 1
    return short
