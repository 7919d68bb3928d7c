"""The integer ops of the `unrolled` dialect as terms of any theory.

Each function is given an op and its operands, and returns text in the sort for the op's bounds.
"""

from __future__ import annotations

from collections.abc import Sequence

from eprime_backends.common.dispatch import on
from eprime_backends.smt.script import FunctionBody, negation
from eprime_backends.smt.theory import Number, Theory, constant
from eprime_dialects import unrolled
from eprime_dialects.semantics.bounds import free_terms, product_span
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import LE

_SHORTEST_SHARED = 64


def _sum(op: unrolled.SumOp, theory: Theory, args: list[Number]) -> str:
    terms, fixed = free_terms(op.coeffs.data, args)
    return theory.cast(theory.sum(terms, fixed + op.constant.data), op.value.lo, op.value.hi)


def _count(op: unrolled.CountOp, theory: Theory, args: list[Number]) -> str:
    target = Domain.single(op.target.data)
    tests = [
        (1, Number(theory.member(arg, target, operand.domain), 0, 1, True))
        for arg, operand in zip(args, op.items, strict=True)
    ]
    return theory.cast(theory.sum(tests, 0), op.value.lo, op.value.hi)


def _times(theory: Theory, left: Number, right: Number, lo: int, hi: int) -> str:
    if left.is_bool or right.is_bool:
        guard, other = (left, right) if left.is_bool else (right, left)
        return theory.choice(guard.text, other, constant(0), lo, hi)
    return theory.product(left, right, lo, hi)


def _product(op: unrolled.ProductOp, theory: Theory, args: list[Number]) -> str:
    partial = args[0]
    for factor in args[1:-1]:
        span = product_span((partial.lo, partial.hi), (factor.lo, factor.hi))
        partial = theory.named(_times(theory, partial, factor, *span), *span)
    return _times(theory, partial, args[-1], op.value.lo, op.value.hi)


def _divide(op: unrolled.DivOp | unrolled.ModOp, theory: Theory, args: list[Number]) -> str:
    dividend, divisor = args
    if 0 in op.divisor.domain:
        is_zero = theory.member(divisor, Domain.single(0), op.divisor.domain)
        span = divisor.lo or 1, max(divisor.hi, 1)
        divisor = theory.named(theory.choice(is_zero, constant(1), divisor, *span), *span)
    remainder = type(op) is unrolled.ModOp
    return theory.divide(dividend, divisor, remainder, op.value.lo, op.value.hi)


def _abs(op: unrolled.AbsOp, theory: Theory, args: list[Number]) -> str:
    (number,) = args
    natural = theory.relate(constant(0), LE, number)
    return theory.choice(natural, number, theory.sum([(-1, number)], 0), op.value.lo, op.value.hi)


def _extreme(op: unrolled.MinOp | unrolled.MaxOp, theory: Theory, args: list[Number]) -> str:
    """A knock-out tournament."""
    better = max if type(op) is unrolled.MaxOp else min
    while len(args) > 1:
        winners = args[-1:] if len(args) % 2 else []
        for a, b in zip(args[::2], args[1::2], strict=False):
            span = better(a.lo, b.lo), better(a.hi, b.hi)
            in_order = theory.relate(a, LE, b)
            first_wins = negation(in_order) if better is max else in_order
            winners.append(theory.named(theory.choice(first_wins, a, b, *span), *span))
        args = winners
    return theory.cast(args[0], op.value.lo, op.value.hi)


def _lookup(op: unrolled.LookupOp, theory: Theory, args: list[Number]) -> str:
    """A long list that is looked up a second time becomes a function, written once."""
    (index,), lo, hi = args, op.value.lo, op.value.hi
    if len(op.entries.data) < _SHORTEST_SHARED or index.is_bool or index.lo == index.hi:
        return _select(op, theory, args)
    script, key = theory.script, (op.data, op.index.domain, lo, hi)
    if key not in script.functions:
        script.functions[key] = None
        return _select(op, theory, args)
    if (name := script.functions[key]) is None:
        body = _select(op, type(theory)(FunctionBody()), [index._replace(text="i")])
        sorts = theory.sort(index.lo, index.hi), theory.sort(lo, hi)
        name = script.functions[key] = script.define_function("i", *sorts, body)
    return f"({name} {index.text})"


def _select(op: unrolled.ElementOp | unrolled.LookupOp, theory: Theory, args: list[Number]) -> str:
    """A balanced tree of choices on the index."""
    first, lo, hi = op.first.data, op.value.lo, op.value.hi
    if isinstance(op, unrolled.LookupOp):
        (index,), items = args, list(map(constant, op.entries.data))
    else:
        index, items = op.split(args)
    if index.is_bool:
        return theory.choice(index.text, items[1 - first], items[-first], lo, hi)

    def among(positions: Sequence[int]) -> str:
        if len(positions) == 1:
            return theory.cast(items[positions[0] - first], lo, hi)
        is_early, count = theory.split(index, positions)
        early, late = among(positions[:count]), among(positions[count:])
        return early if early == late else f"(ite {is_early} {early} {late})"

    return among(op.index.domain.values())


FUNCTIONS = dict(
    [
        on(unrolled.SumOp, _sum),
        on(unrolled.CountOp, _count),
        on(unrolled.ProductOp, _product),
        on(unrolled.DivOp, _divide),
        on(unrolled.ModOp, _divide),
        on(unrolled.AbsOp, _abs),
        on(unrolled.MinOp, _extreme),
        on(unrolled.MaxOp, _extreme),
        on(unrolled.ElementOp, _select),
        on(unrolled.LookupOp, _lookup),
    ]
)
