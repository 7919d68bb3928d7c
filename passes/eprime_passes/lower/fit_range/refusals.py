"""Errors that name what does not fit."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_dialects.semantics.bounds import size_of
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import users_of
from eprime_dialects.support.errors import UnsupportedError
from eprime_passes.lower.describe import describe

_CP_SAT_MAX_INT = 2**60
_FOLDING = frozenset({flat.FindOp, flat.ObjectiveOp, flat.GoalOp, flat.SearchOp, flat.InOp})
"""The ops that only fold a constant or report it, and never give it to the solver."""


def refusal(what: str, op: Op, limit: int) -> UnsupportedError:
    wider = "-or-tools, -sat or -smt" if limit < _CP_SAT_MAX_INT else "-sat or -smt"
    return UnsupportedError(
        f"{what}, past this solver's integer range of ±{limit}",
        op.location,
        f"narrow the domains, or use {wider}, which take larger numbers",
    )


def check_value(value: Value, limit: int) -> None:
    if size_of(value) <= limit:
        return
    users = users_of(value)
    if value.lo == value.hi:
        for user in users:
            if type(user) not in _FOLDING:
                raise refusal(f"this uses the number {value.lo}", user, limit)
        return
    is_objective = any(type(user) is flat.ObjectiveOp for user in users)
    subject = describe(value, "the objective" if is_objective else "an expression here")
    extreme = value.hi if value.hi >= -value.lo else value.lo
    raise refusal(f"{subject} can be {extreme}", value.op, limit)
