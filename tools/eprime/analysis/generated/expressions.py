"""Random well-typed expressions over the whole language."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from eprime.analysis.generated.choices import NUMBERS, Choices
from eprime.analysis.generated.trees import Tree, listing, phrase

RELATIONS = ("=", "!=", "<=", "<", ">=", ">")
SHARED_RESOURCE = "cumulative(#, #, #, #)"
INDEX_DOMAINS = {
    0: ("int(1..0)", "int()"),
    1: ("int(1)", "int(0)", "int(-2)"),
    2: ("int(1..2)", "int(0..1)", "bool", "int(-1, 1)", "int(-1..0)", "int(2, 40)"),
    3: ("int(1..3)", "int(0..2)", "int(-1..1)", "int(0, 2..3)", "int(-2, 0, 3)"),
    4: ("int(1..4)", "int(0..3)", "int(-2..-1, 1..2)"),
    5: ("int(1..5)", "int(0..4)"),
    6: ("int(1..6)",),
}
"""By size."""
_GLOBALS = (
    *("allDiff", "lex", "table") * 2,
    *("gcc", "atmost", "atleast", "except", "cumulative", "disjunctive", "diffn", "circuit"),
    *("inverse", "tableshort", "regular", "nvalue", "binPacking", "subcircuit"),
)


class Name(NamedTuple):
    text: str
    is_bool: bool
    sizes: tuple[int, ...] = ()
    is_decision: bool = False


class Definition(NamedTuple):
    """A `letting` over decision variables."""

    text: str
    is_bool: bool
    arguments: int


class Expressions(Choices):
    def __init__(self, below: Callable[[int], int]) -> None:
        super().__init__(below)
        self.names: list[Name] = []
        self.domains: list[str] = []
        self.definitions: list[Definition] = []
        self._generators = itertools.count(1)
        self._constant = False
        self._seen: list[Tree] = []
        """Expressions to use again, as sharing is what several passes look for."""

    def visible(self, rank: int, is_bool: bool | None = None) -> list[Name]:
        return [
            name
            for name in self.names
            if len(name.sizes) == rank
            and is_bool in (None, name.is_bool)
            and not (self._constant and name.is_decision)
        ]

    def constant(self, make: Callable[[int], Tree], *args: int) -> Tree:
        """What `make` gives without decision variables."""
        before, self._constant = self._constant, True
        made = make(*args)
        self._constant = before
        return made

    @contextmanager
    def generator(self, size: int | None = None) -> Iterator[Tree]:
        """The text `i : D`, with `i` in scope meanwhile."""
        name = Name(f"i{next(self._generators)}", False)
        domain: Tree | str
        if size is not None:
            domain = self.pick(INDEX_DOMAINS[size])
        elif self.chance(6):
            name = name._replace(sizes=(2,))
            domain = f"matrix indexed by [{self.pick(INDEX_DOMAINS[2])}] of int(0..1)"
        elif self.chance(10):
            name, domain = name._replace(is_bool=True), "bool"
        else:
            domain = self.domain()
        self.names.append(name)
        yield phrase("generator", f"{name.text} : #", domain)
        self.names.pop()

    def small(self) -> Tree:
        """A constant that may be undefined, and lies between -1 and 3."""
        return phrase("int", "(# % 5 - 1)", self.constant(self.integer, 1))

    def domain(self) -> Tree:
        match self.below(15):
            case 14:
                with self.generator(3) as generator:
                    item, condition = self.small(), self.constant(self.boolean, 1)
                    return phrase("set", "{# | #, #}", item, generator, condition)
            case 5 | 6:
                return phrase("set", "int(#..#)", self.pick((0, 1, -1)), self.small())
            case 7:
                return phrase("set", "int(#..2, #)", self.small(), self.number())
            case 8:
                operator = self.pick(("union", "intersect", "-"))
                return phrase("set", f"(# {operator} #)", self.domain(), self.domain())
            case 9:
                text = self.pick(("toSet(#)", "int(#)"))
                return phrase("set", text, self.constant(self.vector, 0))
            case 10 | 11 if matrices := [name for name in self.names if name.sizes]:
                return phrase("set", f"indexOf({self.pick(matrices).text})")
            case 12 if self.domains:
                return phrase("set", self.pick(self.domains))
            case 13:
                return phrase("set", "{#}", listing(self.number() for _ in range(self.below(4))))
        return phrase("set", self.pick(INDEX_DOMAINS[self.pick((2, 3, 2, 3, 1, 0))]))

    def _shared(self, type_: str, make: Callable[[int], Tree], depth: int) -> Tree:
        fit = [tree for tree in self._seen if tree.type == type_]
        if fit and not self._constant and self.chance(12):
            return self.pick(fit)
        tree = make(depth - 1)
        if depth <= 2 and not self._constant and all(name.text[0] != "i" for name in self.names):
            self._seen.append(tree)
        return tree

    def _leaf(self, is_bool: bool) -> Tree:
        type_ = "bool" if is_bool else "int"
        defined = [each for each in self.definitions if each.is_bool == is_bool]
        if defined and not self._constant and self.chance(25):
            text, _, count = self.pick(defined)
            arguments = listing(self._index(0) for _ in range(count))
            return phrase(type_, f"{text}(#)", arguments) if count else phrase(type_, text)
        names = [name for rank in (0, 0, 1, 2) for name in self.visible(rank, is_bool)]
        names = [name for name in names if all(name.sizes) or self.chance(15)]
        names += [name for name in names if name.is_decision or name.text[0] == "i"]
        if not names and is_bool and self.chance(80):
            return self._comparison(0)
        if not names or self.chance(4 if is_bool else 20):
            return phrase(type_, "#", self.pick(("true", "false")) if is_bool else self.number())
        name = self.pick(names)
        if not name.sizes:
            return phrase(type_, name.text)
        return phrase(type_, f"{name.text}[#]", listing(self._index(0) for _ in name.sizes))

    def _index(self, depth: int) -> Tree:
        if scalars := self.visible(0) if self.chance(50) else ():
            return self.integer(depth) if depth > 0 else phrase("int", self.pick(scalars).text)
        return phrase("int", "#", self.pick((1, 1, 1, 2, 2, 0, 0, 3, -1)))

    def integer(self, depth: int) -> Tree:
        if self.chance(6):
            return phrase("int", self.pick(("#", "toInt(#)")), self.boolean(depth - 1))
        if depth <= 0 or self.chance(20):
            return self._leaf(False)
        return self._shared("int", self._integer, depth)

    def _integer(self, depth: int) -> Tree:
        def made(template: str, *holes: object) -> Tree:
            return phrase("int", template, *holes)

        def operand() -> Tree:
            return self.integer(depth)

        kind = self.weighted(
            {"add": 14, "scale": 6, "*": 7, "/": 6, "%": 6, "**": 4, "unary": 7, "extreme": 4}
            | {"fold": 10, "index": 9, "count": 5, "sum": 5, "catch": 4, "constant": 3, "length": 1}
            | {"if": 5}
        )
        match kind:
            case "add":
                terms = [operand() for _ in range(self.pick((2, 2, 3)))]
                return made("(#)", listing(terms, self.pick((" + ", " - "))))
            case "scale":
                return made("(# * #)", self.number(), operand())
            case "*" | "/" | "%":
                return made(f"(# {kind} #)", operand(), operand())
            case "**":
                form = self.pick(("2", "3", "0", "(# % 4)", "(# % 5 - 1)", "min(#, 3)"))
                exponent = made(form, *[self.integer(0)] * form.count("#"))
                return made("((#) ** #)", self.integer(0), exponent)
            case "unary":
                return made(self.pick(("|#|", "(-#)", "|#|")), operand())
            case "extreme":
                return made(f"{self.pick(('min', 'max'))}(#, #)", operand(), operand())
            case "fold":
                function = self.pick(("sum", "min", "max", "sum", "product"))
                return made(f"{function}(#)", self.vector(depth if function != "product" else 0))
            case "index" if self.chance(30):
                return made("#[#, #]", self.rows(depth), self._index(depth), self._index(depth))
            case "index":
                return made("#[#]", self.vector(depth), self._index(depth))
            case "count":
                function = self.pick(("count", "elementId"))
                return made(f"{function}(#, #)", self.vector(depth), operand())
            case "sum":
                with self.generator() as generator:
                    return made("(sum # . #)", self._with_condition(generator), operand())
            case "catch":
                return made("catchUndef(#, #)", self.integer(depth + 1), self.number())
            case "if":
                return made("(if # then # else #)", self.boolean(depth), operand(), operand())
            case "length":
                return made("length(#)", self.vector(depth))
        if self.chance(40):
            return made("if(#, #, #)", self.constant(self.boolean, 1), self.small(), self.small())
        return made(self.pick(("factorial(#)", "(popcount(#) % 5)")), self.small())

    def boolean(self, depth: int) -> Tree:
        if depth <= 0 or self.chance(8):
            return self._leaf(True)
        return self._shared("bool", self._boolean, depth)

    def _comparison(self, depth: int) -> Tree:
        left, right = self.integer(depth), self.integer(self.below(depth + 1))
        return phrase("bool", f"(# {self.pick(RELATIONS)} #)", left, right)

    def _boolean(self, depth: int) -> Tree:
        def made(template: str, *holes: object) -> Tree:
            return phrase("bool", template, *holes)

        kind = self.weighted(
            {"compare": 30, "not": 8, "join": 12, "imply": 8, "quantify": 10, "fold": 5}
            | {"in": 5, "index": 3, "global": 28, "other": 3, "if": 3, "matrices": 4}
        )
        match kind:
            case "compare":
                return self._comparison(depth)
            case "not":
                return made("(!#)", self.boolean(depth))
            case "join":
                operator = self.pick((" \\/ ", " /\\ ", " \\/ ", " /\\ ", " xor "))
                parts = [self.boolean(depth) for _ in range(self.pick((2, 2, 3)))]
                return made("(#)", listing(parts, operator))
            case "imply":
                operator = self.pick(("->", "<->", "->", "=", "!=", "<"))
                return made(f"(# {operator} #)", self.boolean(depth), self.boolean(depth))
            case "quantify":
                return self._quantified(depth)
            case "fold":
                return made(f"{self.pick(('or', 'and', 'xor'))}(#)", self.vector(depth, True))
            case "in":
                is_open = self.chance(20)
                domain = self.pick(("int(1..)", "int(..-1, 2)")) if is_open else self.domain()
                return made("(# in #)", self.integer(depth), domain)
            case "index":
                return made("#[#]", self.vector(depth, True), self._index(depth))
            case "if":
                return made("(if # then # else #)", *(self.boolean(depth) for _ in range(3)))
            case "matrices":
                size = self.pick((2, 2, 3, None))
                sides = [self.vector(depth, size=size) for _ in range(2)]
                if self.chance(15):
                    sides = [self.rows(0), self.rows(0)]
                return made(f"(# {self.pick(('=', '!='))} #)", *sides)
            case "global":
                return self.global_constraint(depth)
        match self.below(4):
            case 0:
                return made(
                    f"(# {self.pick(('subset', 'subsetEq'))} #)", self.domain(), self.domain()
                )
            case 1:
                return made("catchUndef(#, true)", self.boolean(depth))
        return made("makeTable(#)", self.boolean(depth + 1))

    def _quantified(self, depth: int) -> Tree:
        word, joint = self.pick((("forall", "->"), ("exists", "/\\")))
        with self.generator() as generator:
            body = self._quantified(depth - 1) if self.chance(30) else self.boolean(max(depth, 1))
            if self.chance(40):
                body = phrase("bool", f"(# {joint} #)", self.constant(self.boolean, 1), body)
            return phrase("bool", f"({word} # . #)", self._with_condition(generator), body)

    def _with_condition(self, generator: Tree) -> Tree:
        if self.chance(75):
            return generator
        return phrase("generator", "#, #", generator, self.constant(self.boolean, 1))

    def numbers(self, size: int, options: Sequence[int] = NUMBERS) -> Tree:
        items = listing(self.pick(options) for _ in range(size))
        return phrase("vector", "[#]", items)

    def global_constraint(self, depth: int) -> Tree:
        def made(template: str, *holes: object) -> Tree:
            return phrase("bool", template, *holes)

        def vector(size: int | None = None) -> Tree:
            return self.vector(depth, size=size)

        def amounts(size: int) -> Tree:
            return vector(size) if self.chance(35) else self.numbers(size, (1, 2, 1, 0, 2, 3))

        size = self.pick((2, 3, 2, 3, 3, 1, 4, 0))
        kind = self.pick(_GLOBALS)
        match kind:
            case "allDiff":
                return made("allDiff(#)", vector())
            case "except":
                return made("alldifferent_except(#, #)", vector(), self.number())
            case "lex":
                same = self.pick((size, size, None))
                return made(f"(# {self.pick(RELATIONS[2:])}lex #)", vector(same), vector(same))
            case "table" if self.chance(6):
                return made("table(#, ([] : `matrix indexed by [int(), int()] of int`))", vector())
            case "table":
                rows = [self.numbers(size, NUMBERS[:8]) for _ in range(1 + self.below(9))]
                return made("table(#, [#])", vector(size), listing(rows))
            case "tableshort":
                size = max(size, 1)
                short_rows = [
                    [[1 + self.below(size), self.number()] for _ in range(1 + self.below(2))]
                    for _ in range(1 + self.below(3))
                ]
                return made("tableshort(#, [#])", vector(size), listing(short_rows))
            case "gcc":
                return made("gcc(#, #, #)", vector(), self.numbers(size), amounts(size))
            case "atmost" | "atleast":
                counts = self.numbers(size, (1, 2, 0, 1, 3, -1))
                return made(f"{kind}(#, #, #)", vector(), counts, self.numbers(size))
            case "cumulative":
                bound = self.integer(depth) if self.chance(40) else self.pick((2, 3, 1, 0, 4))
                return made(SHARED_RESOURCE, vector(size), amounts(size), amounts(size), bound)
            case "disjunctive":
                return made("disjunctive(#, #)", vector(size), amounts(size))
            case "diffn":
                return made(
                    "diffn(#, #, #, #)", vector(size), vector(size), *map(amounts, [size] * 2)
                )
            case "regular":
                rows = [self.numbers(2, (1, 2, 1, 2, 0, 3)) for _ in range(self.pick((2, 3)))]
                accepting = self.sample((1, 2), 1 + self.below(2))
                return made("regular(#, [#], 1, #)", vector(), listing(rows), accepting)
            case "nvalue":
                return made("nvalue(#, #)", self.integer(depth), vector())
            case "binPacking":
                weights = self.numbers(size, (1, 2, 1, 0, 3))
                loads = listing(self.integer(depth) for _ in range(2))
                return made("binPacking([#], #, #)", loads, vector(size), weights)
            case "circuit" | "subcircuit":
                first = self.pick((1, 0, -1))
                items = listing(self.integer(depth) for _ in range(size))
                return made(f"{kind}([#; int({first}..{first + size - 1})])", items)
        return made("inverse(#, #)", vector(size), vector(size if self.chance(85) else None))

    def vector(self, depth: int, is_bool: bool = False, size: int | None = None) -> Tree:
        """Of Booleans if `is_bool`, else of either type; of `size` items, if that is given."""

        def made(template: str, *holes: object) -> Tree:
            return phrase("bools" if is_bool else "vector", template, *holes)

        def item() -> Tree:
            return self.boolean(depth) if is_bool else self.integer(depth)

        base = True if is_bool else None
        named = [name for name in self.visible(1, base) if size in (None, name.sizes[0])]
        sliced = [
            (name.text, template)
            for name in self.visible(2, base)
            for template, length in (("[#, ..]", name.sizes[1]), ("[.., #]", name.sizes[0]))
            if size in (None, length)
        ]
        match self.below(12):
            case 0 | 1 | 2 if named:
                return made(self.pick(named).text + self.pick(("", "", "", "[..]")))
            case 3 | 4 if sliced:
                return made("".join(self.pick(sliced)), self._index(depth))
            case 5 | 6:
                with self.generator(size) as generator:
                    if size is not None or self.chance(50):
                        return made(self.pick(("[# | #]", "[# | #; int(0..)]")), item(), generator)
                    if self.chance(60):
                        condition = self.constant(self.boolean, 2)
                        return made("[# | #, #]", item(), generator, condition)
                    with self.generator() as second:
                        condition = self.constant(self.boolean, 1)
                        return made("[# | #, #, #]", item(), generator, second, condition)
            case 8 if size is None:
                low = self.pick((1, 1, 0, 2))
                span = self.pick((f"{low}..{low + self.below(3) - 1}", f"{low}..", f"..{low}"))
                return made(f"#[{span}]", self.vector(depth - 1, is_bool, 3))
            case 7 if size is None and depth > 0:
                if not is_bool and self.chance(40):
                    return made(self.pick(("flatten(#)", "#[1, ..]", "#[.., 2]")), self.rows(depth))
                first, second = (self.vector(depth - 1, is_bool) for _ in range(2))
                return made(self.pick(("cat(#, #)", "list(#, #)")), first, second)
        size = self.pick((2, 3, 2, 3, 1, 4, 0)) if size is None else size
        if is_bool and not size:
            return made("([] : `matrix indexed by [int()] of bool`)")
        index = f"; {self.pick(INDEX_DOMAINS[size])}" if self.chance(25) else ""
        return made(f"[#{index}]", listing(item() for _ in range(size)))

    def rows(self, depth: int) -> Tree:
        """A matrix of two dimensions."""
        match self.below(6):
            case 0 | 1 if named := self.visible(2):
                return phrase("rows", self.pick(named).text + self.pick(("", "[.., ..]")))
            case 2:
                with self.generator(self.pick((2, 1, 0))) as generator:
                    return phrase("rows", "[# | #]", self.vector(depth - 1, size=2), generator)
            case 3 if depth > 0:
                template = self.pick(("cat(#, #)", "flatten(1, [#, #])"))
                return phrase("rows", template, self.rows(0), self.rows(0))
        return phrase("rows", "[#]", listing(self.vector(depth - 1) for _ in range(2)))
