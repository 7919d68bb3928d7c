"""Common subexpression elimination, identical and active."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from math import gcd

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, ops_of, users_of
from eprime_passes.normalise.duplicates import (
    has_duplicates,
    identity,
    may_have_opposites,
    positive_form,
)
from eprime_passes.rewriting.expression_patterns import apply_rewrites
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, stage_patterns
from eprime_passes.rewriting.sweep import check_unrolled, rebuild, remove_dead_ops


class ShareIdentical(Pattern[unrolled.ExpressionOp]):
    """e ... e  →  one op with both sets of users."""

    def __init__(self) -> None:
        self.seen: dict[Hashable, Value] = {}

    def apply(self, op: unrolled.ExpressionOp, rewriter: PatternRewriter) -> None:
        key = identity(op)
        earlier = self.seen.setdefault(key, op.value)
        if earlier is op.value:
            return
        if earlier.op.parent is not op.parent:  # Another pattern has removed it.
            self.seen[key] = op.value
        else:
            rewriter.replace(op, (), (earlier,))


class TrustConstraints(Pattern[unrolled.RequireOp]):
    """require(c), require(c or d)  →  require(c), require(true or d)."""

    def __init__(self) -> None:
        self.true: Value | None = None

    def apply(self, op: unrolled.RequireOp, rewriter: PatternRewriter) -> None:
        constraint = op.condition
        if not constraint.has_more_than_one_use() or not constraint.op.args:
            return
        if all(type(user) is unrolled.RequireOp for user in users_of(constraint)):
            return
        if self.true is None or self.true.op.parent is not op.parent:
            assert op.parent is not None and op.parent.first_op is not None
            inserter = Inserter.through(rewriter, op.parent.first_op)
            self.true = inserter.emit(unrolled.ConstOp, (), (), Domain.single(1)).value
        rewriter.replace_uses_with_if(
            constraint, self.true, lambda use: type(use.operation) is not unrolled.RequireOp
        )


class ShareNegations(Pattern[unrolled.CompareOp | unrolled.AndOp | unrolled.OrOp]):
    """x = y ... x != y  →  x = y ... not(x = y); likewise `<=` with `>`, and by De Morgan."""

    def __init__(self) -> None:
        self.seen: dict[Hashable, tuple[Value, bool]] = {}
        self.atoms: dict[Hashable, int] = {}
        self.literals: dict[Value, int] = {}

    def apply(
        self, op: unrolled.CompareOp | unrolled.AndOp | unrolled.OrOp, rewriter: PatternRewriter
    ) -> None:
        key: Hashable
        if type(op) is unrolled.CompareOp:
            form, negated = positive_form(*op.data)
            key = (op.args, form)
        else:
            negated = type(op) is unrolled.AndOp
            literals = [self.literals.get(arg) or self._literal(arg) for arg in op.args]
            key = frozenset([-literal for literal in literals] if negated else literals)
        earlier, was_negated = self.seen.setdefault(key, (op.value, negated))
        if earlier is op.value or earlier.op.parent is not op.parent:
            return
        if negated != was_negated:
            earlier = (
                Inserter.through(rewriter, op).emit(unrolled.NotOp, (earlier,), (), BOOL).value
            )
        rewriter.replace(op, (), (earlier,))

    def _literal(self, value: Value) -> int:
        """A number for a Boolean value that its negation has with the other sign."""
        op = value.op
        atom: Hashable = value
        sign = 1
        if isinstance(op, unrolled.NotOp):
            return -self._literal(op.operand)
        if isinstance(op, unrolled.InOp):
            tested, values = op.operand, op.values.data
            if tested.lo in values:
                values, sign = tested.domain.minus(values), -1
            atom = (tested, values)
        self.literals[value] = sign * self.atoms.setdefault(atom, len(self.atoms) + 1)
        return self.literals[value]


class ShareMultiples(Pattern[unrolled.SumOp]):
    """s = x - y ... 2*y - 2*x + 1  →  s ... -2*s + 1."""

    def __init__(self) -> None:
        self.seen: dict[Hashable, tuple[Value, int, int]] = {}

    def apply(self, op: unrolled.SumOp, rewriter: PatternRewriter) -> None:
        coeffs, offset = op.coeffs.data, op.constant.data
        if len(coeffs) < 2 or not coeffs[0]:
            return
        scale = gcd(*coeffs) if coeffs[0] > 0 else -gcd(*coeffs)
        key = (op.args, tuple([coeff // scale for coeff in coeffs]))
        earlier, its_scale, its_offset = self.seen.setdefault(key, (op.value, scale, offset))
        if earlier is op.value or earlier.op.parent is not op.parent or scale % its_scale:
            return
        factor = scale // its_scale
        data = ((factor,), offset - factor * its_offset)
        multiple = Inserter.through(rewriter, op).emit(
            unrolled.SumOp, (earlier,), data, op.value.domain
        )
        rewriter.replace(op, (), (multiple.value,))


def _share_identical(ctx: Context, module: ModuleOp) -> list[Op]:
    """Returns the ops of the module as it is afterwards."""
    module.attributes.pop(unrolled.UNSHARED, None)
    if added := stage_patterns(ctx, "cse"):
        apply_rewrites(ctx, module, added)
    ops = ops_of(module)
    if has_duplicates(ops) and apply_patterns(ctx, module, [ShareIdentical()]):
        ops = ops_of(module)
    trust = TrustConstraints()
    shared = [op for op in ops if type(op) is unrolled.RequireOp and op.condition.use_count > 1]
    if apply_patterns(ctx, module, [trust], shared) and trust.true is not None:
        rebuild(module, changed=[trust.true])
        return ops_of(module)
    return ops


@dataclass(frozen=True)
class IdenticalCsePass(ModulePass):
    """Compute equal expressions once, so that they flatten to one variable.

    require(x*y <= z), require(x*y != w)  →  p = x*y, require(p <= z), require(p != w)

    A nested copy of a top-level constraint becomes true. Keeps the solution set.
    """

    name = "unrolled-identical-cse"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        _share_identical(ctx, op)


@dataclass(frozen=True)
class ActiveCsePass(ModulePass):
    """Identical CSE, and also share an expression with its negation or a multiple of it.

    x = y ... x != y  →  b = (x = y) ... not b

    Later simplification undoes this, so it comes just before flattening. Keeps the solution set.
    """

    name = "unrolled-active-cse"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        candidates = may_have_opposites(_share_identical(ctx, op))
        if apply_patterns(ctx, op, [ShareNegations(), ShareMultiples()], candidates):
            remove_dead_ops(op)
