"""What each rule of the grammar adds to the syntax tree."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from lark import Token, Transformer, v_args

from eprime_dialects.semantics.domain import BOOL, EMPTY, INFINITY, INTEGERS, Domain
from eprime_dialects.semantics.eprime_types import BOOL_DOMAIN, INT, INT_DOMAIN, Kind
from eprime_dialects.semantics.matrix import Matrix
from eprime_frontend.literals import INT64, Literal, decimal, scalar, stack
from eprime_frontend.syntax import Node, mistake

_ORDER_RELATIONS = ("=", "!=", "<", "<=", ">", ">=")


def _spanning(
    build: Callable[..., Node], _rule: str, children: list[Token | Node], _meta: None
) -> Node:
    """Call a method of the builder, and make its node span the text of the rule."""
    parts = [child.value if isinstance(child, Token) else child for child in children]
    if not parts:
        return build()
    start, end = parts[0].start, parts[-1].end or parts[max(len(parts) - 2, 0)].end
    node = build(*parts)
    node.start, node.end = start, end
    if node is not parts[0]:
        node.depth = parts[0].depth + 1
    return node


@v_args(wrapper=_spanning)
class TreeBuilder(Transformer[Token, Node]):
    """A method for each alias in grammar.lark. It has no state, and never raises an error."""

    def empty(self) -> Node:
        return Node("list", None, [])

    def first(self, item: Node) -> Node:
        return Node("list", None, [item])

    def second(self, _: Node, item: Node) -> Node:
        return Node("list", None, [item])

    def extend(self, items: Node, *rest: Node) -> Node:
        items.parts.append(rest[-1])
        return items

    def trailing_comma(self, items: Node, comma: Node) -> Node:
        items.value = comma
        return items

    def header(self, token: Node) -> Node:
        return Node("language", token)

    def statement(self, keyword: Node, *rest: Node) -> Node:
        return Node(keyword.kind, keyword, [rest[-1]])

    def declaration(self, keyword: Node, names: Node, _: Node, domain: Node) -> Node:
        return Node(keyword.kind, names.parts, [domain])

    def letting(self, *parts: Node) -> Node:
        return Node("letting", parts[1], [parts[-1]])

    def given_enum(self, _: Node, names: Node, words: Node) -> Node:
        return Node("given", names.parts, [Node("enum", None, [], words.start, words.end)])

    def enum_letting(self, *parts: Node) -> Node:
        """The parts of the enum are its members."""
        enum = Node("enum", None, parts[5].parts, parts[3].start, parts[-1].end)
        return Node("letting", parts[1], [enum])

    def domain_letting(self, *parts: Node) -> Node:
        return Node("letting", parts[1], [Node("domain", None, parts[-1:], parts[-1].start)])

    def typed_letting(self, *parts: Node) -> Node:
        return Node("letting", parts[1], [parts[-1], parts[3]])

    def definition(self, *parts: Node) -> Node:
        """A letting with arguments. Its parts are its body, then the names of the arguments."""
        return Node("definition", parts[1], [parts[-1], *parts[3].parts])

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
            return mistake(f"'{second}' after '{first}' needs brackets", operator, hint)
        return self.binary(left, operator, right)

    def comparison(self, left: Node, operator: Node, right: Node) -> Node:
        if operator.kind.startswith("supset"):
            return Node("operator", operator.kind.replace("sup", "sub"), [right, left])
        if operator.kind in _ORDER_RELATIONS and _is_bare(left, _ORDER_RELATIONS):
            hint = f"write a {left.value} b /\\ b {operator.kind} c"
            return mistake("comparisons cannot be chained", operator, hint)
        return self.binary(left, operator, right)

    def minus(self, _: Node, operand: Node) -> Node:
        number = operand.integer()
        if number is not None and number >= 0:
            return Node("literal", scalar(-number))
        if operand.kind == "literal" and operand.value.kind == INT and operand.value.units.cells:
            return Node("literal", operand.value._replace(value=-operand.value.value))
        if operand.kind == "huge" and operand.value == str(INT64.stop):
            return Node("literal", scalar(INT64.start))
        return Node("operator", "neg", [operand])

    def negation(self, _: Node, operand: Node) -> Node:
        return Node("operator", "!", [operand])

    def absolute(self, *parts: Node) -> Node:
        return Node("operator", "abs", [parts[1]])

    def head(self, names: Node, _: Node, domain: Node, *rest: Node) -> Node:
        more = _generators_and_conditions(rest[1].parts) if len(rest) > 1 else []
        return Node("list", None, [Node("generator", names.parts, [domain]), *more])

    def quantifier(self, keyword: Node, head: Node, body: Node) -> Node:
        """Its parts are the generators, the conditions, then the body."""
        return Node("quantifier", keyword.kind, [*head.parts, body])

    def conditional(self, *parts: Node) -> Node:
        return Node("conditional", parts[0], list(parts[1::2]))

    def number(self, token: Node) -> Node:
        digits = token.value.lstrip("0") or "0"
        if len(digits) > 19 or (number := int(digits)) not in INT64:
            return Node("huge", digits)  # Not refused yet, since -2**63 does fit.
        return Node("literal", Literal(number, INT))

    def decimal(self, token: Node) -> Node:
        literal = decimal(token.value)
        return Node("literal", literal) if literal else Node("huge", token.value)

    def boolean(self, token: Node) -> Node:
        return Node("literal", scalar(token.kind == "true"))

    def brackets(self, *parts: Node) -> Node:
        parts[1].bracketed = True
        return parts[1]

    def call(self, name: Node, *rest: Node) -> Node:
        return Node("call", name, rest[1].parts)

    def index(self, matrix: Node, bracket: Node, indices: Node, _: Node) -> Node:
        return Node("index", bracket, [matrix, *indices.parts])

    def matrix(self, _: Node, items: Node, index: Node, closing: Node) -> Node:
        """Its value is the index domain, in a list if there is one."""
        if all(item.kind == "literal" for item in items.parts):
            domain = _index_domain(index, len(items.parts))
            if isinstance(domain, Node):
                return domain
            written = domain if index.parts else None
            if domain is not None and (whole := stack([i.value for i in items.parts], written)):
                return Node("literal", whole)
        return Node("matrix", index.parts, items.parts)

    def label(self, name: Node, _: Node, item: Node) -> Node:
        return Node("label", name, [item])

    def labelled(self, _: Node, items: Node, *closing: Node) -> Node:
        """Its value is the labels, and its parts are their items."""
        labels = [item.value for item in items.parts]
        return Node("labelled", labels, [item.parts[0] for item in items.parts])

    def numbers(self, _: Node, token: Node, index: Node, closing: Node) -> Node:
        matrix, kind, _loose, _plain, units = token.value
        domain = _index_domain(index, len(matrix.items))
        if isinstance(domain, Node):
            return domain
        if domain is not None:
            written = domain if index.parts else None
            return Node("literal", Literal(Matrix(matrix.items, written), kind, units=units))
        kind = kind._replace(rank=kind.rank - 1)
        items = [
            Node("literal", Literal(item, kind, units=units), (), token.start, token.end)
            for item in matrix.items
        ]
        return Node("matrix", index.parts, items)

    def annotation(self, empty: Node, _: Node, domain: Node, closing: Node) -> Node:
        if empty.kind != "literal" or not empty.value.loose or empty.value.value.items:
            return mistake("only the empty matrix [] can be given a type", empty)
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
        loops = _generators_and_conditions(qualifiers.parts)
        return Node("comprehension", index.parts, [*loops, element])

    def set_comprehension(self, *parts: Node) -> Node:
        """Its parts are those of a comprehension."""
        _, element, _, qualifiers, _ = parts
        loops = _generators_and_conditions(qualifiers.parts)
        return Node("set_comprehension", None, [*loops, element])

    def whole_domain(self, token: Node) -> Node:
        is_bool = token.kind == "bool"
        return Node("literal", Literal(*(BOOL, BOOL_DOMAIN) if is_bool else (INTEGERS, INT_DOMAIN)))

    def range(self, *parts: Node) -> Node:
        """Its value is the low and the high end, either of which may be None."""
        low, high = (None if end.kind == ".." else end for end in (parts[0], parts[-1]))
        return Node("range", (low, high))

    def ranges(self, *parts: Node) -> Node:
        """Unless it is a literal, its value is its first token: `int` or `{`."""
        items = parts[2 if parts[0].kind == "int" else 1].parts
        spans = []
        for item in items:
            first, last = item.value if item.kind == "range" else (item, item)
            low = -INFINITY if first is None else first.integer()
            high = INFINITY if last is None else last.integer()
            if low is None or high is None:
                return Node("ranges", parts[0].kind, items)
            spans.append((low, high))
        return Node("literal", Literal(Domain.of_ranges(spans), INT_DOMAIN))

    def narrowed(self, word: Node, _: Node, items: Node, closing: Node) -> Node:
        """`decimal(2, 0..9)` or `DAY(Mon..Fri)`. Its value is the first word."""
        name = Node("NAME", word.value, (), word.start, word.end)
        return Node("decimals" if word.value == "decimal" else "enum_part", name, items.parts)

    def matrix_domain(self, *parts: Node) -> Node:
        """Its parts are the index domains, then the base."""
        base = parts[-1]
        rest = base.parts if base.kind == "matrix_domain" else [base]
        return Node("matrix_domain", None, [*parts[-4].parts, *rest])


def _index_domain(index: Node, count: int) -> Domain | Node | None:
    """The index domain of a literal of `count` items, a mistake, or None if it must be computed."""
    if not index.parts:
        return Domain.interval(1, count)
    domain = index.parts[0].literal_domain()
    if domain is not None and not (domain.is_finite and domain.size == count):
        size = f"has {domain.size} values" if domain.is_finite else "is not finite"
        return mistake(f"{count} items are given, but the index domain {size}", index.parts[0])
    return domain


def _generators_and_conditions(qualifiers: Sequence[Node]) -> list[Node]:
    """The parser takes the `i` of `i, j : D` for a condition. This gives it to the generator."""
    generators: list[Node] = []
    waiting: list[Node] = []
    for qualifier in qualifiers:
        if qualifier.kind != "generator":
            waiting.append(qualifier)
        elif all(node.kind == "NAME" and not node.bracketed for node in waiting):
            generators.append(Node("generator", waiting + qualifier.value, qualifier.parts))
            waiting = []
        else:
            hint = "put the conditions last"
            return [mistake("a generator cannot follow a condition", qualifier, hint)]
    return generators + waiting


def _is_bare(node: Node, operators: Iterable[str]) -> bool:
    return node.kind == "operator" and node.value in operators and not node.bracketed
