"""The patterns that xDSL's `canonicalize` applies to `unrolled` and `flat` ops."""

from __future__ import annotations

from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from eprime_dialects import flat, unrolled
from eprime_dialects.semantics.bounds import merged_terms
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, erase
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS
from eprime_passes.rewriting.interner import Term, terms_of
from eprime_passes.rewriting.patterns import Pattern


class Normalise(ExpressionPattern[unrolled.ExpressionOp]):
    """An expression  →  what the builder's rules make of it, with its operands sorted."""

    def rewrite(self, op: unrolled.ExpressionOp, build: Builder) -> Term | None:
        if isinstance(op, unrolled.ConstOp):
            return None
        result = build.remake(op, op.args)
        if isinstance(result, Value):
            if _is_copy(result.op, op) or (type(op) in GLOBAL_OPS and _is_no_simpler(result, op)):
                return None
            if result.op in build.made[-1:]:
                result.rank = op.value.rank
        return result


def _is_copy(new: Op, old: Op) -> bool:
    return (
        type(new) is type(old)
        and terms_of(new.args) == terms_of(old.args)
        and new.data == old.data
        and new.value.domain == old.value.domain
    )


def _is_no_simpler(result: Value, old: Op) -> bool:
    """A global may come back on new operands, beside tests that it implies, and would each time.

    So it is only replaced if it loses operands, or if they merely change their order.
    """
    if type(result.op) is type(old) and set(terms_of(result.op.args)) == set(terms_of(old.args)):
        return False
    parts = result.op.args if isinstance(result.op, unrolled.AndOp) else (result,)
    return any(type(part.op) is type(old) and len(part.op.args) >= len(old.args) for part in parts)


class SplitRequire(ExpressionPattern[unrolled.RequireOp]):
    """require(a and b)  →  require(a), require(b);  require(true)  →  nothing."""

    def rewrite(self, op: unrolled.RequireOp, build: Builder) -> Term | None:
        if not isinstance(op.condition.op, unrolled.AndOp) and op.condition.lo == 0:
            return None
        build.require(op.condition, op.origin.data)
        return True


def _replace(
    op: flat.ReifiableOp, rewriter: PatternRewriter, scope: list[Value], *data: object
) -> None:
    control = [] if op.control is None else [op.control]
    Inserter.through(rewriter, op).emit(type(op), scope + control, data)
    erase(op, rewriter)


class DropIdleLiterals(Pattern[flat.AndOp | flat.OrOp]):
    """or(a, b, a, false)  →  or(a, b); likewise for `and`."""

    def apply(self, op: flat.AndOp | flat.OrOp, rewriter: PatternRewriter) -> None:
        neutral = int(isinstance(op, flat.AndOp))
        kept = [item for item in dict.fromkeys(op.items) if not item.lo == item.hi == neutral]
        if 0 < len(kept) < len(op.items):
            _replace(op, rewriter, kept, *op.data)


class CollectLinearTerms(Pattern[flat.LinearOp]):
    """x + y + x + 3 <= 7  →  2 * x + y <= 4."""

    def apply(self, op: flat.LinearOp, rewriter: PatternRewriter) -> None:
        weights, constant = merged_terms(op.coeffs.data, op.terms)
        if 0 < len(terms := list(weights)) < len(op.terms):
            new = {"coeffs": tuple(weights.values()), "bound": op.bound.data - constant}
            old = zip(op.fields(), op.data, strict=True)
            _replace(op, rewriter, terms, *[new.get(name, datum) for (name, _), datum in old])


PATTERNS: tuple[type[RewritePattern], ...] = (
    Normalise,
    SplitRequire,
    DropIdleLiterals,
    CollectLinearTerms,
)
