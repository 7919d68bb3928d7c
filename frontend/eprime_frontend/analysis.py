"""What an editor needs to know about a text: its errors, and its names with their uses."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from eprime_dialects.semantics.eprime_types import Signature
from eprime_dialects.support.errors import Diagnostic, EprimeError, Position
from eprime_frontend.checking.scope import Declaration, Definition
from eprime_frontend.emitter import Typed, describe
from eprime_frontend.model import load_lettings, load_model
from eprime_frontend.source import Locator, Source
from eprime_frontend.syntax import Node

_BEFORE_NAME = re.compile(r"(?:[\s(]+|\$.*)*")


@dataclass
class Symbol:
    """One declaration of a name. Each position spans just the name."""

    name: str
    role: str
    """One of `given`, `letting`, `find`, `member`, `function`, `argument` and `quantified`."""
    type: str | None
    """In words, as "an integer". None for a function, an argument, and after an error."""
    declaration: str
    """As the model has it, on one line: `find x : int(1..n)`."""
    position: Position
    uses: list[Position] = field(default_factory=list)


@dataclass
class Analysis:
    diagnostics: list[Diagnostic]
    symbols: list[Symbol]
    """In the order of the text."""


def analyse(
    source: Source,
    *,
    constraints: Mapping[str, Signature] | None = None,
    strict: bool = False,
    is_model: bool = True,
) -> Analysis:
    """Parse and check a model without its parameters, or a parameter file, which has no symbols.

    Nothing is evaluated or unrolled, and no text makes this raise an error.
    """
    index = _Index(Locator(source))
    diagnostics = []
    try:
        if is_model:
            load_model(
                source, constraints=constraints, allow_unbound=True, strict=strict, listener=index
            )
        else:
            load_lettings(source, constraints=constraints, is_partial=True)
    except EprimeError as error:
        diagnostics = error.diagnostics
    return Analysis(diagnostics, index.symbols())


class _Index:
    """Collects symbols by their offsets, since the body of a letting is checked at each call."""

    def __init__(self, locator: Locator) -> None:
        self.locator = locator
        self.declarations: dict[int, Declaration] = {}
        self.uses: dict[int, dict[int, Node]] = {}

    def declared(self, declaration: Declaration) -> None:
        self.declarations.setdefault(declaration.name.start, declaration)

    def used(self, declaration: Declaration, use: Node) -> None:
        if use.start != declaration.name.start:
            self.uses.setdefault(declaration.name.start, {})[use.start] = use

    def symbols(self) -> list[Symbol]:
        return [self._symbol(self.declarations[start]) for start in sorted(self.declarations)]

    def _symbol(self, declaration: Declaration) -> Symbol:
        name, meaning = declaration.name, declaration.meaning
        uses = self.uses.get(name.start, {})
        return Symbol(
            name.value,
            declaration.role,
            describe(meaning.kind, meaning.units) if isinstance(meaning, Typed) else None,
            self._as_written(declaration),
            self._position(name),
            [self._position(uses[start]) for start in sorted(uses)],
        )

    def _as_written(self, declaration: Declaration) -> str:
        role, name, text = declaration.role, declaration.name.value, declaration.text
        if isinstance(declaration.meaning, Definition):
            name += f"({', '.join(each.value for each in declaration.meaning.arguments)})"
        keyword = {"function": "letting ", "quantified": "", "argument": ""}.get(role, f"{role} ")
        if text is None:
            return f"{keyword}{name}"
        if role == "member":
            return f"{name} : {text.value}"
        if text.kind == "enum" and role == "given":
            return f"given {name} new type enum"
        joint = "be" if keyword == "letting " else ":"
        if text.kind == "domain":
            joint, text = "be domain", text.parts[0]
        return f"{keyword}{name} {joint} {self.locator.quote(text.start, text.end)}"

    def _position(self, name: Node) -> Position:
        """A name's node also spans any brackets round it."""
        skipped = _BEFORE_NAME.match(self.locator.source.text, name.start)
        start = skipped.end() if skipped else name.start
        return self.locator.position(start, start + len(name.value))
