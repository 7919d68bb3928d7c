"""Rewriting the arithmetic that an SMT logic lacks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import bounds, unrolled
from eprime_dialects.base import Op
from eprime_dialects.blocks import ops_of
from eprime_dialects.errors import InternalError, UsageError
from eprime_passes.lower.decompose import DecomposePass
from eprime_passes.lower.decompose.site import hinted_domain, named
from eprime_passes.lower.restrict_logic.bits import Expander
from eprime_passes.lower.restrict_logic.differences import NEED_VARIABLES, Differences, is_outside
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of, high, low
from eprime_passes.rewriting.sweep import check_unrolled, rebuild, remove_dead_ops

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
    return type(op) is unrolled.ProductOp and sum(not arg.is_bool for arg in op.args) > 1


def _linear_product(expander: Expander, op: Op, args: list[Term]) -> Term:
    """x * y  →  y * bit 0 of x + 2 * y * bit 1 of x + ..., where y has the widest range."""
    builder = expander.builder
    result, *factors = sorted(args, key=lambda arg: low(arg) - high(arg))
    for count, factor in enumerate(factors, 1):
        domain = bounds.times(domain_of(result), domain_of(factor))
        if count == len(factors):
            domain = hinted_domain(op.value)
        bits = expander.binary(factor).weighted()
        total = builder.sum([(weight, builder.product([bit, result])) for weight, bit in bits])
        result = named(builder, total, domain)
    return result


def _boolean_product(expander: Expander, op: Op, args: list[Term]) -> Term:
    """x * y  →  the sum of the bits that a multiplier gives."""
    result, domain = expander.binary(args[0]), domain_of(args[0])
    for factor in args[1:-1]:
        domain = bounds.times(domain, domain_of(factor))
        result = expander.product(result, expander.binary(factor), domain)
    result = expander.product(result, expander.binary(args[-1]), op.value.domain)
    return expander.builder.sum(result.weighted())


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
            _until_none(op, _is_non_linear, _linearise)
        elif self.logic == "QF_IDL":
            remove_dead_ops(op)
            _until_none(op, self._is_no_difference, self._to_differences)

    def _is_no_difference(self, op: Op) -> bool:
        return type(op) is unrolled.ProductOp or is_outside(op, self.counts)

    def _to_differences(self, module: ModuleOp) -> None:
        rewriter = cache(lambda builder: Differences(Expander(builder, differences=True)))

        def rule(builder: Builder, op: Any, args: list[Term]) -> Term | None:
            if type(op) is unrolled.ProductOp:
                return _boolean_product(rewriter(builder).expander, op, args)
            # An operand that was a product is now a sum of its bits.
            changed = any(type(arg.op) is unrolled.ProductOp for arg in op.args)
            if changed or is_outside(op, self.counts):
                return rewriter(builder).rewrite(op, args)
            return None

        classes = (unrolled.ProductOp, unrolled.CompareOp, unrolled.InOp, *NEED_VARIABLES)
        rebuild(module, dict.fromkeys(classes, rule))


def _linearise(module: ModuleOp) -> None:
    expander = cache(lambda builder: Expander(builder, differences=False))

    def rule(builder: Builder, op: Op, args: list[Term]) -> Term | None:
        return _linear_product(expander(builder), op, args) if _is_non_linear(op) else None

    rebuild(module, {unrolled.ProductOp: rule})


def _until_none(
    module: ModuleOp, is_unwanted: Callable[[Op], bool], sweep: Callable[[ModuleOp], None]
) -> None:
    """A sweep also simplifies the ops around its rewrites, which may need another."""
    for _ in range(_MAX_ROUNDS):
        if not any(map(is_unwanted, ops_of(module))):
            return
        sweep(module)
    raise InternalError("the rewrites into the logic do not come to an end")
