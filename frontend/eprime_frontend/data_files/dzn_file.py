"""Parameters as MiniZinc data. An assignment is read only if something needs its value."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import localcontext
from functools import cached_property
from typing import NamedTuple

from eprime_frontend.data_files.dzn_parser import (
    BLANKS,
    NAME,
    STRING,
    Parser,
    run,
    token_at,
)
from eprime_frontend.data_files.dzn_values import (
    EXACT,
    Budget,
    DznError,
    Names,
    NoValueError,
    Value,
    raw,
)
from eprime_frontend.data_files.raw import Datum, Unreadable, Word
from eprime_frontend.data_files.values import MAX_DIMENSIONS
from eprime_frontend.data_files.wanted import Wanted
from eprime_frontend.members import Members
from eprime_frontend.source import Locator, Source
from eprime_frontend.syntax import Node, mistake

_IGNORED = rf"%.*|/\*(?s:.*?)\*/|{STRING}|'[^'\n]*'"
_LANDMARK = re.compile(rf"(?=[%/\"';{{}}l])(?:{_IGNORED}|/\*|\blet\s*\{{|[;{{}}])")
_DECLARATION = re.compile(r"enum\b|(?:par|set|array|int|bool|float|string)\b[^:;=]*:")
_SET = rf"{BLANKS}\{{(?:{BLANKS}(?:{NAME}){BLANKS},?)++{BLANKS}\}}{BLANKS}"
_MEMBERS = re.compile(rf"{_SET}(?:\+\+{_SET})*")
_SEMICOLON = "each assignment ends with a semicolon"


class _Assignment(NamedTuple):
    name: Node
    text: Node
    """The span of its value."""


def dzn_data(
    locator: Locator,
    wanted: Mapping[str, Wanted] | None,
    enums: Mapping[str, Members],
    beside: Sequence[Source],
) -> list[Datum]:
    """Without `wanted`, every assignment is needed. `enums` are those of the model.

    A name may also be assigned in one of the MiniZinc files `beside` it.
    """
    file = _File(locator, enums, wanted or {}, beside)
    data = []
    for assignment in file.assignments:
        name, text = assignment
        if wanted is None or name.value in wanted:
            is_enum = wanted is not None and wanted[name.value].is_enum
            data.append(Datum(name, file.data(assignment, is_enum), text))
        else:
            _refuse_swallowed(locator, text, [each for each in wanted if each not in file.first])
            printable = name.value.encode("ascii", "backslashreplace").decode()
            place = Node("NAME", printable, (), name.start, name.end)
            data.append(Datum(place, Unreadable("is not needed"), text))
    if file.unended:
        start, end = file.unended.start, file.unended.end
        raise locator.error(
            f"expected ';', but found {file.unended.value!r}", start, end, _SEMICOLON
        )
    return data


def _assignments(locator: Locator) -> Iterator[_Assignment]:
    text, start = locator.source.text, 0
    for end in _ends(locator):
        name, start = token_at(text, start), end + 1
        if name.kind in (";", "END"):
            continue
        if (declaration := _DECLARATION.match(text, name.start)) and name.end < end:
            name = (
                token_at(text, declaration.end()) if token_at(text, name.end).kind != "=" else name
            )
        sign = token_at(text, name.end)
        if name.kind != "NAME" or sign.kind != "=":
            what, found = ("'='", sign) if name.kind == "NAME" else ("a name", name)
            is_param = name.value in ("letting", "language")
            hint = "name the file .param" if is_param else "MiniZinc data is written as in: n = 3;"
            shown = repr(found.value[:40]) if found.value else "the end of the text"
            raise locator.error(f"expected {what}, but found {shown}", found.start, found.end, hint)
        yield _Assignment(name, Node("", start=token_at(text, sign.end).start, end=end))


def _ends(locator: Locator) -> Iterator[int]:
    """The semicolons that are not in a comment, a string or a `let`; then the end of the text."""
    depth = 0
    for found in _LANDMARK.finditer(locator.source.text):
        mark = found[0]
        if mark == "/*":
            raise locator.error("this comment is never closed", *found.span())
        if mark.startswith("let") or (depth and mark in ("{", "}")):
            depth += -1 if mark == "}" else 1
        elif mark == ";" and not depth:
            yield found.start()
    yield len(locator.source.text)


def _refuse_swallowed(locator: Locator, span: Node, missing: list[str]) -> None:
    """With no semicolon before it, an assignment would pass for a part of one that is not read."""
    pattern = re.compile(rf"{_IGNORED}|^[ \t]*({'|'.join(missing)})\s*=(?!=)", re.MULTILINE)
    for found in pattern.finditer(locator.source.text, span.start, span.end) if missing else ():
        if found[1]:
            raise locator.error(f"expected ';', but found {found[1]!r}", *found.span(1), _SEMICOLON)


class _File:
    def __init__(
        self,
        locator: Locator,
        enums: Mapping[str, Members],
        wanted: Mapping[str, Wanted],
        beside: Sequence[Source],
    ) -> None:
        self.text, self.enums, self.wanted, self.beside = locator.source.text, enums, wanted, beside
        self.assignments = list(_assignments(locator))
        self.first = {each.name.value: each for each in reversed(self.assignments)}
        self.budget = Budget()
        self.unended: Node | None = None
        """The name of an assignment that follows another with no semicolon."""
        self._values: dict[int, Value] = {}
        self._open: list[str] = []
        """The names whose values are being computed."""

    def data(self, assignment: _Assignment, is_enum: bool) -> object:
        """The raw data, or a mistake."""
        self._open.clear()
        try:
            with localcontext(EXACT):
                value = self._value(assignment)
            return value.words if is_enum and isinstance(value, Names) else raw(value, self.budget)
        except NoValueError as error:
            return error.mistake
        except DznError as error:
            return mistake(str(error), assignment.text, "give the two ends of a range as integers")

    def _value(self, assignment: _Assignment) -> Value:
        name, text = assignment
        if text.start not in self._values:
            parser = Parser(self.text, text.start, self._lookup, self.budget)
            code = parser.expression()
            if parser.token.kind == "NAME" and token_at(self.text, parser.token.end).kind == "=":
                self.unended = self.unended or parser.token
            elif parser.token.kind not in (";", "END"):
                raise parser.unexpected("an operator or ';'")
            self._open.append(name.value)
            self._values[text.start] = run(code, {})
            self._open.pop()
        return self._values[text.start]

    def _lookup(self, name: Node) -> Value:
        """A name that nothing assigns is taken for a member of an enum."""
        if name.value in self._open:
            raise NoValueError(f"{name.value} is defined by itself", name)
        if len(self._open) > MAX_DIMENSIONS:
            raise NoValueError(f"this is reached through more than {MAX_DIMENSIONS} names", name)
        if name.value in self.first:
            return self._value(self.first[name.value])
        if other := next((each for each in self._others if name.value in each.first), None):
            try:
                return other._value(other.first[name.value])
            except NoValueError as error:
                raise NoValueError(f"{name.value}, in another file: {error}", name) from None
        if name.value in self.enums:
            members = self.enums[name.value].numbers
            return Names([Word(member, name.start, number) for member, number in members.items()])
        return Word(name.value, name.start, self._numbers.get(name.value))

    @cached_property
    def _others(self) -> list[_File]:
        return [_File(Locator(source), self.enums, self.wanted, ()) for source in self.beside]

    @cached_property
    def _numbers(self) -> dict[str, int]:
        """The position of each member: in the model's enum, or in the longest set that has it.

        A set that the model asks for as integers is a part of some enum, and not the whole.
        """
        sets = [
            [
                word.strip("'")
                for word in re.findall(NAME, re.sub(r"%.*|/\*(?s:.*?)\*/", "", found[0]))
            ]
            for name, text in self.first.values()
            if name.value not in self.wanted or self.wanted[name.value].is_enum
            if (found := _MEMBERS.fullmatch(self.text, text.start, text.end))
        ]
        numbers: dict[str, int] = {}
        for words in sorted(sets, key=len, reverse=True):
            if numbers.keys().isdisjoint(words):
                numbers |= {word: at for at, word in enumerate(words, 1)}
        for members in self.enums.values():
            numbers |= members.numbers
        return numbers
