"""The quick reader of large data: a literal of plain numbers becomes a single token."""

from __future__ import annotations

import re
from functools import cache

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.notation import Decimals
from eprime_frontend.literals import Literal, all_fit, vector
from eprime_frontend.units import MAX_PLACES, Units

_VECTOR = re.compile(r"(?:[-0-9,\s]++|true|false|\$.*+)++(?=[\];])", re.ASCII)
_DECIMALS = re.compile(r"(?:\s*+-?\d++(?:\.\d++)?\s*+(?:,|(?=[\];])))++\s*+(?=[\];])", re.ASCII)
_GAP = r"(?:\s+|\$.*)*+"
_ROW_INDEX = r";\s*int\((-?\d{1,9})\.\.(-?\d{1,9})\)\s*"
_ROW = rf"{_GAP}\[([-0-9,\s]++)(?:{_ROW_INDEX})?\]{_GAP}(,{_GAP})?"
_ROWS_AHEAD = re.compile(rf"{_GAP}\[\s*[-0-9]", re.ASCII)
_BOOLEANS = {"true": True, "false": False}


def scan_numbers(text: str, start: int) -> tuple[Literal, int] | None:
    """The items after a literal's `[`, and their end, if they are plain numbers or rows of them.

    Data files are mostly this. Anything else, and every mistake, is left to the parser.
    """
    try:
        if match := _VECTOR.match(text, start):
            return vector(_cells(match[0])), match.end()
        if match := _DECIMALS.match(text, start):
            return _decimals(match[0]), match.end()
        return _scan_rows(text, start) if _ROWS_AHEAD.match(text, start) else None
    except ValueError:
        return None


def _cells(text: str) -> list[int]:
    if "$" in text:
        text = re.sub(r"\$.*", "", text)
    words = text.rstrip().removesuffix(",").split(",")
    if "e" in text:
        cells = [_BOOLEANS[w] if w in _BOOLEANS else int(w) for w in map(str.strip, words)]
    else:
        cells = list(map(int, words))
    if not all_fit(cells):
        raise ValueError
    return cells


def _decimals(text: str) -> Literal:
    numbers = [word.strip().partition(".") for word in text.rstrip().removesuffix(",").split(",")]
    places = max(len(fraction.rstrip("0")) for _, _, fraction in numbers)
    if places > MAX_PLACES:
        raise ValueError
    cells = [int(whole + fraction[:places].ljust(places, "0")) for whole, _, fraction in numbers]
    if not all_fit(cells):
        raise ValueError
    return vector(cells)._replace(units=Units(Decimals(places)))


def _scan_rows(text: str, start: int) -> tuple[Literal, int] | None:
    next_row = re.compile(_ROW, re.ASCII).match
    interval = cache(Domain.interval)
    rows = []
    while match := next_row(text, start):
        words, low, high, comma = match.groups()
        cells = list(map(int, words.split(",")))
        index = interval(int(low), int(high)) if low else interval(1, len(cells))
        if low and index.size != len(cells):
            return None
        rows.append(row := Matrix(cells, index))
        row.is_counted = not low
        start = match.end()
        if not comma:
            break
    matrix = Matrix(rows)
    if not text.startswith(("]", ";"), start) or not all_fit(matrix.cells()):
        return None
    return Literal(matrix, Kind(False, 2)), start
