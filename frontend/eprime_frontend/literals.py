"""Values that are written out in full. Each becomes one op, however large it is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import BOOLEAN, INT, Kind
from eprime_dialects.semantics.matrix import Matrix

INT64 = range(-(1 << 63), 1 << 63)
TOO_LARGE = "this number does not fit in 64 bits"


class Literal(NamedTuple):
    value: Any
    """An int, a bool, a `Matrix` or a `Domain`."""
    kind: Kind
    loose: bool = False
    """Made only of `[]`, so that it can also stand for Booleans or for more dimensions."""
    unindexed: tuple[int, ...] = ()
    """The dimensions, from 0, that a data file or Python gave as plain lists with no indices."""


def all_fit(numbers: Sequence[int]) -> bool:
    return not numbers or (min(numbers) >= INT64.start and max(numbers) < INT64.stop)


def scalar(value: int) -> Literal:
    return Literal(value, BOOLEAN if type(value) is bool else INT)


def vector(cells: list[Any], index: Domain | None = None) -> Literal:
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
    """The matrix of these items, unless their dimensions differ."""
    kind = common_kind([(item.kind, item.loose) for item in items])
    if kind is None:
        return None
    values = [
        _as_integers(item.value) if item.kind.is_bool and not kind.is_bool else item.value
        for item in items
    ]
    loose = all(item.loose for item in items)
    return Literal(Matrix(values, index), Kind(kind.is_bool, kind.rank + 1), loose)


def _as_integers(value: Any) -> Any:
    if isinstance(value, Matrix):
        return value.with_items([_as_integers(item) for item in value.items])
    return int(value)
