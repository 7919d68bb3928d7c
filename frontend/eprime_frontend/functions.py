"""Checking operators and function calls against their signatures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import (
    BOOLEAN,
    INT,
    INT_DOMAIN,
    PARAMETER_TESTS,
    SIGNATURES,
    Kind,
    Operator,
    Signature,
    result_kind,
)
from eprime_dialects.support.errors import ModelError
from eprime_frontend.diagnostics import nearest
from eprime_frontend.emitter import Emitter, Typed, describe
from eprime_frontend.literals import cells_in, common_kind, vector
from eprime_frontend.parsing import foreign
from eprime_frontend.syntax import Node
from eprime_frontend.units import NO_UNITS, units_of

if TYPE_CHECKING:
    from eprime_frontend.checking.unit_rules import UnitRules

FUNCTIONS = (
    *("and", "cat", "catchUndef", "count", "elementId", "factorial", "flatten", "if", "indexOf"),
    *("length", "list", "makeTable", "max", "min", "or", "popcount", "print", "product", "sum"),
    *("toInt", "toSet", "xor"),
)
"""The operators that a model calls by name. It can also call each global constraint."""
_OPERATORS = {operator.value: operator for operator in Operator}
_SYNONYMS = {"alldifferent": "allDiff"}

_EXPECTED = {
    "int": "an integer",
    "bool": "a Boolean",
    "ints": "a 1-dimensional matrix",
    "bools": "a 1-dimensional matrix of Booleans",
    "rows": "a 2-dimensional matrix",
    "short_rows": "a 3-dimensional matrix",
    "matrix": "a matrix",
    "value": "a value",
    "set": "an integer or Boolean domain",
    "domain": "a domain",
}
_ROLES = {
    **dict.fromkeys(("range", "from", "upto", "single"), "a value in a domain"),
    "matrixDomain": "a part of a matrix domain",
    "neg": "the operand of '-'",
    "abs": "the operand of |...|",
    "minus": "an operand of '-'",
}


class FunctionChecker:
    """`constraints` has the global constraints, by their names in models."""

    def __init__(self, emitter: Emitter, constraints: Mapping[str, Signature]) -> None:
        self.emitter = emitter
        self.constraints = constraints

    @cached_property
    def units(self) -> UnitRules:
        """Loaded only for a model with names or decimals."""
        from eprime_frontend.checking.unit_rules import UnitRules

        return UnitRules(self.emitter)

    def signature(self, function: str) -> Signature:
        operator = _OPERATORS.get(function)
        return self.constraints[function] if operator is None else SIGNATURES[operator]

    def expect(self, word: str, typed: Typed, node: Node, role: str) -> Typed:
        """Refuse an expression that lacks the type `word` of a signature, such as `!set`."""
        plain = word.lstrip("!")
        if not PARAMETER_TESTS[plain](typed.kind):
            found = describe(typed.kind, typed.units)
            raise self.emitter.error(
                f"{role} must be {_EXPECTED[plain]}, but this is {found}",
                node,
                _type_hint(plain, typed, node, role),
            )
        if word != plain and typed.decision:
            raise self.emitter.decision_error(role, typed.decision)
        return typed

    def apply(
        self, function: str, node: Node, args: Sequence[Typed], nodes: Sequence[Node]
    ) -> Typed:
        """`nodes` are the texts of the arguments."""
        words = self.signature(function).words(len(args))
        if words is None:
            raise self._wrong_count(function, node, len(args))
        has_units = False
        for at, (word, arg) in enumerate(zip(words, args, strict=True)):
            has_units |= arg.units is not NO_UNITS
            if not PARAMETER_TESTS[word.lstrip("!")](arg.kind) or (word[0] == "!" and arg.decision):
                self.expect(word, arg, nodes[at], _role(function, node, at, len(args)))
        if has_units:
            emit = partial(self._emit, function, node)
            return self.units.apply(function, node, args, nodes, emit)
        return self._emit(function, node, args)

    def _emit(self, function: str, node: Node, args: Sequence[Typed]) -> Typed:
        operator = _OPERATORS.get(function)
        if operator is None:
            return self.emitter.emit(eprime.CallOp, node, BOOLEAN, args, function)
        kind = result_kind(operator, [arg.kind for arg in args])
        result = self.emitter.emit(eprime.ApplyOp, node, kind, args, operator)
        if operator in (Operator.LENGTH, Operator.INDEX_OF):
            return result._replace(decision=result.unsure)
        if operator in (Operator.DIV, Operator.MOD):
            return result._replace(unsure=result.unsure or args[1].decision)
        if operator is Operator.POW:
            return result._replace(unsure=result.decision)
        if operator is Operator.IF_THEN_ELSE and kind != BOOLEAN:
            return result._replace(unsure=result.unsure or args[0].decision)
        return result._replace(unsure=None) if operator is Operator.CATCH_UNDEF else result

    def _wrong_count(self, function: str, node: Node, count: int) -> ModelError:
        signature = self.signature(function)
        least = len(signature.parameters)
        wanted = (
            f"{'at least ' if signature.repeats else ''}{least} argument{'s' if least > 1 else ''}"
        )
        if function in ("min", "max", "flatten"):
            wanted = "1 or 2 arguments"
        is_list = count > 1 and signature.parameters in (("ints",), ("bools",))
        hint = f"put them in a matrix: {function}([a, b, c])" if is_list else None
        return self.emitter.error(f"{function} takes {wanted}, not {count}", node, hint)

    def function_named(self, name: Node) -> str:
        word: str = name.value
        function = _SYNONYMS.get(word, word)
        if word in FUNCTIONS or (word not in _OPERATORS and function in self.constraints):
            return function
        hint = foreign.FUNCTIONS.get(word)
        if not hint and (
            near := nearest(word, sorted([*FUNCTIONS, *_SYNONYMS, *self.constraints]))
        ):
            hint = f"did you mean {near}?"
        raise self.emitter.error(f"{word} is not a function", name, hint)

    def call(self, function: str, node: Node, args: list[Typed]) -> Typed:
        if function in ("min", "max") and len(args) == 2:
            return self.apply_to_list(function, "int", node, args)
        if function == "toInt" and len(args) == 1 and args[0].kind == INT and args[0].units.enum:
            return args[0]._replace(units=NO_UNITS, literal=None)
        if function == "list" and not args:
            return self.emitter.constant(vector([]), node)
        if function == "flatten" and len(args) == 2:
            return self._flatten_levels(node, *args)
        if function == "cat" and all(arg.kind.rank for arg in args):
            args = self.alike(args, node.parts, "the arguments of cat")
        return self.apply(function, node, args, node.parts)

    def apply_to_list(self, function: str, word: str, node: Node, args: Sequence[Typed]) -> Typed:
        for at, (arg, part) in enumerate(zip(args, node.parts, strict=True)):
            self.expect(word, arg, part, _role(function, node, at, len(args)))
        kind, cells = Kind(all(arg.kind.is_bool for arg in args), 1), None
        if any(arg.units.cells for arg in args):
            args, cells = self.units.scaler.alike(args, node.parts)
        items = self.emitter.emit(eprime.MatrixOp, node, kind, args, False)
        return self.apply(function, node, [items._replace(units=units_of(cells))], [node])

    def alike(self, items: Sequence[Typed], nodes: Sequence[Node], what: str) -> list[Typed]:
        """Values with one number of dimensions, to which each `[]` among them is adapted."""
        for item, node in zip(items, nodes, strict=True):
            self.expect("value", item, node, f"each of {what}")
        kind = common_kind([(item.kind, item.loose) for item in items])
        if kind is None:
            model = next(item.kind for item in items if not item.loose)
            odd, node = next(
                (item.kind, node)
                for item, node in zip(items, nodes, strict=True)
                if item.kind.rank > model.rank or (item.kind.rank < model.rank and not item.loose)
            )
            message = f"{what} differ in dimensions: this is {describe(odd)}"
            raise self.emitter.error(f"{message}, and another is {describe(model)}", node)
        return [self.emitter.retyped(i, kind) if i.loose and i.kind != kind else i for i in items]

    def _flatten_levels(self, node: Node, levels: Typed, matrix: Typed) -> Typed:
        self.expect("matrix", matrix, node.parts[1], "argument 2 of flatten")
        if levels.literal is None or levels.kind != INT or levels.units.cells:
            raise self.emitter.error("argument 1 of flatten must be a plain number", node.parts[0])
        [count], rank = cells_in(levels.literal.value), matrix.kind.rank
        if not 0 < count < rank:
            message = f"flatten cannot remove {count} of the {rank} dimensions of this matrix"
            raise self.emitter.error(
                message, node.parts[0], "it removes at least one and leaves at least one"
            )
        kind = matrix.kind._replace(rank=rank - count)
        units = units_of(matrix.units.cells, [None, *matrix.units.inner(rank)[count + 1 :]])
        return self.emitter.emit(eprime.FlattenOp, node, kind, [matrix], count)._replace(
            units=units
        )


def _role(function: str, node: Node, at: int, count: int) -> str:
    if node.kind == "call":
        return f"argument {at + 1} of {function}" if count > 1 else f"the argument of {function}"
    if node.kind == "ranges":
        return "a value in a domain"
    if node.kind == "addition":
        return f"an operand of '{node.value[max(at - 1, 0)]}'"
    return _ROLES.get(function, f"{'an' if count > 1 else 'the'} operand of '{function}'")


def _type_hint(word: str, typed: Typed, node: Node, role: str) -> str | None:
    kind = typed.kind
    if word == "bool" and kind == Kind(True, 1):
        return "and(B) says that all of them hold, and or(B) that one does"
    if word == "int" and kind.rank and not kind.is_domain and "'+'" in role:
        return "cat(a, b) joins two matrices, and [a[i] + b[i] | i : D] adds their elements"
    if word == "int" and kind == INT_DOMAIN:
        return "int(...) is a domain: write x in int(1..3), or toInt(b) for a Boolean"
    if word == "bool" and kind == INT:
        if _last_operand(node).kind == "conditional":
            return "the else branch runs as far as it can: write (if c then a else b) = k"
        if _last_operand(node).kind == "quantifier" and _last_operand(node).value == "sum":
            return "the body of a sum runs as far as it can: write (sum i : D . e) = k"
        if "'->'" in role:
            return "=> means 'implies'; 'at least' is >="
        return "write !(a = b), with brackets" if "'!'" in role else "compare it, as in x != 0"
    if word == "ints" and kind.rank > 1 and not kind.is_domain:
        return "use flatten(M) for all of it, or a slice such as M[i, ..]"
    if word == "int" and kind.rank and not kind.is_domain and ("'='" in role or "'!='" in role):
        return "a matrix equals only a matrix; compare its elements: forall i : D . a[i] = b"
    if word in ("set", "domain") and kind.rank == 1 and not kind.is_domain:
        return "toSet(M) is the domain of the elements of M"
    if word in ("set", "domain") and kind == INT:
        return "a domain is written int(1..n)"
    if typed.loose:
        return "give the empty matrix a type: ([] : `matrix indexed by [int()] of bool`)"
    return None


def _last_operand(node: Node) -> Node:
    while node.kind in ("operator", "addition") and not node.bracketed:
        node = node.parts[-1]
    return node
