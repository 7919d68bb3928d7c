"""Python values as Essence Prime literals. The readers of data files all come through here."""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.semantics.matrix import Matrix
from eprime_frontend.literals import INT64, Literal, all_fit, scalar, stack, vector
from eprime_frontend.syntax import Node, mistake

MAX_DIMENSIONS = 100
_TYPES = "a parameter is an integer, a Boolean, or a list of them or of such lists"
_EXACT_FLOATS = 1 << 53
_INDEX = re.compile(r"(-?[0-9]{1,18})(?:\.0+)?")
_BOOLEAN_INDICES = {"false": 0, "true": 1}


class Indexed(NamedTuple):
    """Items that come with their own indices."""

    indices: Domain
    items: Sequence[Any]


class Unreadable(NamedTuple):
    """Stands for a part of a file that is no value. It is an error only if the model needs it."""

    problem: str
    """It ends the sentence "the value of x ..."."""


class _UnfitError(Exception):
    def __init__(self, problem: str, hint: str | None = _TYPES) -> None:
        self.problem = problem
        self.hint = hint


def letting_of(name: Node, data: Any, place: Node) -> Node:
    """The statement `letting name = data`. If the data is no value, it holds a mistake instead.

    Data is whole numbers, Booleans, lists and sets of them to any depth, mappings from index to
    item, or the arrays of NumPy and pandas.
    """
    converter = _Converter()
    try:
        literal = converter.convert(data, 0)
    except _UnfitError as error:
        text = mistake(f"the value of {name.value} {error.problem}", place, error.hint)
    else:
        plain = tuple(at for at in range(literal.kind.rank) if at not in converter.indexed)
        text = Node("literal", literal._replace(unindexed=plain), (), place.start, place.end)
    return Node("letting", name, [text])


class _Converter:
    def __init__(self) -> None:
        self.indexed: set[int] = set()
        """The dimensions in which some part of the data has its own indices."""

    def convert(self, data: Any, depth: int) -> Literal:
        if depth > MAX_DIMENSIONS:
            raise _UnfitError(f"has more than {MAX_DIMENSIONS} dimensions")
        if hasattr(data, "shape"):
            data = _from_array(data)
        if isinstance(data, Unreadable):
            raise _UnfitError(data.problem)
        if isinstance(data, Mapping):
            data = _by_keys(data)
        index = None
        if isinstance(data, Indexed):
            index, data = data
            self.indexed.add(depth)
        elif isinstance(data, set | frozenset):
            data = sorted(map(_whole_number, data))
        elif hasattr(data, "tolist"):
            data = data.tolist()
        if not isinstance(data, list | tuple | range):
            return scalar(_whole_number(data))
        types = set(map(type, data))
        if types <= {int, bool} and all_fit(data):
            return vector(list(data), index)
        if types <= {int, float}:
            return vector(list(map(_whole_number, data)), index)
        if types == {list} and (table := _table(data, index)):
            return table
        whole = stack([self.convert(item, depth + 1) for item in data], index)
        if whole is None:
            raise _UnfitError("has items that differ in their number of dimensions")
        return whole


def _whole_number(data: Any) -> int:
    """Booleans stay as they are, and 1200.0 is 1200."""
    if isinstance(data, bool):
        return data
    if not hasattr(data, "as_integer_ratio") and not hasattr(data, "__index__"):
        if data is None or repr(data) == "<NA>":
            raise _UnfitError("has a missing value")
        is_number = isinstance(data, str) and _INDEX.fullmatch(data.strip())
        hint = "this is text: remove the quotation marks" if is_number else _TYPES
        raise _UnfitError(f"holds {repr(data)[:40]}", hint)
    if data != data:
        raise _UnfitError("has a missing value (NaN)")
    if not INT64.start <= data < INT64.stop:
        raise _UnfitError("has a number that does not fit in 64 bits", None)
    if data != int(data):
        hint = "there are only whole numbers: round the data, or count in a smaller unit"
        raise _UnfitError(f"holds {str(data)[:40]}", hint)
    if isinstance(data, float) and abs(data) >= _EXACT_FLOATS:
        hint = "a float of this size may have been rounded: give it as an integer"
        raise _UnfitError(f"holds {data}", hint)
    return int(data)


def _by_keys(data: Mapping[Any, Any]) -> Indexed:
    items = {index_of(key): item for key, item in data.items()}
    if len(items) < len(data):
        raise _UnfitError("has an index twice")
    return Indexed(Domain.of_values(items), [items[index] for index in sorted(items)])


def index_of(key: Any) -> int:
    text = str(key).strip().lower()
    if match := _INDEX.fullmatch(text):
        return int(match[1])
    if text in _BOOLEAN_INDICES:
        return _BOOLEAN_INDICES[text]
    hint = "the keys are the indices of the matrix; a list needs none"
    raise _UnfitError(f"has a key that is not an integer: {repr(key)[:40]}", hint)


def _from_array(array: Any) -> Any:
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(array, pandas.DataFrame):
        rows = array.to_numpy(dtype=object).tolist()  # Any other type would mix the columns' types.
        if (columns := _labels(array.columns)) is not None:
            rows = [Indexed(columns, row) for row in rows]
    elif pandas and isinstance(array, pandas.Series):
        rows = array.tolist()
    else:
        return array.tolist() if hasattr(array, "tolist") else array
    index = _labels(array.index)
    return rows if index is None else Indexed(index, rows)


def _labels(axis: Any) -> Domain | None:
    """The indices that a pandas axis stands for. Text labels and the default 0, 1, ... are none."""
    if axis.nlevels > 1:
        raise _UnfitError("has a MultiIndex", "use unstack() or reset_index(drop=True)")
    labels = axis.tolist()
    if labels == list(range(len(labels))) or not all(_INDEX.fullmatch(str(at)) for at in labels):
        return None
    indices = list(map(index_of, labels))
    if indices != sorted(set(indices)):
        hint = "sort_index() makes them the indices, and reset_index(drop=True) keeps this order"
        raise _UnfitError("has integer labels that do not ascend", hint)
    return Domain.of_values(indices)


def _table(rows: Sequence[Any], index: Domain | None) -> Literal | None:
    """The quick way for many short rows of integers."""
    cells = list(chain.from_iterable(rows))
    if set(map(type, cells)) != {int} or not all_fit(cells):
        return None
    interval = cache(Domain.interval)
    matrix = Matrix([Matrix(row.copy(), interval(1, len(row))) for row in rows], index)
    for row in matrix.items:
        row.is_counted = True
    return Literal(matrix, Kind(False, 2))
