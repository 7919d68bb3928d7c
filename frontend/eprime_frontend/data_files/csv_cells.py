"""The rows of a CSV file as spreadsheets save them, and the values of its cells."""

from __future__ import annotations

import csv
import re
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node, mistake

DELIMITERS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'\s*"?sep=(.)"?[\t;,]*$', re.IGNORECASE | re.MULTILINE)
_INTEGER = re.compile(r"[-+]?[0-9]{1,19}")
_DECIMAL = re.compile(r"[-+]?[0-9]{1,30}(?:[.,][0-9]{0,30})?(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[.,' _][0-9]{3})+(?:[.,][0-9]+)?")
_NUMERIC = re.compile(r"[-+(]?[$\u00a3\u20ac]? ?[.,]?[0-9][-+0-9.,' _eEO%)\u20ac]*")
_MISSING = re.compile(r"nan|n/?a|null|none|-?inf(?:inity)?|#n/a|#\S+[!?]|[-?]", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand |sub)?totals?:?|sum:?", re.IGNORECASE)
TOTALS = "this looks like a row of totals"
_BOOLEANS = {"true": True, "false": False}
_BOOLEAN_WORDS = {**_BOOLEANS, "yes": True, "no": False, "1": True, "0": False}


class CellError(Exception):
    def __init__(self, message: str, place: Node, hint: str | None = None) -> None:
        self.mistake = mistake(message, place, hint)


class Row(NamedTuple):
    cells: list[str]
    """Without the spaces round them, and without the empty ones at the end."""
    start: int
    text: str
    delimiter: str

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def place(self, column: int) -> Node:
        """The span of a cell in the file. It is worked out only for messages and names."""
        between = re.escape(self.delimiter)
        fields = re.finditer(rf'(?:^|{between}) *((?:"[^"]*")*[^{between}]*)', self.text.rstrip())
        spans = [field.span(1) for field in fields]
        start, end = spans[column] if column < len(spans) else (spans[-1][1],) * 2
        return Node("NAME", self.cell(column), (), self.start + start, self.start + end)


def declared_delimiter(text: str) -> str | None:
    """Excel reads a first line `sep=;`, and some programs write one."""
    match = _DECLARED.match(text)
    return match[1] if match and match[1] in DELIMITERS else None


def read_rows(locator: Locator, delimiter: str, most: int | None = None) -> list[Row]:
    """The rows that are not empty. With `most`, only those of so many lines, read leniently."""
    text = locator.source.text
    lines = [f"{line}\n" for line in (text.split("\n", most)[:most] if most else text.split("\n"))]
    starts = [0, *accumulate(map(len, lines))]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 0
    try:
        for fields in reader:
            cells = [field.strip() for field in fields]
            while cells and not cells[-1]:
                cells.pop()
            written = text[starts[line] : starts[reader.line_num]]
            if not most and written.count('"') % 2 and reader.line_num > line + 1:
                raise csv.Error("a quotation mark in this row is never closed")
            if cells and not _DECLARED.match(written):
                rows.append(Row(cells, starts[line], written, delimiter))
            line = reader.line_num
    except csv.Error as error:
        if not most:
            raise locator.error(f"this is not CSV: {error}", starts[line], starts[line]) from None
    return rows


def looks_like_value(cell: str) -> bool:
    """Whether a cell is meant as data, even if badly written, and not as a label."""
    return bool(_NUMERIC.fullmatch(cell) or _MISSING.fullmatch(cell)) or cell.lower() in _BOOLEANS


def total_in(row: Row) -> int | None:
    """The column in which a row says that it holds totals."""
    return next((at for at, cell in enumerate(row.cells) if _TOTAL.fullmatch(cell)), None)


def value_of(row: Row, column: int, name: str, is_bool: bool) -> int:
    cell = row.cell(column)
    if is_bool and cell.lower() in _BOOLEAN_WORDS:
        return _BOOLEAN_WORDS[cell.lower()]
    if not is_bool and _INTEGER.fullmatch(cell):
        return int(cell)
    if cell.lower() in _BOOLEANS:
        return _BOOLEANS[cell.lower()]
    problem, hint = "is not a whole number", None
    if not cell:
        raise CellError(f"a value of {name} is missing here", row.place(column), "fill in the cell")
    if len(row.cells) > 1 and not is_bool and not re.search(r"\d", row.text):
        hint = "this row has no numbers: delete any row of units or notes below the header"
    elif _MISSING.fullmatch(cell):
        problem, hint = "stands for a missing value or an error", "put a value in the cell"
    elif is_bool:
        problem, hint = "is not a Boolean", "write true and false, or 1 and 0"
    elif _GROUPED.fullmatch(cell):
        problem = "may have a thousands separator or decimals"
        hint = "save whole numbers with digits only, as in 1200"
    elif _DECIMAL.fullmatch(cell):
        number = Decimal(cell.replace(",", "."))
        if int(number.as_tuple().exponent) > 0:
            problem, hint = "may have lost digits", "save the column as plain numbers"
        elif number == int(number):
            return int(number)
        else:
            hint = "round the data, or count in a smaller unit"
    elif re.fullmatch(r"\([0-9]+\)|[0-9]+-", cell):
        hint = f"write a negative number as -{cell.strip('()-')[:40]}"
    elif cell.isdigit() and not cell.isascii():
        hint = "use the ASCII digits 0 to 9"
    elif re.fullmatch(r"-?[0-9]+(?:\s+-?[0-9]+)+", cell):
        hint = "separate the values by commas, semicolons or tabs"
    raise CellError(f"{cell[:40]!r}, a value of {name}, {problem}", row.place(column), hint)
