"""Parameters as MiniZinc data: integers, Booleans, sets and arrays. A set is a sorted vector."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from math import prod
from typing import Any

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.errors import ModelError
from eprime_frontend.data_files.values import MAX_DIMENSIONS, Indexed, letting_of
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node, mistake

_TOKEN = re.compile(
    r"(?:\s+|%.*|/\*(?s:.*?)\*/)*+(?:"
    r"(?P<NUMBER>0x[0-9A-Fa-f]+|0o[0-7]+|\d+(?:\.\d+)?(?:[eE][-+]?\d{1,4})?)"
    r"|(?P<NAME>[A-Za-z_]\w*|'[^'\n]*')"
    r'|(?P<STRING>"(?:[^"\\\n]|\\.)*+")'
    r"|(?P<SYMBOL>\[\||\|\]|\.\.|/\*|.)"
    r"|(?P<END>))",
    re.ASCII,
)
_INTEGERS = re.compile(r"(?:\s*+-?\d{1,18}\s*+,)++", re.ASCII)
_ARRAY = re.compile(r"array([1-6])d")
_MOST_SET_MEMBERS = 5_000_000
"""In all the sets of a file together, since `1..n` is written out."""
_WHAT_IS_READ = "a .dzn file may hold integers, Booleans, sets and arrays, but no expressions"


class _NoValueError(Exception):
    def __init__(self, message: str, place: Node, hint: str | None = None) -> None:
        self.mistake = mistake(message, place, hint)


def dzn_lettings(locator: Locator) -> Iterator[Node]:
    """A `letting` statement for each assignment."""
    reader = _Reader(locator)
    while reader.token.kind != "END":
        if not reader.accept(";"):
            yield reader.assignment()


class _Reader:
    """Values are ints, bools, Decimals, `Domain`s for sets, and lists or `Indexed` for arrays."""

    def __init__(self, locator: Locator) -> None:
        self.locator = locator
        self.text = locator.source.text
        self.token = self._token_at(0)
        self.end = 0
        """Where the last token that was taken ends."""
        self.known: dict[str, Any] = {"true": True, "false": False}
        self.set_members = 0

    def _token_at(self, offset: int) -> Node:
        match = _TOKEN.match(self.text, offset)
        assert match and match.lastgroup
        group = match.lastgroup
        word, start = match[group], match.start(group)
        if word == "/*":
            raise self.locator.error("this comment is never closed", start, start + 2)
        return Node(word if group == "SYMBOL" else group, word, (), start, match.end())

    def take(self) -> Node:
        token, self.end = self.token, self.token.end
        self.token = self._token_at(token.end)
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.take())

    def expect(self, kind: str, what: str = "") -> None:
        if not self.accept(kind):
            raise _NoValueError(self._expected(what or f"'{kind}'"), self.token, _WHAT_IS_READ)

    def _expected(self, what: str) -> str:
        found = repr(self.token.value[:40]) if self.token.value else "the end of the text"
        return f"expected {what}, but found {found}"

    def _syntax_error(self, what: str, hint: str) -> ModelError:
        return self.locator.error(self._expected(what), self.token.start, self.token.end, hint)

    def assignment(self) -> Node:
        hint = "MiniZinc data is written as in: n = 3;"
        if self.token.kind != "NAME":
            raise self._syntax_error("a name", hint)
        name = self.take()
        name.value = name.value.strip("'").encode("ascii", "backslashreplace").decode()
        if not self.accept("="):
            is_param = name.value in ("letting", "language")
            raise self._syntax_error("'='", "name the file .param" if is_param else hint)
        start = self.token.start
        try:
            self.known[name.value] = value = self._value(0)
            if self.token.kind not in (";", "END"):
                raise _NoValueError(self._expected("';'"), self.token, _WHAT_IS_READ)
            place = Node("", start=start, end=self.end)
            return letting_of(name, self._plain(value, place), place)
        except _NoValueError as error:
            self.known.pop(name.value, None)
            self._skip_value()
            return Node("letting", name, [error.mistake])

    def _skip_value(self) -> None:
        while self.token.kind not in (";", "END"):
            if self.token.kind == "NAME" and self._token_at(self.token.end).kind == "=":
                raise self._syntax_error("';'", "each assignment ends with a semicolon")
            self.take()

    def _value(self, depth: int) -> Any:
        value = self._range(depth)
        while isinstance(value, Domain) and self.token.value == "union":
            self.take()
            value = value.union(self._set(depth + 1))
        return value

    def _range(self, depth: int) -> Any:
        first = self.token
        value = self._atom(depth)
        if not self.accept(".."):
            return value
        return Domain.interval(self._integer(value, first), self._next_integer(depth))

    def _next_integer(self, depth: int) -> int:
        place = self.token
        return self._integer(self._atom(depth), place)

    def _integer(self, value: Any, place: Node) -> int:
        if type(value) is not int or abs(value) >> 63:
            raise _NoValueError("expected an integer of at most 64 bits", place)
        return value

    def _set(self, depth: int) -> Domain:
        place, value = self.token, self._range(depth)
        if not isinstance(value, Domain):
            raise _NoValueError("expected a set, such as 1..3", place)
        return value

    def _atom(self, depth: int) -> Any:
        token = self.token
        if depth > MAX_DIMENSIONS:
            raise _NoValueError(f"this is nested more than {MAX_DIMENSIONS} deep", token)
        if token.kind == "NUMBER":
            return _number(self.take())
        if token.kind in ("-", "+") and self._token_at(token.end).kind == "NUMBER":
            self.take()
            number = _number(self.take())
            return -number if token.kind == "-" else number
        if token.value in self.known and not isinstance(self.known[token.value], list | Indexed):
            return self.known[self.take().value]
        if self.accept("{"):
            members = [self._integer(member, token) for member in self._items("}", depth)]
            return Domain.of_values(members)
        if self.accept("["):
            return self._vector(depth)
        if self.accept("[|"):
            return self._rows(depth)
        if match := _ARRAY.fullmatch(token.value):
            return self._reshaped(self.take(), int(match[1]), depth)
        hint = "number the members of an enum from 1" if token.kind == "NAME" else _WHAT_IS_READ
        raise _NoValueError(self._expected("a value"), token, hint)

    def _items(self, closers: str, depth: int) -> list[Any]:
        """Values between commas, and then the closing bracket. A row's `|` or `|]` is left."""
        items: list[Any] = []
        ends = ("|", "|]") if closers == "|" else (closers,)
        while True:
            if run := _INTEGERS.match(self.text, self.token.start):  # Large files are mostly this.
                items += map(int, run[0][:-1].split(","))
                self.token = self._token_at(run.end())
            if self.token.kind in ends:
                break
            items.append(self._value(depth + 1))
            if not self.accept(","):
                break
        if closers != "|":
            self.expect(closers, f"',' or '{closers}'")
        return items

    def _vector(self, depth: int) -> Any:
        """`[4, 5]`, or with indices `[0: 4, 1: 5]` or `[0: 4, 5]`."""
        if not re.compile(r"-?\d+\s*:").match(self.text, self.token.start):
            return self._items("]", depth)
        items: dict[int, Any] = {}
        index = 0
        while self.token.kind != "]":
            place, value = self.token, self._value(depth + 1)
            index += 1
            if self.accept(":"):
                index, value = self._integer(value, place), self._value(depth + 1)
            if index in items:
                raise _NoValueError(f"the index {index} comes twice", place)
            items[index] = value
            if not self.accept(","):
                break
        self.expect("]", "',' or ']'")
        return Indexed(Domain.of_values(items), [items[index] for index in sorted(items)])

    def _rows(self, depth: int) -> list[list[Any]]:
        """`[| 1, 2 | 3, 4 |]`"""
        rows: list[list[Any]] = []
        while not self.accept("|]"):
            place = self.token
            rows.append(self._items("|", depth))
            if self.token.kind != "|]":
                self.expect("|", "',', '|' or '|]'")
            if len(rows[-1]) != len(rows[0]):
                message = f"this row has {len(rows[-1])} items, but the first has {len(rows[0])}"
                raise _NoValueError(message, place)
        return rows

    def _reshaped(self, function: Node, rank: int, depth: int) -> Any:
        """`array2d(1..2, 0..1, [1, 2, 3, 4])`"""
        self.expect("(")
        indices = []
        for _ in range(rank):
            indices.append(self._set(depth + 1))
            self.expect(",")
        place, cells = self.token, self._atom(depth + 1)
        self.expect(")")
        if isinstance(cells, Indexed):
            cells = cells.items
        if not isinstance(cells, list):
            raise _NoValueError("expected an array", place)
        if place.kind == "[|":
            cells = [cell for row in cells for cell in row]
        size = prod(index.size for index in indices)
        if len(cells) != size:
            message = f"the index sets of {function.value} call for {size} items, not {len(cells)}"
            raise _NoValueError(message, function)
        return _nested(cells, indices) if size else []

    def _plain(self, value: Any, place: Node) -> Any:
        """The value with each set as the list of its members."""
        if isinstance(value, Domain):
            self.set_members += value.size
            if self.set_members > _MOST_SET_MEMBERS:
                message = f"the sets of this file have more than {_MOST_SET_MEMBERS:,} members"
                raise _NoValueError(message, place, "give the two ends as integers")
            return list(value.values())
        if isinstance(value, Indexed):
            return Indexed(value.indices, self._plain(value.items, place))
        if isinstance(value, list) and not set(map(type, value)) <= {int, bool}:
            return [self._plain(item, place) for item in value]
        return value


def _number(token: Node) -> int | Decimal:
    word: str = token.value
    if len(word) > 100:
        raise _NoValueError("this number does not fit in 64 bits", token)
    if word.startswith(("0x", "0o")):
        return int(word, 0)
    return int(word) if word.isdecimal() else Decimal(word)


def _nested(cells: list[Any], indices: list[Domain]) -> Indexed:
    first, *inner = indices
    if not inner:
        return Indexed(first, cells)
    step = len(cells) // first.size
    return Indexed(
        first, [_nested(cells[at : at + step], inner) for at in range(0, len(cells), step)]
    )
