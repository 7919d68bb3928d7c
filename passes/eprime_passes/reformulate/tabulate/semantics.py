"""Each op as a Python expression. Its data goes in by name, so no text of a model is in it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.operators import operator_of
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_dialects.support.base import Op
from eprime_passes.rewriting.global_constraints import definition_of

Name = Callable[[object], str]
"""Gives the name under which the generated code finds a constant."""

_SYMBOLS = {EQ: "==", NE: "!=", LE: "<="}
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


def python_text(op: Op, args: Sequence[str], name: Name) -> str:
    """The value of an op whose operands have these names."""
    if type(op) in _TEMPLATES:
        return _TEMPLATES[type(op)].format(*args)
    if type(op) is unrolled.InOp:
        return f"{args[0]} in {name(as_container(op.values.data))}"
    if type(op) is unrolled.AndOp:
        return " and ".join(args) or "True"
    if type(op) is unrolled.OrOp:
        return " or ".join(args) or "False"
    if type(op) is unrolled.CompareOp:
        total = linear_text(op.coeffs.data, args, name)
        return f"{total} {_SYMBOLS[op.relation.data]} {name(op.bound.data)}"
    if type(op) is unrolled.SumOp:
        return f"{linear_text(op.coeffs.data, args, name)} + {name(op.constant.data)}"
    if type(op) is unrolled.ProductOp and len(args) <= _LONGEST_CHAIN:
        return " * ".join(args)
    if type(op) is unrolled.AllDiffOp:
        return distinct_text(args)
    items = f"({''.join([f'{arg}, ' for arg in args])})"
    if type(op) is unrolled.TableOp:
        return f"{items} in {name(frozenset(op.rows.data))}"
    if operator := operator_of(op):
        if not operator.python:
            return f"{name(operator.value)}({items})"
        fields = {field: name(datum) for field, datum in vars(operator).items()}
        return operator.python.format(*args, operands=items, **fields)
    return f"{name(definition_of(op).checker(op))}({items})"
