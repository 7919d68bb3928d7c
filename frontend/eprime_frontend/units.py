"""The part of an expression's type that the IR does not have: its enums and decimal places."""

from __future__ import annotations

from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.notation import PLAIN, Decimals, Enumeration, Notation, Unit

MAX_PLACES = 18
"""With more, the number 1 would not fit in 64 bits."""

ANY_ENUM = Enumeration("some enum", ())
"""That of a quoted name, in a model that is checked without the data that hold its names."""


class Mixed(NamedTuple):
    """The cells of a row such as `[nurse, day, 7.5]`, which is fit only to be compared.

    `enums` has None for a number. All the cells, names too, are scaled by `10 ** places`.
    """

    enums: tuple[Enumeration | None, ...]
    places: int


class Axis(NamedTuple):
    """An index domain of names: a whole enum, or a part whose `values` may not be known yet."""

    enum: Enumeration
    is_whole: bool = True
    values: Domain | None = None


class Units(NamedTuple):
    cells: Unit | Mixed = None
    axes: tuple[Axis | None, ...] = ()
    """One for each dimension, or none at all if no dimension has names."""
    is_whole: bool = False
    """Whether this domain, or that of this quantified name, has all the members of its enum."""

    @property
    def enum(self) -> Enumeration | None:
        return self.cells if isinstance(self.cells, Enumeration) else None

    @property
    def places(self) -> int:
        return self.cells.places if isinstance(self.cells, Decimals | Mixed) else 0

    @property
    def notation(self) -> Notation:
        if self == NO_UNITS:
            return PLAIN
        cells = None if isinstance(self.cells, Mixed) else self.cells
        return Notation(cells, tuple(axis and axis.enum for axis in self.axes))

    def axis(self, dimension: int) -> Axis | None:
        return self.axes[dimension] if self.axes else None

    def inner(self, rank: int) -> list[Axis | None]:
        """The axes, with one for each dimension."""
        return list(self.axes) or [None] * rank


NO_UNITS = Units()


def units_of(cells: Unit | Mixed, axes: list[Axis | None] | None = None) -> Units:
    """Plain types share `NO_UNITS`, so that one `is` tells that there is nothing to check."""
    named = tuple(axes) if axes and any(axes) else ()
    return Units(cells, named) if cells or named else NO_UNITS


def same_enum(first: Enumeration | None, second: Enumeration | None) -> bool:
    if first is None or second is None:
        return first is second
    return first.name == second.name or ANY_ENUM.name in (first.name, second.name)


def describe_cells(cells: Unit | Mixed) -> str:
    """In words, with an article."""
    if isinstance(cells, Enumeration):
        return f"a name of {cells.name}"
    if isinstance(cells, Mixed):
        return f"a row of {', '.join(enum.name if enum else 'a number' for enum in cells.enums)}"
    return "a decimal" if cells else "a number"
