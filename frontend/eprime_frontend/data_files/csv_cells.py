"""The rows of a CSV file as spreadsheets save them, and the values of its cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from eprime_dialects.semantics.notation import Decimals
from eprime_frontend.data_files.raw import Key, Word, label_text
from eprime_frontend.data_files.wanted import Wanted
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node, mistake

DELIMITERS = ("\t", ";", ",", "|")
_DECLARED = re.compile(r'\s*"?sep=(.)"?[\t;,]*$', re.IGNORECASE | re.MULTILINE)
_INTEGER = re.compile(r"[-+]?[0-9]{1,19}")
_DECIMAL = re.compile(r"[-+]?[0-9]{1,30}(?:[.,][0-9]{0,30})?(?:[eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:[.,' _][0-9]{3})+(?:[.,][0-9]+)?")
_IN_DOUBT = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED_DECIMAL = re.compile(
    r"[-+]?[1-9][0-9]{0,2}(?=([' ]|[.,](?=.*[.,])))(?:\1[0-9]{3})+(?:(?!\1)[.,][0-9]+)?"
)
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


def key_of(heading: str, rows: Sequence[Row], column: int, is_edge: bool = False) -> Key:
    labels = [label_text(row.cell(column)) for row in rows]
    return Key(heading, labels, [row.start for row in rows], is_edge)


def key_across(header: Row, columns: Sequence[int]) -> Key:
    """The labels that head some columns."""
    labels = [label_text(header.cell(column)) for column in columns]
    return Key("", labels, [header.start] * len(labels), is_edge=True)


class CellReader:
    """Reads the cells of one file, by the type of the `given` that they are for."""

    def __init__(self, text: str, delimiter: str) -> None:
        self.text = text
        self.delimiter = delimiter

    @cached_property
    def _decimal_mark(self) -> str:
        """That of the numbers which leave no doubt, or else the delimiter's usual partner."""
        marks = "." if self.delimiter == "," else ".,"
        sure = r"(?<![\d.,])(?:0{0}\d+|\d+{0}(?:\d{{1,2}}|\d{{4,}}))(?![.,]?\d)"
        found = [mark for mark in marks if re.search(sure.format(re.escape(mark)), self.text)]
        return found[0] if len(found) == 1 else "," if self.delimiter == ";" else "."

    def value(self, row: Row, column: int, name: str, wanted: Wanted) -> object:
        """An empty cell is None in a table with names, where the error can say whose it is."""
        cell = row.cell(column)
        if not cell and wanted.has_names:
            return None
        if not cell or wanted.cells is None:
            return integer_in(row, column, name, wanted.kind.is_bool)
        if isinstance(wanted.cells, Decimals):
            return self._decimal(row, column, name, wanted.cells.places)
        return Word(cell, row.start)

    def _decimal(self, row: Row, column: int, name: str, places: int) -> Decimal:
        cell = digits = row.cell(column)
        problem, hint = "is not a number", "save plain numbers such as 1200.5, with no unit"
        if grouped := _GROUPED_DECIMAL.fullmatch(cell):
            digits = cell.replace(grouped[1], "")
        if _IN_DOUBT.fullmatch(cell) and self._decimal_mark not in cell:
            problem = "may have a thousands separator or decimals"
        elif _MISSING.fullmatch(cell):
            problem, hint = "stands for a missing value or an error", "put a value in the cell"
        elif _DECIMAL.fullmatch(re.sub(r"^([-+]?)(?=[.,]\d)", r"\g<1>0", digits)):
            number = Decimal(digits.replace(",", "."))
            if int(number.as_tuple().exponent) > 0:
                problem, hint = "may have lost digits", "save the column as plain numbers"
            elif 10**places % number.as_integer_ratio()[1] == 0:
                return number
            else:
                problem = f"has more than {places} decimal places"
                hint = "nothing is rounded: round the data, or declare more places"
        raise CellError(f"{cell[:40]!r}, a value of {name}, {problem}", row.place(column), hint)


def integer_in(row: Row, column: int, name: str, is_bool: bool) -> int:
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
            hint = "an int is a whole number: decimal(2) is the domain of numbers with two places"
    elif re.fullmatch(r"\([0-9]+\)|[0-9]+-", cell):
        hint = f"write a negative number as -{cell.strip('()-')[:40]}"
    elif cell.isdigit() and not cell.isascii():
        hint = "use the ASCII digits 0 to 9"
    elif re.fullmatch(r"-?[0-9]+(?:\s+-?[0-9]+)+", cell):
        hint = "separate the values by commas, semicolons or tabs"
    raise CellError(f"{cell[:40]!r}, a value of {name}, {problem}", row.place(column), hint)
