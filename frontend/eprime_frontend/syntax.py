"""The syntax tree, and what each rule of the grammar adds to it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from eprime_dialects.domain import BOOL, EMPTY, INFINITY, INTEGERS, Domain
from eprime_dialects.eprime_types import BOOL_DOMAIN, INT, INT_DOMAIN, Kind
from eprime_dialects.errors import ModelError
from eprime_dialects.matrix import Matrix
from eprime_frontend.literals import INT64, Literal, scalar, stack
from eprime_frontend.source import Locator

_ORDER_RELATIONS = ("=", "!=", "<", "<=", ">", ">=")


class Node:
    """A token, whose `value` is its text, or a phrase. `start` and `end` are offsets."""

    __slots__ = ("bracketed", "end", "kind", "parts", "start", "value")

    def __init__(
        self, kind: str, value: Any = None, parts: Any = (), start: int = 0, end: int = 0
    ) -> None:
        self.kind = kind
        self.value = value
        self.parts: list[Node] = parts
        self.start = start
        self.end = end
        self.bracketed = False

    def literal_of(self, kind: Kind) -> Any:
        """The value, if this is a literal of that type."""
        return self.value.value if self.kind == "literal" and self.value.kind == kind else None

    def literal_domain(self) -> Domain | None:
        is_domain = self.kind == "literal" and self.value.kind.is_domain
        return self.value.value if is_domain else None


class TreeBuilder:
    """A method for each alias in grammar.lark. The parser then sets the node's start and end."""

    def __init__(self, locator: Locator) -> None:
        self.locator = locator

    def error(self, message: str, node: Node, hint: str | None = None) -> ModelError:
        return self.locator.error(message, node.start, node.end, hint)

    def empty(self) -> Node:
        return Node("list", None, [])

    def first(self, item: Node) -> Node:
        return Node("list", None, [item])

    def second(self, _: Node, item: Node) -> Node:
        return Node("list", None, [item])

    def extend(self, items: Node, *rest: Node) -> Node:
        items.parts.append(rest[-1])
        return items

    def trailing_comma(self, items: Node, _: Node) -> Node:
        return items

    def header(self, _: Node) -> Node:
        return Node("language")

    def statement(self, keyword: Node, *rest: Node) -> Node:
        return Node(keyword.kind, keyword, [rest[-1]])

    def declaration(self, keyword: Node, names: Node, _: Node, domain: Node) -> Node:
        return Node(keyword.kind, names.parts, [domain])

    def letting(self, *parts: Node) -> Node:
        return Node("letting", parts[1], [parts[-1]])

    def domain_letting(self, *parts: Node) -> Node:
        return Node("letting", parts[1], [Node("domain", None, parts[-1:], parts[-1].start)])

    def typed_letting(self, *parts: Node) -> Node:
        return Node("letting", parts[1], [parts[-1], parts[3]])

    def binary(self, left: Node, operator: Node, right: Node) -> Node:
        return Node("operator", operator.kind, [left, right])

    def chain(self, left: Node, operator: Node, right: Node) -> Node:
        if _is_bare(left, (operator.kind,)):
            return self.extend(left, right)
        return self.binary(left, operator, right)

    def addition(self, left: Node, operator: Node, right: Node) -> Node:
        """Its value is the sign before each term but the first."""
        if left.kind != "addition" or left.bracketed:
            left = Node("addition", [], [left])
        left.value.append(operator.kind)
        return self.extend(left, right)

    def implication(self, left: Node, operator: Node, right: Node) -> Node:
        if _is_bare(left, ("->", "<->")):
            first, second = left.value, operator.kind
            hint = f"write (a {first} b) {second} c, or a {first} (b {second} c)"
            raise self.error(f"'{second}' after '{first}' needs brackets", operator, hint)
        return self.binary(left, operator, right)

    def comparison(self, left: Node, operator: Node, right: Node) -> Node:
        if operator.kind in _ORDER_RELATIONS and _is_bare(left, _ORDER_RELATIONS):
            hint = f"write a {left.value} b /\\ b {operator.kind} c"
            raise self.error("comparisons cannot be chained", operator, hint)
        return self.binary(left, operator, right)

    def minus(self, _: Node, operand: Node) -> Node:
        number = operand.literal_of(INT)
        if number is not None and number >= 0:
            return Node("literal", scalar(-number))
        if operand.kind == "huge" and operand.value == str(INT64.stop):
            return Node("literal", scalar(INT64.start))
        return Node("operator", "neg", [operand])

    def negation(self, _: Node, operand: Node) -> Node:
        return Node("operator", "!", [operand])

    def absolute(self, *parts: Node) -> Node:
        return Node("operator", "abs", [parts[1]])

    def quantifier(self, keyword: Node, names: Node, *rest: Node) -> Node:
        return Node(
            "quantifier", keyword.kind, [Node("generator", names.parts, [rest[1]]), rest[3]]
        )

    def number(self, token: Node) -> Node:
        digits = token.value.lstrip("0") or "0"
        if len(digits) > 19 or (number := int(digits)) not in INT64:
            return Node("huge", digits)  # Refused later, as a minus sign may yet save it.
        return Node("literal", Literal(number, INT))

    def boolean(self, token: Node) -> Node:
        return Node("literal", scalar(token.kind == "true"))

    def brackets(self, *parts: Node) -> Node:
        parts[1].bracketed = True
        return parts[1]

    def call(self, name: Node, *rest: Node) -> Node:
        return Node("call", name, rest[1].parts)

    def index(self, matrix: Node, *rest: Node) -> Node:
        return Node("index", None, [matrix, *rest[1].parts])

    def matrix(self, _: Node, items: Node, index: Node, closing: Node) -> Node:
        """Its value is the index domain, in a list if there is one."""
        if all(item.kind == "literal" for item in items.parts):
            domain = self._index_domain(index, len(items.parts))
            if domain is not None and (whole := stack([i.value for i in items.parts], domain)):
                return Node("literal", whole)
        return Node("matrix", index.parts, items.parts)

    def numbers(self, _: Node, token: Node, index: Node, closing: Node) -> Node:
        matrix, kind, _loose = token.value
        domain = self._index_domain(index, len(matrix.items))
        if domain is not None:
            return Node("literal", Literal(Matrix(matrix.items, domain), kind))
        kind = kind._replace(rank=kind.rank - 1)
        items = [
            Node("literal", Literal(i, kind), (), token.start, token.end) for i in matrix.items
        ]
        return Node("matrix", index.parts, items)

    def _index_domain(self, index: Node, count: int) -> Domain | None:
        """The index domain of a literal of `count` items, if no evaluation is needed to tell."""
        if not index.parts:
            return Domain.interval(1, count)
        domain = index.parts[0].literal_domain()
        if domain is not None and not (domain.is_finite and domain.size == count):
            size = f"has {domain.size} values" if domain.is_finite else "is not finite"
            raise self.error(
                f"{count} items are given, but the index domain {size}", index.parts[0]
            )
        return domain

    def annotation(self, empty: Node, _: Node, domain: Node, closing: Node) -> Node:
        if empty.kind != "literal" or not empty.value.loose or empty.value.value.items:
            raise self.error("only the empty matrix [] can be given a type", empty)
        parts = [part.literal_domain() for part in domain.parts]
        known = [part for part in parts if part is not None]
        if domain.kind != "matrix_domain" or len(known) < len(parts):
            return Node("typed_empty", None, [domain])
        _first, *inner, base = known
        matrix = Matrix([], EMPTY, tuple(inner) if all(i.is_finite for i in inner) else ())
        return Node("literal", Literal(matrix, Kind(base.is_bool, len(known) - 1)))

    def generator(self, name: Node, _: Node, domain: Node) -> Node:
        return Node("generator", [name], [domain])

    def comprehension(self, *parts: Node) -> Node:
        """Its parts are the generators, the conditions, then the element; its value as `matrix`."""
        _, element, _, qualifiers, index, _ = parts
        generators: list[Node] = []
        waiting: list[Node] = []
        for qualifier in qualifiers.parts:
            if qualifier.kind != "generator":
                waiting.append(qualifier)
            elif all(node.kind == "NAME" and not node.bracketed for node in waiting):
                generators.append(Node("generator", waiting + qualifier.value, qualifier.parts))
                waiting = []
            else:
                hint = "put the conditions last"
                raise self.error("a generator cannot follow a condition", qualifier, hint)
        return Node("comprehension", index.parts, [*generators, *waiting, element])

    def whole_domain(self, token: Node) -> Node:
        is_bool = token.kind == "bool"
        return Node("literal", Literal(*(BOOL, BOOL_DOMAIN) if is_bool else (INTEGERS, INT_DOMAIN)))

    def range(self, *parts: Node) -> Node:
        """Its value is the low and the high end, either of which may be None."""
        low, high = (None if end.kind == ".." else end for end in (parts[0], parts[-1]))
        return Node("range", (low, high))

    def ranges(self, *parts: Node) -> Node:
        items = parts[-2].parts
        spans = []
        for item in items:
            low, high = item.value if item.kind == "range" else (item, item)
            low = -INFINITY if low is None else low.literal_of(INT)
            high = INFINITY if high is None else high.literal_of(INT)
            if low is None or high is None:
                return Node("ranges", None, items)
            spans.append((low, high))
        return Node("literal", Literal(Domain.of_ranges(spans), INT_DOMAIN))

    def matrix_domain(self, *parts: Node) -> Node:
        """Its parts are the index domains, then the base."""
        base = parts[-1]
        rest = base.parts if base.kind == "matrix_domain" else [base]
        return Node("matrix_domain", None, [*parts[-4].parts, *rest])


def _is_bare(node: Node, operators: Iterable[str]) -> bool:
    return node.kind == "operator" and node.value in operators and not node.bracketed
