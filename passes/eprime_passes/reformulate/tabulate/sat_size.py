"""Rough sizes of SAT encodings, in clauses, to tell whether a table would be the larger."""

from __future__ import annotations

from math import prod

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Op
from eprime_passes.reformulate.tabulate.form import Form

_CONNECTIVES = (unrolled.AndOp, unrolled.OrOp, unrolled.IffOp)
_BY_PAIRS = (unrolled.ProductOp, unrolled.DivOp, unrolled.ModOp, unrolled.PowOp)


def _per_row(arity: int, is_nested: bool) -> float:
    """A binary table has a clause per value, to which a row only adds two literals."""
    return 0.25 if arity <= 2 and not is_nested else arity + 1


def _linear_size(op: unrolled.CompareOp | unrolled.SumOp) -> int:
    """Partial sums are added up two at a time, and the last term is only looked up."""
    pairs = zip(op.coeffs.data, op.terms, strict=True)
    terms = sorted((term.domain.size, abs(coeff) * (term.hi - term.lo)) for coeff, term in pairs)
    if isinstance(op, unrolled.CompareOp):
        terms = terms[:-1]
    elif len(terms) < 2:
        return 0
    clauses, values, span = 0, 1, 0
    for size, width in terms:
        clauses += values * size
        span += width
        values = min(values * size, span + 1)
    return clauses if isinstance(op, unrolled.CompareOp) and op.relation.data != EQ else 2 * clauses


def _size(op: Op) -> float:
    sizes = [arg.domain.size for arg in op.args]
    if isinstance(op, unrolled.CompareOp | unrolled.SumOp):
        return _linear_size(op)
    if isinstance(op, _CONNECTIVES):
        return len(sizes) + 1
    if isinstance(op, unrolled.InOp):
        return len(op.values.data) - 1
    if isinstance(op, _BY_PAIRS):
        return prod(sorted(sizes)[-2:]) + op.value.domain.size
    if isinstance(op, unrolled.TableOp):
        return int(_per_row(len(sizes), False) * len(op.rows.data)) + sum(sizes)
    return 0 if isinstance(op, unrolled.NotOp) else 2 * sum(sizes)


def affordable_rows(form: Form, is_nested: bool, growth: int, most: int) -> int:
    """How many rows, up to `most`, encode in `growth` times the clauses of the expression."""
    sizes = [node.domain.size for node in form.nodes if type(node.op) is unrolled.VarOp]
    if len(sizes) == 1:
        return most
    clauses = growth * sum(_size(node.op) for node in form.nodes) - sum(sizes)
    per_row = _per_row(len(sizes) + form.is_function, is_nested and not form.is_function)
    return most if clauses >= most * per_row else int(max(clauses, 0) / per_row)
