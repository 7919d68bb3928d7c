"""Checking the statements of models and parameter files, and binding parameters."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import eprime
from eprime_dialects.eprime_types import INT, Kind
from eprime_dialects.errors import ModelError
from eprime_dialects.signatures import HEURISTICS
from eprime_frontend.diagnostics import nearest
from eprime_frontend.emitter import Binding, Typed, describe
from eprime_frontend.expressions import ExpressionChecker
from eprime_frontend.literals import scalar
from eprime_frontend.syntax import Node

_ONLY_ONE = {
    "minimising": "objective",
    "maximising": "objective",
    "branching": "'branching on'",
    "heuristic": "heuristic",
}


class LettingChecker(ExpressionChecker):
    """All that a parameter file needs."""

    def parameter_file(self, statements: Sequence[Node]) -> None:
        for statement in self.body(statements):
            if statement.kind != "letting":
                hint = "is this the model?"
                raise self.error("a parameter file holds only lettings", statement, hint)
            name = statement.value
            if known := self.scope.get(name.value):
                first = f"the first is at {known.where}" if known.where else None
                raise self.error(f"{name.value} is given a second value", name, first)
            self.letting(statement)

    def body(self, statements: Sequence[Node]) -> Sequence[Node]:
        """The statements but for the header. Several texts may have been joined, each with one."""
        for statement in reversed(statements):
            if statement.kind in ("given", "find"):
                self.later.update((name.value, name) for name in statement.value)
            elif statement.kind == "letting":
                self.later[statement.value.value] = statement.value
        return [statement for statement in statements if statement.kind != "language"]

    def letting(self, statement: Node) -> None:
        name, (text, *declared) = statement.value, statement.parts
        self.check_new(name)
        value = self.check(text)
        self.expect_constant(value, "a letting")
        if declared:
            domain = self.check_as("!domain", declared[0], f"the domain of {name.value}")
            self.bind(name, Binding(value, self.position(text)), domain)
        else:
            self.name_value(name, value)

    def name_value(self, name: Node, value: Typed) -> None:
        named = self.emit(eprime.LettingOp, name, value.kind, [value], name.value)
        self.declare(name, named._replace(literal=value.literal))

    def bind(self, name: Node, supplied: Binding, domain: Typed) -> None:
        """Name a value that must lie in a domain."""
        kind = domain.kind._replace(is_domain=False)
        value = self.conformed(name, supplied, kind)
        named = self.emit(eprime.LettingOp, name, kind, [value, domain], name.value)
        self.declare(name, named if kind.rank else named._replace(literal=value.literal))

    def conformed(self, name: Node, supplied: Binding, kind: Kind) -> Typed:
        value = supplied.typed
        if value.kind == kind or (kind.rank and value.kind == Kind(True, kind.rank)):
            return value
        if value.literal and value.kind.rank:
            fits = value.kind.rank == kind.rank or (value.loose and value.kind.rank < kind.rank)
            if fits and not value.literal.value.cells():
                return self.retyped(value, kind)
        hint = None
        if value.kind == kind._replace(is_bool=not kind.is_bool):
            hint = "write true and false" if kind.is_bool else "write 1 and 0"
        message = f"{name.value} must be {describe(kind)}, but this is {describe(value.kind)}"
        raise ModelError(message, supplied.where or self.position(name), hint)


class ModelChecker(LettingChecker):
    def model(
        self, statements: Sequence[Node], parameters: dict[str, Binding], allow_unbound: bool
    ) -> None:
        """Each `given` takes its value out of `parameters`."""
        seen: dict[str, Node] = {}
        branching: list[Typed] = []
        for statement in self.body(statements):
            self._check_place(statement, seen)
            match statement.kind:
                case "given":
                    self._given(statement, parameters, allow_unbound)
                case "letting":
                    self.letting(statement)
                case "find":
                    self._find(statement)
                case "where":
                    condition = self.check_as("!bool", statement.parts[0], "a where statement")
                    self.statement(eprime.WhereOp, statement, [condition])
                case "minimising" | "maximising":
                    self._objective(statement)
                case "branching":
                    branching = self._branching(statement.parts[0])
                case "such":
                    for text in statement.parts[0].parts:
                        constraint = self.check_as("bool", text, "a constraint")
                        self.statement(eprime.RequireOp, text, [constraint])
        if "such" not in seen:
            end = statements[-1].end if statements else 0
            hint = "end the model with 'such that', even if no constraint follows"
            raise self.error("the model has no 'such that'", Node("", start=end), hint)
        if first := seen.get("branching") or seen.get("heuristic"):
            heuristic = self._heuristic(seen.get("heuristic"))
            self.statement(eprime.SearchOp, first, branching, heuristic, "branching" in seen)

    def _check_place(self, statement: Node, seen: dict[str, Node]) -> None:
        kind = statement.kind
        if "such" in seen and kind != "such":
            message = f"'{kind}' cannot come after the constraints"
            raise self.error(message, statement, "move it above 'such that'")
        if kind in _ONLY_ONE and any(_ONLY_ONE.get(other) == _ONLY_ONE[kind] for other in seen):
            is_objective = _ONLY_ONE[kind] == "objective"
            hint = "minimising [a, -b] ranks several aims" if is_objective else None
            raise self.error(f"a model has at most one {_ONLY_ONE[kind]}", statement, hint)
        seen[kind] = statement

    def _find(self, statement: Node) -> None:
        domain = self.check_as("!domain", statement.parts[0], "the domain of a find")
        kind = domain.kind._replace(is_domain=False)
        for name in statement.value:
            variable = self.emit(eprime.FindOp, name, kind, [domain], name.value)
            self.declare(name, variable, is_find=True)

    def _given(self, statement: Node, parameters: dict[str, Binding], allow_unbound: bool) -> None:
        text, names = statement.parts[0], statement.value
        for name in names:
            self.check_new(name)
            if name.value not in parameters and not allow_unbound:
                near = nearest(name.value, [p for p in parameters if p not in self.later])
                hint = f"is {near} meant?" if near else f"add: letting {name.value} = ..."
                raise self.error(f"the parameter {name.value} has no value", name, hint)
        if text.kind == "matrix_domain":
            self._infer_sizes(names[0], parameters.get(names[0].value), text.parts[:-1])
        domain = self.check_as("!domain", text, "the domain of a given")
        kind = domain.kind._replace(is_domain=False)
        for name in names:
            supplied = parameters.pop(name.value, None)
            if supplied is None:
                supplied = Binding(self.emit(eprime.UnboundOp, name, kind, (), name.value), None)
            self.bind(name, supplied, domain)

    def _infer_sizes(self, name: Node, supplied: Binding | None, indices: Sequence[Node]) -> None:
        """Define each undeclared `n` in an index domain `int(a..n)` or `int(n..b)`."""
        for dimension, index in enumerate(indices):
            if index.kind != "ranges" or [part.kind for part in index.parts] != ["range"]:
                continue
            low, high = index.parts[0].value
            unknown = [
                e for e in (low, high) if e and e.kind == "NAME" and e.value not in self.scope
            ]
            if not (low and high and len(unknown) == 1) or unknown[0].value in self.later:
                continue
            (end,) = unknown
            if supplied is None:
                self.name_value(end, self.emit(eprime.UnboundOp, end, INT, (), end.value))
                continue
            kind = Kind(supplied.typed.kind.is_bool, len(indices))
            args = [self.conformed(name, supplied, kind), self.constant(scalar(dimension), end)]
            size = self.emit(eprime.ApplyOp, end, INT, args, "extent")
            if end is low:
                size = self.emit(eprime.ApplyOp, end, INT, [size], "neg")
            other = self.check_as("!int", high if end is low else low, "a value in a domain")
            step = self.constant(scalar(1 if end is low else -1), end)
            self.name_value(end, self.emit(eprime.ApplyOp, end, INT, [other, size, step], "+"))

    def _objective(self, statement: Node) -> None:
        text = statement.parts[0]
        value = self.check(text)
        self.expect("ints" if value.kind.rank else "int", value, text, "the objective")
        self.statement(eprime.ObjectiveOp, statement, [value], statement.kind == "maximising")

    def _branching(self, text: Node) -> list[Typed]:
        if text.kind == "matrix" and not text.value:
            return [self.check_as("value", item, "what is branched on") for item in text.parts]
        if text.kind not in ("matrix", "comprehension", "literal"):
            raise self.error("'branching on' takes a list", text, "write branching on [x, y]")
        return [self.check_as("matrix", text, "what is branched on")]

    def _heuristic(self, statement: Node | None) -> str:
        if statement is None:
            return "static"
        name: str = statement.parts[0].value
        if name not in HEURISTICS:
            hint = f"the heuristics are {', '.join(HEURISTICS)}"
            raise self.error(f"{name} is not a heuristic", statement.parts[0], hint)
        return name
