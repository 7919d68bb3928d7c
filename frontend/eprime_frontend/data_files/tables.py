"""Finding out which columns of a table name its rows, and arranging its values by those names."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from eprime_frontend.data_files.raw import DataError, Key, Keyed, Table
from eprime_frontend.data_files.wanted import Index, Wanted
from eprime_frontend.members import Members, folded, names_enum

_SAMPLE = 200
"""So many labels of a column are enough to tell which enum it has."""
_IDENTIFIER = re.compile(r"|.*(?:id|no\.?|number|code|name|#)")


def value_columns(wanted: Wanted, columns: Sequence[Key]) -> tuple[list[int], bool]:
    """In a table that is all for one matrix: the columns of its values, and if it is two-way."""
    rank, last = wanted.kind.rank, len(columns) - 1
    has_numbers = not isinstance(wanted.cells, str) and not wanted.kind.is_bool

    def is_key(column: Key) -> bool:
        is_named = any(_heads(column, index) for index in wanted.indices)
        return is_named or (has_numbers and _is_all_text(column))

    keys = [column for column in columns if is_key(column)]
    if (
        not keys
        or (columns[0].is_text and not has_numbers and last == rank)
        or _IDENTIFIER.fullmatch(folded(columns[0].heading))
    ):
        keys.append(columns[0])
    rest = [at for at, column in enumerate(columns) if column not in keys]
    has_repeats = all(len(set(key.labels)) < len(key.labels) for key in keys)
    is_long = rank != 2 or (len(rest) < 2 <= last) or (last == 2 and has_repeats)
    if not is_long:
        return rest, True
    if len(rest) > 1 and last != rank:
        headings = ", ".join(columns[at].heading or "one with no heading" for at in rest[:5])
        raise DataError(f"could be any of the columns {headings}", "head its column with its name")
    return rest[-1:] or [last], False


def _is_all_text(column: Key) -> bool:
    return any(column.labels) and not any(re.match(r"\W*\d|#", cell) for cell in column.labels)


def _heads(key: Key, index: Index) -> bool:
    return bool(key.heading) and names_enum(key.heading, index.enum or index.text)


def arranged(table: Table, wanted: Wanted, enums: Mapping[str, Members]) -> Keyed:
    """The values by the label in the first dimension, then by that in the second, and so on."""
    indices = [wanted.axis(at) for at in range(wanted.kind.rank)]
    if table.across is None:
        return nested(_keys_for(indices, table.keys, enums), table.items)
    across, rows = table.across, [row for row in table.items if isinstance(row, list)]
    if len(indices) != 2:
        raise DataError(f"has {len(indices)} dimensions, but this is a table of two")

    def fit(down: Index, along: Index) -> float:
        best = max((_fit(down, key, enums) for key in table.keys), default=0)
        return best + _fit(along, across, enums)

    heads = [across.word(at) for at in range(len(across.labels))]
    if fit(*indices[::-1]) <= fit(*indices):
        return nested(_keys_for(indices[:1], table.keys, enums), [Keyed(heads, r) for r in rows])
    keys = _keys_for(indices[1:], table.keys, enums)
    return Keyed(heads, [nested(keys, [row[at] for row in rows]) for at in range(len(heads))])


def _fit(index: Index, key: Key, enums: Mapping[str, Members]) -> float:
    """How likely it is that the key has the labels of this dimension. 0 rules it out."""
    sample = [label for label in key.labels[:_SAMPLE] if label]
    score = 8.0 * _heads(key, index)
    if index.enum is None:
        return score + (0.5 if key.is_text else 2)
    if sample and (members := enums.get(index.enum)):
        score += 6 * sum(members.number(label) is not None for label in sample) / len(sample)
    if key.is_text:
        return score + 2
    return score + (key.is_edge and _IDENTIFIER.fullmatch(folded(key.heading)) is not None)


def _identifies(key: Key) -> float:
    """A little more than 1 for a column of names, and a little less for one of categories."""
    if folded(key.heading).endswith("name"):
        return 1.1
    return 0.9 if 2 * len(set(key.labels)) <= len(key.labels) else 1


def _keys_for(
    indices: Sequence[Index], keys: Sequence[Key], enums: Mapping[str, Members]
) -> list[Key]:
    """One for each dimension. The surest matches are made first, and ties go by order."""
    keys = sorted(keys, key=lambda key: folded(key.heading) == "to")
    matches = [
        (-_fit(index, key, enums) * (_identifies(key) if len(indices) == 1 else 1), dimension, at)
        for dimension, index in enumerate(indices)
        for at, key in enumerate(keys)
    ]
    chosen: dict[int, Key] = {}
    for score, dimension, at in sorted(matches):
        if score and dimension not in chosen and keys[at] not in chosen.values():
            chosen[dimension], keys[at].is_used = keys[at], True
    for dimension, index in enumerate(indices):
        if dimension not in chosen:
            what = index.enum or index.text
            hint = f"tables are joined by name: add a column {what}, or in pandas an index"
            raise DataError(f"is indexed by {what}, but no column says which row is which", hint)
    return [chosen[dimension] for dimension in range(len(indices))]


def nested(keys: Sequence[Key], items: Sequence[object]) -> Keyed:
    """A row that has a label and no value gets None. A row with neither is left out."""
    values = [*items, *[None] * (len(keys[0].labels) - len(items))]

    def nest(rows: list[int], depth: int) -> Keyed:
        key = keys[depth]
        if depth + 1 == len(keys):
            return Keyed([key.word(row) for row in rows], [values[row] for row in rows])
        groups: dict[str, list[int]] = {}
        for row in rows:
            groups.setdefault(key.labels[row], []).append(row)
        labels = [key.word(group[0]) for group in groups.values()]
        return Keyed(labels, [nest(group, depth + 1) for group in groups.values()])

    filled = [
        row
        for row, value in enumerate(values)
        if value is not None or all(key.labels[row] for key in keys)
    ]
    return nest(filled, 0)
