"""Simplification to a fixpoint, with or without the deletion of variables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.semantics.scalars import IntType
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of, remove
from eprime_dialects.support.context import CompileContext, current_reporter
from eprime_dialects.unrolled import CompareOp, IffOp, InOp, NotOp, RequireOp, VarOp
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import (
    ExpressionPattern,
    apply_rewrites,
    sweep_patterns,
)
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, stage_patterns
from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops

_MIN_ROUNDS = 3
_OP_VISITS = 100_000
"""Further rounds stop after this many ops: a long chain of deductions is for filtering."""
_FALSE, _TRUE = Domain.single(0), Domain.single(1)


class Facts:
    """What top-level constraints say about single variables: their values, and which are equal.

    A constraint that is absorbed here stays in the IR, and simplifies to true in the next sweep.
    One that contradicts the facts is not absorbed, and simplifies to false.
    """

    def __init__(self, delete: bool) -> None:
        self.delete = delete
        self.domains: dict[Value, Domain] = {}
        self.parents: dict[Value, tuple[Value, bool]] = {}
        """An earlier variable that this one equals, or (`True`) is the negation of."""

    def root(self, variable: Value) -> tuple[Value, bool]:
        path = []
        while variable in self.parents:
            path.append(variable)
            variable = self.parents[variable][0]
        flipped = False
        for member in reversed(path):
            flipped ^= self.parents[member][1]
            self.parents[member] = (variable, flipped)
        return variable, flipped

    def restrict(self, variable: Value, values: Domain) -> bool:
        root, flipped = self.root(variable)
        if flipped:
            values = values.negate().shift(1)
        current = self.domains.get(root, root.domain)
        narrowed = current.intersect(values)
        if narrowed and narrowed != current:
            self.domains[root] = narrowed
        return bool(narrowed)

    def unify(self, left: Value, right: Value, flipped: bool) -> None:
        if type(left.op) is not VarOp or type(right.op) is not VarOp:
            return
        (left, left_flipped), (right, right_flipped) = self.root(left), self.root(right)
        if left is right or left.is_bool != right.is_bool:
            return
        if left.rank > right.rank:
            left, right = right, left
        self.parents[right] = (left, flipped ^ left_flipped ^ right_flipped)
        if not self.restrict(right, self.domains.get(right, right.domain)):
            del self.parents[right]

    def absorb(self, constraint: Value) -> None:
        op = constraint.op
        if type(op) is InOp:
            if type(op.operand.op) is VarOp:
                self.restrict(op.operand, op.values.data)
        elif self.delete:
            negated = False
            if type(op) is NotOp:
                op, negated = op.operand.op, True
            if type(op) is VarOp and op.value.is_bool:
                self.restrict(op.value, _FALSE if negated else _TRUE)
            elif type(op) is IffOp:
                self.unify(op.lhs, op.rhs, negated)
            elif type(op) is CompareOp and not negated and op.data == ((1, -1), EQ, 0):
                left, right = op.terms
                self.unify(left, right, False)


class NarrowVariable(Pattern[VarOp]):
    """x : 1..9, require(x <= 3)  →  x : 1..3, require(x <= 3), which then folds to true."""

    def __init__(self, facts: Facts) -> None:
        self.domains = {
            variable: domain
            for variable, domain in facts.domains.items()
            if not variable.is_bool and variable not in facts.parents
        }

    def apply(self, op: VarOp, rewriter: PatternRewriter) -> None:
        domain = self.domains.get(op.value)
        if domain is not None and domain != op.value.domain:
            op.value.retype(IntType.new(domain))
            rewriter.notify_op_modified(op)


class ReplaceVariable(ExpressionPattern[VarOp]):
    """require(x = 3), require(y = z), require(a <-> not b)  →  3 for x, y for z, not a for b."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        fixed = [v for v, domain in facts.domains.items() if facts.delete and domain.size == 1]
        self.deleted = {variable.op for variable in (*fixed, *facts.parents)}

    def rewrite(self, op: VarOp, build: Builder) -> Term | None:
        if op not in self.deleted:
            return None
        root, flipped = self.facts.root(op.value)
        domain = self.facts.domains.get(root, root.domain)
        if domain.lo == domain.hi:
            return domain.lo ^ flipped
        return build.negate(root) if flipped else root


def _use_facts(ctx: Context, module: ModuleOp, facts: Facts, everything: bool) -> list[Value]:
    """Rewrite the module, and return its new constraints."""
    narrow, replace = NarrowVariable(facts), ReplaceVariable(facts)
    apply_patterns(ctx, module, [narrow], [variable.op for variable in narrow.domains])
    return sweep_patterns(ctx, module, [replace], replace.deleted, narrow.domains, everything)


def simplify(
    module: ModuleOp, delete: bool = False, everything: bool = False, ctx: Context | None = None
) -> None:
    """Move unary constraints into domains, and simplify whatever that affects.

    With `everything`, the first sweep simplifies all ops, which is needed if something other
    than a builder made or changed them.
    """
    ctx = ctx or CompileContext(current_reporter())
    ops = ops_of(module)
    facts = Facts(delete)
    for rank, variable in enumerate([op.value for op in ops if type(op) is VarOp]):
        variable.rank = rank
        if delete and variable.lo == variable.hi:
            facts.domains[variable] = variable.domain
    constraints = [op.condition for op in ops if type(op) is RequireOp]
    for _ in range(max(_MIN_ROUNDS, _OP_VISITS // (len(ops) + 1))):
        if any(constraint.hi == 0 for constraint in constraints):
            break
        for constraint in constraints:
            facts.absorb(constraint)
        if not (facts.domains or facts.parents or everything):
            return
        constraints = _use_facts(ctx, module, facts, everything)
        facts, everything = Facts(delete), False
    if any(constraint.hi == 0 for constraint in constraints):
        keep_only_false(module)


def keep_only_false(module: ModuleOp) -> None:
    """If one constraint is false the others do not matter."""
    constraints = [op for op in ops_of(module) if type(op) is RequireOp]
    false = next((op for op in constraints if op.condition.hi == 0), None)
    if false is None:
        return
    for op in constraints:
        if op is not false:
            remove(op)
    remove_dead_ops(module)


def _apply_added_rules(ctx: Context, module: ModuleOp) -> None:
    if added := stage_patterns(ctx, "simplify"):
        apply_rewrites(ctx, module, added)


@dataclass(frozen=True)
class SimplifyPass(ModulePass):
    """Fold constants, normalise expressions, and move unary constraints into domains.

    x : 1..9, require(x <= 3), require(x = 7 or b)  →  x : 1..3, require(b)

    With `all=false` it trusts that expressions are in normal form, as the unroller and the
    builder leave them, and revisits only what a domain change affects. Keeps the solution set.
    """

    name = "unrolled-simplify"
    all: bool = True

    @staticmethod
    def canonicalization_patterns() -> Sequence[type[RewritePattern]]:
        from eprime_passes.normalise.canonical import PATTERNS

        return PATTERNS

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        _apply_added_rules(ctx, op)
        simplify(op, everything=self.all, ctx=ctx)


@dataclass(frozen=True)
class DeleteVarsPass(ModulePass):
    """Simplify, and delete each variable that equals a constant or another variable.

    require(x = y), require(z = 3), require(x + y + z <= w)  →  require(2 * x + 3 <= w)

    A Boolean variable may also be the negation of another. `find` ops read the deleted variables
    back from what replaced them. Keeps the solution set.
    """

    name = "unrolled-delete-vars"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        _apply_added_rules(ctx, op)
        simplify(op, delete=True, ctx=ctx)
