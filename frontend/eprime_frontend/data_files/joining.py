"""Joining raw data to a model's types: names become positions, and decimals scaled integers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.notation import Decimals, cell_literal
from eprime_frontend.data_files.label_order import LabelOrders
from eprime_frontend.data_files.pandas_data import is_pandas, listed, named_table, plain_table
from eprime_frontend.data_files.raw import (
    DataError,
    Indexed,
    Key,
    Keyed,
    Table,
    Word,
    is_missing,
    label_text,
)
from eprime_frontend.data_files.tables import arranged
from eprime_frontend.data_files.values import INDEX, MAX_DIMENSIONS, index_of
from eprime_frontend.data_files.wanted import Index, Wanted
from eprime_frontend.literals import INT64
from eprime_frontend.members import Members
from eprime_frontend.units import MAX_PLACES, Axis, Units, units_of


class Joiner:
    """For the value of one name. With `is_partial`, items may be left out or be None.

    `owner` is how errors about other values speak of this one.
    """

    def __init__(
        self,
        name: str,
        wanted: Wanted,
        enums: Mapping[str, Members],
        orders: LabelOrders | None = None,
        owner: str | None = None,
        is_partial: bool = False,
    ) -> None:
        self.name, self.wanted, self.enums = name, wanted, enums
        self.orders, self.owner = orders or LabelOrders(), owner or name
        self.is_partial = is_partial
        self.trail: list[object] = []
        """The labels that lead to the current item."""
        self._inner = [wanted.inner(depth) for depth in range(wanted.kind.rank + 1)]
        self._found: dict[int, Domain] = {}
        """The members along each dimension that has labels."""
        self._positions: dict[int, list[str]] = {}
        """The labels along each dimension that is filled by position."""

    def names_in(self, data: object, dimension: int | None, depth: int = 0) -> Iterator[object]:
        """The labels along a dimension, or the cells, in the order of the data."""
        if depth == self.wanted.kind.rank:
            yield from [data] if dimension is None else []
            return
        data = self._unpacked(data, depth)
        if isinstance(data, Keyed) and depth == dimension:
            yield from data.labels
        elif depth != dimension and isinstance(data, Keyed | Indexed | list | tuple):
            for item in data if isinstance(data, list | tuple) else data.items:
                yield from self.names_in(item, dimension, depth + 1)

    def units(self) -> Units:
        """Those of the value that `joined` has given."""
        axes: list[Axis | None] = [None] * self.wanted.kind.rank
        for depth, values in self._found.items():
            enum = self.enums[self.wanted.axis(depth).enum or ""].enum
            axes[depth] = (
                Axis(enum) if values.size == len(enum.members) else Axis(enum, False, values)
            )
        cells = self.wanted.cells
        return units_of(self._members(cells).enum if isinstance(cells, str) else cells, axes)

    def joined(self, data: object, depth: int = 0) -> object:
        """Integers, Booleans, lists and `Indexed`s, unless the data has something else."""
        wanted = self._inner[min(depth, len(self._inner) - 1)]
        is_simple = wanted.is_plain and wanted.kind.rank <= 2
        if is_simple and type(data) is list and set(map(type, data)) <= {int, bool, float, list}:
            return data
        if depth > MAX_DIMENSIONS:
            raise DataError(f"has more than {MAX_DIMENSIONS} dimensions")
        data = self._unpacked(data, depth)
        if isinstance(data, Keyed):
            return self._by_label(data, wanted.axis(0), depth)
        if isinstance(data, Indexed):
            return Indexed(data.indices, [self.joined(item, depth + 1) for item in data.items])
        if isinstance(data, set | frozenset) and wanted.cells:
            return sorted(self._cell(item) for item in data)
        if isinstance(data, list | tuple | range):
            if depth + 1 == self.wanted.kind.rank and wanted.cells and not self.is_partial:
                return list(map(self._cell, data))
            return [self.joined(item, depth + 1) for item in data]
        if self.is_partial and is_missing(data):
            return None
        return self._cell(data) if wanted.cells else data

    def _unpacked(self, data: object, depth: int) -> object:
        """With no table, array or mapping at the top."""
        if type(data) in (int, list, Keyed):
            return data
        wanted = self.wanted.inner(depth)
        if is_pandas(data):
            data = named_table(data, self.name, wanted) if wanted.has_names else plain_table(data)
        if isinstance(data, Table) and wanted.has_names:
            return arranged(data, wanted, self.enums)
        if isinstance(data, Table):
            self.orders.check(data.keys, self.owner, wanted.axis(0).text)
            if data.across:
                self.orders.check([data.across], self.owner, wanted.axis(1).text)
            return self._unpacked(data.items[0], depth)
        if isinstance(data, Mapping):
            return Keyed(list(data), list(data.values()))
        return listed(data) if hasattr(data, "tolist") else data

    def _by_label(self, data: Keyed, index: Index, depth: int) -> object:
        members = self._members(index.enum) if index.enum else None
        if members is None and self.wanted.has_names and not _are_integers(data.labels):
            return self._by_position(data, depth)
        items: dict[int, object] = {}
        for label, item in zip(data.labels, data.items, strict=True):
            number = self._number(label, members, data.labels) if members else index_of(label)
            if number in items:
                what = cell_literal(label_text(label)) if members else "an index"
                raise DataError(
                    f"has {what} twice{self._within()}", None, *self.trail, label, label
                )
            if index.values is not None and number not in index.values:
                problem = f"is not indexed by {cell_literal(label_text(label))}"
                raise DataError(problem, None, *self.trail, label)
            self.trail.append(label)
            if members and is_missing(item) and not self.is_partial:
                raise DataError(f"is missing{self._within()}", None, *self.trail)
            items[number] = self.joined(item, depth + 1)
            self.trail.pop()
        values = Domain.of_values(items)
        if members:
            self._check_complete(values, index, members, depth)
        return Indexed(values, [items[number] for number in sorted(items)])

    def _by_position(self, data: Keyed, depth: int) -> list[object]:
        """Labels such as `Week 1`, along a dimension of integers in a table that has names."""
        labels = list(map(label_text, data.labels))
        key = Key("", labels, [w.start for w in data.labels if isinstance(w, Word)], is_edge=True)
        self.orders.check([key], self.owner, self.wanted.axis(depth).text)
        if self._positions.setdefault(depth, labels) != labels:
            problem = f"has other labels{self._within()} than before"
            raise DataError(problem, "number them, or index it by an enum", *self.trail)
        return [self.joined(item, depth + 1) for item in data.items]

    def _check_complete(self, values: Domain, index: Index, members: Members, depth: int) -> None:
        """Of a part of an enum that is not known yet, all rows must have the same members."""
        names = members.enum.members
        needed = Domain.interval(1, len(names)) if index.is_whole else index.values
        first = self._found.setdefault(depth, values if needed is None else needed)
        if not self.is_partial and (odd := first.minus(values) or values.minus(first)):
            more = f" and {odd.size - 1:,} more" if odd.size > 1 else ""
            where = self._within(names[odd.lo - 1]) + more
            hint = members.origin and f"{members.enum.name} takes its names from {members.origin}"
            problem = f"is missing{where}" if odd.lo in first else f"is given{where} only"
            raise DataError(problem, hint, *self.trail)

    def _members(self, enum: str) -> Members:
        if enum not in self.enums:
            raise DataError(f"needs the names of {enum}, which no data lists")
        return self.enums[enum]

    def _within(self, *last: str) -> str:
        labels = [cell_literal(label_text(label)) for label in (*self.trail, *last)]
        return f" for {', '.join(labels)}" if labels else ""

    def _number(self, label: object, members: Members, beside: Sequence[object] = ()) -> int:
        word = label_text(label)
        if number := members.number(word):
            return number
        if not word:
            raise DataError(f"lacks a name of {members.enum.name}", None, *self.trail, label)
        taken = set(map(label_text, beside))
        unused = (
            [member for member in members.enum.members if member not in taken] if beside else ()
        )
        problem = f"has {cell_literal(word[:80])}, which is not a name of {members.enum.name}"
        raise DataError(problem, members.hint(word, unused), *self.trail, label)

    def _cell(self, data: object) -> int:
        cells = self.wanted.cells
        if isinstance(data, list | tuple | Mapping | Keyed | Indexed):
            raise DataError(f"has more than {self.wanted.kind.rank} dimensions", None, *self.trail)
        if isinstance(cells, Decimals):
            return self._scaled(data, cells.places)
        return self._number(data, self._members(cells or ""))

    def _scaled(self, data: object, places: int) -> int:
        """A float stands for the shortest decimal that prints as it: 0.1 is a tenth."""
        data = data if isinstance(data, int | Decimal) else self._unpacked(data, 0)
        if is_missing(data):
            raise DataError(f"is missing{self._within() or ' a number'}", None, *self.trail)
        number = Decimal(repr(data)) if isinstance(data, float) else data
        if not isinstance(number, int | Decimal | Fraction):
            shown = data.text if isinstance(data, Word) else data
            raise DataError(
                f"holds {repr(shown)[:40]}, which is no number", None, *self.trail, data
            )
        if isinstance(number, Decimal) and number and not -99 < number.adjusted() <= MAX_PLACES:
            raise DataError(f"holds {str(data)[:40]}, which is out of range", None, *self.trail)
        if isinstance(number, Decimal) and not number.is_finite():
            raise DataError(f"holds {data}", None, *self.trail)
        above, below = number.as_integer_ratio()
        scaled, rest = divmod(above * int(10**places), below)
        if rest:
            problem = f"holds {str(data)[:40]}, which has more than {places} decimal places"
            hint = "nothing is rounded: round the data, or declare more places"
            raise DataError(problem, hint, *self.trail, data)
        if scaled not in INT64:
            raise DataError(f"holds {str(data)[:40]}, which is out of range", None, *self.trail)
        return scaled


def _are_integers(labels: Sequence[object]) -> bool:
    return any(
        INDEX.fullmatch(text) or text in ("true", "false") for text in map(label_text, labels)
    )
