"""The verifier's check that an integer expression's type holds every value that it can take."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product
from math import prod

from xdsl.utils.exceptions import VerifyException

from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.operators import operator_of
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.signatures import Weighted

_TRIALS = 4096


def check_result_type(op: Op) -> None:
    """Refuse a type that lacks the result for some values of the operands.

    Bounds can be loose, so a type that is tighter than they are is only refused with a witness.
    """
    operator = operator_of(op)
    if operator is None:
        return
    stated = op.value.domain
    span = operator.span([(arg.lo, arg.hi) for arg in op.args])
    if Domain.interval(*span).is_subset(stated):
        return
    if operator.domain([arg.domain for arg in op.args]).is_subset(stated):
        return
    distinct = list(dict.fromkeys(op.args))
    for trial in _trials(op, distinct):
        chosen = dict(zip(distinct, trial, strict=True))
        operands = [chosen[arg] for arg in op.args]
        with suppress(bounds.TooLargeError):
            result = operator.value(operands)
            if result not in stated:
                raise VerifyException(
                    f"the operands {operands} give {result}, which the result type lacks"
                )


def _trials(op: Op, operands: Sequence[Value]) -> Iterator[Sequence[int]]:
    """Values for the operands: the extremes first, then all others if they are few."""
    coeffs = dict(zip(op.args, op.coeffs.data, strict=True)) if isinstance(op, Weighted) else {}
    for upward in (True, False):
        yield [arg.hi if (coeffs.get(arg, 1) > 0) == upward else arg.lo for arg in operands]
    if prod(arg.domain.size for arg in operands) <= _TRIALS:
        yield from product(*[arg.domain.values() for arg in operands])
        return
    yield from islice(product(*[(arg.lo, arg.hi) for arg in operands]), _TRIALS)
    for at, varied in enumerate(operands[:2]):
        for end in (varied.domain.clip(-64, 64), varied.domain.clip(varied.lo, varied.lo + 64)):
            for value in end.values():
                yield [value if k == at else arg.lo for k, arg in enumerate(operands)]
                yield [value if k == at else arg.hi for k, arg in enumerate(operands)]
