"""Narrowing the variables that are too large, by the constraints on them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from eprime_dialects import flat
from eprime_dialects.flat import HOLDS
from eprime_dialects.semantics.bounds import UNBOUNDED, Span
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.operators import Sum, operator_of
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.semantics.scalars import IntType
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, users_of
from eprime_dialects.support.context import Reporter

_MOST_ROUNDS = 20


def narrow_variables(variables: Sequence[Value], reporter: Reporter) -> None:
    constraints = list(dict.fromkeys(op for value in variables for op in users_of(value)))
    wanted = set(variables)
    for _ in range(_MOST_ROUNDS):
        changed = False
        for op in constraints:
            for value, (low, high) in _implied_spans(op):
                if value in wanted and (low > value.lo or high < value.hi):
                    _restrict(value, low, high, op)
                    reporter.fire("NarrowVariable", op.location)
                    changed = True
                    if value.lo == value.hi:
                        wanted.remove(value)
        if not changed:
            return


def _restrict(value: Value, low: int, high: int, cause: Op) -> None:
    domain = value.domain.clip(low, high)
    if not domain:  # there is no solution, so any one value will do
        domain = Domain.single(min((end for pair in value.domain for end in pair), key=abs))
        assert cause.parent is not None
        Inserter(cause.parent, cause).emit(flat.OrOp, (), (HOLDS,))
    value.retype(IntType(domain))


def _implied_spans(op: Op) -> Iterator[tuple[Value, Span]]:
    """Bounds that a constraint puts on its operands, given those of the others."""
    if isinstance(op, flat.LinearOp) and op.mode.data == HOLDS and op.relation.data != NE:
        total = (op.bound.data if op.relation.data == EQ else -UNBOUNDED, op.bound.data)
        spans = [(term.lo, term.hi) for term in op.terms]
        implied = Sum(op.coeffs.data).operand_spans(total, spans)
        yield from zip(op.terms, implied, strict=True)
    elif isinstance(op, flat.FunctionOp) and (operator := operator_of(op)):
        *spans, result = [(arg.lo, arg.hi) for arg in op.args]
        implied = [*operator.operand_spans(result, spans), operator.span(spans)]
        yield from zip(op.args, implied, strict=True)
