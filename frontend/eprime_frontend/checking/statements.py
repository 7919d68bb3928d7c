"""Checking the statements of a model, and giving each `given` its value."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import INT, Kind
from eprime_dialects.semantics.notation import PLAIN, Decimals, Legend, Quantifiers, Unit
from eprime_dialects.support.errors import ModelError
from eprime_dialects.support.signatures import HEURISTICS
from eprime_frontend.checking.context import TextContext, known
from eprime_frontend.checking.expressions import ExpressionChecker
from eprime_frontend.checking.layout import check_layout
from eprime_frontend.checking.lettings import LettingChecker
from eprime_frontend.checking.names import declared_by
from eprime_frontend.checking.parameters import Parameters
from eprime_frontend.checking.rewrites import Rewrites
from eprime_frontend.diagnostics import nearest
from eprime_frontend.emitter import Typed
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.literals import scalar
from eprime_frontend.syntax import Node
from eprime_frontend.units import units_of


class ModelChecker:
    """With `allow_unbound`, a `given` that has no value becomes an `eprime.unbound`."""

    def __init__(self, context: TextContext, parameters: Parameters, allow_unbound: bool) -> None:
        self.context = context
        self.emitter = context.emitter
        self.errors = context.errors
        self.names = context.names
        self.expressions = ExpressionChecker(context)
        self.lettings = LettingChecker(context, self.expressions)
        self.parameters = parameters
        self.allow_unbound = allow_unbound or not parameters.is_complete
        self._branching: list[Typed] = []
        self._in_constraints = False
        self._levels: tuple[Unit, ...] = ()
        self._quantifiers: list[Quantifiers] = []

    def legend(self) -> Legend:
        """What the integers of the checked model stand for."""
        legend = self.names.scope.legend()
        return replace(legend, levels=self._levels, constraints=self._quantifiers)

    def model(self, statements: Sequence[Node]) -> None:
        check_layout(self.context, statements)
        self.names.foresee(statements)
        if not self.allow_unbound:
            self._refuse_missing_parameters(statements)
        for statement in statements:
            if self.errors.is_full:
                return
            with self.errors.collecting():
                self._statement(statement)
            for name in declared_by(statement):
                if name.value not in self.names.scope:
                    role = statement.value.kind if statement.kind == "broken" else statement.kind
                    self.names.declare(name, role, None)
        seen = {statement.kind: statement for statement in statements}
        if first := seen.get("branching") or seen.get("heuristic"):
            heuristic = seen["heuristic"].parts[0].value if "heuristic" in seen else "static"
            is_distinct = "branching" in seen
            self.emitter.statement(eprime.SearchOp, first, self._branching, heuristic, is_distinct)

    def _statement(self, statement: Node) -> None:
        match statement.kind:
            case "given":
                self._given(statement)
            case "letting":
                self.lettings.letting(statement)
            case "definition":
                hint = "write its body in place of each call"
                self.context.note_addition("a letting with arguments", statement.value, hint)
                self.expressions.expander.define(statement)
            case "find":
                self._find(statement)
            case "where":
                self._where(statement)
            case "minimising" | "maximising":
                self._objective(statement)
            case "branching":
                self._branching = self._branched_on(statement.parts[0])
            case "heuristic" if (name := statement.parts[0]).value not in HEURISTICS:
                hint = f"the heuristics are {', '.join(HEURISTICS)}"
                raise self.emitter.error(f"{name.value} is not a heuristic", name, hint)
            case "such":
                self._in_constraints = True
                for text in statement.parts[0].parts:
                    self._constraint(text)
            case "broken":
                self._broken(statement)

    def _constraint(self, text: Node) -> None:
        quantified = self.context.quantified
        quantified.clear()
        if constraint := self.expressions.attempt(text, "bool", "a constraint"):
            self.emitter.statement(eprime.RequireOp, text, [constraint])
        elif self.errors.is_full or not self.errors.count:
            raise UnknownTypeError
        named = {name: notation for name, notation in quantified.items() if notation != PLAIN}
        if named and (locator := self.emitter.locator):
            start, end = map(locator.line_and_column, (text.start, text.end))
            self._quantifiers.append(Quantifiers(start, end, named))

    def _broken(self, statement: Node) -> None:
        """An editor still wants the uses of names in text that could not be parsed."""
        for token in (statement.value, *statement.parts):
            if token.kind == "NAME" and token.value in self.names.scope:
                self.names.use(token)
            elif token.kind == "NAME" and not self._in_constraints:
                self.names.excused.add(token.value)

    def _where(self, statement: Node) -> None:
        text, before = statement.parts[0], len(self.errors.errors)
        if condition := self.expressions.attempt(text, "!bool", "a where statement"):
            self.emitter.statement(eprime.WhereOp, statement, [condition])
            return
        self.errors.suggest(before, lambda: f"write such that {self.emitter.quote(text)}")
        raise UnknownTypeError

    def _find(self, statement: Node) -> None:
        text, before = statement.parts[0], len(self.errors.errors)
        domain = self.expressions.attempt(text, "!domain", "the domain of a find")
        if domain is None:
            self.errors.suggest(before, lambda: Rewrites(self.context).find(statement))
            raise UnknownTypeError
        base = text.parts[-1] if text.kind == "matrix_domain" else text
        if base.kind == "decimals" and len(base.parts) == 1:
            hint = f"write decimal({domain.units.places}, LEAST..GREATEST)"
            self.errors.add(self.emitter.error("a decimal decision needs bounds", base, hint))
        kind = domain.kind._replace(is_domain=False)
        units = units_of(domain.units.cells, list(domain.units.axes))
        for name in statement.value:
            with self.errors.collecting():
                self.names.check_new(name)
                variable = self.emitter.emit(eprime.FindOp, name, kind, [domain], name.value)
                self.names.declare(
                    name, "find", variable._replace(decision=name, units=units), text
                )

    def _refuse_missing_parameters(self, statements: Sequence[Node]) -> None:
        supplied = {*self.parameters.scope, *self.context.loading.enums}
        givens = [name for each in statements if each.kind == "given" for name in each.value]
        missing = [name for name in givens if name.value not in supplied]
        if missing and not self.parameters.any_supplied:
            others = ", ".join(name.value for name in missing[1:])
            message = f"the parameter {missing[0].value} has no value"
            message += f", nor ha{'ve' if missing[2:] else 's'} {others}" if others else ""
            hint = (
                "no parameter file was given: name one after the model, "
                f'or write -params "letting {missing[0].value} = ..."'
            )
            self.errors.add(self.emitter.error(message, missing[0], hint))
            return
        for name in missing:
            near = nearest(name.value, self.parameters.surplus())
            hint = f"is {near} meant?" if near else f"add: letting {name.value} = ..."
            if self.parameters.is_enum(name.value):
                hint = f"list its names, or give a table with a column {name.value}"
            message = f"the parameter {name.value} has no value"
            self.errors.add(self.emitter.error(message, name, hint))

    def _given(self, statement: Node) -> None:
        text, names = statement.parts[0], statement.value
        if text.kind == "enum":
            for name in names:
                self.expressions.named_types.declare(name, text, "given")
            return
        if text.kind == "matrix_domain":
            for dimension, index in enumerate(text.parts[:-1]):
                if end := self._undeclared_end(index):
                    self._infer_end(names[0], len(text.parts) - 1, dimension, index, end)
        domain = self.expressions.check_as("!domain", text, "the domain of a given")
        kind = domain.kind._replace(is_domain=False)
        for name in names:
            with self.errors.collecting():
                self.names.check_new(name)
                if (value := self._supplied(name, domain)) is None:
                    value = self.emitter.emit(eprime.UnboundOp, name, kind, (), name.value)
                    value = value._replace(units=domain.units)
                supplied = self.parameters.scope.get(name.value)
                where = supplied.where if supplied else None
                named = self.lettings.within(name, value, where, domain)
                self.names.declare(name, "given", named, text)

    def _supplied(self, name: Node, domain: Typed) -> Typed | None:
        """The value of a parameter, if it has one of this type."""
        supplied = self.parameters.scope.get(name.value)
        if supplied and isinstance(supplied.meaning, Typed):
            with self.errors.collecting():
                wanted = (self.parameters.wanted or {})[name.value]
                for at, axis in enumerate(domain.units.axes):
                    if axis and not wanted.axis(at).enum:  # The data was read by position.
                        message = (
                            f"{name.value} cannot be joined by name to a computed index domain"
                        )
                        raise self.emitter.error(message, name, f"index it by {axis.enum.name}")
                kind = domain.kind._replace(is_domain=False)
                return self.lettings.conformed(name, supplied.meaning, supplied.where, kind)
        return None

    def _undeclared_end(self, index: Node) -> Node | None:
        """The `n` of an index domain `int(a..n)` or `int(n..b)`, if nothing declares it."""
        if index.kind != "ranges" or [part.kind for part in index.parts] != ["range"]:
            return None
        ends: tuple[Node | None, ...] = index.parts[0].value
        unknown = [e for e in ends if e and e.kind == "NAME" and e.value not in self.names.scope]
        if None in ends or len(unknown) != 1 or unknown[0].value in self.names.later:
            return None
        return unknown[0]

    def _infer_end(self, name: Node, rank: int, dimension: int, index: Node, end: Node) -> None:
        """Define `end` so that the index domain has the size of the parameter's dimension."""
        emitter, apply = self.emitter, self.context.functions.apply
        supplied = self.parameters.scope.get(name.value)
        matrix = value = None
        if supplied and isinstance(supplied.meaning, Typed):
            with suppress(ModelError):  # The given reports a value of the wrong type.
                kind = Kind(supplied.meaning.kind.is_bool, rank)
                matrix = self.lettings.conformed(name, supplied.meaning, None, kind)
        low, high = index.parts[0].value
        if matrix and not matrix.kind.is_domain:
            args = [matrix, emitter.constant(scalar(dimension), end)]
            size = apply("extent", end, args, [end, end])
            if end is low:
                size = apply("neg", end, [size], [end])
            other = high if end is low else low
            if start := self.expressions.attempt(other, "!int", "a value in a domain"):
                step = emitter.constant(scalar(1 if end is low else -1), end)
                value = apply("+", end, [start, size, step], [end] * 3)
        value = value or emitter.emit(eprime.UnboundOp, end, INT, (), end.value)
        self.names.declare(end, "letting", self.lettings.named(end, value))

    def _objective(self, statement: Node) -> None:
        text = statement.parts[0]
        value = self.expressions.check(text)
        word = "ints" if value.kind.rank else "int"
        self.context.functions.expect(word, value, text, "the objective")
        if value.units.places or isinstance(value.units.cells, Decimals):
            self._levels = (Decimals(value.units.places),)
        maximises = statement.kind == "maximising"
        self.emitter.statement(eprime.ObjectiveOp, statement, [value], maximises)

    def _branched_on(self, text: Node) -> list[Typed]:
        role = "what is branched on"
        if text.kind == "matrix" and not text.value:
            return known([self.expressions.attempt(item, "value", role) for item in text.parts])
        if text.kind not in ("matrix", "comprehension", "literal", "mistake"):
            hint = "write branching on [x, y]"
            raise self.emitter.error("'branching on' takes a list", text, hint)
        return [self.expressions.check_as("matrix", text, role)]
