"""Linear constraints and counts."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_dialects.sat import FALSE
from eprime_dialects.semantics.domain import BOOL
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer, Switch
from eprime_passes.sat.from_flat.relations.linear import post_linear
from eprime_passes.sat.from_flat.translation import Translation


class LinearForms(SatRule[flat.LinearOp]):
    """a*x + b*y + ... <= k  →  the simplest of a literal, clauses, sat.amo, sat.pb and adders."""

    def translate(self, op: flat.LinearOp, state: Translation) -> bool:
        when, unless = state.guards(op)
        terms = list(zip(op.coeffs.data, state.integers_of(op.terms), strict=True))
        post_linear(state, terms, op.relation.data, op.bound.data, when, unless)
        return True


class CountAsSum(SatRule[flat.CountOp]):
    """count([x, y, ...], v) = n  →  [x = v] + [y = v] + ... = n."""

    def translate(self, op: flat.CountOp, state: Translation) -> bool:
        _post_count(state, state.integers_of(op.items), op.target.data, op.output)
        return True


class GccAsSums(SatRule[flat.GccOp]):
    """gcc([x, y, ...], [v, ...], [n, ...])  →  [x = v] + [y = v] + ... = n, for each v."""

    def translate(self, op: flat.GccOp, state: Translation) -> bool:
        if op.control is not None:
            return False
        items = state.integers_of(op.items)
        for target, count in zip(op.targets.data, op.counts, strict=True):
            _post_count(state, items, target, count)
        return True


def _post_count(state: Translation, items: list[Integer], target: int, count: Value) -> None:
    hits = [(1, Switch(BOOL, literal)) for x in items if (literal := x.equals(target)) != FALSE]
    if count in state.slack and (count.lo <= 0 or count.hi >= len(hits)):
        post_linear(state, hits, LE, count.hi)
        post_linear(state, [(-1, hit) for _, hit in hits], LE, -count.lo)
    else:
        post_linear(state, [*hits, (-1, state.integers[count])], EQ, 0)
