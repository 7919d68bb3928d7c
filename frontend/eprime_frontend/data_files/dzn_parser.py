"""Parsing one expression of MiniZinc data into a function that computes its value."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import TypeAlias

from eprime_frontend.data_files import dzn_values as values
from eprime_frontend.data_files.dzn_values import Array, Budget, DznError, NoValueError, Value
from eprime_frontend.data_files.raw import Word
from eprime_frontend.data_files.values import MAX_DIMENSIONS
from eprime_frontend.syntax import Node

BLANKS = r"(?:\s+|%.*|/\*(?s:.*?)\*/)*+"
NAME = r"[A-Za-z_]\w*|'[^'\n]*'"
STRING = r'"(?:[^"\\\n]|\\.)*+"'
_TOKEN = re.compile(
    rf"{BLANKS}(?:(?P<NUMBER>(?a:0x[0-9A-Fa-f]+|0o[0-7]+|\d+(?:\.\d+)?(?:[eE][-+]?\d{{1,4}})?))"
    rf"|(?P<NAME>{NAME}|[^\W\d]\w*)|(?P<STRING>{STRING})"
    r"|(?P<SYMBOL>\[\||\|\]|\.\.<?|\+\+|<->|[<>=!]=|->|<-|/\\|\\/|.)|(?P<END>))"
)
_INTEGERS = re.compile(r"(?:\s*+-?\d{1,18}\s*+,)++", re.ASCII)
_LEVELS = (
    *("<->", "-> <-", "\\/ xor", "/\\", "= == != < <= > >=", "in subset superset"),
    *("union diff symdiff", ".. ..<", "+ -", "* / div mod intersect", "^", "++"),
)
_PRECEDENCE = {symbol: level for level, text in enumerate(_LEVELS) for symbol in text.split()}
_KEYWORDS = {"if", "then", "elseif", "else", "endif", "let", "where", "not", *_PRECEDENCE}

Locals: TypeAlias = Mapping[str, Value]
Code: TypeAlias = Value | Callable[[Locals], Value]
"""A literal is its own value."""
Entry: TypeAlias = tuple[list[Code], Code]
"""The labels of an item of an array, if it has any, and the item."""


def token_at(text: str, offset: int) -> Node:
    match = _TOKEN.match(text, offset)
    assert match and match.lastgroup
    group = match.lastgroup
    word = match[group]
    kind = word if group == "SYMBOL" or word in _KEYWORDS else group
    return Node(
        kind, word.strip("'") if kind == "NAME" else word, (), match.start(group), match.end()
    )


def run(code: Code, names: Locals) -> Value:
    return code(names) if callable(code) else code


class Parser:
    """`lookup` gives the value of a name that no comprehension or `let` declares."""

    def __init__(
        self, text: str, start: int, lookup: Callable[[Node], Value], budget: Budget
    ) -> None:
        self.text, self.lookup, self.budget = text, lookup, budget
        self.token = token_at(text, start)
        self.end = start
        """Where the last token that was taken ends."""
        self._depth = self._tokens = 0

    def take(self) -> Node:
        token, self.end = self.token, self.token.end
        self.token = token_at(self.text, token.end)
        self._tokens += 1
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.take())

    def expect(self, kind: str, what: str = "") -> Node:
        if self.token.kind != kind:
            raise self.unexpected(what or f"'{kind}'")
        return self.take()

    def unexpected(self, what: str, hint: str | None = None) -> NoValueError:
        found = repr(self.token.value[:40]) if self.token.value else "the end of the text"
        return NoValueError(f"expected {what}, but found {found}", self.token, hint)

    def _located(self, place: Node, compute: Callable[[Locals], Value]) -> Code:
        def located(names: Locals) -> Value:
            try:
                return compute(names)
            except DznError as error:
                raise NoValueError(str(error), place) from None
            except (ArithmeticError, ValueError):
                raise NoValueError("this is undefined, or has no exact result", place) from None

        return located

    def expression(self, level: int = 0) -> Code:
        self._depth += 1
        if self._depth > MAX_DIMENSIONS:
            raise NoValueError(f"this is nested more than {MAX_DIMENSIONS} deep", self.token)
        first, place = self._operand(), self.token
        steps: list[tuple[str, Code]] = []
        while _PRECEDENCE.get(self.token.kind, -1) >= level:
            symbol = self.take().kind
            steps.append((symbol, self.expression(_PRECEDENCE[symbol] + 1)))
        self._depth -= 1

        def compute(names: Locals) -> Value:
            value = run(first, names)
            for symbol, operand in steps:
                if (symbol, value) in (("/\\", False), ("\\/", True), ("->", False)):
                    value = symbol != "/\\"  # The rest may be undefined, as in `i > 1 /\ a[i - 1]`.
                else:
                    value = values.binary(symbol, value, run(operand, names), self.budget)
            return value

        return self._located(place, compute) if steps else first

    def _operand(self) -> Code:
        place = self.token
        if place.kind in ("-", "+", "not"):
            self.take()
            inner = self.expression(len(_LEVELS))
            if isinstance(inner, int | Decimal) and place.kind == "-":
                return inner.copy_negate() if isinstance(inner, Decimal) else -inner
            symbol, left = ("xor", True) if place.kind == "not" else (place.kind, 0)
            return self._located(
                place, lambda n: values.binary(symbol, left, run(inner, n), self.budget)
            )
        code = self._atom()
        while self.token.kind == "[":
            code = self._element(code)
        return code

    def _element(self, whole: Code) -> Code:
        place, indices = self.take(), self._items("]")
        return self._located(
            place, lambda n: values.element(values.array(run(whole, n)), _all(indices, n))
        )

    def _atom(self) -> Code:
        if self.token.kind not in ("NUMBER", "STRING", "NAME", "(", "{", "[", "[|", "if", "let"):
            raise self.unexpected("a value")
        token = self.take()
        match token.kind:
            case "NUMBER":
                return _number(token)
            case "STRING":
                return Word(re.sub(r"\\(.)", r"\1", token.value[1:-1]), token.start)
            case "NAME" if token.value in ("true", "false"):
                return bool(token.value == "true")
            case "NAME" if self.accept("("):
                return self._call(token)
            case "NAME":
                return lambda names: (
                    names[token.value] if token.value in names else self.lookup(token)
                )
            case "(":
                inner = self.expression()
                self.expect(")")
                return inner
            case "[|":
                return self._rows(token)
            case "if":
                return self._conditional(token)
            case "let":
                return self._let()
        return self._collection(token)

    def _items(self, closer: str) -> list[Code]:
        """Expressions between commas, and the closing bracket."""
        items = self._run_of_items((closer,))
        self.expect(closer, f"',' or '{closer}'")
        return items

    def _run_of_items(self, ends: Sequence[str]) -> list[Code]:
        items: list[Code] = []
        while True:
            if plain := _INTEGERS.match(
                self.text, self.token.start
            ):  # Large files are mostly this.
                items += map(int, plain[0][:-1].split(","))
                self.token = token_at(self.text, plain.end())
            if self.token.kind in ends:
                return items
            items.append(self.expression())
            if not self.accept(","):
                return items

    def _call(self, name: Node) -> Code:
        """`sum(x)`, or `sum(i in 1..3)(x[i])`."""
        if re.compile(r"\w+(?:\s*,\s*\w+)*\s+in\b").match(self.text, self.token.start):
            before = self.token, self._tokens
            loops = self._loops()
            self.expect(")")
            if self.accept("("):
                body = self.expression()
                self.expect(")")
                each = self._comprehension(name, ([], body), loops, before[1])
                return self._located(
                    name, lambda n: values.call(name.value, [run(each, n)], self.budget)
                )
            self.token = before[0]
        args = self._items(")")
        return self._located(name, lambda n: values.call(name.value, _all(args, n), self.budget))

    def _collection(self, opener: Node) -> Code:
        """A set or a vector: written out, with labels as in `[0: 4, 5]`, or by a comprehension."""
        closer, before = "}" if opener.kind == "{" else "]", self._tokens
        entries = [self._entry()] if self.token.kind != closer else []
        if entries and self.accept("|"):
            whole = self._comprehension(opener, entries[0], self._loops(), before)
        elif entries and entries[0][0]:
            while self.accept(",") and self.token.kind != closer:
                entries.append(self._entry())
            whole = self._located(
                opener,
                lambda n: values.labelled([(_all(at, n), run(item, n)) for at, item in entries]),
            )
        else:
            items = [item for _, item in entries]
            items += self._run_of_items((closer,)) if self.accept(",") else []
            whole = self._located(opener, lambda n: values.vector(_all(items, n)))
        self.expect(closer, f"',' or '{closer}'")
        if closer == "]":
            return whole
        return self._located(opener, lambda n: values.set_of(values.array(run(whole, n)).cells))

    def _entry(self) -> Entry:
        if re.compile(r"\([^()]*,[^()]*\)\s*:").match(self.text, self.token.start):
            self.take()
            labels = self._items(")")
            self.expect(":")
            return labels, self.expression()
        first = self.expression()
        return ([first], self.expression()) if self.accept(":") else ([], first)

    def _loops(self) -> list[tuple[str, Code]]:
        """Each generator by its name, and each condition with none."""
        loops: list[tuple[str, Code]] = []
        while True:
            names = [self.expect("NAME", "a name").value]
            while self.accept(","):
                names.append(self.expect("NAME", "a name").value)
            if self.accept("="):
                loops.append((names[0], _single(self.expression())))
            else:
                self.expect("in")
                over = self.expression()
                loops += [(name, over) for name in names]
            if self.accept("where"):
                loops.append(("", self.expression()))
            if not self.accept(",") or self.token.kind != "NAME":
                return loops

    def _comprehension(
        self, place: Node, entry: Entry, loops: list[tuple[str, Code]], tokens_before: int
    ) -> Code:
        labels, item = entry
        cost = 1 + (self._tokens - tokens_before) // 8

        def steps(at: int, names: dict[str, Value]) -> Iterator[None]:
            if at == len(loops):
                yield
                return
            name, code = loops[at]
            if not name:
                yield from steps(at + 1, names) if values.integer(run(code, names)) else ()
                return
            members, hidden = values.members(run(code, names), self.budget), names.get(name)
            self.budget.spend(cost * len(members))
            for names[name] in members:
                yield from steps(at + 1, names)
            names.pop(name, None)
            if hidden is not None:
                names[name] = hidden

        def compute(outer: Locals) -> Value:
            names = dict(outer)
            if labels:
                return values.labelled(
                    [(_all(labels, names), run(item, names)) for _ in steps(0, names)]
                )
            return values.vector([run(item, names) for _ in steps(0, names)])

        return self._located(place, compute)

    def _rows(self, opener: Node) -> Code:
        """`[| 1, 2 | 3, 4 |]`, with labels `[| A: B: | X: 1, 2 |]`, or `[| |1, 2|, |3, 4| |]`."""
        layers: list[list[list[Code]]] = [[]]
        heads: list[Code] = []
        edge: list[Code] = []
        is_cube = self.accept("|")
        while not self.accept("|]"):
            place, labels = self.token, []
            row = self._run_of_items(("|", "|]"))
            while len(row) == 1 and self.accept(":"):
                labels += row
                row = self._run_of_items(("|", "|]"))
            if self.token.kind != "|]":
                self.expect("|", "',', '|' or '|]'")
            if labels and not row:
                heads = labels
                continue
            edge += labels
            layers[-1].append(row)
            width = len(heads or layers[0][0])
            if len(row) != width:
                raise NoValueError(
                    f"this row has {len(row)} items, but the first has {width}", place
                )
            if is_cube and self.accept(",") and self.accept("|"):
                layers.append([])
        rows = [row for layer in layers for row in layer]
        if len(edge) not in (0, len(rows)) or len(set(map(len, layers))) > 1:
            raise NoValueError("the rows of this array are not all written alike", opener)

        def compute(names: Locals) -> Value:
            down = values.index_from(_all(edge, names)) if edge else len(layers[0])
            across = (
                values.index_from(_all(heads, names)) if heads else len(rows[0] if rows else ())
            )
            cells = _all([cell for row in rows for cell in row], names)
            return Array([len(layers), down, across] if is_cube else [down, across], cells)

        return self._located(opener, compute)

    def _conditional(self, place: Node) -> Code:
        branches: list[tuple[Code, Code]] = []
        while not branches or self.accept("elseif"):
            condition = self.expression()
            self.expect("then")
            branches.append((condition, self.expression()))
        self.expect("else")
        branches.append((True, self.expression()))
        self.expect("endif")
        return self._located(
            place, lambda n: next(run(e, n) for c, e in branches if values.integer(run(c, n)))
        )

    def _let(self) -> Code:
        """The types of its names are passed over."""
        self.expect("{")
        definitions = []
        while not self.accept("}"):
            while self.token.kind not in (":", "END"):
                self.take()
            self.expect(":")
            name = self.expect("NAME", "a name").value
            self.expect("=")
            definitions.append((name, self.expression()))
            if not self.accept(";"):
                self.accept(",")
        self.expect("in")
        body = self.expression()

        def compute(outer: Locals) -> Value:
            names = dict(outer)
            for name, code in definitions:
                names[name] = run(code, names)
            return run(body, names)

        return compute


def _all(codes: Sequence[Code], names: Locals) -> list[Value]:
    return [code(names) if callable(code) else code for code in codes]


def _single(code: Code) -> Code:
    return lambda names: values.vector([run(code, names)])


def _number(token: Node) -> int | Decimal:
    word: str = token.value
    if len(word) > 100:
        raise NoValueError("this number does not fit in 64 bits", token)
    if word.startswith(("0x", "0o")):
        return int(word, 0)
    return int(word) if word.isdecimal() else Decimal(word)
