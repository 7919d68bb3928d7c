"""Each op as a Python expression. Its data goes in by name, so no text of a model is in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any

from eprime_dialects import unrolled
from eprime_dialects.base import Op
from eprime_dialects.domain import Domain
from eprime_passes.reformulate.tabulate.form import Node

Name = Callable[[Any], str]
"""Gives the name under which the generated code finds a constant."""

OPERATORS = {"eq": "==", "ne": "!=", "le": "<="}
_LARGEST_SET = 1024
_LONGEST_CHAIN = 100
"""Python's compiler recurses over a chain of binary operators."""


def _alldiff_except(items: Sequence[int], exempt: int) -> bool:
    others = [item for item in items if item != exempt]
    return len(set(others)) == len(others)


def _gcc(args: Sequence[int], targets: Sequence[int]) -> bool:
    items, counts = args[: -len(targets)], args[-len(targets) :]
    return all(items.count(target) == n for target, n in zip(targets, counts, strict=True))


def _lex(args: tuple[int, ...], strict: bool) -> bool:
    left, right = args[: len(args) // 2], args[len(args) // 2 :]
    return left < right if strict else left <= right


def _cumulative(args: Sequence[int]) -> bool:
    n = len(args) // 3
    tasks = list(zip(args[:n], args[n : 2 * n], args[2 * n : -1], strict=True))
    loads = (sum(r for s, d, r in tasks if s <= time < s + d) for time in args[:n])
    return max(loads) <= args[-1]


def _circuit(successors: Sequence[int], first: int) -> bool:
    if sorted(successors) != list(range(first, first + len(successors))):
        return False
    node, length = successors[0], 1
    while node != first:
        node, length = successors[node - first], length + 1
    return length == len(successors)


def _inverse(args: Sequence[int], first: int, second: int) -> bool:
    n = len(args) // 2
    return all(
        0 <= j - second < n and args[n + j - second] == i for i, j in enumerate(args[:n], first)
    )


_FUNCTIONS: dict[type[Op], Callable[..., int]] = {
    unrolled.ProductOp: prod,
    unrolled.MinOp: min,
    unrolled.MaxOp: max,
    unrolled.AllDiffExceptOp: _alldiff_except,
    unrolled.GccOp: _gcc,
    unrolled.LexOp: _lex,
    unrolled.CumulativeOp: _cumulative,
    unrolled.CircuitOp: _circuit,
    unrolled.InverseOp: _inverse,
}
_TEMPLATES: dict[type[Op], str] = {
    unrolled.NotOp: "not {0}",
    unrolled.IffOp: "{0} == {1}",
    unrolled.DivOp: "{0} // ({1} or 1)",
    unrolled.ModOp: "{0} % ({1} or 1)",
    unrolled.PowOp: "{0} ** max({1}, 0)",
    unrolled.AbsOp: "abs({0})",
}


def as_container(values: Domain) -> frozenset[int] | Domain:
    return frozenset(values.values()) if values.size <= _LARGEST_SET else values


def linear_text(coeffs: Sequence[int], args: Sequence[str], name: Name) -> str:
    terms = [
        arg if coeff == 1 else f"-{arg}" if coeff == -1 else f"{name(coeff)} * {arg}"
        for coeff, arg in zip(coeffs, args, strict=True)
    ]
    if len(terms) > _LONGEST_CHAIN:
        return f"sum([{', '.join(terms)}])"
    return " + ".join(terms).replace("+ -", "- ") or "0"


def distinct_text(args: Sequence[str]) -> str:
    return f"len({{{', '.join(args)}}}) == {len(args)}" if args else "True"


def python_text(node: Node, args: Sequence[str], name: Name) -> str:
    """The value of a node whose operands have these names."""
    cls, data = node.cls, node.data
    if cls in _TEMPLATES:
        return _TEMPLATES[cls].format(*args)
    if cls is unrolled.InOp:
        return f"{args[0]} in {name(as_container(data[0]))}"
    if cls is unrolled.AndOp:
        return " and ".join(args) or "True"
    if cls is unrolled.OrOp:
        return " or ".join(args) or "False"
    if cls is unrolled.CompareOp:
        return f"{linear_text(data[0], args, name)} {OPERATORS[data[1]]} {name(data[2])}"
    if cls is unrolled.SumOp:
        return f"{linear_text(data[0], args, name)} + {name(data[1])}"
    if cls is unrolled.ProductOp and len(args) <= _LONGEST_CHAIN:
        return " * ".join(args)
    if cls is unrolled.ElementOp:
        return f"({', '.join(args[1:])},)[{args[0]} - {name(data[0])}]"
    if cls is unrolled.LookupOp:
        return f"{name(data[1])}[{args[0]} - {name(data[0])}]"
    if cls is unrolled.AllDiffOp:
        return distinct_text(args)
    items = f"({''.join([f'{arg}, ' for arg in args])})"
    if cls is unrolled.CountOp:
        return f"{items}.count({name(data[0])})"
    if cls is unrolled.TableOp:
        return f"{items} in {name(frozenset(data[0]))}"
    return f"{name(_FUNCTIONS[cls])}({', '.join([items, *map(name, data)])})"
