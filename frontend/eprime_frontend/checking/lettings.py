"""Checking lettings, and giving a name a value that must lie in a domain."""

from __future__ import annotations

from eprime_dialects import eprime
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.semantics.notation import cell_literal, cell_of
from eprime_dialects.support.attributes import IntsAttr
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import ModelError, Position
from eprime_frontend.checking.context import TextContext, known
from eprime_frontend.checking.expressions import ExpressionChecker
from eprime_frontend.emitter import Typed, describe
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.literals import cells_in
from eprime_frontend.syntax import Node
from eprime_frontend.units import NO_UNITS, Units, same_enum, units_of


class LettingChecker:
    def __init__(self, context: TextContext, expressions: ExpressionChecker) -> None:
        self.context = context
        self.emitter = context.emitter
        self.names = context.names
        self.expressions = expressions

    def letting(self, statement: Node) -> None:
        name, (text, *declared) = statement.value, statement.parts
        if text.kind == "enum":
            self.expressions.named_types.declare(name, text, "letting")
            return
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
            named = named._replace(units=value.units)
        elif domain:
            named = self.within(name, value, self.emitter.position(text), domain[0])
        else:
            named = self.named(name, self._as_wanted(name, value, text))
        self.names.declare(name, "letting", named, text)

    def _as_wanted(self, name: Node, value: Typed, text: Node) -> Typed:
        """In a solution file there is no `given` to bring a value to the unit of its `find`."""
        wanted = self.context.wanted_cells
        if (
            value.kind.is_domain
            or name.value not in wanted
            or value.units.cells == wanted[name.value]
        ):
            return value
        scaler, where = self.context.functions.units.scaler, self.emitter.position(text)
        return scaler.fitted(value, wanted[name.value], name, where)

    def named(self, name: Node, value: Typed) -> Typed:
        named = self.emitter.emit(eprime.LettingOp, name, value.kind, [value], name.value)
        if value.literal and value.literal.unindexed:
            named.value.op.attributes["unindexed"] = IntsAttr(value.literal.unindexed)
        return named._replace(literal=value.literal, units=value.units)

    def within(self, name: Node, value: Typed, where: Position | None, domain: Typed) -> Typed:
        """Name a value, which is written at `where`, that must lie in a domain."""
        kind, units = domain.kind._replace(is_domain=False), domain.units
        value = self.conformed(name, value, where, kind)
        if value.units is not NO_UNITS or units is not NO_UNITS:
            where = where or self.emitter.position(name)
            self._check_axes(name, value, where, units)
            scaler, cells = self.context.functions.units.scaler, units.notation.cells
            value = scaler.fitted(value, cells, name, where, _replaces_indices(domain))
        named = self.emitter.emit(eprime.LettingOp, name, kind, [value, domain], name.value)
        units = units_of(units.cells, list(units.axes))
        return named._replace(literal=None if kind.rank else value.literal, units=units)

    def _check_axes(self, name: Node, value: Typed, where: Position | None, units: Units) -> None:
        """Items that come with names must have just the declared ones: none goes by position."""
        for own, declared in zip(value.units.axes, units.axes, strict=False):
            if not own or not declared or own == declared or not own.enum.members:
                continue
            if not same_enum(own.enum, declared.enum):
                message = f"{name.value} is indexed by {declared.enum.name}, not by {own.enum.name}"
                raise ModelError(message, where)
            whole = Domain.interval(1, len(own.enum.members))
            have, need = (whole if axis.is_whole else axis.values for axis in (own, declared))
            if have is None or need is None:
                message = f"{name.value} is indexed by a computed part of {declared.enum.name}"
                raise ModelError(message, where, "write the names of that part out")
            for odd, words in (
                (need.minus(have), "has no value for"),
                (have.minus(need), "is not indexed by"),
            ):
                if odd:
                    member = cell_literal(cell_of(odd.lo, own.enum))
                    raise ModelError(f"{name.value} {words} {member}", where)

    def conformed(self, name: Node, value: Typed, where: Position | None, kind: Kind) -> Typed:
        if value.kind == kind or (kind.rank and value.kind == Kind(True, kind.rank)):
            return value
        if value.literal and value.kind.rank:
            fits = value.kind.rank == kind.rank or (value.loose and value.kind.rank < kind.rank)
            if fits and not cells_in(value.literal.value):
                return self.emitter.retyped(value, kind)
        hint = None
        if value.kind == kind._replace(is_bool=not kind.is_bool):
            hint = "write true and false" if kind.is_bool else "write 1 and 0"
        message = f"{name.value} must be {describe(kind)}, but this is {describe(value.kind)}"
        raise ModelError(message, where or self.emitter.position(name), hint)


def _replaces_indices(domain: Typed) -> bool:
    """Whether no index domain is an open one, under which a value keeps its own indices."""

    def maker(value: Value) -> Op:
        return maker(value.op.source) if isinstance(value.op, eprime.LettingOp) else value.op

    indices = map(maker, maker(domain.value).args[:-1])
    return all(op.values.data.is_finite for op in indices if isinstance(op, eprime.DomainOp))
