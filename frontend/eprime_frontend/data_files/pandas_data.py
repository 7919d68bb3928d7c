"""The tables of pandas as raw data. Only a caller that has imported pandas can give one."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING

from eprime_dialects.semantics.domain import Domain
from eprime_frontend.data_files.raw import (
    DataError,
    Datum,
    Indexed,
    Key,
    Table,
    is_missing,
    label_text,
)
from eprime_frontend.data_files.tables import value_columns
from eprime_frontend.data_files.values import INDEX, index_of
from eprime_frontend.data_files.wanted import Wanted, given_named, without_keys
from eprime_frontend.members import names_enum
from eprime_frontend.syntax import Node

if TYPE_CHECKING:
    import numpy
    import pandas


def is_pandas(data: object) -> bool:
    module = sys.modules.get("pandas")
    return module is not None and isinstance(data, module.Series | module.DataFrame)


def listed(array: numpy.ndarray | pandas.Series) -> list[object]:
    """A narrow float keeps the digits that it prints with, which `tolist` alone would not."""
    if str(getattr(array, "dtype", "")).lower() in ("float16", "float32"):
        array = array.astype("float32").astype(str).astype(float)
    items: list[object] = array.tolist()
    return items


def has_columns(data: pandas.DataFrame | pandas.Series, wanted: Mapping[str, Wanted]) -> bool:
    """A Series that is named after no `given` is a mapping, such as one row of a table."""
    return data.ndim > 1 or given_named(label_text(data.name), wanted) is not None


def frame_data(data: pandas.DataFrame | pandas.Series, wanted: Mapping[str, Wanted]) -> list[Datum]:
    """A table whose columns are `given`s. Its index and its other columns may name the rows."""
    columns = _columns(data)
    headings = [heading for heading, _ in columns]
    names = [given_named(heading, wanted) for heading in headings]
    if data.ndim > 1:
        index = [key.heading for key in _index_keys(data.index)]
        names = without_keys([*index, *headings], [*[None] * len(index), *names], wanted)[
            len(index) :
        ]
    others = [column for column, name in zip(columns, names, strict=True) if name is None]
    extra = [_key(heading, column) for heading, column in others]
    keys = [*_index_keys(data.index), *extra]
    found: list[tuple[str, object]] = [(key.heading, key) for key in extra]
    for name, (_, column) in zip(names, columns, strict=True):
        if name is None:
            continue
        values = _cells(column)
        if not wanted[name].kind.rank:
            distinct = list(dict.fromkeys(value for value in values if value is not None))
            found.append((name, distinct[0] if len(distinct) == 1 else values))
        elif wanted[name].has_names:
            found.append((name, Table(keys, values)))
        else:
            found.append((name, Table(keys, [column])))
    data = [Datum(node := Node("NAME", name), value, node) for name, value in found]
    return data + [
        Datum(node := Node("NAME", name), key, node, is_implied=True)
        for key in keys
        for name, each in wanted.items()
        if each.is_enum and names_enum(key.heading, name)
    ]


def named_table(data: pandas.DataFrame | pandas.Series, name: str, wanted: Wanted) -> Table:
    """For a matrix that is indexed by names."""
    index, columns = _index_keys(data.index), _columns(data)
    keys = [*index, *(_key(heading, column) for heading, column in columns)]
    own = [at for at, (head, _) in enumerate(columns) if given_named(head, {name: wanted})]
    if data.ndim == 1 or own:
        places, is_two_way = [len(index) + (own or [0])[0]], False
    elif index and wanted.kind.rank == 2 == len(index) + 1 and len(set(data.index)) == len(data):
        places, is_two_way = list(range(len(index), len(keys))), True
    else:
        places, is_two_way = value_columns(wanted, keys) if keys else ([], True)
    values = [_cells(columns[at - len(index)][1]) for at in places if at >= len(index)]
    rest = [key for at, key in enumerate(keys) if at not in places]
    if not is_two_way:
        return Table(rest, values[0] if values else [])
    across = Key(label_text(data.columns.name), [keys[at].heading for at in places], is_edge=True)
    return Table(rest, [list(row) for row in zip(*values, strict=True)], across)


def plain_table(data: pandas.DataFrame | pandas.Series) -> Table:
    """For a matrix that is indexed by integers. Its one item is the whole matrix."""
    rows: list[object] = _cells(data) if data.ndim == 1 else [[] for _ in range(len(data))]
    across = None
    if data.ndim > 1:  # Column by column, since `to_numpy` would mix the columns' types.
        by_column = [_cells(column) for _, column in _columns(data)]
        heads, [across] = _indices(data.columns), _index_keys(data.columns, even_default=True)
        lines = [list(row) for row in zip(*by_column, strict=True)]
        rows = [Indexed(heads, line) if heads else line for line in lines] or rows
    indices = _indices(data.index)
    return Table(_index_keys(data.index), [Indexed(indices, rows) if indices else rows], across)


def _columns(data: pandas.DataFrame | pandas.Series) -> list[tuple[str, pandas.Series]]:
    if data.ndim == 1:
        return [(label_text(data.name), data)]
    return [(label_text(heading), column) for heading, column in data.items()]


def _cells(column: pandas.Series) -> list[object]:
    return [None if is_missing(cell) else cell for cell in listed(column)]


def _key(heading: str, column: pandas.Series | pandas.Index, is_edge: bool = False) -> Key:
    return Key(heading, list(map(label_text, column.tolist())), is_edge=is_edge)


def _index_keys(index: pandas.Index, even_default: bool = False) -> list[Key]:
    """One for each level. The default 0, 1, ... names nothing."""
    if not even_default and index.name is None and index.tolist() == list(range(len(index))):
        return []
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    return [_key(label_text(level.name), level, is_edge=True) for level in levels]


def _indices(axis: pandas.Index) -> Domain | None:
    """The indices that an axis stands for. Text labels and the default 0, 1, ... are none."""
    if axis.nlevels > 1:
        raise DataError("has a MultiIndex", "use unstack() or reset_index(drop=True)")
    labels = axis.tolist()
    if labels == list(range(len(labels))) or not all(INDEX.fullmatch(str(at)) for at in labels):
        return None
    indices = list(map(index_of, labels))
    for before, label in pairwise(indices):
        if label <= before:
            hint = (
                "sort_index() makes them the indices, and reset_index(drop=True) keeps this order"
            )
            problem = f"has integer labels that do not ascend: {label} follows {before}"
            raise DataError(problem, hint)
    return Domain.of_values(indices)
