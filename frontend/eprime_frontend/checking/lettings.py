"""Checking lettings, and giving a name a value that must lie in a domain."""

from __future__ import annotations

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.support.attributes import IntsAttr
from eprime_dialects.support.errors import ModelError, Position
from eprime_frontend.checking.context import TextContext, known
from eprime_frontend.checking.expressions import ExpressionChecker
from eprime_frontend.emitter import Typed, describe
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.syntax import Node


class LettingChecker:
    def __init__(self, context: TextContext, expressions: ExpressionChecker) -> None:
        self.context = context
        self.emitter = context.emitter
        self.names = context.names
        self.expressions = expressions

    def letting(self, statement: Node) -> None:
        name, (text, *declared) = statement.value, statement.parts
        self.names.check_new(name)
        attempt, role = self.expressions.attempt, f"the domain of {name.value}"
        value, *domain = known([attempt(text), *(attempt(d, "!domain", role) for d in declared)])
        if value.decision and domain:
            errors = self.context.errors
            errors.add(self.emitter.decision_error("a letting with a domain", value.decision))
            errors.suggest(-1, lambda: f"write letting {name.value} be {self.emitter.quote(text)}")
            raise UnknownTypeError
        if value.decision:
            hint = f"declare {name.value} with find, and make it equal by a constraint"
            self.context.note_addition("a decision variable in a letting", value.decision, hint)
            named = self.emitter.emit(eprime.DefineOp, name, value.kind, [value], name.value)
        elif domain:
            named = self.within(name, value, self.emitter.position(text), domain[0])
        else:
            named = self.named(name, value)
        self.names.declare(name, "letting", named, text)

    def named(self, name: Node, value: Typed) -> Typed:
        named = self.emitter.emit(eprime.LettingOp, name, value.kind, [value], name.value)
        if value.literal and value.literal.unindexed:
            named.value.op.attributes["unindexed"] = IntsAttr(value.literal.unindexed)
        return named._replace(literal=value.literal)

    def within(self, name: Node, value: Typed, where: Position | None, domain: Typed) -> Typed:
        """Name a value, which is written at `where`, that must lie in a domain."""
        kind = domain.kind._replace(is_domain=False)
        value = self.conformed(name, value, where, kind)
        named = self.emitter.emit(eprime.LettingOp, name, kind, [value, domain], name.value)
        return named if kind.rank else named._replace(literal=value.literal)

    def conformed(self, name: Node, value: Typed, where: Position | None, kind: Kind) -> Typed:
        if value.kind == kind or (kind.rank and value.kind == Kind(True, kind.rank)):
            return value
        if value.literal and value.kind.rank:
            fits = value.kind.rank == kind.rank or (value.loose and value.kind.rank < kind.rank)
            if fits and not value.literal.value.cells():
                return self.emitter.retyped(value, kind)
        hint = None
        if value.kind == kind._replace(is_bool=not kind.is_bool):
            hint = "write true and false" if kind.is_bool else "write 1 and 0"
        message = f"{name.value} must be {describe(kind)}, but this is {describe(value.kind)}"
        raise ModelError(message, where or self.emitter.position(name), hint)
