"""Rewriting the arithmetic that an SMT logic lacks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import InternalError, UsageError
from eprime_passes.lower.decompose import DecomposePass
from eprime_passes.lower.decompose.site import hinted_domain, named
from eprime_passes.lower.restrict_logic.bits import Expander
from eprime_passes.lower.restrict_logic.differences import NEED_VARIABLES, Differences, is_outside
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, sweep_patterns
from eprime_passes.rewriting.interner import Term, domain_of, high, low
from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops

_CHOICES = ("element", "lookup", "min", "max", "abs", "count")
_FUNCTIONS = {
    "QF_BV": (*_CHOICES, "div", "mod"),
    "QF_NIA": (*_CHOICES, "div", "mod"),
    "QF_LIA": _CHOICES,
    "QF_IDL": (),
}
"""The functions that each logic has, besides `alldiff`."""
_MAX_ROUNDS = 64


def _is_non_linear(op: Op) -> bool:
    return type(op) is unrolled.ProductOp and sum(not each.is_bool for each in op.factors) > 1


class _Expansions:
    """The bits that the rules of one sweep share. They belong to the sweep's builder."""

    def __init__(self, differences: bool) -> None:
        self.expander = cache(lambda build: Expander(build, differences))
        self.differences = cache(lambda build: Differences(self.expander(build)))


class ExpandProduct(ExpressionPattern[unrolled.ProductOp]):
    """x * y  →  y * bit 0 of x + 2 * y * bit 1 of x + ..., where y has the widest range."""

    def __init__(self) -> None:
        self._expansions = _Expansions(differences=False)

    def rewrite(self, op: unrolled.ProductOp, build: Builder) -> Term | None:
        if not _is_non_linear(op):
            return None
        result, *factors = sorted(build.operands(op), key=lambda arg: low(arg) - high(arg))
        for count, factor in enumerate(factors, 1):
            domain = bounds.times(domain_of(result), domain_of(factor))
            if count == len(factors):
                domain = hinted_domain(op.value)
            bits = self._expansions.expander(build).binary(factor).weighted()
            total = build.sum([(weight, build.product([bit, result])) for weight, bit in bits])
            result = named(build, total, domain)
        return result


class MultiplyBits(ExpressionPattern[unrolled.ProductOp]):
    """x * y  →  the sum of the bits that a Boolean multiplier gives."""

    def __init__(self, expansions: _Expansions) -> None:
        self._expansions = expansions

    def rewrite(self, op: unrolled.ProductOp, build: Builder) -> Term:
        expander = self._expansions.expander(build)
        first, *middle, last = build.operands(op)
        result, domain = expander.binary(first), domain_of(first)
        for factor in middle:
            domain = bounds.times(domain, domain_of(factor))
            result = expander.product(result, expander.binary(factor), domain)
        result = expander.product(result, expander.binary(last), op.value.domain)
        return build.sum(result.weighted())


class ToDifferences(ExpressionPattern[Op]):
    """x - y + 5 * b <= 2  →  x - y <= 2 and (not b or x - y <= -3); longer sums go by adders."""

    MATCHES = (unrolled.CompareOp, unrolled.InOp, *NEED_VARIABLES)

    def __init__(self, expansions: _Expansions, counts: int) -> None:
        self._expansions, self._counts = expansions, counts

    def rewrite(self, op: Op, build: Builder) -> Term | None:
        # An operand that was a product is now a sum of its bits.
        changed = any(type(arg.op) is unrolled.ProductOp for arg in op.args)
        if changed or is_outside(op, self._counts):
            return self._expansions.differences(build).rewrite(op, build.operands(op))
        return None


@dataclass(frozen=True)
class RestrictLogicPass(ModulePass):
    """Leave only what an SMT logic can express: first decompose, then rewrite arithmetic.

    QF_LIA:  x * y, with x in 0..3   →  (x in {1, 3}) * y + 2 * (x >= 2) * y
    QF_IDL:  x - y + 5 * b <= 2      →  x - y <= 2 and (not b or x - y <= -3)
             other sums and products →  Boolean adders on the bits of their terms

    A Boolean times an integer is an `ite`, which QF_LIA has. With `counts`, QF_IDL keeps the
    comparisons that count Booleans up to that number, for an emitter that writes them with
    connectives. New variables are functions of the old ones. Keeps the solution set.
    """

    name = "unrolled-restrict-logic"
    logic: str = "QF_BV"
    counts: int = 0

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        if self.logic not in _FUNCTIONS:
            hint = f"The choices are: {', '.join(_FUNCTIONS)}."
            raise UsageError(f"{self.name}: there is no logic '{self.logic}'", hint=hint)
        DecomposePass(native=_FUNCTIONS[self.logic], reified=("alldiff",)).apply(ctx, op)
        if self.logic == "QF_LIA":
            _until_none(ctx, op, _is_non_linear, lambda: [ExpandProduct()])
        elif self.logic == "QF_IDL":
            remove_dead_ops(op)
            _until_none(ctx, op, self._is_no_difference, self._difference_rules)

    def _is_no_difference(self, op: Op) -> bool:
        return type(op) is unrolled.ProductOp or is_outside(op, self.counts)

    def _difference_rules(self) -> list[MultiplyBits | ToDifferences]:
        expansions = _Expansions(differences=True)
        return [MultiplyBits(expansions), ToDifferences(expansions, self.counts)]


def _until_none(
    ctx: Context,
    module: ModuleOp,
    is_unwanted: Callable[[Op], bool],
    new_rules: Callable[[], Sequence[ExpandProduct | MultiplyBits | ToDifferences]],
) -> None:
    """A sweep also simplifies the ops around its rewrites, which may need another."""
    for _ in range(_MAX_ROUNDS):
        if not any(map(is_unwanted, ops_of(module))):
            return
        sweep_patterns(ctx, module, new_rules())
    raise InternalError("the rewrites into the logic do not come to an end")
