"""Integers, Booleans and lists of them as Essence Prime literals."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import SupportsIndex

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.semantics.matrix import Matrix
from eprime_frontend.data_files.raw import (
    DataError,
    Indexed,
    Unreadable,
    Word,
    is_missing,
    label_text,
)
from eprime_frontend.literals import INT64, Literal, all_fit, scalar, stack, vector

MAX_DIMENSIONS = 100
INDEX = re.compile(r"(-?[0-9]{1,18})(?:\.0+)?")
_TYPES = "a parameter is an integer, a Boolean, or a list of them or of such lists"
_EXACT_FLOATS = 1 << 53
_BOOLEAN_INDICES = {"false": 0, "true": 1}


def literal_of(data: object) -> Literal:
    indexed: set[int] = set()
    literal = _converted(data, 0, indexed)
    return literal._replace(unindexed=tuple(sorted(set(range(literal.kind.rank)) - indexed)))


def _converted(data: object, depth: int, indexed: set[int]) -> Literal:
    """`indexed` collects the dimensions in which some part of the data has its own indices."""
    if depth > MAX_DIMENSIONS:
        raise DataError(f"has more than {MAX_DIMENSIONS} dimensions", _TYPES)
    index = None
    if isinstance(data, Indexed):
        index, data = data.indices, data.items
        indexed.add(depth)
    elif isinstance(data, set | frozenset):
        data = sorted(map(_whole_number, data))
    if not isinstance(data, list | tuple | range):
        return scalar(_whole_number(data))
    types = set(map(type, data))
    if types <= {int, bool} and all_fit(data):
        return vector(list(data), index)
    if types <= {int, float}:
        return vector(list(map(_whole_number, data)), index)
    if types == {list} and (table := _table([row for row in data if isinstance(row, list)], index)):
        return table
    whole = stack([_converted(item, depth + 1, indexed) for item in data], index)
    if whole is None:
        raise DataError("has items that differ in their number of dimensions", _TYPES)
    return whole


def _whole_number(data: object) -> int:
    """Booleans stay as they are, and 1200.0 is 1200."""
    if hasattr(data, "item"):  # One of NumPy's scalars.
        data = data.item()
    if isinstance(data, bool):
        return data
    if isinstance(data, Unreadable):
        raise DataError(data.problem)
    if is_missing(data) or (isinstance(data, Decimal) and data.is_nan()):
        raise DataError("has a missing value")
    if isinstance(data, Word):
        if data.number is None:
            hint = "to use names, declare an enum: given NAME new type enum"
            raise DataError(f"holds the name {data.text[:40]}, which has no number", hint, data)
        return data.number
    if not isinstance(data, int | float | Decimal | Fraction):
        if isinstance(data, SupportsIndex):
            return _whole_number(data.__index__())
        is_number = isinstance(data, str) and INDEX.fullmatch(data.strip())
        hint = "this is text: remove the quotation marks" if is_number else _TYPES
        raise DataError(f"holds {repr(data)[:40]}", hint)
    if not INT64.start <= data < INT64.stop:
        raise DataError("has a number that does not fit in 64 bits")
    if data != int(data):
        hint = "an int is a whole number: decimal(2) is the domain of numbers with two places"
        raise DataError(f"holds {str(data)[:40]}", hint)
    if isinstance(data, float) and abs(data) >= _EXACT_FLOATS:
        hint = "a float of this size may have been rounded: give it as an integer"
        raise DataError(f"holds {data}", hint)
    return int(data)


def index_of(key: object) -> int:
    if isinstance(key, Word) and key.number is not None:
        return key.number
    text = label_text(key).lower()
    if match := INDEX.fullmatch(text):
        return int(match[1])
    if text in _BOOLEAN_INDICES:
        return _BOOLEAN_INDICES[text]
    hint = "the keys are the indices of the matrix; to use names, index it by an enum"
    raise DataError(f"has a key that is not an integer: {label_text(key)[:40]!r}", hint, key)


def _table(rows: Sequence[list[int]], index: Domain | None) -> Literal | None:
    """The quick way for many short rows of integers."""
    cells = list(chain.from_iterable(rows))
    if set(map(type, cells)) != {int} or not all_fit(cells):
        return None
    interval = cache(Domain.interval)
    matrix = Matrix([Matrix(row.copy(), interval(1, len(row))) for row in rows], index)
    for row in matrix.items:
        row.is_counted = True
    return Literal(matrix, Kind(False, 2))
