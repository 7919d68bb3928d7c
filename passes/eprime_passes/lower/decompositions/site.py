"""What a decomposition is given."""

from __future__ import annotations

from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.base import Op
from eprime_dialects.blocks import users_of
from eprime_dialects.domain import Domain
from eprime_dialects.scalars import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of, fixed


class Settings(NamedTuple):
    native: tuple[str, ...]
    pairwise: bool
    divisions: dict[tuple[Term, Term], tuple[Term, Term]]
    """The quotient and remainder of each pair of operands, which `div` and `mod` share."""


class Site(NamedTuple):
    """An op to replace."""

    builder: Builder
    op: Op
    args: list[Term]
    """Its operands as rewritten so far. Any of them may have become a constant."""
    top_level: bool
    """Whether it is a constraint that must hold, so that its decomposition may assume that."""
    settings: Settings

    def halves(self) -> tuple[list[Term], list[Term]]:
        middle = len(self.args) // 2
        return self.args[:middle], self.args[middle:]

    def result(self) -> Value:
        """A new variable for the value of the op."""
        return self.builder.variable(hinted_domain(self.op.value))


def hinted_domain(value: Value) -> Domain:
    """The values that an integer expression can take in a solution."""
    domain = value.domain
    for user in users_of(value):
        if type(user) is unrolled.HintOp:
            domain = domain.intersect(user.values.data) or domain
    return domain


def named(builder: Builder, term: Term, domain: Domain) -> Term:
    """The term, which is known to stay in `domain`, as one whose type shows that."""
    if domain_of(term).is_subset(domain):
        return term
    variable = builder.variable(domain_of(term).intersect(domain) or domain)
    builder.require(builder.eq(variable, term))
    return fixed(variable)


def chosen(builder: Builder, condition: Term, yes: Term, no: Term, domain: Domain) -> Term:
    """`yes` if the condition holds, else `no`. The one that is chosen stays in `domain`."""
    if not isinstance(condition, Value):
        return named(builder, yes if condition else no, domain)
    variable = builder.variable(domain)
    builder.require(builder.implies(condition, builder.eq(variable, yes)))
    builder.require(builder.or_([condition, builder.eq(variable, no)]))
    return fixed(variable)
