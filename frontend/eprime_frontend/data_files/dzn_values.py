"""The values of MiniZinc data, and its operators and functions on them."""

from __future__ import annotations

import decimal
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import ceil, floor, prod
from typing import TypeAlias

from eprime_dialects.semantics.domain import Domain
from eprime_frontend.data_files.raw import Indexed, Keyed, Word
from eprime_frontend.syntax import Node, mistake

EXACT = decimal.Context(
    100, traps=[decimal.Inexact, decimal.InvalidOperation, decimal.DivisionByZero]
)
_MOST_STEPS = 5_000_000


class DznError(Exception):
    """The parser adds the place."""


class NoValueError(Exception):
    def __init__(self, message: str, place: Node, hint: str | None = None) -> None:
        super().__init__(message)
        self.mistake = mistake(message, place, hint)


@dataclass(slots=True)
class Names:
    """A set of the members of an enum, in the order in which they are written."""

    words: list[Word]


@dataclass(slots=True)
class Array:
    """A dimension that was written with no indices has only its length."""

    indices: list[Domain | list[Word] | int]
    cells: list[Value]


Number: TypeAlias = int | Decimal
Value: TypeAlias = int | Decimal | Word | Domain | Names | Array


class Budget:
    """For all that one file computes, since `1..n` and `x ++ x` are short to write."""

    def __init__(self) -> None:
        self.spent = 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > _MOST_STEPS:
            raise DznError(f"this file computes more than {_MOST_STEPS:,} members and steps")


def number(value: Value) -> Number:
    if isinstance(value, Word):
        if value.number is None:
            raise DznError(f"{value.text[:40]} has no value in this file")
        return value.number
    if not isinstance(value, int | Decimal):
        raise DznError("expected a number")
    return value


def integer(value: Value) -> int:
    whole = number(value)
    if not isinstance(whole, int) or abs(whole) >> 63:
        raise DznError("expected an integer of at most 64 bits")
    return whole


def domain(value: Value) -> Domain:
    if isinstance(value, Names):
        return Domain.of_values(map(integer, value.words))
    if isinstance(value, Word) and value.number is None:
        raise DznError(f"{value.text[:40]} has no value in this file")
    if not isinstance(value, Domain):
        raise DznError("expected a set, such as 1..3")
    return value


def array(value: Value) -> Array:
    if not isinstance(value, Array):
        raise DznError("expected an array")
    return value


def vector(cells: Sequence[Value]) -> Array:
    return Array([len(cells)], list(cells))


def set_of(items: Sequence[Value]) -> Domain | Names:
    words = {item.text: item for item in items if isinstance(item, Word)}
    if words and all(isinstance(item, Word) for item in items):
        return Names(list(words.values()))
    return Domain.of_values(map(integer, items))


def members(value: Value, budget: Budget) -> Sequence[Value]:
    """Those of a set, or the cells of an array."""
    if isinstance(value, Array | Names):
        items: Sequence[Value] = value.cells if isinstance(value, Array) else value.words
        budget.spend(len(items))
        return items
    budget.spend(domain(value).size)
    return domain(value).values()


def size_of(index: Domain | list[Word] | int) -> int:
    return (
        index if isinstance(index, int) else index.size if isinstance(index, Domain) else len(index)
    )


def index_from(labels: Sequence[Value]) -> Domain | list[Word]:
    """That of a dimension whose labels are written out, in their order."""
    numbers = [label for label in labels if isinstance(label, int)]
    if len(numbers) == len(labels) and numbers == sorted(set(numbers)):
        return Domain.of_values(numbers)
    return [w if isinstance(w, Word) else Word(str(integer(w)), 0, integer(w)) for w in labels]


def labelled(entries: Sequence[tuple[list[Value], Value]]) -> Array:
    """An item with no label follows the one before it."""
    rank = len(entries[0][0]) if entries else 1
    axes: list[dict[object, Value]] = [{} for _ in range(rank)]
    cells: dict[tuple[object, ...], Value] = {}
    previous: list[Value] = []
    for labels, item in entries:
        previous = labels = labels or [integer(previous[-1]) + 1]
        if len(labels) != rank:
            raise DznError("the labels of this array differ in their number of indices")
        path = tuple(at.text if isinstance(at, Word) else integer(at) for at in labels)
        if path in cells and rank == 1 and isinstance(labels[0], Word):
            raise NoValueError(f"{path[0]} comes twice", Node("", start=labels[0].start))
        if path in cells:
            raise DznError(f"the index {', '.join(map(str, path))} comes twice")
        cells[path] = item
        for axis, key, label in zip(axes, path, labels, strict=True):
            axis.setdefault(key, label)
    if len(cells) != prod(map(len, axes)):
        raise DznError("this array lacks an item for some of its indices")
    indices = [index_from(list(axis.values())) for axis in axes]
    return Array([*indices], [cells[path] for path in product(*axes)])


def element(whole: Array, indices: Sequence[Value]) -> Value:
    if len(indices) != len(whole.indices):
        raise DznError(f"this array takes {len(whole.indices)} indices, not {len(indices)}")
    offset = 0
    for index, at in zip(whole.indices, indices, strict=True):
        known: Sequence[str | int | None]
        if isinstance(index, list):
            by_name = isinstance(at, Word)
            known = [word.text if by_name else word.number for word in index]
            key: str | int = at.text if isinstance(at, Word) else integer(at)
        else:
            known = range(1, index + 1) if isinstance(index, int) else index.values()
            key = integer(at)
        if key not in known:
            raise DznError(f"the index {key} is outside the array")
        offset = offset * len(known) + known.index(key)
    return whole.cells[offset]


def reshaped(indices: Sequence[Value], whole: Value, budget: Budget) -> Array:
    """`array2d(1..2, S, [...])`. One index set may be a name that only the model has."""
    cells = list(members(array(whole), budget))
    known: list[Domain | list[Word] | int | None] = [
        None
        if isinstance(index, Word)
        else index.words
        if isinstance(index, Names)
        else domain(index)
        for index in indices
    ]
    own = array(whole).indices
    if len(own) == len(known) > 1:
        known = [old if index is None else index for index, old in zip(known, own, strict=True)]
    size = prod(size_of(index) for index in known if index is not None)
    unknown = {index.text for index in indices if isinstance(index, Word) and None in known}
    if len(unknown) > 1:
        raise DznError(f"{' and '.join(sorted(unknown))} have no value in this file")
    count = known.count(None)
    length = round((len(cells) / size) ** (1 / count)) if count and size else 0
    if (size := size * length**count) != len(cells):
        raise DznError(f"the index sets call for {size} items, not {len(cells)}")
    return Array([length if index is None else index for index in known], cells)


def raw(value: Value, budget: Budget) -> object:
    """As the other formats give their data. A set is the list of its members."""
    if isinstance(value, Names):
        return frozenset(value.words)
    if isinstance(value, Domain):
        return list(members(value, budget))
    if not isinstance(value, Array):
        return value
    items: list[object] = [*value.cells]
    if not set(map(type, items)) <= {int, bool, Decimal, Word}:
        budget.spend(10 * sum(isinstance(cell, Array) for cell in items))
        items = [raw(cell, budget) for cell in value.cells]
    if not items:
        return []
    for index in reversed(value.indices):
        step = size_of(index)
        rows = [items[at : at + step] for at in range(0, len(items), step)]
        if isinstance(index, int):
            items = [*rows]
        else:
            items = [
                Indexed(index, r) if isinstance(index, Domain) else Keyed(index, r) for r in rows
            ]
    return items[0]


def _truncated(left: int, right: int) -> int:
    return abs(left) // abs(right) * (-1 if (left < 0) != (right < 0) else 1)


def _power(base: Number, exponent: Number) -> Number:
    if not 0 <= exponent < 200 or exponent != int(exponent):
        raise DznError("this power has no exact result of at most 64 bits")
    result: Number = base ** int(exponent)
    return result


def _comparable(value: Value) -> object:
    if isinstance(value, Word):
        return value.text if value.number is None else value.number
    return value.cells if isinstance(value, Array) else value


_ON_NUMBERS: dict[str, Callable[[Number, Number], Number]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda left, right: Decimal(left) / right,
    "^": _power,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ON_INTEGERS: dict[str, Callable[[int, int], Value]] = {
    "div": _truncated,
    "mod": lambda left, right: left - right * _truncated(left, right),
    "..": Domain.interval,
    "..<": lambda low, high: Domain.interval(low, high - 1),
    "/\\": lambda left, right: bool(left and right),
    "\\/": lambda left, right: bool(left or right),
    "xor": lambda left, right: bool(left) != bool(right),
    "->": lambda left, right: bool(right or not left),
    "<-": lambda left, right: bool(left or not right),
    "<->": lambda left, right: bool(left) == bool(right),
}
_ON_SETS: dict[str, Callable[[Domain, Domain], Value]] = {
    "union": Domain.union,
    "intersect": Domain.intersect,
    "diff": Domain.minus,
    "symdiff": lambda left, right: left.minus(right).union(right.minus(left)),
    "subset": Domain.is_subset,
    "superset": lambda left, right: right.is_subset(left),
}


def binary(symbol: str, left: Value, right: Value, budget: Budget) -> Value:
    if symbol in _ON_NUMBERS:
        result = _ON_NUMBERS[symbol](number(left), number(right))
        if not -(1 << 63) <= result < 1 << 63:
            raise DznError("this number does not fit in 64 bits")
        return result
    if symbol in _ON_INTEGERS:
        return _ON_INTEGERS[symbol](integer(left), integer(right))
    if symbol in _ON_SETS:
        budget.spend(len(domain(left)) + len(domain(right)))
        return _ON_SETS[symbol](domain(left), domain(right))
    if symbol == "++":
        joined = [*members(left, budget), *members(right, budget)]
        return vector(joined) if isinstance(left, Array) else set_of(joined)
    if symbol == "in":
        if isinstance(right, Domain):
            return integer(left) in right
        return _comparable(left) in map(_comparable, members(right, budget))
    return (_comparable(left) == _comparable(right)) != (symbol == "!=")


_OF_NUMBER: dict[str, Callable[[Number], Value]] = {
    "abs": lambda value: max(value, -value),
    "bool2int": int,
    "int2float": Decimal,
    "floor": floor,
    "ceil": ceil,
    "round": lambda value: int(Decimal(value).to_integral_value(decimal.ROUND_HALF_UP)),
    "anon_enum": lambda size: Domain.interval(1, integer(size)),
}
_OF_NUMBERS: dict[str, Callable[[list[Number]], Value]] = {
    "sum": sum,
    "min": min,
    "max": max,
    "forall": all,
    "exists": any,
    "count": lambda items: sum(map(bool, items)),
    "sort": lambda items: vector(sorted(items)),
}


def call(name: str, args: Sequence[Value], budget: Budget) -> Value:
    match name, args:
        case _, [value] if name in _OF_NUMBER:
            return _OF_NUMBER[name](number(value))
        case "min" | "max", [Domain() as values] if values:
            return values.lo if name == "min" else values.hi
        case _, [value] if name in _OF_NUMBERS:
            return _OF_NUMBERS[name](list(map(number, members(value, budget))))
        case "min" | "max", [_, _]:
            return _OF_NUMBERS[name](list(map(number, args)))
        case "product", [value]:
            result: Value = 1
            for factor in members(value, budget):
                result = binary("*", result, factor, budget)
            return result
        case "pow", [base, exponent]:
            return binary("^", base, exponent, budget)
        case "card" | "length", [value]:
            return value.size if isinstance(value, Domain) else len(members(value, budget))
        case "array1d" | "set2array" | "reverse", [value]:
            return vector(members(value, budget)[:: -1 if name == "reverse" else 1])
        case "array_union", [value]:
            return Domain().union(*map(domain, members(value, budget)))
        case "row" | "col", [Array(indices=[down, across]) as whole, at]:
            along = across if name == "row" else down
            line = members(_index_set(along), budget)
            return Array(
                [along], [element(whole, [at, i] if name == "row" else [i, at]) for i in line]
            )
        case _, [Array() as whole] if name.startswith("index_set"):
            rank = len(whole.indices)
            names = (
                ["index_set"]
                if rank == 1
                else [f"index_set_{at + 1}of{rank}" for at in range(rank)]
            )
            if name in names:
                return _index_set(whole.indices[names.index(name)])
        case _, [*indices, value] if name == f"array{len(indices)}d":
            return reshaped(indices, value, budget)
    raise DznError(
        f"there is no function {name} for {len(args)} such argument{'s' if len(args) != 1 else ''}"
    )


def _index_set(index: Domain | list[Word] | int) -> Domain | Names:
    if isinstance(index, int):
        return Domain.interval(1, index)
    return index if isinstance(index, Domain) else Names(index)
