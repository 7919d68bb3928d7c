"""The rules that cap large expressions."""

from __future__ import annotations

from abc import abstractmethod
from typing import TypeVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.bounds import Span, largest, size_of
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.scalars import IntType
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import reporter_of
from eprime_dialects.support.errors import LimitError
from eprime_passes.lower.bound_expressions.arithmetic import capped_power, capped_product, clamped
from eprime_passes.lower.bound_expressions.caps import Caps
from eprime_passes.lower.bound_expressions.implied import ImpliedSpans, NoSolutionError
from eprime_passes.lower.describe import describe
from eprime_passes.normalise.simplify import keep_only_false
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, sweep_patterns
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import rebuild

OpT = TypeVar("OpT", bound=Op)


class CapRule(ExpressionPattern[OpT]):
    """Replaces an op that has a cap, and requires the bounds of one that is confined."""

    def __init__(self, caps: Caps) -> None:
        self.caps = caps

    @abstractmethod
    def capped(self, op: OpT, args: list[Term], cap: int, build: Builder) -> Term: ...

    def rewrite(self, op: OpT, build: Builder) -> Term | None:
        cap = self.caps.of_result.get(op)
        if cap is None:
            return None
        return _confine(
            self.capped(op, build.operands(op), cap, build), self.caps.confined.get(op.value), build
        )


class CapPower(CapRule[unrolled.PowOp]):
    """x ** y  →  [1, x, min(x ** 2, cap), ..., min(x ** k, cap)][min(y, k)]."""

    def capped(self, op: unrolled.PowOp, args: list[Term], cap: int, build: Builder) -> Term:
        base, exponent = op.split(args)
        return capped_power(build, base, exponent, cap)


class CapProduct(CapRule[unrolled.ProductOp]):
    """x * y * z  →  min(min(x, cap) * min(y, cap), cap) * min(z, cap)."""

    def capped(self, op: unrolled.ProductOp, args: list[Term], cap: int, build: Builder) -> Term:
        return capped_product(build, args, cap, self.caps.limit if self.caps.is_strict else None)


class CapLookup(CapRule[unrolled.LookupOp]):
    """[3, 10^12][i]  →  [3, cap][i]."""

    def capped(self, op: unrolled.LookupOp, args: list[Term], cap: int, build: Builder) -> Term:
        (index,) = op.split(args)
        entries = [min(max(entry, -cap), cap) for entry in op.entries.data]
        return build.element(index, op.first.data, entries)


class CapOperands(CapRule[unrolled.ExpressionOp]):
    """x + y = 10 or b  →  min(x, 11) + min(y, 11) = 10 or b; likewise for other operators."""

    def capped(self, op: unrolled.ExpressionOp, args: list[Term], cap: int, build: Builder) -> Term:
        operands = [
            arg if bounds.is_huge(most) else clamped(build, arg, most)
            for arg, most in zip(args, self.caps.of_operands[op], strict=True)
        ]
        result: Term = build.remake(op, operands)
        return result


class CapTest(ExpressionPattern[unrolled.InOp]):
    """x ** y in {64, 81, 125, ...}  →  x ** y >= 64, which also holds of a capped power."""

    def __init__(self, caps: Caps) -> None:
        self.tests = caps.tests

    def rewrite(self, op: unrolled.InOp, build: Builder) -> Term | None:
        (operand,) = op.split(build.operands(op))
        return build.member(operand, self.tests[op]) if op in self.tests else None


class ConfineExpression(ExpressionPattern[unrolled.IntOp]):
    """x * y, which the constraints keep below 99  →  x * y, require(x * y <= 99)."""

    def __init__(self, caps: Caps) -> None:
        self.confined = caps.confined

    def rewrite(self, op: unrolled.IntOp, build: Builder) -> Term | None:
        span = self.confined.get(op.value)
        return _confine(build.remake(op, build.operands(op)), span, build) if span else None


def _confine(term: Term, span: Span | None, build: Builder) -> Term:
    """The caps assume these bounds, and may change the constraints that implied them."""
    if span:
        build.require(build.member(term, Domain.interval(*span)))
        build.hint(term, Domain.interval(*span))
    return term


def bound_large_values(ctx: Context, module: ModuleOp, limit: int, is_strict: bool) -> None:
    """`is_strict` says that the solver takes no number past the limit."""
    reporter = reporter_of(ctx)
    try:
        implied = _implied_spans(module)
        if narrowed := _narrow_variables(implied):
            for variable in narrowed:
                reporter.fire("NarrowVariable", variable.op.location)
            rebuild(module, changed=narrowed)
            implied = _implied_spans(module)
    except NoSolutionError:
        reporter.fire("RefuteByBounds")
        Builder(module.body.block).require(False)
        keep_only_false(module)
        return
    caps = Caps(ops_of(module), implied, limit, is_strict)
    if caps.of_result:
        rules = (CapPower, CapProduct, CapLookup, CapOperands, CapTest, ConfineExpression)
        sweep_patterns(ctx, module, [rule(caps) for rule in rules])
    else:
        builder = Builder(module.body.block)
        for value, span in caps.confined.items():
            builder.location = value.op.location
            builder.hint(value, Domain.interval(*span))
    _refuse_unbounded(module)


def _implied_spans(module: ModuleOp) -> ImpliedSpans:
    implied = ImpliedSpans()
    implied.propagate(ops_of(module))
    return implied


def _narrow_variables(implied: ImpliedSpans) -> list[Value]:
    """Smaller gains are left to filtering."""
    narrowed = []
    for value, span in implied.narrowed.items():
        is_integer_variable = isinstance(value.op, unrolled.VarOp) and not value.is_bool
        if is_integer_variable and 2 * largest(span) <= size_of(value):
            value.retype(IntType(value.domain.clip(*span)))
            narrowed.append(value)
    return narrowed


def _refuse_unbounded(module: ModuleOp) -> None:
    for op in ops_of(module):
        if op.maybe_value and bounds.is_unbounded(op.value):
            raise LimitError(
                f"{describe(op.value)} can have more than {bounds.MAX_BITS} bits",
                op.location,
                "give its operands smaller domains, or add a constraint that bounds it",
            )
