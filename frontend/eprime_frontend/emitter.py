"""Making located `eprime` ops and located errors from syntax."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from xdsl.dialects.builtin import (
    CallSiteLoc,
    FileLineColLoc,
    IntAttr,
    LocationAttr,
    StringAttr,
    UnknownLoc,
)
from xdsl.ir import Block

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import Kind, type_of
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter
from eprime_dialects.support.errors import ModelError, Position
from eprime_frontend.error_list import DecisionError
from eprime_frontend.literals import Literal
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node
from eprime_frontend.units import NO_UNITS, Units


class Typed(NamedTuple):
    """A checked expression."""

    value: Value
    kind: Kind
    decision: Node | None = None
    """The first use of a decision variable that the value depends on."""
    unsure: Node | None = None
    """The first use of a decision variable that decides whether the value is defined.

    `length` and `indexOf` of a matrix of variables are constants unless there is one.
    """
    literal: Literal | None = None
    units: Units = NO_UNITS

    @property
    def loose(self) -> bool:
        return self.literal is not None and self.literal.loose


class Call(NamedTuple):
    """The place of a call of a letting with arguments, for errors and for ops."""

    position: Position | None
    location: LocationAttr


class Emitter:
    """Appends ops for one source, or without a locator for values that come from no text."""

    def __init__(self, block: Block, locator: Locator | None) -> None:
        self.inserter = Inserter(block)
        self.locator = locator
        self.current_call: Call | None = None
        """The call whose expansion is being checked. Every place that is made names it too."""
        self._file = StringAttr(locator.source.name if locator else "")
        self._number = cache(IntAttr)
        self._locations: dict[int, LocationAttr] = {}

    def position(self, node: Node) -> Position | None:
        if self.locator is None:
            return None
        position = self.locator.position(node.start, max(node.end, node.start))
        call = self.current_call
        return position._replace(call=call.position) if call else position

    def quote(self, node: Node) -> str:
        return self.locator.quote(node.start, node.end) if self.locator else "..."

    def error(self, message: str, node: Node, hint: str | None = None) -> ModelError:
        return ModelError(message, self.position(node), hint)

    def decision_error(self, role: str, use: Node) -> DecisionError:
        message = f"{role} cannot depend on the decision variable {use.value}"
        return DecisionError(message, self.position(use))

    def location(self, node: Node) -> LocationAttr:
        if self.locator is None:
            return UnknownLoc()
        location = self._locations.get(node.start)
        if location is None:
            line, column = self.locator.line_and_column(node.start)
            # The constructor verifies its parameters, which costs more than making the op.
            self._locations[node.start] = location = object.__new__(FileLineColLoc)
            vars(location).update(
                filename=self._file, line=self._number(line), column=self._number(column)
            )
        if self.current_call is None:
            return location
        called = object.__new__(CallSiteLoc)
        vars(called).update(callee=location, caller=self.current_call.location)
        return called

    def statement(self, cls: type[Op], node: Node, args: Sequence[Typed], *data: object) -> Op:
        self.inserter.location = self.location(node)
        operands = [arg.value for arg in args]
        if cls is eprime.ApplyOp:
            return self.inserter.emit(cls, operands, data)
        return self.inserter.emit_with(cls, operands, cls.properties_of(data))

    def emit(
        self, cls: type[Op], node: Node, kind: Kind, args: Sequence[Typed], *data: object
    ) -> Typed:
        """An op with a result, which depends on whatever its operands depend on."""
        op = self.statement(cls, node, args, *data)
        op.value = Value(type_of(kind), op)
        decision = unsure = None
        for arg in args:
            decision = decision or arg.decision
            unsure = unsure or arg.unsure
        return Typed(op.value, kind, decision, None if kind.is_bool and not kind.rank else unsure)

    def constant(self, literal: Literal, node: Node) -> Typed:
        cls = eprime.DomainOp if literal.kind.is_domain else eprime.ConstantOp
        value = self.emit(cls, node, literal.kind, (), literal.value).value
        return Typed(value, literal.kind, None, None, literal, literal.units)

    def retyped(self, empty: Typed, kind: Kind) -> Typed:
        """A literal with no cells, made anew at the same place with another type."""
        assert empty.literal is not None
        op = eprime.ConstantOp.make(
            (), empty.literal.value, type=type_of(kind), location=empty.value.op.location
        )
        self.inserter.append(op)
        return Typed(op.value, kind, None, None, empty.literal._replace(kind=kind))


def describe(kind: Kind, units: Units = NO_UNITS) -> str:
    """The type in words, with its article."""
    if kind.is_domain:
        return "an enum" if units.is_whole else "a matrix domain" if kind.rank else "a domain"
    if units.enum:
        one, many = f"a name of {units.enum.name}", f"names of {units.enum.name}"
    elif units.cells:
        one, many = f"a decimal({units.places})", f"decimal({units.places})"
    else:
        one, many = ("a Boolean", "Booleans") if kind.is_bool else ("an integer", "integers")
    return f"a {kind.rank}-dimensional matrix of {many}" if kind.rank else one
