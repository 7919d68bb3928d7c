"""Parameters as one JSON object."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from itertools import accumulate

from eprime_frontend.data_files.raw import Datum, Keyed, Unreadable
from eprime_frontend.data_files.values import MAX_DIMENSIONS
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_BLANKS = re.compile(r"\s*")


def json_data(locator: Locator) -> Iterator[Datum]:
    """Each member of the object that a JSON file holds."""
    text = locator.source.text
    _check_depth(locator)
    decoder = json.JSONDecoder(object_pairs_hook=_members, parse_float=_decimal)

    def after(offset: int) -> int:
        blanks = _BLANKS.match(text, offset)
        return blanks.end() if blanks else offset

    def expect(symbol: str, offset: int, what: str) -> int:
        if not text.startswith(symbol, offset):
            end = min(offset + 1, len(text))
            raise locator.error(f"expected {what}", offset, end, _hint(text, offset))
        return after(offset + 1)

    def read(offset: int) -> Node:
        try:
            data, end = decoder.raw_decode(text, offset)
        except json.JSONDecodeError as error:
            message, hint = f"this is not JSON: {error.msg}", _hint(text, error.pos)
            raise locator.error(message, error.pos, error.pos, hint) from None
        except ValueError:
            message = "this value has a number that is too long"
            raise locator.error(message, offset, offset + 1) from None
        return Node("NAME", data, (), offset, end)

    offset = expect("{", after(0), 'an object such as {"n": 3}')
    more = not text.startswith("}", offset)
    while more:
        expect('"', offset, "a name in double quotes")
        name = read(offset)
        name.value = name.value.encode("ascii", "backslashreplace").decode()
        value = read(expect(":", after(name.end), "':'"))
        yield Datum(name, value.value, value)
        offset = after(value.end)
        if more := text.startswith(",", offset):
            offset = after(offset + 1)
    offset = expect("}", offset, "',' or '}'")
    if offset < len(text):
        raise locator.error("expected the end of the file", offset, offset + 1)


def _hint(text: str, offset: int) -> str | None:
    """For what JavaScript and Python allow, and JSON does not."""
    if text.startswith(("//", "/*", "#"), offset):
        return "JSON has no comments"
    if text.startswith(("'", "\u201c", "\u201d"), offset):
        return 'JSON uses straight double quotes: "n"'
    if text.startswith("\\", offset) and not text.isascii():
        return "is the file in a national encoding? Save it as UTF-8"
    if text.startswith("```", offset):
        return "remove the Markdown fence"
    if not text.strip():
        return "the file is empty"
    if text.startswith(("True", "False"), offset):
        return "write true and false"
    if text.startswith(("]", "}"), offset) and text[:offset].rstrip().endswith(","):
        return "remove the comma after the last item"
    return None


def _members(pairs: list[tuple[str, object]]) -> Keyed:
    return Keyed([key for key, _ in pairs], [item for _, item in pairs])


def _decimal(text: str) -> Decimal | Unreadable:
    """Unlike a float, it keeps every digit of `9007199254740993.0`."""
    try:
        return Decimal(text)
    except InvalidOperation:
        return Unreadable(f"holds {text[:40]}")


def _check_depth(locator: Locator) -> None:
    """The JSON decoder recurses in C, where a high recursion limit does not protect the stack."""
    text = locator.source.text
    brackets = re.sub(rf'{_STRING}|[^][{{}}"]+', "", text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if not any(depth > MAX_DIMENSIONS + 1 for depth in depths):
        return
    depth = 0
    for found in re.finditer(rf"{_STRING}|([\[{{])|([]}}])", text):
        depth += bool(found[1]) - bool(found[2])
        if depth > MAX_DIMENSIONS + 1:
            message = f"this JSON is nested more than {MAX_DIMENSIONS} deep"
            raise locator.error(message, *found.span())
