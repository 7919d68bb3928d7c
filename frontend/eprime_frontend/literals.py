"""Values that are written out in full. Each becomes one op, however large it is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from operator import mul
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import BOOLEAN, INT, Kind
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.semantics.notation import Decimals
from eprime_frontend.units import MAX_PLACES, NO_UNITS, Units

INT64 = range(-(1 << 63), 1 << 63)
TOO_LARGE = "this number does not fit in 64 bits"


class Literal(NamedTuple):
    value: Constant | Domain
    kind: Kind
    loose: bool = False
    """Made only of `[]`, so that it can also stand for Booleans or for more dimensions."""
    unindexed: tuple[int, ...] = ()
    """The dimensions, from 0, that a data file or Python gave as plain lists with no indices."""
    units: Units = NO_UNITS


def all_fit(numbers: Sequence[int]) -> bool:
    return not numbers or (min(numbers) >= INT64.start and max(numbers) < INT64.stop)


def scalar(value: int) -> Literal:
    return Literal(value, BOOLEAN if type(value) is bool else INT)


def decimal(text: str) -> Literal | None:
    """The literal of `7.50` or `7`, unless it has too many digits."""
    whole, _, fraction = text.partition(".")
    fraction = fraction.rstrip("0")
    digits = (whole + fraction).lstrip("0") or "0"
    if len(fraction) > MAX_PLACES or len(digits) > 20 or int(digits) not in INT64:
        return None
    return Literal(int(digits), INT, units=Units(Decimals(len(fraction))))


def vector(cells: list[int], index: Domain | None = None) -> Literal:
    """The literal of a list of ints and bools."""
    types = set(map(type, cells))
    if len(types) > 1:
        cells = list(map(int, cells))
    return Literal(Matrix(cells, index), Kind(types == {bool}, 1), not cells)


def common_kind(items: Sequence[tuple[Kind, bool]]) -> Kind | None:
    """The type shared by items, each given as its kind and `loose`. None if their ranks differ."""
    firm = {kind for kind, loose in items if not loose}
    rank = max((kind.rank for kind, _ in items), default=0)
    if any(kind.rank != rank or kind.is_domain for kind in firm):
        return None
    return Kind(bool(firm) and all(kind.is_bool for kind in firm), rank)


def stack(items: Sequence[Literal], index: Domain | None = None) -> Literal | None:
    """The matrix of these numbers or rows, unless their dimensions differ or they cannot align."""
    kind = common_kind([(item.kind, item.loose) for item in items])
    if kind is None:
        return None
    values = [
        map_cells(item.value, int) if item.kind.is_bool and not kind.is_bool else item.value
        for item in items
    ]
    units = NO_UNITS
    if any(item.units is not NO_UNITS for item in items):
        units = Units(Decimals(max(item.units.places for item in items)))
        factors = [10 ** (units.places - item.units.places) for item in items]
        values = [map_cells(v, partial(mul, k)) for v, k in zip(values, factors, strict=True)]
        if not all_fit(Matrix(values).cells()):
            return None
    loose = all(item.loose for item in items)
    return Literal(Matrix(values, index), Kind(kind.is_bool, kind.rank + 1), loose, (), units)


def map_cells(value: Constant | Domain, change: Callable[[int], int]) -> Constant:
    if isinstance(value, Matrix):
        return value.with_items([map_cells(item, change) for item in value.items])
    assert isinstance(value, int)
    return change(value)


def cells_in(value: Constant | Domain) -> list[int]:
    return [value] if isinstance(value, int) else value.cells() if isinstance(value, Matrix) else []
