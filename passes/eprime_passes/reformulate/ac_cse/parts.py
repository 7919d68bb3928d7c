"""The rewrite patterns that carry out a plan of AC-CSE."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any, ClassVar

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import bounds, unrolled
from eprime_dialects.base import Op
from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.scalars import Value
from eprime_passes.reformulate.ac_cse.plan import Plan, Terms
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, rank_of
from eprime_passes.rewriting.patterns import Pattern

LARGEST_PART = 1 << 28
"""A variable for anything larger could push an instance out of a solver's range."""


class ShareParts(Pattern):
    """A term's number is the rank of its value. Parts are made just before their first user."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.plan = Plan()
        self.numbers: dict[Op, int] = {}
        """The expression of the plan that each op stands for."""
        self.values: dict[int, Value] = {}
        self.first_part = builder.rank + 1
        self.made: dict[int, Term] = {}
        self.replaced: dict[Value, Value] = {}

    @abstractmethod
    def make_part(self, part: int) -> Term: ...

    @abstractmethod
    def rewrite(self, op: Any, number: int, rewriter: PatternRewriter) -> None: ...

    def match_and_rewrite(self, op: Any, rewriter: PatternRewriter, /) -> None:
        number = self.numbers.get(op)
        if number is not None and number in self.plan.changed:
            # The sweep goes forward, so all that the builder has made is still in sight.
            self.builder.anchor, self.builder.location = op, op.location
            for part in self.unmade(self.plan.expressions[number], self.made):
                self.made[part] = self.make_part(part)
            self.rewrite(op, number, rewriter)

    def unmade(self, terms: Iterable[int], made: Container[int]) -> Iterator[int]:
        """The parts under these terms, inner ones first. The caller adds each one to `made`."""
        parts = self.plan.parts
        stack = [term for term in terms if term in parts]
        while stack:
            if stack[-1] in made:
                stack.pop()
            elif inner := [term for term in parts[stack[-1]] if term in parts and term not in made]:
                stack += inner
            else:
                yield stack.pop()

    def pairs(self, terms: Terms) -> list[tuple[int, Term]]:
        return [(coeff, self._current(term)) for term, coeff in terms.items()]

    def _current(self, term: int) -> Term:
        value = self.values.get(term)
        return self.made[term] if value is None else self.replaced.get(value, value)

    def replace(self, op: Op, result: Term, rewriter: PatternRewriter) -> None:
        value = self.replaced[op.value] = self.builder.value(result)
        rewriter.replace(op, (), (value,))


class ShareOperands(ShareParts):
    """op(a, b, c) ... op(a, b, d)  →  t = op(a, b), op(t, c) ... op(t, d).

    The part stays a nested op, which flattening gives one variable, of the polarity it needs.
    """

    MATCHES: ClassVar[tuple[type[Op], ...]]

    def __init__(self, builder: Builder, ops: Sequence[Any]) -> None:
        super().__init__(builder)
        [self.cls] = self.MATCHES
        repeats: dict[tuple[int, Value], int] = {}
        ours = [op for op in ops if type(op) is self.cls and self._is_small(op.value)]
        in_longer = {arg for op in ours if len(op.args) > 2 for arg in op.args}
        for op in ours:
            # Equal pairs are for identical CSE, so a pair only matters inside a longer op.
            if len(op.args) > 1 and in_longer.issuperset(op.args):
                terms: Terms = {}
                for arg in op.args:
                    term = arg.rank
                    while term in terms:  # each further x of x*x*x is a term of its own
                        term = repeats.setdefault((term, arg), -1 - len(repeats))
                    self.values[term] = arg
                    terms[term] = 1
                self.numbers[op] = self.plan.add(terms)
        self.plan.extract(self.first_part)

    def _is_small(self, value: Value) -> bool:
        return max(value.hi, -value.lo) <= LARGEST_PART

    def domain(self, args: Sequence[Value]) -> Domain:
        return BOOL

    def _combine(self, terms: Terms, domain: Domain | None = None) -> Value:
        args = sorted(self.builder.values([term for _, term in self.pairs(terms)]), key=rank_of)
        if len(args) == 1:
            return args[0]
        return self.builder.make(self.cls, tuple(args), (), domain or self.domain(args))

    def make_part(self, part: int) -> Term:
        return self._combine(self.plan.parts[part])

    def rewrite(self, op: Any, number: int, rewriter: PatternRewriter) -> None:
        self.replace(op, self._combine(self.plan.expressions[number], op.value.domain), rewriter)


class ShareConjuncts(ShareOperands):
    MATCHES = (unrolled.AndOp,)


class ShareDisjuncts(ShareOperands):
    MATCHES = (unrolled.OrOp,)


class ShareFactors(ShareOperands):
    MATCHES = (unrolled.ProductOp,)

    def domain(self, args: Sequence[Value]) -> Domain:
        return bounds.product([(arg, arg.domain) for arg in args])
