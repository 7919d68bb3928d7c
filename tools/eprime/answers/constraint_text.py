"""Constraints as their author knows them: by comment, source, and the names they are about."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, takewhile
from textwrap import dedent, wrap
from typing import NamedTuple, TypeVar

from eprime.compile.driver import Driver
from eprime_dialects.semantics.matrix import Constant
from eprime_dialects.semantics.notation import Legend, Number, Plain, cell_text
from eprime_dialects.support.errors import Position

INDENT = " " * 6
_MOST_SOURCE_LINES = 8
_MOST_VALUES_SHOWN = 6
_MOST_LINES = 40
_WIDTH = 100
_LEAD_IN = re.compile(r"\s*(such\s+that|,)?[\s(]*")
_SUCH_THAT = re.compile(r"^\s*such\s+that")
_KEYWORD = re.compile(
    r"\s*(such|letting|given|find|where|m(in|ax)imi[sz]ing|branching\s+on|heuristic)\b"
)


@dataclass(frozen=True)
class NamedConstraint:
    """A constraint of the source, under one assignment of its top-level quantifiers."""

    file: str
    line: int
    column: int
    source: str
    """The text of its lines."""
    values: dict[str, Plain]
    """Of the quantifiers."""
    data: dict[str, Plain]
    """The parameters and constants that it reads, as in `{"clue[3, 1]": 7}`."""
    comment: str
    """The comment that stands above it, or else at the end of its first line."""


@dataclass(frozen=True)
class Broken(NamedConstraint):
    """A constraint that a plan breaks."""

    amount: Number | None
    """By how much it is missed, if it compares numbers."""


Named = TypeVar("Named", bound=NamedConstraint)


class StatementText(NamedTuple):
    source: str
    comment: str
    last_line: int


class StatementTexts:
    """The text of each item of `such that`. The IR only says where one starts."""

    def __init__(self, driver: Driver, starts: Iterable[Position]) -> None:
        self._lines = {name: source.text.split("\n") for name, source in driver.sources.items()}
        self._following = dict(pairwise(starts))

    def at(self, start: Position) -> StatementText:
        lines = self._lines.get(start.file, [])
        if len(lines) < start.line:
            return StatementText("", "", start.line)
        own = [lines[start.line - 1], *self._continuation(start, lines)]
        shown = dedent("\n".join(_printable(line).rstrip() for line in own)).strip().split("\n")
        if len(shown) > _MOST_SOURCE_LINES:
            shown[_MOST_SOURCE_LINES - 1 :] = ["..."]
        above = (_SUCH_THAT.sub("", lines[at]) for at in reversed(range(start.line - 1)))
        comments = [*takewhile(_is_comment, above)][::-1] if _begins_line(start, lines) else []
        comments = comments or [own[0].partition("$")[2]]
        comment = " ".join(filter(None, [_printable(line).strip(" $") for line in comments]))
        return StatementText("\n".join(shown), comment, start.line + len(own) - 1)

    def _continuation(self, start: Position, lines: Sequence[str]) -> list[str]:
        end, following = len(lines), self._following.get(start)
        if following and following.file == start.file:
            end = following.line - _begins_line(following, lines)
        rest = map(lines.__getitem__, range(start.line, end))
        found = [*takewhile(lambda line: not _KEYWORD.match(line), rest)]
        while found and (_is_comment(found[-1]) or not found[-1].strip()):
            found.pop()
        return found


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("$")


def _begins_line(start: Position, lines: Sequence[str]) -> bool:
    return bool(_LEAD_IN.fullmatch(lines[start.line - 1][: start.column - 1]))


def _printable(line: str) -> str:
    return "".join(char if char.isprintable() else " " for char in line.expandtabs(4)[:200])


def plain_quantifiers(
    values: Mapping[str, Constant], legend: Legend, where: Position
) -> dict[str, Plain]:
    return {name: legend.of_quantifier(name, where).plain(value) for name, value in values.items()}


def by_statement(constraints: Sequence[Named]) -> Iterator[list[Named]]:
    return (list(group) for _, group in groupby(constraints, lambda x: (x.file, x.line, x.column)))


def broken_text(broken: Sequence[Broken]) -> str:
    lines = ["This plan is not a solution. It breaks these constraints:"]
    for group in by_statement(broken):
        notes = ["" if x.amount is None else f"missed by {cell_text(x.amount)}" for x in group]
        lines += group_lines(group, notes)
    return "\n".join(lines)


def group_lines(group: Sequence[NamedConstraint], notes: Sequence[str] = ()) -> Iterator[str]:
    """The instances of one constraint, under its source. There may be a note on each."""
    first, notes = group[0], notes or [""] * len(group)
    title = f"{first.comment} (line {first.line})" if first.comment else f"line {first.line}"
    if len(group) > 1:
        yield f"  {title}, {len(group)} times"
    else:
        title += f", with {_listed(first.values)}" if first.values else ""
        yield f"  {title}{': ' if notes[0] else ''}{notes[0]}"
    yield from [INDENT + line for line in first.source.split("\n")]
    shared = {
        name: value
        for name, value in first.data.items()
        if all(each.data.get(name) == value for each in group)
    }
    if len(group) > 1:
        lines = list(_instance_lines(group, notes, shared))
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [f"{INDENT}and more, which --json lists"]
        yield from lines
    if shared:
        yield f"{INDENT}where {_listed(shared)}"


def _instance_lines(
    group: Sequence[NamedConstraint], notes: Sequence[str], shared: Mapping[str, Plain]
) -> Iterator[str]:
    """Instances share a line if they have the same quantifiers, data and note."""
    alike: dict[tuple[tuple[str, ...], str], list[list[Plain]]] = {}
    for each, note in zip(group, notes, strict=True):
        own = {name: value for name, value in each.data.items() if name not in shared}
        ending = (f", where {_listed(own)}" if own else "") + (f": {note}" if note else "")
        alike.setdefault((tuple(each.values), ending), []).append(list(each.values.values()))
    for (names, ending), rows in alike.items():
        for case in _cases(names, rows):
            text = f"with {case}{ending}" if case else ending.lstrip(",: ")
            yield from wrap(text, _WIDTH, initial_indent=INDENT, subsequent_indent=INDENT + "  ")


def _cases(names: Sequence[str], rows: Sequence[Sequence[Plain]]) -> list[str]:
    """The rows as few products, such as `d = 1..13, s = 1..3` and `d = 14, s = 1`."""
    if not names:
        return [""]
    rests: dict[str, tuple[Plain, list[Sequence[Plain]]]] = {}
    for row in rows:
        rests.setdefault(repr(row[0]), (row[0], []))[1].append(row[1:])
    firsts: dict[str, list[Plain]] = {}
    for value, rest in rests.values():
        for case in _cases(names[1:], rest):
            firsts.setdefault(case, []).append(value)
    return [
        f"{names[0]} = {_choices(values)}{', ' if case else ''}{case}"
        for case, values in firsts.items()
    ]


def _choices(values: Sequence[Plain]) -> str:
    """As in `4`, `1..3` and `{Ann Lee, Bo}`."""
    texts = []
    steps = groupby(enumerate(values), lambda x: x[1] - x[0] if type(x[1]) is int else repr(x))
    for _, run in steps:
        items = [plain_text(value) for _, value in run]
        texts += [f"{items[0]}..{items[-1]}"] if len(items) > 2 else items
    return texts[0] if len(texts) == 1 else f"{{{', '.join(texts)}}}"


def _listed(values: Mapping[str, Plain]) -> str:
    texts = [f"{name} = {plain_text(value)}" for name, value in values.items()]
    if len(texts) > _MOST_VALUES_SHOWN:
        texts[_MOST_VALUES_SHOWN:] = ["..."]
    return ", ".join(texts)


def plain_text(value: Plain) -> str:
    if isinstance(value, dict):
        return f"[{', '.join(f'{label}: {plain_text(item)}' for label, item in value.items())}]"
    return f"[{', '.join(map(plain_text, value))}]" if isinstance(value, list) else cell_text(value)
