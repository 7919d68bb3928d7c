"""The kind of rule that a decomposition is, and what it is given."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from typing_extensions import TypeVar

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import users_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern
from eprime_passes.rewriting.global_constraints import definition_of, name_of
from eprime_passes.rewriting.interner import Term, domain_of, fixed

OpT = TypeVar("OpT", bound=Op, default=Op)

_LARGEST_PRODUCT = 2**60
_MOST_STEPS = 100_000


class Settings(NamedTuple):
    """What the back end takes: see `DecomposePass`."""

    native: tuple[str, ...] = ()
    reified: tuple[str, ...] = ()
    division: str = "floor"
    pairwise: bool = False
    max_int: int = 0

    def lacks(self, op: Op) -> bool:
        name = name_of(op)
        if op.value.is_bool:
            is_native = name in self.reified or (name in self.native and _is_top_level(op))
            return not is_native or self._is_too_large(op)
        if self.division == "natural" and isinstance(op, unrolled.DivOp | unrolled.ModOp):
            return name not in self.native or op.dividend.lo < 0 or op.divisor.lo < 1
        return name not in self.native

    def _is_too_large(self, op: Op) -> bool:
        if not self.max_int:
            return False
        definition = definition_of(op)
        number, product, steps = definition.needs(*definition.arguments_of(op))
        return number > self.max_int or product > _LARGEST_PRODUCT or steps > _MOST_STEPS


def _is_top_level(op: Op) -> bool:
    return all(
        type(user) is unrolled.RequireOp or (type(user) is unrolled.AndOp and _is_top_level(user))
        for user in users_of(op.value)
    )


class Site(NamedTuple):
    """An op to replace."""

    builder: Builder
    op: Op
    top_level: bool
    """Whether it is a constraint that must hold, so that its decomposition may assume that."""
    settings: Settings

    def result(self) -> Value:
        """A new variable for the value of the op."""
        return self.builder.variable(hinted_domain(self.op.value))


class Decomposition(ExpressionPattern[OpT]):
    """A rule that replaces an op which the back end lacks."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings()

    def rewrite(self, op: OpT, build: Builder) -> Term | None:
        if not self.applies_to(op):
            return None
        top_level = op.value.is_bool and _is_top_level(op)
        return self.decompose(Site(build, op, top_level, self.settings), op, build.operands(op))

    def applies_to(self, op: OpT) -> bool:
        return self.settings.lacks(op)

    @abstractmethod
    def decompose(self, site: Site, op: OpT, args: list[Term]) -> Term:
        """`args` are the operands as rewritten so far. Any of them may have become a constant."""


def hinted_domain(value: Value) -> Domain:
    """The values that an integer expression can take in a solution."""
    domain = value.domain
    for user in users_of(value):
        if type(user) is unrolled.HintOp:
            domain = domain.intersect(user.values.data) or domain
    return domain


def named(builder: Builder, term: Term, domain: Domain) -> Term:
    """A term whose type is within `domain`, for a term that is known to stay there."""
    if domain_of(term).is_subset(domain):
        return term
    variable = builder.variable(domain_of(term).intersect(domain) or domain)
    builder.require(builder.eq(variable, term))
    return fixed(variable)


def stepped(builder: Builder, term: Term) -> Value:
    """A variable that equals the term. One for each step of a chain keeps expressions shallow."""
    variable = builder.variable(Domain(domain_of(term)))
    builder.require(builder.eq(variable, term))
    return variable


def tests_by_value(
    builder: Builder, items: Sequence[Term], values: Domain
) -> dict[int, list[Term]]:
    """For each of the values, `item = value` for the items that can take it."""
    tests: dict[int, list[Term]] = {value: [] for value in values.values()}
    for item in items:
        for value in domain_of(item).intersect(values).values():
            tests[value].append(builder.eq(item, value))
    return tests


def chosen(builder: Builder, condition: Term, yes: Term, no: Term, domain: Domain) -> Term:
    """`yes` if the condition holds, else `no`. The one that is chosen stays in `domain`."""
    if not isinstance(condition, Value):
        return named(builder, yes if condition else no, domain)
    variable = builder.variable(domain)
    builder.require(builder.implies(condition, builder.eq(variable, yes)))
    builder.require(builder.or_([condition, builder.eq(variable, no)]))
    return fixed(variable)
