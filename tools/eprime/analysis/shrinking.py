"""Making the text of a model shorter, edit by edit, for as long as a test accepts it.

An edit need not give a valid model: the test rejects those that do not.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from string import ascii_lowercase
from typing import NamedTuple

from eprime_frontend.error_list import ErrorList
from eprime_frontend.parsing.lexer import END, NESTING, token_at
from eprime_frontend.parsing.parser import parse
from eprime_frontend.source import MAX_DEPTH, Locator, Source
from eprime_frontend.syntax import Node

Edit = Sequence[tuple[int, int, str]]
"""Stretches of the text that do not overlap, and what replaces each."""

_INDEX_RANGE = re.compile(r"; ?int\((-?\d+)\.\.(-?\d+)\)\]\Z")


class Phrase(NamedTuple):
    """A stretch of the text, of a kind that the parser names, and the phrases within it."""

    kind: str
    start: int
    end: int
    parts: Sequence[Phrase] = ()

    def walk(self) -> Iterator[Phrase]:
        yield self
        for part in self.parts:
            yield from part.walk()


def shrink(text: str, still_fails: Callable[[str], bool]) -> str:
    """A text that `still_fails`, and that no single edit shortens. Each accepted one is shorter."""
    model = _Model.of(text)
    if model is None:
        return text
    tried = {model.text}

    def accepted(edit: Edit, model: _Model) -> _Model | None:
        text = model.edited(edit)
        if _size(text) >= _size(model.text) or text in tried:
            return None
        tried.add(text)
        if not still_fails(text):
            return None
        # The last text that the test accepts is the one that it keeps, so that must be tidy.
        smaller = _Model.of(text)
        return smaller if smaller and (smaller.text == text or still_fails(smaller.text)) else None

    before = None
    while model is not before:
        before = model
        for edits_of in _KINDS_OF_EDIT:
            edits, at = list(edits_of(model)), 0
            while at < len(edits):
                if smaller := accepted(edits[at], model):
                    model, edits = smaller, list(edits_of(smaller))
                else:
                    at += 1
    return model.text


def _size(text: str) -> tuple[int, str]:
    squeezed = "".join(text.split())
    return len(squeezed), squeezed


def tokens_of(text: str, start: int = 0, end: int | None = None) -> Iterator[Node]:
    end = len(text) if end is None else end
    while start < end and (token := token_at(text, start)).kind != END and token.start < end:
        yield token
        start = token.end


def statements_of(text: str) -> list[Node] | None:
    """None if the text has a syntax error."""
    errors = ErrorList()
    statements = parse(Locator(Source("", text)), errors, MAX_DEPTH, is_model=True)
    return None if errors.errors else statements


class _Model:
    """A text with no comments, and a line for each statement and each constraint."""

    def __init__(self, text: str, statements: Sequence[Node]) -> None:
        self.text = text
        self.root = Phrase("model", 0, len(text), [self._phrase(each) for each in statements])

    @staticmethod
    def of(text: str) -> _Model | None:
        lines = []
        for statement in statements_of(text) or ():
            if statement.kind != "such":
                lines.append(_one_line(text, statement))
            elif constraints := [_one_line(text, each) for each in statement.parts[0].parts]:
                lines.append("such that " + ",\n  ".join(constraints))
        text = "".join(f"{line}\n" for line in lines)
        statements = statements_of(text)
        return _Model(text, statements) if statements else None

    def _phrase(self, node: Node) -> Phrase:
        if node.kind == "literal":
            return self._literal(node.start, node.end)
        held = node.value if isinstance(node.value, list | tuple) else ()
        inner = [self._phrase(each) for each in (*node.parts, *held) if isinstance(each, Node)]
        parts = sorted((part for part in inner if part.end), key=lambda part: part.start)
        if node.end or not parts:
            return Phrase(node.kind, node.start, node.end, parts)
        return Phrase(node.kind, parts[0].start, parts[-1].end, parts)

    def _literal(self, start: int, end: int) -> Phrase:
        """The parser keeps no places within a literal, so its commas are found here."""
        parts, depth, item = [], 0, start
        for mark in re.compile(r"[][(),;]").finditer(self.text, start, end):
            if depth == 1 and mark[0] in ",;])" and item < mark.start():
                parts.append(self._literal(item, mark.start()))
            depth += NESTING.get(mark[0], 0)
            if depth == 1 and mark[0] in ",;[(":
                item = mark.end() + self.text.startswith(" ", mark.end())
        return Phrase("literal", start, end, parts)

    def edited(self, edit: Edit) -> str:
        pieces, at = [], 0
        for start, end, new in sorted(edit):
            pieces += [self.text[at:start], new]
            at = end
        return "".join([*pieces, self.text[at:]])

    def text_of(self, phrase: Phrase) -> str:
        return self.text[phrase.start : phrase.end]

    def uses(self, word: str, start: int = 0, end: int | None = None) -> list[tuple[int, int]]:
        pattern = re.compile(rf"\b{word}\b")
        return [use.span() for use in pattern.finditer(self.text, start, end or len(self.text))]

    def items(self, phrase: Phrase) -> Sequence[Phrase]:
        """Its parts, but not the index range of a matrix."""
        return phrase.parts[:-1] if _INDEX_RANGE.search(self.text_of(phrase)) else phrase.parts

    def without(self, phrase: Phrase, first: int, stop: int) -> Edit:
        """Delete these items, but not all, and shorten a matrix's index range to fit."""
        items = self.items(phrase)
        if stop < len(items):
            edit = [(items[first].start, items[stop].start, "")]
        else:
            edit = [(items[first - 1].end, items[-1].end, "")]
        if index := _INDEX_RANGE.search(self.text, items[-1].end, phrase.end):
            edit.append((*index.span(2), str(int(index[2]) - (stop - first))))
        return edit


def _one_line(text: str, node: Node) -> str:
    words, at = [], node.start
    for token in tokens_of(text, node.start, node.end):
        word = text[token.start : token.end].replace("\n", " ")
        words.append(f" {word}" if token.start > at else word)
        at = token.end
    return "".join(words)


def _resizings(model: _Model) -> Iterator[Edit]:
    """Lower a size wherever it stands, and cut the matrices of that length to fit."""
    matrices = [each for each in model.root.walk() if model.text.startswith("[", each.start)]
    in_data = {at for each in matrices if each.kind == "literal" for at in range(*each[1:3])}
    numbers = [each for each in re.finditer(r"\b\d+\b", model.text) if each.start() not in in_data]
    for size in sorted({int(number[0]) for number in numbers}, reverse=True):
        for less in sorted(each for each in {2, 3, size // 2, size * 3 // 4} if 0 < each < size):
            edit = [(*number.span(), str(less)) for number in numbers if int(number[0]) == size]
            for matrix in matrices:
                is_deleted = any(start <= matrix.start < end for start, end, _ in edit)
                if matrix.kind == "literal" and len(model.items(matrix)) == size and not is_deleted:
                    edit += model.without(matrix, less, size)
            yield edit


def _fewer_items(model: _Model, phrase: Phrase) -> Iterator[Edit]:
    """Drop each half of them, then each quarter, and so on."""
    count = width = len(model.items(phrase))
    while width > 1:
        width = (width + 1) // 2
        for first in range(0, count, width):
            yield model.without(phrase, first, min(first + width, count))


def _fewer_statements(model: _Model) -> Iterator[Edit]:
    for statement in reversed(model.root.parts):
        if statement.kind != "language":
            yield [(statement.start, statement.end, "")]
        if statement.kind == "such":
            yield from _fewer_items(model, statement.parts[0])


def _deletions(model: _Model) -> Iterator[Edit]:
    """Drop operands, arguments, generators, names and the items of matrices."""
    for phrase in [each for statement in model.root.parts for each in statement.walk()]:
        yield from _fewer_items(model, phrase)
        for left, right in zip(phrase.parts, phrase.parts[1:], strict=False):
            yield [(left.end, right.end, "")]


def _replacements(model: _Model) -> Iterator[Edit]:
    """Put a constant, or one of its own parts, in the place of an expression."""
    for statement in model.root.parts:
        for phrase in list(statement.walk())[1:]:
            text = model.text_of(phrase)
            inner = [each for part in phrase.parts for each in (part, *part.parts)]
            others = [text[1:-1]] if text[0] == "(" else []
            if phrase.kind != "literal" or text in ("true", "false"):
                others += ["true", "false", "0", "1", *map(model.text_of, inner)]
            yield from ([(phrase.start, phrase.end, other)] for other in others)


def _substitutions(model: _Model) -> Iterator[Edit]:
    """Put its value in the place of a letting, and a constant in that of a variable."""
    for statement in model.root.parts:
        if statement.kind == "letting":
            word = re.split(r"\W+", model.text_of(statement))[1]
            value = model.text_of(statement.parts[-1])
            uses = [(*use, value) for use in model.uses(word, statement.end)]
            yield [(statement.start, statement.end, ""), *uses]
    for scope in model.root.walk():
        for declaration in scope.parts:
            for name in declaration.parts[:-1] if declaration.kind in ("find", "generator") else ():
                uses_of_name = model.uses(model.text_of(name), scope.start, scope.end)
                for value in ("0", "1", "2", "true", "false"):
                    yield [(*use, value) for use in uses_of_name if use[0] != name.start]


def _smaller_numbers(model: _Model) -> Iterator[Edit]:
    for token in tokens_of(model.text):
        if token.kind == "NUMBER":
            number = int(model.text[token.start : token.end])
            steps = [number >> shift for shift in range(1, number.bit_length())]
            for less in (0, 1, *(number - step for step in steps)):
                yield [(token.start, token.end, str(less))]


def _shorter_names(model: _Model) -> Iterator[Edit]:
    names = [model.text_of(each) for each in model.root.walk() if each.kind == "NAME"]
    for name in dict.fromkeys(name for name in names if len(name) > 1):
        for letter in [each for each in name[0] + ascii_lowercase if each not in names][:1]:
            yield [(*use, letter) for use in model.uses(name)]


_KINDS_OF_EDIT = (
    _resizings,
    _fewer_statements,
    _resizings,
    _deletions,
    _replacements,
    _substitutions,
    _smaller_numbers,
    _shorter_names,
)
"""The first make the instance small, and so the later tests quick."""
