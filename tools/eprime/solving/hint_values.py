"""Laying the value of a `find` in a hint or a condition over its cells. Some may be open."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from typing import TYPE_CHECKING

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix, Shape
from eprime_dialects.semantics.notation import PLAIN, Decimals, Enumeration, Notation, Unit

if TYPE_CHECKING:
    from pandas import Index


class MisfitError(Exception):
    """A value does not have the shape or the type of its `find`."""


def cells_of(
    value: object, indices: tuple[Domain, ...], notation: Notation, *, whole: bool = False
) -> Iterator[int | None]:
    """In the order of `flatten`, with None for an open cell. With `whole`, no list is short."""
    if isinstance(value, Matrix):
        notation = PLAIN  # It comes from the front end, where names and decimals have ended.
    if _is_open(value):
        yield from repeat(None, Shape(indices, Domain.single(0)).size)
    elif indices:
        if whole and isinstance(value, list | tuple) and len(value) != indices[0].size:
            raise MisfitError
        items = _items(value, indices[0], notation.axis)
        for index in indices[0].values():
            yield from cells_of(items.get(index), indices[1:], notation.item, whole=whole)
    else:
        yield _number(value, notation.cells)


def _is_open(value: object) -> bool:
    """NumPy and pandas have their own ways to leave a cell open."""
    if isinstance(value, float | Decimal):
        return value != value
    if getattr(value, "shape", None) == () and hasattr(value, "tolist"):
        return _is_open(value.tolist())
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _number(value: object, unit: Unit) -> int:
    if isinstance(unit, Enumeration) and isinstance(value, str) and value in unit.members:
        return unit.members.index(value) + 1
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, int) and not isinstance(unit, Decimals):
        return int(value)
    if str(value).lower() in ("false", "true"):
        return int(str(value).lower() == "true")
    try:
        number = Fraction(str(value)) * 10 ** (unit.places if isinstance(unit, Decimals) else 0)
    except (ValueError, ZeroDivisionError):
        raise MisfitError from None
    if number.denominator != 1:
        raise MisfitError
    return int(number)


def _items(value: object, index: Domain, axis: Enumeration | None) -> Mapping[int, object]:
    """The items of one dimension by index. A plain list starts at the first, and may be short."""
    pandas = sys.modules.get("pandas")
    if isinstance(value, Matrix):
        is_whole = value.index == Domain.interval(1, index.size)
        value = list(value.items) if value.is_counted or is_whole else value.at
    elif pandas and isinstance(value, pandas.DataFrame):
        rows = [row for _, row in value.astype(object).iterrows()]
        value = _labelled(value.index, rows, index, axis)
    elif pandas and isinstance(value, pandas.Series) and value.index.nlevels > 1:
        value = {label: part.droplevel(0) for label, part in value.groupby(level=0)}
    elif pandas and isinstance(value, pandas.Series):
        value = _labelled(value.index, value.tolist(), index, axis)
    elif hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        places = {name: at for at, name in enumerate(axis.members, 1)} if axis else {}
        items = {places.get(key) or _number(key, None): item for key, item in value.items()}
        if len(items) == len(value) and all(key in index for key in items):
            return items
    elif isinstance(value, list | tuple | range) and len(value) <= index.size:
        return dict(zip(index.values(), value, strict=False))
    raise MisfitError


def _labelled(
    labels: Index, items: Sequence[object], index: Domain, axis: Enumeration | None
) -> Sequence[object] | Mapping[object, object]:
    """By label, unless the labels are pandas' own 0, 1, ..., or text that the model lacks."""
    keys = labels.tolist()
    are_indices = type(labels).__name__ != "RangeIndex" and all(
        at in index for at in range(len(keys))
    )
    is_text = all(isinstance(key, str) and not key.lstrip("-").isdigit() for key in keys)
    if (keys == list(range(len(keys))) and not are_indices) or (is_text and axis is None):
        return items
    if not labels.is_unique:
        raise MisfitError
    return dict(zip(keys, items, strict=True))
