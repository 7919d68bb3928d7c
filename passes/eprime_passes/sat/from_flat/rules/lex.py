"""Lexicographic order."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_dialects.cnf.adders import post_sum
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.semantics.relations import LE
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.relations.pairs import affords_pairs, pair_at_most
from eprime_passes.sat.from_flat.translation import Translation


class LexChain(SatRule[flat.LexOp]):
    """xs <=lex ys  →  t[i] -> x[i] <= y[i], and t[i] and x[i] = y[i] -> t[i + 1], for each place.

    The new literal t[i] says that all earlier places are tied.
    """

    def translate(self, op: flat.LexOp, state: Translation) -> bool:
        when, unless = state.guards(op)
        xs, ys = state.integers_of(op.lhs), state.integers_of(op.rhs)
        _post_lex(state, xs, ys, op.strict.data, when)
        _post_lex(state, ys, xs, not op.strict.data, unless)
        return True


def _post_lex(
    state: Translation, xs: list[Integer], ys: list[Integer], strict: bool, when: int
) -> None:
    """when -> xs precedes ys."""
    tied = when
    for at, (x, y) in enumerate(zip(xs, ys, strict=True)):
        if tied == FALSE:
            return
        if at == len(xs) - 1 or x.hi < y.lo:
            _post_before(state, x, y, strict, tied)
            return
        if x is y:
            continue
        _post_before(state, x, y, False, tied)
        if x.lo >= y.hi:
            continue
        still_tied = state.cnf.fresh()
        _post_before(state, x, y, True, tied, -still_tied)
        if state.functional:
            state.cnf.add(-still_tied, tied)
            _post_before(state, y, x, False, still_tied)
        tied = still_tied


def _post_before(
    state: Translation, x: Integer, y: Integer, strict: bool, guard: int, second_guard: int = TRUE
) -> None:
    if x.size == 2 and x.domain == y.domain:
        x_low, y_high = x.equals(x.lo), y.equals(y.hi)
        for clause in ((x_low,), (y_high,)) if strict else ((x_low, y_high),):
            state.cnf.add(-guard, -second_guard, *clause)
    elif max(x.size, y.size) <= state.budget.small or affords_pairs(state, [x], y):
        pair_at_most(state.cnf, (1, x), (-1, y), -strict, guard, second_guard)
    else:
        guard = state.gates.all_of((guard, second_guard))
        post_sum(state.gates, x.bits() + y.bits(-1), LE, -strict, guard)
