"""Declaring names and looking them up, with the errors of both."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from eprime_dialects.support.errors import ModelError
from eprime_frontend.checking.scope import Argument, Declaration, Definition, Scope
from eprime_frontend.diagnostics import nearest
from eprime_frontend.emitter import Emitter, Typed
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.syntax import Node

_DECIMALS = "decimal(2) has the numbers with two places, and decimal(2, 0..10) bounds them"
_TYPES = {
    **dict.fromkeys(("decimal", "float", "real"), _DECIMALS),
    **dict.fromkeys(
        ("enum", "string", "str"), "names are declared as in: given NURSE new type enum"
    ),
}
_DECLARING = ("given", "find", "letting")


class NameListener(Protocol):
    """Is told of each declaration and use. The body of a letting is told of again at each call."""

    def declared(self, declaration: Declaration) -> None: ...

    def used(self, declaration: Declaration, use: Node) -> None: ...


class Names:
    def __init__(self, emitter: Emitter, scope: Scope, listener: NameListener | None) -> None:
        self.emitter = emitter
        self.scope = scope
        self.listener = listener
        self.later: dict[str, Node] = {}
        """The names that statements declare, for when one is used too early."""
        self.former: set[str] = set()
        """Names of quantifiers that have ended."""
        self.excused: set[str] = set()
        """Words of statements that could not be parsed, which may have declared them."""

    def foresee(self, statements: Sequence[Node]) -> None:
        for statement in reversed(statements):
            self.later.update((name.value, name) for name in declared_by(statement))

    def check_new(self, name: Node) -> None:
        if known := self.scope.get(name.value):
            place = f", at line {known.where.line}" if known.where else ""
            message = f"{name.value} is already declared{place}"
            raise self.emitter.error(message, name, "choose another name")

    def declare(
        self,
        name: Node,
        role: str,
        meaning: Typed | Definition | Argument | None,
        text: Node | None = None,
    ) -> Declaration:
        declaration = Declaration(name, role, self.emitter.position(name), meaning, text)
        self.scope.names[name.value] = declaration
        if self.listener:
            self.listener.declared(declaration)
        return declaration

    def use(self, name: Node) -> Declaration:
        declaration = self.scope.get(name.value)
        if declaration is None:
            raise self._undeclared(name)
        declaration.is_used = True
        if self.listener:
            self.listener.used(declaration, name)
        return declaration

    def _undeclared(self, node: Node) -> ModelError | UnknownTypeError:
        name, error = node.value, self.emitter.error
        if name in self.excused:
            return UnknownTypeError()
        if name in self.later and (place := self.emitter.position(self.later[name])):
            return error(f"{name} is used before its declaration at line {place.line}", node)
        if name in self.former:
            hint = "a quantifier ends at the next comma: join its constraints with /\\"
            return error(f"{name} is not declared here", node, hint)
        if name in _TYPES:
            return error(f"{name} is not declared", node, _TYPES[name])
        near = nearest(name, [*self.scope, "true", "false", "bool"])
        return error(f"{name} is not declared", node, f"did you mean {near}?" if near else None)


def declared_by(statement: Node) -> list[Node]:
    """The names that a statement declares, as far as one can tell if it is broken."""
    if statement.kind in ("given", "find"):
        return list(statement.value)
    if statement.kind in ("letting", "definition"):
        return [statement.value]
    names: list[Node] = []
    if statement.kind == "broken" and statement.value.kind in _DECLARING:
        separators = [",", *(token.kind for token in statement.parts[1::2])]
        for separator, token in zip(separators, statement.parts[::2], strict=False):
            if separator != "," or token.kind != "NAME":
                break
            names.append(token)
    return names
