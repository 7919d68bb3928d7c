"""Checking quantifiers and comprehensions. Each becomes an `eprime.comprehension`."""

from __future__ import annotations

import re

from xdsl.ir import Block, Region

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.semantics.notation import PLAIN
from eprime_dialects.support.errors import ModelError
from eprime_frontend.checking.context import Attempt, TextContext, known
from eprime_frontend.checking.rewrites import Rewrites
from eprime_frontend.checking.scope import Declaration
from eprime_frontend.emitter import Typed
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.syntax import Node
from eprime_frontend.units import NO_UNITS, Axis, units_of

_QUANTIFIERS = {"forall": ("and", "bool"), "exists": ("or", "bool"), "sum": ("sum", "int")}


class LoopChecker:
    def __init__(self, context: TextContext, attempt: Attempt) -> None:
        self.context = context
        self.emitter = context.emitter
        self.errors = context.errors
        self.names = context.names
        self.attempt = attempt
        self.call: tuple[Node, str] | None = None
        """The latest call of a function, since a hint depends on what takes a comprehension."""

    def index_domain(self, node: Node) -> list[Typed | None]:
        """That of a matrix or a comprehension, in a list if it has one."""
        return [self.attempt(part, "!set", "an index domain") for part in node.value]

    def comprehension(self, node: Node) -> Typed:
        return self._loop(node, self.index_domain(node), "value", "the element of a comprehension")

    def set_comprehension(self, node: Node) -> Typed:
        vector = self._loop(node, [], "!int", "the element of a set")
        return self.context.functions.apply("toSet", node, [vector], [node])

    def quantifier(self, node: Node) -> Typed:
        function, word = _QUANTIFIERS[node.value]
        if len(node.parts) > 2:
            more = node.parts[1]
            what = "a second domain" if more.kind == "generator" else "a condition"
            place = more.value[0] if more.kind == "generator" else more
            hint = f"write {function}([e | i : D, c])"
            self.context.note_addition(f"{what} on a quantifier", place, hint)
        vector = self._loop(node, [], word, f"the body of {node.value}")
        return self.context.functions.apply(function, node, [vector], [node])

    def _loop(self, node: Node, index: list[Typed | None], word: str, role: str) -> Typed:
        *qualifiers, element = node.parts
        inserter, names, before = self.emitter.inserter, self.names, len(self.errors.errors)
        function = self.call[1] if self.call and node in self.call[0].parts else None
        outer, body = inserter.block, Block()
        inserter.block = body
        hidden: list[tuple[str, Declaration | None]] = []
        checked = [self._qualifier(node, qualifier, hidden) for qualifier in qualifiers]
        if not all(checked):
            self.errors.suggest(before, lambda: Rewrites(self.context).loop(node, function))
        if item := self.attempt(element, word, role):
            self.emitter.statement(eprime.YieldOp, element, [item])
        generators = [names.scope.names[name] for name, _ in hidden]
        for name, declaration in reversed(hidden):
            del names.scope.names[name]
            names.former.add(name)
            if declaration:
                names.scope.names[name] = declaration
        inserter.block = outer
        if item is None or not all(checked):
            body.drop_all_references()
            raise UnknownTypeError
        kind = Kind(item.kind.is_bool, item.kind.rank + 1)
        value = self.emitter.emit(eprime.ComprehensionOp, node, kind, known(index)).value
        value.op.add_region(Region(body))
        axis = self.axis(index[0], node.value[0]) if index else self._axis_of_loop(generators, node)
        units = units_of(item.units.cells, [axis, *item.units.inner(item.kind.rank)])
        return Typed(value, kind, item.decision, item.unsure, units=units)

    def axis(self, index: Typed | None, text: Node) -> Axis | None:
        if index is None or index.units is NO_UNITS:
            return None
        return self.context.functions.units.axis_of(index, text)

    def _axis_of_loop(self, generators: list[Declaration], loop: Node) -> Axis | None:
        """`[e | n : NURSE]` has an item for each name, so it is indexed by `NURSE`."""
        meaning = generators[0].meaning if len(generators) == len(loop.parts) - 1 == 1 else None
        if isinstance(meaning, Typed) and meaning.units.is_whole and meaning.units.enum:
            return Axis(meaning.units.enum)
        return None

    def _qualifier(
        self, loop: Node, qualifier: Node, hidden: list[tuple[str, Declaration | None]]
    ) -> bool:
        """Whether it is right. Each name that it declares goes into `hidden`, with any namesake."""
        if qualifier.kind == "generator":
            text, names = qualifier.parts[0], qualifier.value
            domain = self.attempt(text, "!domain", "what a name ranges over")
        elif self._is_generator_with_in(qualifier):
            name, text = qualifier.parts
            hint = f"write {name.value} : {self.emitter.quote(text)} to range over a domain"
            self.errors.add(self.emitter.error(f"{name.value} is not declared", name, hint))
            names, domain = [name], None
        else:
            whole = "quantifier" if loop.kind == "quantifier" else "comprehension"
            if condition := self.attempt(qualifier, "!bool", f"the condition of a {whole}"):
                self.emitter.statement(eprime.ConditionOp, qualifier, [condition])
            elif qualifier.kind == "mistake" and self.emitter.locator:  # It hides the generators.
                words = self.emitter.locator.source.text[loop.start : loop.end]
                self.names.excused.update(re.findall(r"\w+", words))
            return condition is not None
        for name in names:
            try:
                self.names.check_new(name)
            except ModelError as error:
                self.errors.add(error)
            value = None
            if domain:
                kind = domain.kind._replace(is_domain=False)
                value = self.emitter.emit(eprime.GeneratorOp, name, kind, [domain], name.value)
                value = value._replace(units=domain.units)
                notation, seen = domain.units.notation, self.context.quantified
                seen[name.value] = notation if seen.get(name.value, notation) == notation else PLAIN
            hidden.append((name.value, self.names.scope.names.get(name.value)))
            self.names.declare(name, "quantified", value, text)
        return domain is not None

    def _is_generator_with_in(self, qualifier: Node) -> bool:
        if qualifier.kind != "operator" or qualifier.value != "in":
            return False
        name = qualifier.parts[0]
        return name.kind == "NAME" and name.value not in self.names.scope
