"""How the builder reads the operands of sums, connectives and `element`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from eprime_dialects.semantics.domain import BOOL
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import AndOp, InOp, NotOp, OrOp, SumOp
from eprime_passes.rewriting.interner import Term, rank_of, terms_of

Pairs = Iterable[tuple[int, Term]]
"""A sum, as coefficients with their terms."""


def collect(pairs: Pairs) -> tuple[list[Value], list[int], int]:
    """The distinct terms of a sum in order, their coefficients, and its constant."""
    weights: dict[Value, int] = {}
    constant = 0
    for coeff, term in pairs:
        if not isinstance(term, Value):
            constant += coeff * term
            continue
        if term.lo == term.hi:
            constant += coeff * term.lo
            continue
        op = term.op
        if type(op) is SumOp:
            constant += coeff * op.constant.data
            for inner, arg in zip(op.coeffs.data, op.args, strict=True):
                weights[arg] = weights.get(arg, 0) + coeff * inner
            continue
        if type(op) is NotOp or (type(op) is InOp and op.operand.domain == BOOL):
            term = op.operand
            if not isinstance(op, InOp) or op.values.data.hi == 0:
                constant += coeff
                coeff = -coeff
        weights[term] = weights.get(term, 0) + coeff
    args = [arg for arg, weight in weights.items() if weight]
    args.sort(key=rank_of)
    return args, [weights[arg] for arg in args], constant


def is_collected(pairs: Sequence[tuple[int, Term]]) -> bool:
    """Whether `collect` would do no more than sort the terms."""
    args = collect(pairs)[0]
    return len(args) == len(pairs) > 0 and set(args) == {term for _, term in pairs}


def flatten(cls: type[AndOp | OrOp], terms: Iterable[Term]) -> set[Value] | None:
    """The distinct operands of a connective and of those nested in it, without constants.

    None if a constant decides the result.
    """
    absorbing = cls is OrOp
    operands: set[Value] = set()
    for term in terms:
        if not isinstance(term, Value):
            if term == absorbing:
                return None
        elif type(term.op) is cls:
            operands.update(term.op.args)
        elif term.is_bool:
            operands.add(term)
        elif term.lo == absorbing:
            return None
    return operands


def is_flat(cls: type[AndOp | OrOp], terms: Sequence[Term]) -> bool:
    """Whether `flatten` would keep these operands, and they are at least two."""
    return len(terms) == len(set(terms)) > 1 and flatten(cls, terms) == set(terms)


def reached_items(index: Value, first: int, items: Sequence[Term]) -> list[Term]:
    """An item for each integer from `index.lo` to `index.hi`. Past either end, the end's item."""
    before, after = max(first - index.lo, 0), max(index.hi - first - len(items) + 1, 0)
    reached = list(items[max(index.lo - first, 0) : index.hi - first + 1])
    if set(map(type, reached)) != {int}:
        reached = [+item if type(item) is bool else item for item in terms_of(reached)]
    reached = [reached[0]] * before + reached + [reached[-1]] * after
    for (_, end), (resume, _) in zip(index.domain, index.domain[1:], strict=False):
        # Items that the index skips must not widen the result.
        reached[end + 1 - index.lo : resume - index.lo] = [reached[0]] * (resume - end - 1)
    return reached
