"""Parameters that come as JSON or as Python values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import accumulate, chain
from typing import Any

from eprime_dialects.domain import Domain
from eprime_dialects.eprime_types import Kind
from eprime_dialects.errors import ModelError, Position
from eprime_dialects.matrix import Matrix
from eprime_frontend.literals import Literal, all_fit, scalar, stack, vector
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node

_MAX_DIMENSIONS = 100
_BLANKS = re.compile(r"\s*")


def literal_of(name: str, data: Any, where: Position | None) -> Literal:
    """Ints, bools, lists of them to any depth, NumPy's, or mappings from index to item."""

    def refuse(what: str) -> ModelError:
        hint = "a parameter is an integer, a Boolean, or a list of them or of such lists"
        return ModelError(f"the value of {name} {what}", where, hint)

    def convert(data: Any, depth: int) -> Literal:
        if hasattr(data, "tolist"):
            data = data.tolist()
        if isinstance(data, int):
            if not all_fit([data]):
                raise ModelError(f"a number in {name} does not fit in 64 bits", where)
            return scalar(data if isinstance(data, bool) else int(data))
        if depth > _MAX_DIMENSIONS:
            raise refuse(f"has more than {_MAX_DIMENSIONS} dimensions")
        index = None
        if isinstance(data, Mapping):
            if not all(re.fullmatch(r"-?[0-9]{1,18}", str(key)) for key in data):
                raise refuse("has a key that is not an integer")
            index = Domain.of_values(map(int, data))
            if index.size < len(data):
                raise refuse("has an index twice")
            data = [data[key] for key in sorted(data, key=int)]
        if not isinstance(data, list | tuple | range):
            raise refuse(f"holds {repr(data)[:40]}")
        types = set(map(type, data))
        if types <= {int, bool} and all_fit(data):
            return vector(list(data), index)
        if types == {list} and (table := _table(data, index)):
            return table
        whole = stack([convert(item, depth + 1) for item in data], index)
        if whole is None:
            raise refuse("has items that differ in their number of dimensions")
        return whole

    return convert(data, 0)


def _table(rows: Sequence[Any], index: Domain | None) -> Literal | None:
    """The quick way for many short rows of integers."""
    cells = list(chain.from_iterable(rows))
    if set(map(type, cells)) != {int} or not all_fit(cells):
        return None
    interval = cache(Domain.interval)
    matrix = Matrix([Matrix(row.copy(), interval(1, len(row))) for row in rows], index)
    return Literal(matrix, Kind(False, 2))


def json_lettings(locator: Locator) -> Iterator[Node]:
    """A `letting` statement for each member of the object that a JSON file holds."""
    import json

    text = locator.source.text
    _check_depth(locator)
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)

    def after(offset: int) -> int:
        blanks = _BLANKS.match(text, offset)
        return blanks.end() if blanks else offset

    def expect(symbol: str, offset: int, what: str) -> int:
        if not text.startswith(symbol, offset):
            raise locator.error(f"expected {what}", offset, min(offset + 1, len(text)))
        return after(offset + 1)

    def read(offset: int) -> Node:
        try:
            data, end = decoder.raw_decode(text, offset)
        except json.JSONDecodeError as error:
            raise locator.error(f"this is not JSON: {error.msg}", error.pos, error.pos) from None
        except ValueError:
            message = "this value has a repeated key or a number that is too long"
            raise locator.error(message, offset, offset + 1) from None
        return Node("NAME", data, (), offset, end)

    offset = expect("{", after(0), 'an object such as {"n": 3}')
    more = not text.startswith("}", offset)
    while more:
        expect('"', offset, "a name in double quotes")
        name = read(offset)
        name.value = name.value.encode("ascii", "backslashreplace").decode()
        value = read(expect(":", after(name.end), "':'"))
        literal = literal_of(name.value, value.value, locator.position(value.start, value.end))
        yield Node("letting", name, [Node("literal", literal, (), value.start, value.end)])
        offset = after(value.end)
        if more := text.startswith(",", offset):
            offset = after(offset + 1)
    offset = expect("}", offset, "',' or '}'")
    if offset < len(text):
        raise locator.error("expected the end of the file", offset, offset + 1)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise ValueError
    return members


def _check_depth(locator: Locator) -> None:
    """The JSON decoder recurses in C, where a high recursion limit does not protect the stack."""
    text = locator.source.text
    brackets = re.sub(r'"(?:[^"\\]|\\.)*+"?|[^][{}"]+', "", text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if max(depths, default=0) > _MAX_DIMENSIONS + 1:
        raise locator.error(f"this JSON is nested more than {_MAX_DIMENSIONS} deep", 0, 1)
