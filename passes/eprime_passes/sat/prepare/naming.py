"""A variable that stands for a sum."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_dialects.semantics.bounds import linear_span, reachable_sums
from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import Inserter


def name_sum(
    out: Inserter,
    terms: tuple[Value, ...],
    coeffs: tuple[int, ...],
    offset: int = 0,
    least: int = -INFINITY,
) -> Value:
    """A new variable, and the constraint that defines it, for a sum that is at least `least`."""
    domain = reachable_sums(coeffs, [x.domain for x in terms], offset)
    domain = domain or Domain.interval(*linear_span(coeffs, terms)).shift(offset)
    domain = domain.clip(least, domain.hi) or domain
    total = out.emit(flat.VarOp, (), ("",), domain).value
    out.emit(flat.LinearOp, (*terms, total), ((*coeffs, -1), EQ, -offset, flat.HOLDS))
    return total
