"""Names and decimals: what the integers of a model stand for, and how its user writes them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.support.errors import Position

Number: TypeAlias = int | Decimal
Cell: TypeAlias = int | Decimal | str
Plain: TypeAlias = "Cell | list[Plain] | dict[str, Plain]"
"""A value as Python and JSON have it. A dimension that is indexed by names is a dict."""

RESERVED = frozenset(
    {
        *("forall", "forAll", "exists", "sum", "such", "that", "letting", "given", "where"),
        *("find", "language", "int", "bool", "union", "intersect", "in", "false", "true"),
    }
)


class Enumeration(NamedTuple):
    """An enum. The integer `i` stands for `members[i - 1]`."""

    name: str
    members: tuple[str, ...]


class Decimals(NamedTuple):
    """The integer `i` stands for `i / 10 ** places`."""

    places: int


Unit: TypeAlias = Enumeration | Decimals | None
"""What an integer stands for. With None it is itself."""


def cell_of(number: int, unit: Unit) -> Cell:
    """A number that is past the ends of its enum, as `Sun + 1` is, stays a number."""
    if isinstance(unit, Enumeration):
        return unit.members[number - 1] if 0 < number <= len(unit.members) else number
    return number if unit is None else decimal_of(number, unit.places)


def decimal_of(number: int, places: int) -> Decimal:
    """With no zeros at the end of its fraction."""
    while places and not number % 10:
        number, places = number // 10, places - 1
    return Decimal(f"{int(number)}e-{places}")


def cell_text(cell: Cell) -> str:
    """As a table shows it: `Ann Lee`, `12.5`, `true`."""
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    return cell if isinstance(cell, str) else str(cell).lower()


def cell_literal(cell: Cell) -> str:
    """As a model writes it: `Mon`, `"Ann Lee"`, `12.5`, `true`."""
    if not isinstance(cell, str):
        return cell_text(cell)
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", cell) and cell not in RESERVED:
        return cell
    return '"' + re.sub(r'["\\]', r"\\\g<0>", cell) + '"'


def domain_text(domain: Domain, unit: Unit) -> str:
    """As a model writes it: `int(1..3)`, `DAY`, `DAY(Mon..Fri)`, `decimal(2, 0..9.5)`."""
    if unit is None:
        return str(domain)

    def end(number: int) -> str:
        return cell_literal(cell_of(number, unit)) if abs(number) < INFINITY else ""

    ranges = [end(low) if low == high else f"{end(low)}..{end(high)}" for low, high in domain]
    if isinstance(unit, Decimals):
        return f"decimal({', '.join([str(unit.places), *ranges])})"
    return unit.name if domain.size == len(unit.members) else f"{unit.name}({', '.join(ranges)})"


class Notation(NamedTuple):
    """How the cells of a value are written, and its indices."""

    cells: Unit = None
    indices: tuple[Enumeration | None, ...] = ()
    """One for each dimension, or none at all if no dimension has names."""

    @property
    def axis(self) -> Enumeration | None:
        """The enum along the first dimension."""
        return self.indices[0] if self.indices else None

    @property
    def item(self) -> Notation:
        """That of a row, or of a cell of a vector."""
        return Notation(self.cells, self.indices[1:])

    def labels(self, index: Domain) -> list[str]:
        """The text of each index of the first dimension."""
        if index.is_bool:
            return ["false", "true"]
        return [str(cell_of(at, self.axis)) for at in index.values()]

    def plain(self, value: Constant) -> Plain:
        if not isinstance(value, Matrix):
            return cell_of(value, self.cells)
        if self.cells is None and not any(self.indices):
            return value.tolist()
        items = list(map(self.item.plain, value.items))
        return dict(zip(self.labels(value.index), items, strict=True)) if self.axis else items

    def element(self, name: str, indices: Sequence[int]) -> str:
        """As in `shift[Bo, Mon]`. Dimensions that are left out at the end are left out here."""
        units = self.indices or [None] * len(indices)
        cells = map(cell_literal, map(cell_of, indices, units))
        return f"{name}[{', '.join(cells)}]" if indices else name


PLAIN = Notation()


class Quantifiers(NamedTuple):
    """The quantified names in one constraint, which spans these lines and columns."""

    start: tuple[int, int]
    end: tuple[int, int]
    notations: Mapping[str, Notation]


@dataclass(frozen=True)
class Legend:
    """All the names and decimals of a model. What it does not list is plain."""

    enums: Mapping[str, Enumeration] = field(default_factory=dict)
    notations: Mapping[str, Notation] = field(default_factory=dict)
    """By the name of a `find`, a `given` or a `letting`."""
    levels: tuple[Unit, ...] = ()
    """Those of the objective. The last also serves any further levels."""
    constraints: Sequence[Quantifiers] = ()

    def __hash__(self) -> int:
        return hash(tuple(self.notations))

    def __bool__(self) -> bool:
        return bool(self.enums or self.notations or self.levels or self.constraints)

    def of(self, name: str) -> Notation:
        return self.notations.get(name, PLAIN)

    def of_quantifier(self, name: str, where: Position | None) -> Notation:
        """`where` is any place in the constraint."""
        while where and where.call:
            where = where.call
        for start, end, notations in self.constraints:
            if where and start <= (where.line, where.column) < end:
                return notations.get(name, PLAIN)
        return PLAIN

    def plain_values(self, values: Mapping[str, Constant]) -> dict[str, Plain]:
        return {name: self.of(name).plain(value) for name, value in values.items()}

    def level(self, number: int, at: int = 0) -> Number:
        """A value of one level of the objective, or a bound on it."""
        unit = self.levels[min(at, len(self.levels) - 1)] if self.levels else None
        return decimal_of(number, unit.places) if isinstance(unit, Decimals) else number

    def objective(self, levels: Sequence[int]) -> Number | list[Number] | None:
        """As users see it: a number, or a list for a lexicographic objective."""
        numbers = [self.level(number, at) for at, number in enumerate(levels)]
        return None if not numbers else numbers[0] if len(numbers) == 1 else numbers

    def objective_text(self, levels: Sequence[int]) -> str:
        text = ", ".join(cell_text(self.level(number, at)) for at, number in enumerate(levels))
        return text if len(levels) == 1 else f"[{text}]"


NO_LEGEND = Legend()
