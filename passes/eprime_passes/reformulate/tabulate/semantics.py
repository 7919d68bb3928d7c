"""Each op as a Python expression. Its data goes in by name, so no text of a model is in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from eprime_dialects import unrolled
from eprime_dialects.semantics.bounds import operator_of
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_dialects.support.base import Op
from eprime_passes.reformulate.tabulate.form import Node
from eprime_passes.rewriting.global_constraints import definition_of

Name = Callable[[Any], str]
"""Gives the name under which the generated code finds a constant."""

OPERATORS = {EQ: "==", NE: "!=", LE: "<="}
_LARGEST_SET = 1024
_LONGEST_CHAIN = 100
"""Python's compiler recurses over a chain of binary operators."""


_TEMPLATES: dict[type[Op], str] = {unrolled.NotOp: "not {0}", unrolled.IffOp: "{0} == {1}"}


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
    if cls is unrolled.AllDiffOp:
        return distinct_text(args)
    items = f"({''.join([f'{arg}, ' for arg in args])})"
    if cls is unrolled.TableOp:
        return f"{items} in {name(frozenset(data[0]))}"
    if operator := operator_of(cls):
        if not operator.python:
            return f"{name(operator.value)}({', '.join([items, *map(name, data)])})"
        return operator.python.format(*args, operands=items, data=list(map(name, data)))
    op = cls.make((), *data)
    return f"{name(definition_of(op).checker(op))}({items})"
