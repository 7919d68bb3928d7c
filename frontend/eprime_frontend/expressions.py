"""Checking the names and types of expressions while turning them into ops."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xdsl.ir import Block, Region

from eprime_dialects import eprime
from eprime_dialects.domain import EMPTY, INTEGERS
from eprime_dialects.eprime_types import BOOL_DOMAIN, INT, INT_DOMAIN, Kind
from eprime_dialects.matrix import Matrix
from eprime_frontend.emitter import Typed
from eprime_frontend.functions import FunctionChecker
from eprime_frontend.literals import INT64, TOO_LARGE, Literal, scalar
from eprime_frontend.source import Locator
from eprime_frontend.syntax import Node

_QUANTIFIERS = {"forall": ("and", "bool"), "exists": ("or", "bool"), "sum": ("sum", "int")}


class ExpressionChecker(FunctionChecker):
    def __init__(self, block: Block, locator: Locator | None, max_depth: int) -> None:
        super().__init__(block, locator)
        self.max_depth = max_depth
        self._depth = 0
        self._former: set[str] = set()
        """Names of quantifiers that have ended."""
        self.later: dict[str, Node] = {}
        """The names that statements declare, for when one is used too early."""

    def check(self, node: Node) -> Typed:
        if self._depth > self.max_depth and self.locator:
            raise self.locator.too_deep(node.start, self.max_depth)
        self._depth += 1
        typed = _CHECKS[node.kind](self, node)
        self._depth -= 1
        return typed

    def check_as(self, word: str, node: Node, role: str) -> Typed:
        return self.expect(word, self.check(node), node, role)

    def _all(self, nodes: Sequence[Node]) -> list[Typed]:
        return [self.check(node) for node in nodes]

    def _name(self, node: Node) -> Typed:
        name = node.value
        if binding := self.scope.get(name):
            typed = binding.typed
            return Typed(typed.value, typed.kind, node) if binding.is_find else typed
        if name in self.later and (place := self.position(self.later[name])):
            raise self.error(f"{name} is used before its declaration at line {place.line}", node)
        if name in self._former:
            hint = "a quantifier ends at the next comma: join its constraints with /\\"
            raise self.error(f"{name} is not declared here", node, hint)
        raise self.unknown_name(node)

    def _literal(self, node: Node) -> Typed:
        return self.constant(node.value, node)

    def _huge(self, node: Node) -> Typed:
        raise self.error(TOO_LARGE, node)

    def _domain(self, node: Node) -> Typed:
        return self.check_as("domain", node.parts[0], "what follows 'be domain'")

    def _typed_empty(self, node: Node) -> Typed:
        kind = self.check_as("!domain", node.parts[0], "the type of []").kind
        if not kind.rank:
            raise self.error("the type of [] must be a matrix domain", node.parts[0])
        return self.constant(Literal(Matrix([]), kind._replace(is_domain=False)), node)

    def _operator(self, node: Node) -> Typed:
        args = self._all(node.parts)
        if node.value == "xor":
            return self.apply_to_list("xor", "bool", node, args)
        if node.value in ("union", "intersect") and all(arg.kind == BOOL_DOMAIN for arg in args):
            return args[0]  # `bool` is the only Boolean domain.
        return self.apply(node.value, node, args, node.parts)

    def _addition(self, node: Node) -> Typed:
        first, rest = self.check(node.parts[0]), node.parts[1:]
        if first.kind.is_domain and "+" not in node.value:
            removed = self._union(node, self._all(rest), rest)
            return self.apply("minus", node, [first, removed], node.parts)
        terms = [first]
        for sign, part in zip(node.value, rest, strict=True):
            if sign == "+":
                terms.append(self.check(part))
            elif (number := part.literal_of(INT)) is not None and -number in INT64:
                terms.append(self.constant(scalar(-number), part))
            else:
                term = self.check_as("int", part, "an operand of '-'")
                terms.append(self.apply("neg", part, [term], [part]))
        return self.apply("+", node, terms, node.parts)

    def _union(self, node: Node, domains: list[Typed], nodes: Sequence[Node]) -> Typed:
        return domains[0] if len(domains) == 1 else self.apply("union", node, domains, nodes)

    def _call(self, node: Node) -> Typed:
        function = self.function_named(node.value)
        return self.call(function, node, self._all(node.parts))

    def _index(self, node: Node) -> Typed:
        subject, *indices = node.parts
        matrix = self.check_as("matrix", subject, "what is indexed")
        rank = matrix.kind.rank
        if len(indices) != rank:
            name = subject.value if subject.kind == "NAME" else "this matrix"
            hint = "write M[i, j] for an element and M[i, ..] for a row"
            raise self.error(
                f"{name} takes {rank} {'indices' if rank > 1 else 'index'}, not {len(indices)}",
                node,
                hint if len(indices) < rank else None,
            )
        free = tuple(at for at, index in enumerate(indices) if index.kind == "..")
        fixed = [self.check_as("int", i, "an index") for i in indices if i.kind != ".."]
        kind = Kind(matrix.kind.is_bool, len(free))
        result = self.emit(eprime.IndexOp, node, kind, [matrix, *fixed], free)
        if result.decision and (free or not kind.is_bool):
            moving = next((index.decision for index in fixed if index.decision), None)
            return result._replace(unsure=result.unsure or moving)
        return result

    def _index_domain(self, node: Node) -> list[Typed]:
        return [self.check_as("!set", part, "an index domain") for part in node.value]

    def _matrix(self, node: Node) -> Typed:
        items = self.alike(self._all(node.parts), node.parts, "the items of a matrix")
        is_bool = bool(items) and all(item.kind.is_bool for item in items)
        kind = Kind(is_bool, items[0].kind.rank + 1 if items else 1)
        index = self._index_domain(node)
        return self.emit(eprime.MatrixOp, node, kind, items + index, bool(index))

    def _comprehension(self, node: Node) -> Typed:
        return self._loop(node, self._index_domain(node), "value", "the element of a comprehension")

    def _quantifier(self, node: Node) -> Typed:
        function, word = _QUANTIFIERS[node.value]
        vector = self._loop(node, [], word, f"the body of {node.value}")
        return self.apply(function, node, [vector], [node])

    def _loop(self, node: Node, index: list[Typed], word: str, role: str) -> Typed:
        *qualifiers, element = node.parts
        outer, body = self.inserter.block, Block()
        self.inserter.block = body
        names = []
        for qualifier in qualifiers:
            if qualifier.kind != "generator":
                condition = self.check_as("!bool", qualifier, "the condition of a comprehension")
                self.statement(eprime.ConditionOp, qualifier, [condition])
                continue
            domain = self.check_as("!domain", qualifier.parts[0], "what a name ranges over")
            kind = domain.kind._replace(is_domain=False)
            for name in qualifier.value:
                self.declare(name, self.emit(eprime.GeneratorOp, name, kind, [domain], name.value))
                names.append(name.value)
        item = self.check_as(word, element, role)
        self.statement(eprime.YieldOp, element, [item])
        for name in names:
            del self.scope[name]
        self._former.update(names)
        self.inserter.block = outer
        kind = Kind(item.kind.is_bool, item.kind.rank + 1)
        value = self.emit(eprime.ComprehensionOp, node, kind, index).value
        value.op.add_region(Region(body))
        return Typed(value, kind, item.decision, item.unsure)

    def _ranges(self, node: Node) -> Typed:
        domains = [self._range(node, item) for item in node.parts]
        if len(domains) == 1 and domains[0].kind.is_bool:  # int(bool) holds integers
            domains.append(self.constant(Literal(EMPTY, INT_DOMAIN), node))
        return self._union(node, domains, node.parts)

    def _range(self, whole: Node, item: Node) -> Typed:
        if item.kind != "range":
            typed = self.check(item)
            if typed.kind.is_domain:
                return self.expect("!set", typed, item, "a part of a domain")
            return self.apply("toSet" if typed.kind.rank else "single", whole, [typed], [item])
        low, high = item.value
        ends = [end for end in item.value if end]
        if not ends:
            return self.constant(Literal(INTEGERS, INT_DOMAIN), item)
        function = "range" if low and high else "from" if low else "upto"
        return self.apply(function, whole, self._all(ends), ends)

    def _matrix_domain(self, node: Node) -> Typed:
        return self.apply("matrixDomain", node, self._all(node.parts), node.parts)


_CHECKS: dict[str, Callable[[ExpressionChecker, Node], Typed]] = {
    kind: getattr(ExpressionChecker, f"_{kind.lower()}")
    for kind in (
        *("NAME", "literal", "huge", "domain", "typed_empty", "operator", "addition", "call"),
        *("index", "matrix", "comprehension", "quantifier", "ranges", "matrix_domain"),
    )
}
