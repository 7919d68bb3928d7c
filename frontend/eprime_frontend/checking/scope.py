"""The names that are declared, and what each stands for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from eprime_dialects.semantics.notation import PLAIN, Enumeration, Legend
from eprime_dialects.support.errors import Position
from eprime_frontend.emitter import Call, Typed
from eprime_frontend.syntax import Node


class Argument(NamedTuple):
    """The text that a call gives for an argument, and the names and the call around that text."""

    text: Node
    scope: Scope
    call: Call | None


class Definition(NamedTuple):
    """A letting with arguments, and the names that were declared before it."""

    arguments: list[Node]
    body: Node
    names: Mapping[str, Declaration]


@dataclass(eq=False, repr=False)
class Declaration:
    name: Node
    role: str
    """One of `given`, `letting`, `find`, `member`, `function`, `argument` and `quantified`."""
    where: Position | None
    meaning: Typed | Definition | Argument | None
    """None if that is not known, as after an error in the declaration."""
    text: Node | None = None
    """Its domain or its value, as written."""
    is_used: bool = False


class Scope:
    """The names that one place in a text can use.

    In the body of a letting with arguments, `outer` holds the names declared before that letting.
    The body never sees the names around a call, so it cannot capture them.
    """

    def __init__(self, outer: Mapping[str, Declaration] | None = None) -> None:
        self.names: dict[str, Declaration] = {}
        self.outer = outer or {}

    def get(self, name: str) -> Declaration | None:
        return self.names.get(name) or self.outer.get(name)

    def legend(self) -> Legend:
        """What the integers of the named values stand for."""
        enums: dict[str, Enumeration] = {}
        notations = {}
        for name, declaration in self.names.items():
            if isinstance(typed := declaration.meaning, Typed) and declaration.role != "member":
                notation = typed.units.notation
                enums |= {enum.name: enum for enum in (typed.units.enum, *notation.indices) if enum}
                if notation != PLAIN:
                    notations[name] = notation
        return Legend(enums, notations)

    def __iter__(self) -> Iterator[str]:
        yield from self.names
        yield from self.outer

    def __contains__(self, name: str) -> bool:
        return name in self.names or name in self.outer
