"""Rough sizes of SAT encodings, in clauses, to tell whether a table would be the larger."""

from __future__ import annotations

from math import prod

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import LE, NE
from eprime_passes.reformulate.tabulate.form import Form, Node

_CONNECTIVES = (unrolled.AndOp, unrolled.OrOp, unrolled.IffOp)
_BY_PAIRS = (unrolled.ProductOp, unrolled.DivOp, unrolled.ModOp, unrolled.PowOp)


def _per_row(arity: int, is_nested: bool) -> float:
    """A binary table has a clause per value, to which a row only adds two literals."""
    return 0.25 if arity <= 2 and not is_nested else arity + 1


def _linear_size(node: Node, form: Form) -> int:
    """Partial sums are added up two at a time, and the last term is only looked up."""
    domains = [form.nodes[arg].domain for arg in node.args]
    terms = sorted(
        (d.size, abs(c) * (d.hi - d.lo)) for c, d in zip(node.data[0], domains, strict=True)
    )
    if node.cls is unrolled.CompareOp:
        terms = terms[:-1]
    elif len(terms) < 2:
        return 0
    clauses, values, span = 0, 1, 0
    for size, width in terms:
        clauses += values * size
        span += width
        values = min(values * size, span + 1)
    return clauses if node.data[1] in (LE, NE) else 2 * clauses


def _node_size(node: Node, form: Form) -> float:
    sizes = [form.nodes[arg].domain.size for arg in node.args]
    if node.cls in (unrolled.CompareOp, unrolled.SumOp):
        return _linear_size(node, form)
    if node.cls in _CONNECTIVES:
        return len(sizes) + 1
    if node.cls is unrolled.InOp:
        return len(node.data[0]) - 1
    if node.cls in _BY_PAIRS:
        return prod(sorted(sizes)[-2:]) + node.domain.size
    if node.cls is unrolled.TableOp:
        return int(_per_row(len(sizes), False) * len(node.data[0])) + sum(sizes)
    return 0 if node.cls is unrolled.NotOp else 2 * sum(sizes)


def affordable_rows(form: Form, is_nested: bool, growth: int, most: int) -> int:
    """How many rows, up to `most`, encode in `growth` times the clauses of the expression."""
    sizes = [node.domain.size for node in form.nodes if node.cls is unrolled.VarOp]
    if len(sizes) == 1:
        return most
    clauses = growth * sum(_node_size(node, form) for node in form.nodes) - sum(sizes)
    per_row = _per_row(len(sizes) + form.is_function, is_nested and not form.is_function)
    return most if clauses >= most * per_row else int(max(clauses, 0) / per_row)
