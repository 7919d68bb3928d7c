"""Checking the names and types of expressions while turning them into ops."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NoReturn

from eprime_dialects import eprime
from eprime_dialects.semantics.domain import EMPTY, INTEGERS
from eprime_dialects.semantics.eprime_types import BOOL_DOMAIN, INT_DOMAIN, Kind
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.notation import Decimals
from eprime_dialects.support.errors import ModelError
from eprime_frontend.checking.context import TextContext, known
from eprime_frontend.checking.definitions import Expander
from eprime_frontend.checking.indexing import IndexChecker
from eprime_frontend.checking.loops import LoopChecker
from eprime_frontend.checking.named_types import NamedTypes
from eprime_frontend.checking.rewrites import Rewrites
from eprime_frontend.checking.scope import Argument, Definition
from eprime_frontend.emitter import Typed
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.literals import INT64, TOO_LARGE, Literal, scalar
from eprime_frontend.parsing.lexer import COMMENT, PERCENT, starts_line, token_at
from eprime_frontend.syntax import Node
from eprime_frontend.units import NO_UNITS, units_of

_MATRIX_RELATIONS = {"=": "matrixEq", "!=": "matrixNe"}


class ExpressionChecker:
    """A wrong expression raises `ModelError`, or lists its errors and raises `UnknownTypeError`."""

    def __init__(self, context: TextContext) -> None:
        self.context = context
        self.emitter = context.emitter
        self.functions = context.functions
        self.errors = context.errors
        self.names = context.names
        self.expander = Expander(context, self.check)
        self.named_types = NamedTypes(context, self.attempt)
        self._loops = LoopChecker(context, self.attempt)
        self._indexing = IndexChecker(context, self.attempt)
        self._max_depth = context.loading.max_depth
        self._depth = 0

    def check(self, node: Node) -> Typed:
        if self._depth > self._max_depth and self.emitter.locator:
            raise self.emitter.locator.too_deep(node.start, self._max_depth)
        if self.expander.outermost:
            self.expander.spend()
        self._depth += 1
        try:
            return _CHECKS[node.kind](self, node)
        finally:
            self._depth -= 1

    def check_as(self, word: str, node: Node, role: str) -> Typed:
        """`word` is one of a signature, and `role` says in a message what the expression is."""
        return self.functions.expect(word, self.check(node), node, role)

    def attempt(self, node: Node, word: str = "", role: str = "") -> Typed | None:
        """Check an expression. If it is wrong, list its errors and give None."""
        try:
            return self.check_as(word, node, role) if word else self.check(node)
        except ModelError as error:
            self.errors.add(error)
        except UnknownTypeError:
            pass
        return None

    def _all(self, nodes: Sequence[Node]) -> list[Typed]:
        return known([self.attempt(node) for node in nodes])

    def _name(self, node: Node) -> Typed:
        if node.value not in self.names.scope and (named := self.named_types.undeclared(node)):
            return named
        meaning = self.names.use(node).meaning
        if isinstance(meaning, Typed):
            if meaning.decision is None:
                return meaning
            return Typed(
                meaning.value, meaning.kind, node, meaning.unsure and node, None, meaning.units
            )
        if isinstance(meaning, Argument):
            return self.expander.argument(meaning)
        if isinstance(meaning, Definition):
            hint = f"write {node.value}({', '.join(name.value for name in meaning.arguments)})"
            raise self.emitter.error(f"{node.value} needs arguments", node, hint)
        raise UnknownTypeError

    def _quoted(self, node: Node) -> Typed:
        return self.named_types.quoted(node)

    def _decimals(self, node: Node) -> Typed:
        return self.named_types.decimals(node)

    def _enum_part(self, node: Node) -> Typed:
        return self.named_types.part_of_enum(node)

    def _literal(self, node: Node) -> Typed:
        if isinstance(node.value.units.cells, Decimals):
            self.context.note_addition("a decimal", node, "count in a smaller unit")
        return self.emitter.constant(node.value, node)

    def _huge(self, node: Node) -> Typed:
        raise self.emitter.error(TOO_LARGE, node)

    def _mistake(self, node: Node) -> Typed:
        message, hint = node.value
        raise self.emitter.error(message, node.parts[0], hint)

    def _domain(self, node: Node) -> Typed:
        return self.check_as("domain", node.parts[0], "what follows 'be domain'")

    def _typed_empty(self, node: Node) -> Typed:
        domain = self.check_as("!domain", node.parts[0], "the type of []")
        kind = domain.kind
        if not kind.rank:
            raise self.emitter.error("the type of [] must be a matrix domain", node.parts[0])
        empty = Literal(Matrix([]), kind._replace(is_domain=False), units=domain.units)
        return self.emitter.constant(empty, node)

    def _operator(self, node: Node) -> Typed:
        operator, before = node.value, len(self.errors.errors)
        if operator == "%":
            self._refuse_comment(*node.parts)
        try:
            args = self._all(node.parts)
        except UnknownTypeError:
            if operator == "in":
                self.errors.suggest(before, lambda: Rewrites(self.context).membership(*node.parts))
            raise
        if operator == "abs" and _is_enum(args[0]):
            return self.named_types.of_domain(operator, node, args[0])
        if operator == "xor":
            return self.functions.apply_to_list("xor", "bool", node, args)
        if operator in ("union", "intersect") and all(arg.kind == BOOL_DOMAIN for arg in args):
            return args[0]  # `bool` is the only Boolean domain.
        if operator in _MATRIX_RELATIONS and all(_is_matrix(arg) for arg in args):
            hint = "compare the elements: forall i : D . a[i] = b[i]"
            self.context.note_addition(f"'{operator}' on matrices", node, hint)
            args = self.functions.alike(args, node.parts, f"the operands of '{operator}'")
            operator = _MATRIX_RELATIONS[operator]
        return self.functions.apply(operator, node, args, node.parts)

    def _refuse_comment(self, left: Node, right: Node) -> None:
        """A `%` comment of one word parses as a remainder."""
        locator = self.emitter.locator
        if not locator or right.kind != "NAME" or right.bracketed:
            return
        sign = token_at(locator.source.text, left.end)
        is_unknown = right.value not in self.names.scope and right.value not in self.names.excused
        is_domain = left.kind == "ranges" or left.literal_domain() is not None
        if is_domain or (is_unknown and starts_line(locator.source.text, sign.start)):
            raise self.emitter.error(PERCENT, sign, COMMENT)

    def _addition(self, node: Node) -> Typed:
        apply, (head, *rest) = self.functions.apply, node.parts
        first = self.attempt(head)
        if first is None:
            self._give_up(rest)
        if first.kind.is_domain and "+" not in node.value:
            removed = self._union(node, self._all(rest), rest)
            return apply("minus", node, [first, removed], node.parts)
        terms: list[Typed | None] = [first]
        for sign, part in zip(node.value, rest, strict=True):
            if sign == "+":
                terms.append(self.attempt(part))
            elif (number := part.integer()) is not None and -number in INT64:
                terms.append(self.emitter.constant(scalar(-number), part))
            else:
                term = self.attempt(part, "int", "an operand of '-'")
                if term and term.units.enum:
                    term = self._distance(terms, term, part)
                terms.append(term and apply("neg", part, [term], [part]))
        return apply("+", node, known(terms), node.parts)

    def _distance(self, terms: list[Typed | None], subtracted: Typed, text: Node) -> Typed:
        """One name less another is a number: both lose their enum, the first one in `terms`."""
        for at, term in enumerate(terms):
            if term and term.units.enum:
                self.functions.units.scaler.alike([term, subtracted], [text, text])
                terms[at] = term._replace(units=NO_UNITS)
                return subtracted._replace(units=NO_UNITS)
        return subtracted

    def _give_up(self, unchecked: Sequence[Node]) -> NoReturn:
        """After an error in one part of an expression, look for errors in the others."""
        for node in unchecked:
            self.attempt(node)
        raise UnknownTypeError

    def _union(self, node: Node, domains: list[Typed], nodes: Sequence[Node]) -> Typed:
        if len(domains) == 1:
            return domains[0]
        return self.functions.apply("union", node, domains, nodes)

    def _conditional(self, node: Node) -> Typed:
        hint = "write if(c, a, b) for constants, or (c -> x = a) /\\ (!c -> x = b)"
        self.context.note_addition("if ... then ... else", node.value, hint)
        test, *texts = node.parts
        condition, *branches = known(
            [self.attempt(test, "bool", "the condition of if"), *map(self.attempt, texts)]
        )
        branches = self.functions.alike(branches, texts, "the branches of if")
        if branches[0].kind.rank and condition.decision:
            error = self.emitter.decision_error("a choice between matrices", condition.decision)
            self.errors.add(error)
            self.errors.suggest(
                -1, lambda: "choose each element: [if c then A[i] else B[i] | i : D]"
            )
            raise UnknownTypeError
        return self.functions.apply("ifThenElse", node, [condition, *branches], node.parts)

    def _call(self, node: Node) -> Typed:
        name = node.value
        declaration = self.names.scope.get(name.value)
        if declaration and declaration.role == "function":
            meaning = self.names.use(name).meaning
            return self.expander.call(node, meaning if isinstance(meaning, Definition) else None)
        try:
            function = self.functions.function_named(name)
        except ModelError as error:
            if name.value not in self.names.excused:
                self.errors.add(self._not_a_function(name) or error)
            if name.value.lower() in ("forall", "exists"):
                raise UnknownTypeError from None
            self._give_up(node.parts)
        if self.context.loading.strict and self.functions.signature(function).is_addition:
            self.context.note_addition(name.value, name)
        before = len(self.errors.errors)
        self._loops.call = node, function
        args = self._all(node.parts)
        if function == "if" and (use := next((a.decision for a in args if a.decision), None)):
            self.errors.add(self.emitter.decision_error("the function if", use))
            words = [*map(self.emitter.quote, node.parts), "...", "..."]
            self.errors.suggest(before, lambda: "write if {} then {} else {}".format(*words))
            raise UnknownTypeError
        if function in ("min", "max") and len(args) == 1 and _is_enum(args[0]):
            return self.named_types.of_domain(function, node, args[0])
        return self.functions.call(function, node, args)

    def _not_a_function(self, name: Node) -> ModelError | None:
        """A better error than that no function has this name, if the model has a use for it."""
        word, error = name.value, self.emitter.error
        if word == self.expander.defining:
            return error(
                f"{word} cannot call itself", name, "write a quantifier or a comprehension"
            )
        if declaration := self.names.scope.get(word):
            meaning = self.names.use(name).meaning
            is_scalar = isinstance(meaning, Typed) and not meaning.kind.rank
            hint = "is a comma or an operator missing?" if is_scalar else f"index it as {word}[i]"
            return error(f"{word} is not a function", name, hint if declaration.meaning else None)
        if word in self.names.later and (place := self.emitter.position(self.names.later[word])):
            return error(f"{word} is used before its declaration at line {place.line}", name)
        return None

    def _index(self, node: Node) -> Typed:
        return self._indexing.index(node)

    def _matrix(self, node: Node) -> Typed:
        attempts = [self.attempt(part) for part in node.parts]
        index = self._loops.index_domain(node)
        return self._matrix_of(node, node.parts, attempts, index)

    def _labelled(self, node: Node) -> Typed:
        texts, index = self.named_types.labelled(node)
        return self._matrix_of(node, texts, [self.attempt(text) for text in texts], [index])

    def _matrix_of(
        self, node: Node, texts: list[Node], attempts: list[Typed | None], index: list[Typed | None]
    ) -> Typed:
        items = self.functions.alike(known(attempts), texts, "the items of a matrix")
        rank = items[0].kind.rank if items else 0
        cells, inner = None, NO_UNITS.inner(rank)
        if any(item.units is not NO_UNITS for item in items):
            inner = self.functions.units.scaler.common_axes(items, texts)
            items, cells = self.functions.units.scaler.row(items, texts)
        kind = Kind(bool(items) and all(item.kind.is_bool for item in items), rank + 1)
        matrix = self.emitter.emit(eprime.MatrixOp, node, kind, items + known(index), bool(index))
        axis = self._loops.axis(index[0], node) if index else None
        return matrix._replace(units=units_of(cells, [axis, *inner]))

    def _comprehension(self, node: Node) -> Typed:
        return self._loops.comprehension(node)

    def _set_comprehension(self, node: Node) -> Typed:
        return self._loops.set_comprehension(node)

    def _quantifier(self, node: Node) -> Typed:
        return self._loops.quantifier(node)

    def _ranges(self, node: Node) -> Typed:
        domains = [self._range(node, item) for item in node.parts]
        for domain, item in zip(domains, node.parts, strict=True):
            if node.value == "int" and isinstance(domain.units.cells, Decimals):
                hint = "write {0.5, 2} for some decimals, or decimal(1, 0.5..2) for a range"
                raise self.emitter.error("int(...) holds only whole numbers", item, hint)
        if len(domains) == 1 and domains[0].kind.is_bool:  # int(bool) holds integers
            domains.append(self.emitter.constant(Literal(EMPTY, INT_DOMAIN), node))
        return self._union(node, domains, node.parts)

    def _range(self, whole: Node, item: Node) -> Typed:
        if item.kind != "range":
            typed = self.check(item)
            if typed.kind.is_domain:
                return self.functions.expect("!set", typed, item, "a part of a domain")
            function = "toSet" if typed.kind.rank else "single"
            return self.functions.apply(function, whole, [typed], [item])
        low, high = item.value
        ends = [end for end in item.value if end]
        if not ends:
            return self.emitter.constant(Literal(INTEGERS, INT_DOMAIN), item)
        function = "range" if low and high else "from" if low else "upto"
        return self.functions.apply(function, whole, self._all(ends), ends)

    def _matrix_domain(self, node: Node) -> Typed:
        return self.functions.apply("matrixDomain", node, self._all(node.parts), node.parts)


def _is_matrix(typed: Typed) -> bool:
    return typed.kind.rank > 0 and not typed.kind.is_domain


def _is_enum(typed: Typed) -> bool:
    return typed.kind == INT_DOMAIN and typed.units.enum is not None


_CHECKS: dict[str, Callable[[ExpressionChecker, Node], Typed]] = {
    kind: getattr(ExpressionChecker, f"_{kind.lower()}")
    for kind in (
        *("NAME", "literal", "huge", "mistake", "domain", "typed_empty", "operator", "addition"),
        *("conditional", "call", "index", "matrix", "comprehension", "set_comprehension"),
        *("quantifier", "ranges", "matrix_domain", "QUOTED", "decimals", "enum_part", "labelled"),
    )
}
