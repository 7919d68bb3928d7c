"""The declarations and constraints of a FlatZinc file, and the text for each flat value.

A literal is text here: the name of a Boolean, that name after `!`, `true` or `false`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import pairwise

from eprime_backends.common.flat_model import label_of
from eprime_backends.common.names import Namer
from eprime_backends.flatzinc.flavours import Flavour
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain, classify
from eprime_dialects.semantics.operators import operator_of
from eprime_dialects.semantics.relations import EQ, GE, LE, NE, Subset
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import users_of

WIDE = 10_000
"""Past this many numbers between its bounds, nothing may cost memory for each value of a domain."""


def negated(literal: str) -> str:
    if literal[0] == "!":
        return literal[1:]
    return _NEGATED_CONSTANTS.get(literal) or f"!{literal}"


_NEGATED_CONSTANTS = {"true": "false", "false": "true"}


def _has_implied_holes(variable: Value) -> bool:
    """Whether it is the result of a function that never gives a value in one of its holes."""
    for op in users_of(variable):
        if not isinstance(op, flat.FunctionOp) or op.output is not variable:
            continue
        if (operator := operator_of(op)) is None:
            continue
        *operands, _ = op.args
        # The operands must keep their own holes, or two variables could rely on each other.
        if all(len(x.domain) == 1 or x.hi - x.lo < WIDE for x in operands):
            results = operator.domain([x.domain for x in operands])
            if results.clip(variable.lo, variable.hi).is_subset(variable.domain):
                return True
    return False


class _Texts(dict[Value, str]):
    """Makes the text of a value when it is first asked for."""

    def __init__(self, make: Callable[[Value], str]) -> None:
        self._make = make

    def __missing__(self, value: Value) -> str:
        text = self[value] = self._make(value)
        return text


class Writer:
    """Makes Booleans for literals, and integers for Booleans, only when they are asked for."""

    def __init__(self, flavour: Flavour, namer: Namer) -> None:
        self.flavour = flavour
        self.arrays: list[str] = []
        self.types: dict[str, str] = {}
        """The type of each variable, by name."""
        self.constraints: list[str] = []
        self.post = self.constraints.append
        self._namer = namer
        self._integers = _Texts(self._new_integer)
        self._literals = _Texts(self._new_literal)
        self.integer: Callable[[Value], str] = self._integers.__getitem__
        self.literal: Callable[[Value], str] = self._literals.__getitem__
        self._as_integer = {"true": "1", "false": "0"}
        self._as_boolean: dict[str, str] = {}
        self._tests: dict[str, str] = {}
        self._types: dict[Domain, str] = {}
        self._arrays: dict[Hashable, str] = {}

    def declare(self, variable: Value) -> None:
        if variable.is_bool:
            self._literals[variable] = name = self._namer.of_label(label_of(variable), "_BOOL")
            self.types[name] = "bool"
        else:
            suffix = "_INTEGER" if variable.lo == 0 and variable.hi == 1 else ""
            self._integers[variable] = name = self._namer.of_label(label_of(variable), suffix)
            domain = variable.domain
            if len(domain) > 1 and not self._is_listed(domain) and _has_implied_holes(variable):
                domain = Domain.interval(variable.lo, variable.hi)
            self._declare_integer(name, domain)

    def fresh_boolean(self) -> str:
        name = self._namer.fresh()
        self.types[name] = "bool"
        return name

    def fresh_integer(self, domain: Domain) -> str:
        name = self._namer.fresh()
        self._declare_integer(name, domain)
        return name

    def _declare_integer(self, name: str, domain: Domain) -> None:
        low, high = domain[0][0], domain[-1][1]
        if len(domain) == 1:
            self.types[name] = f"{low}..{high}"
        elif self._is_listed(domain):
            self.types[name] = self._set(domain)
        else:
            self.types[name] = f"{low}..{high}"
            for (_, below), (above, _) in pairwise(domain):
                self.clause([self._at_most(name, below), negated(self._at_most(name, above - 1))])

    def _is_listed(self, domain: Domain) -> bool:
        """Whether a declaration can list the values. If not, each hole takes three constraints."""
        return domain.hi - domain.lo < WIDE or (not self.flavour.eager and domain.size < WIDE)

    def _set(self, domain: Domain) -> str:
        text = self._types.get(domain)
        if text is None:
            text = self._types[domain] = f"{{{','.join(map(str, domain.values()))}}}"
        return text

    def _new_integer(self, value: Value) -> str:
        return str(value.lo) if value.lo == value.hi else self.integer_of(self.literal(value))

    def integers(self, values: Iterable[Value]) -> str:
        return f"[{','.join(map(self.integer, values))}]"

    def integer_of(self, literal: str) -> str:
        """An integer that is 1 when the literal is true, and else 0."""
        name = self._as_integer.get(literal)
        if name is None:
            name = self._as_integer[literal] = self._namer.fresh()
            self.types[name] = "0..1"
            self.post(f"bool2int({self.boolean(literal)},{name})")
        return name

    def _new_literal(self, value: Value) -> str:
        op = value.op
        if type(op) is flat.InOp:
            return self.member(op.operand, op.values.data)
        if type(op) is flat.NotOp:
            return negated(self.literal(op.operand))
        return "true" if value.lo else "false"

    def boolean(self, literal: str) -> str:
        """The literal without a `!`."""
        if literal[0] != "!":
            return literal
        name = self._as_boolean.get(literal)
        if name is None:
            name = self._as_boolean[literal] = self.fresh_boolean()
            self.post(f"bool_not({literal[1:]},{name})")
        return name

    def member(self, value: Value, values: Domain) -> str:
        """The literal that a value is one of `values`."""
        kind, number = classify(values, value.domain)
        if kind == Subset.CONST:
            return "true" if number else "false"
        if value.is_bool:
            return self.literal(value) if number else negated(self.literal(value))
        name = self.integer(value)
        if kind in (EQ, NE) and self.flavour.lists_holes and value.hi - value.lo >= WIDE:
            equal = self._in_ranges(name, Domain.single(number))
            return equal if kind == EQ else negated(equal)
        if kind == EQ:
            return self._test("int_eq", f"{name},{number}")
        if kind == NE:
            return negated(self._test("int_eq", f"{name},{number}"))
        if kind == LE:
            return self._at_most(name, number)
        if kind == GE:
            return negated(self._at_most(name, number - 1))
        values = values.intersect(value.domain)
        if value.hi - value.lo < WIDE:
            return self._test("set_in", f"{name},{self._set(values)}")
        return self._in_ranges(name, values)

    def _in_ranges(self, name: str, values: Domain) -> str:
        ranges = []
        for low, high in values:
            ranges.append(self.fresh_boolean())
            above_low = self._test("int_le", f"{low},{name}")
            self.post(f"array_bool_and([{above_low},{self._at_most(name, high)}],{ranges[-1]})")
        result = self.fresh_boolean()
        self.post(f"array_bool_or([{','.join(ranges)}],{result})")
        return result

    def _at_most(self, name: str, number: int) -> str:
        return self._test("int_le", f"{name},{number}")

    def _test(self, predicate: str, arguments: str) -> str:
        call = f"{predicate}_reif({arguments}"
        name = self._tests.get(call)
        if name is None:
            name = self._tests[call] = self.fresh_boolean()
            self.post(f"{call},{name})")
        return name

    def clause(self, literals: Iterable[str]) -> None:
        positive, negative = [], []
        for item in literals:
            if item[0] == "!":
                negative.append(item[1:])
            elif item == "true":
                return
            elif item != "false":
                positive.append(item)
        if positive or negative:
            self.post(f"bool_clause([{','.join(positive)}],[{','.join(negative)}])")
        else:
            self.post("bool_eq(true,false)")

    def binary_clauses(self, common: str, literals: Sequence[str]) -> None:
        """A clause of `common` and each of the literals. Most clauses of most models are these."""
        if common in _NEGATED_CONSTANTS or "true" in literals or "false" in literals:
            for item in literals:
                self.clause((item, common))
        elif common[0] == "!":
            name = common[1:]
            self.constraints += [
                f"bool_clause([],[{item[1:]},{name}])"
                if item[0] == "!"
                else f"bool_clause([{item}],[{name}])"
                for item in literals
            ]
        else:
            self.constraints += [
                f"bool_clause([{common}],[{item[1:]}])"
                if item[0] == "!"
                else f"bool_clause([{item},{common}],[])"
                for item in literals
            ]

    def equate(self, left: str, right: str) -> None:
        """Not `int_eq`: Gecode would merge the two, and its tables go wrong on a repeat."""
        self.post(f"int_lin_eq([1,-1],[{left},{right}],0){self.flavour.domain}")

    def array(self, key: Hashable, numbers: Iterable[int]) -> str:
        """The name of a constant array, which is written once for each `key`."""
        name = self._arrays.get(key)
        if name is None:
            name = self._arrays[key] = self._namer.fresh()
            items = list(map(str, numbers))
            self.arrays.append(f"array [1..{len(items)}] of int: {name} = [{','.join(items)}];")
        return name
