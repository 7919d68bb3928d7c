"""The patterns of AC-CSE. Each looks at the whole module, and so is a pattern on it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from xdsl.dialects.builtin import ModuleOp
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_passes.reformulate.ac_cse.plan import Plan, Terms
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of, rank_of
from eprime_passes.rewriting.patterns import Pattern

LARGEST_PART = 1 << 28
"""A variable for anything larger could push an instance out of a solver's range."""


class Sharing:
    """A plan, and what its numbers stand for in the IR. A term's number is its value's rank."""

    def __init__(self) -> None:
        self.plan = Plan()
        self.numbers: dict[Op, int] = {}
        """The expression of the plan that each op stands for."""
        self.values: dict[int, Value] = {}


class ShareParts(Pattern[ModuleOp]):
    """Finds common parts, and rewrites the ops that hold them. A part precedes its first user."""

    @abstractmethod
    def find_parts(self, ops: Sequence[Op], first_part: int) -> Sharing: ...

    @abstractmethod
    def make_part(self, part: int) -> Term: ...

    @abstractmethod
    def rewrite(self, op: Op, number: int) -> Term | None:
        """What replaces the op that this expression of the plan stands for, if anything."""

    def apply(self, op: ModuleOp, rewriter: PatternRewriter) -> None:
        ops = ops_of(op)
        self.builder = builder = Builder.after(op.body.block, ops)
        self.sharing = self.find_parts(ops, builder.rank + 1)
        self.plan = plan = self.sharing.plan
        self.made: dict[int, Term] = {}
        self.replaced: dict[Value, Value] = {}
        for user in ops if plan.changed else ():
            if (number := self.sharing.numbers.get(user, -1)) in plan.changed:
                builder.rewriter, builder.anchor, builder.location = rewriter, user, user.location
                for part in plan.parts_under(plan.expressions[number], self.made):
                    self.made[part] = self.make_part(part)
                if (result := self.rewrite(user, number)) is not None:
                    value = self.replaced[user.value] = builder.value(result)
                    rewriter.replace(user, (), (value,))

    def pairs(self, terms: Terms) -> list[tuple[int, Term]]:
        return [(coeff, self._current(term)) for term, coeff in terms.items()]

    def _current(self, term: int) -> Term:
        value = self.sharing.values.get(term)
        return self.made[term] if value is None else self.replaced.get(value, value)


def _common_operands(ops: Sequence[Op], first_part: int) -> Sharing:
    sharing = Sharing()
    repeats: dict[tuple[int, Value], int] = {}
    in_longer = {arg for op in ops if len(op.args) > 2 for arg in op.args}
    for op in ops:
        # Equal pairs are for identical CSE, so a pair only matters inside a longer op.
        if len(op.args) > 1 and in_longer.issuperset(op.args):
            terms: Terms = {}
            for arg in op.args:
                term = arg.rank
                while term in terms:  # each further x of x*x*x is a term of its own
                    term = repeats.setdefault((term, arg), -1 - len(repeats))
                sharing.values[term] = arg
                terms[term] = 1
            sharing.numbers[op] = sharing.plan.add(terms)
    sharing.plan.extract(first_part)
    return sharing


class ShareOperands(ShareParts):
    """The part stays a nested op, which flattening gives one variable, of the polarity it needs."""

    OPERATOR: ClassVar[type[Op]]

    def find_parts(self, ops: Sequence[Op], first_part: int) -> Sharing:
        ours = [op for op in ops if type(op) is self.OPERATOR]
        small = [op for op in ours if bounds.size_of(op.value) <= LARGEST_PART]
        return _common_operands(small, first_part)

    def domain(self, args: Sequence[Value]) -> Domain:
        return BOOL

    def _combined(self, terms: Terms, domain: Domain | None = None) -> Value:
        args = sorted(self.builder.values([term for _, term in self.pairs(terms)]), key=rank_of)
        if len(args) == 1:
            return args[0]
        return self.builder.make(self.OPERATOR, tuple(args), (), domain or self.domain(args))

    def make_part(self, part: int) -> Term:
        return self._combined(self.plan.parts[part])

    def rewrite(self, op: Op, number: int) -> Term | None:
        return self._combined(self.plan.expressions[number], op.value.domain)


class ShareConjuncts(ShareOperands):
    """and(a, b, c) ... and(a, b, d)  →  t = and(a, b), and(t, c) ... and(t, d)."""

    OPERATOR = unrolled.AndOp


class ShareDisjuncts(ShareOperands):
    """or(a, b, c) ... or(a, b, d)  →  t = or(a, b), or(t, c) ... or(t, d)."""

    OPERATOR = unrolled.OrOp


class ShareFactors(ShareOperands):
    """x * y * z ... x * y * w  →  t = x * y, t * z ... t * w."""

    OPERATOR = unrolled.ProductOp

    def domain(self, args: Sequence[Value]) -> Domain:
        return bounds.product([(arg, arg.domain) for arg in args])

    def rewrite(self, op: Op, number: int) -> Term | None:
        pairs = self.pairs(self.plan.expressions[number])
        # The type of x * x * x has holes that x times a part x * x would not show.
        apart = bounds.product([(factor, domain_of(factor)) for _, factor in pairs])
        if len(set(op.args)) == len(op.args) or apart.is_subset(op.value.domain):
            return super().rewrite(op, number)
        return None
