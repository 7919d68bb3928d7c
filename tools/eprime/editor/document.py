"""What an editor can ask about one version of a model. Nothing here unrolls or evaluates."""

from __future__ import annotations

import re

from eprime.compile.runtime import compiling
from eprime.editor.words import callable_docs
from eprime_dialects.support.errors import Position, UsageError
from eprime_frontend.analysis import Symbol, analyse
from eprime_frontend.source import source_from_text
from eprime_passes.rewriting.global_constraints import Signatures

_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)


class Document:
    """Lines and columns count from 1, in characters."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.lines = re.split(r"\r\n|\r|\n", text)
        with compiling():
            source, is_model = source_from_text(text, name), not name.lower().endswith("param")
            analysis = analyse(source, constraints=Signatures(), is_model=is_model)
        self.diagnostics = analysis.diagnostics
        self.symbols = analysis.symbols

    def word_at(self, line: int, column: int) -> tuple[str, Position] | None:
        """The name that the cursor is in or next to, outside comments."""
        code = "".join(self.lines[line - 1 : line]).partition("$")[0]
        for word in _NAME.finditer(code):
            if word.start() < column <= word.end() + 1:
                return word[0], Position(self.name, line, word.start() + 1, line, word.end() + 1)
        return None

    def symbol_at(self, line: int, column: int) -> Symbol | None:
        if found := self.word_at(line, column):
            for symbol in self.symbols:
                if any(place[1:3] == found[1][1:3] for place in occurrences(symbol)):
                    return symbol
        return None

    def description_at(self, line: int, column: int) -> str | None:
        """As Markdown."""
        if symbol := self.symbol_at(line, column):
            return f"```eprime\n{symbol.declaration}\n```\n{symbol.type or ''}"
        found = self.word_at(line, column)
        return callable_docs().get(found[0]) if found else None

    def visible_at(self, line: int, column: int) -> list[Symbol]:
        """The names declared so far, and the quantifiers and arguments that are used nearby."""

        def is_visible(symbol: Symbol) -> bool:
            if is_declaration(symbol):
                return symbol.position[1:3] <= (line, column)
            lines = [place.line for place in occurrences(symbol)]
            return min(lines) <= line <= max(lines) + 1

        return list(filter(is_visible, self.symbols))

    def check_rename(self, symbol: Symbol, name: str) -> None:
        """Refuse a name that is not valid, or that would change what the model means."""
        if not _NAME.fullmatch(name):
            raise UsageError(f"{name} is not a name")
        lines = self.lines.copy()
        for line, column in sorted({place[1:3] for place in occurrences(symbol)}, reverse=True):
            before, rest = lines[line - 1][: column - 1], lines[line - 1][column - 1 :]
            if not rest.startswith(symbol.name):
                raise UsageError(f"Line {line} holds invisible characters: remove them first")
            lines[line - 1] = before + name + rest[len(symbol.name) :]
        renamed = Document(self.name, "\n".join(lines))
        if renamed._outline() != self._outline():
            raise UsageError(f"{name} is a reserved word, or is already in use")

    def _outline(self) -> tuple[int, list[int]]:
        return len(self.diagnostics), [len(symbol.uses) for symbol in self.symbols]


def occurrences(symbol: Symbol) -> list[Position]:
    return [symbol.position, *symbol.uses]


def is_declaration(symbol: Symbol) -> bool:
    """Whether a statement declares it, and not a quantifier or a list of arguments."""
    return symbol.role not in ("argument", "quantified")
