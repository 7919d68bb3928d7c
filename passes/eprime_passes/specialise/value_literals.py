"""Look-ups in sums as sums of literals, which a linear relaxation sees through."""

from __future__ import annotations

from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of, users_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, sweep_patterns
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import check_unrolled
from eprime_passes.specialise.lookups import Lookup

_MOST_VALUES = 2000
_LARGEST_SUM = 2**40
_LINEAR_USERS = (
    unrolled.CompareOp,
    unrolled.ObjectiveOp,
    unrolled.HintOp,
    unrolled.InOp,
    unrolled.FindOp,
)


def _is_only_added(value: Value) -> bool:
    """Other users would suffer from the sum's type, which is far wider than the look-up's."""
    return all(
        _is_only_added(user.value) if _is_linear(user) else type(user) in _LINEAR_USERS
        for user in users_of(value)
    )


def _is_linear(op: Operation) -> bool:
    """A sum, or the product of a number and something that is 0 or 1."""
    if type(op) is unrolled.ProductOp:
        return sum(factor.lo < 0 or factor.hi > 1 for factor in op.factors) <= 1
    return type(op) is unrolled.SumOp


class LookupToLiterals(ExpressionPattern[unrolled.LookupOp]):
    """[4, 9, 6][x] + y  →  4 + 5*(x = 2) + 2*(x = 3) + y."""

    def rewrite(self, op: unrolled.LookupOp, build: Builder) -> Term | None:
        lookup = Lookup.of(op.value)
        if lookup is None or len(lookup.variables) > 1:
            return None
        (variable,) = lookup.variables
        size, spread = variable.domain.size, op.value.hi - op.value.lo
        if size > _MOST_VALUES or size * spread > _LARGEST_SUM or not _is_only_added(op.value):
            return None
        terms = [
            (entry - op.value.lo, build.member(variable, Domain.single(number)))
            for number in variable.domain.values()
            if (entry := lookup.at(number)) != op.value.lo
        ]
        return build.sum(terms, op.value.lo)


@dataclass(frozen=True)
class ValueLiteralsPass(ModulePass):
    """Write each look-up by one variable that only sums use as a sum over that variable's values.

    minimise cost[x] + cost[y]  →  minimise Σ cost[v]*(x = v) + Σ cost[v]*(y = v)

    Keeps the solution set.
    """

    name = "unrolled-value-literals"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        if unrolled.LookupOp in map(type, ops_of(op)):
            sweep_patterns(ctx, op, [LookupToLiterals()])
