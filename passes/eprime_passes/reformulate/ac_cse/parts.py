"""The rewrite patterns that carry out a plan of AC-CSE."""

from __future__ import annotations

from abc import abstractmethod
from collections import deque
from collections.abc import Sequence
from typing import TypeVar

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.base import Op, Value
from eprime_passes.reformulate.ac_cse.plan import Plan, Terms
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of, rank_of
from eprime_passes.rewriting.patterns import Pattern

LARGEST_PART = 1 << 28
"""A variable for anything larger could push an instance out of a solver's range."""

OpT = TypeVar("OpT", bound=Op)


class Sharing:
    """A plan, and what its numbers stand for in the IR. A term's number is its value's rank."""

    def __init__(self) -> None:
        self.plan = Plan()
        self.numbers: dict[Op, int] = {}
        """The expression of the plan that each op stands for."""
        self.values: dict[int, Value] = {}


class ShareParts(Pattern[OpT]):
    """Rewrites the ops that a plan changes. Each part is made just before its first user."""

    def __init__(self, builder: Builder, ops: Sequence[Op], sharing: Sharing) -> None:
        self.builder, self.sharing, self.plan = builder, sharing, sharing.plan
        numbers, changed = sharing.numbers, self.plan.changed
        self.pending = deque([op for op in ops if numbers.get(op) in changed] if changed else ())
        self.made: dict[int, Term] = {}
        self.replaced: dict[Value, Value] = {}

    @abstractmethod
    def make_part(self, part: int) -> Term: ...

    @abstractmethod
    def rewrite(self, op: OpT, number: int, rewriter: PatternRewriter) -> None: ...

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        # Ops are taken in the order of the module, so that parts are defined before their uses.
        if self.pending and op is self.pending[0]:
            self.pending.popleft()
            builder, number = self.builder, self.sharing.numbers[op]
            builder.rewriter, builder.anchor, builder.location = rewriter, op, op.location
            for part in self.plan.parts_under(self.plan.expressions[number], self.made):
                self.made[part] = self.make_part(part)
            self.rewrite(op, number, rewriter)

    def pairs(self, terms: Terms) -> list[tuple[int, Term]]:
        return [(coeff, self._current(term)) for term, coeff in terms.items()]

    def _current(self, term: int) -> Term:
        value = self.sharing.values.get(term)
        return self.made[term] if value is None else self.replaced.get(value, value)

    def replace(self, op: Op, result: Term, rewriter: PatternRewriter) -> None:
        value = self.replaced[op.value] = self.builder.value(result)
        rewriter.replace(op, (), (value,))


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


class ShareOperands(ShareParts[OpT]):
    """The part stays a nested op, which flattening gives one variable, of the polarity it needs."""

    def __init__(self, builder: Builder, ops: Sequence[Op]) -> None:
        ours = [
            op
            for op in ops
            if type(op) in self.MATCHES and bounds.size_of(op.value) <= LARGEST_PART
        ]
        super().__init__(builder, ours, _common_operands(ours, builder.rank + 1))

    @abstractmethod
    def combine(self, args: tuple[Value, ...], domain: Domain | None) -> Value:
        """The op on these operands. It has the domain, if that is known."""

    def _combined(self, terms: Terms, domain: Domain | None = None) -> Value:
        args = sorted(self.builder.values([term for _, term in self.pairs(terms)]), key=rank_of)
        return args[0] if len(args) == 1 else self.combine(tuple(args), domain)

    def make_part(self, part: int) -> Term:
        return self._combined(self.plan.parts[part])

    def rewrite(self, op: OpT, number: int, rewriter: PatternRewriter) -> None:
        self.replace(op, self._combined(self.plan.expressions[number], op.value.domain), rewriter)


class ShareConjuncts(ShareOperands[unrolled.AndOp]):
    """and(a, b, c) ... and(a, b, d)  →  t = and(a, b), and(t, c) ... and(t, d)."""

    def combine(self, args: tuple[Value, ...], domain: Domain | None) -> Value:
        return self.builder.make(unrolled.AndOp, args, (), BOOL)


class ShareDisjuncts(ShareOperands[unrolled.OrOp]):
    """or(a, b, c) ... or(a, b, d)  →  t = or(a, b), or(t, c) ... or(t, d)."""

    def combine(self, args: tuple[Value, ...], domain: Domain | None) -> Value:
        return self.builder.make(unrolled.OrOp, args, (), BOOL)


class ShareFactors(ShareOperands[unrolled.ProductOp]):
    """x * y * z ... x * y * w  →  t = x * y, t * z ... t * w."""

    def combine(self, args: tuple[Value, ...], domain: Domain | None) -> Value:
        domain = domain or bounds.product([(arg, arg.domain) for arg in args])
        return self.builder.make(unrolled.ProductOp, args, (), domain)

    def rewrite(self, op: unrolled.ProductOp, number: int, rewriter: PatternRewriter) -> None:
        pairs = self.pairs(self.plan.expressions[number])
        # The type of x * x * x has holes that x times a part x * x would not show.
        apart = bounds.product([(factor, domain_of(factor)) for _, factor in pairs])
        if len(set(op.factors)) == len(op.factors) or apart.is_subset(op.value.domain):
            super().rewrite(op, number, rewriter)
