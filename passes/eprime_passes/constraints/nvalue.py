"""`nvalue`: the number of distinct values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Op, Value
from eprime_passes.lower.decompose.site import Site, tests_by_value
from eprime_passes.reformulate.filter.store import Nodes, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import (
    GlobalConstraint,
    Needs,
    Roles,
    constants,
    unknowns,
)
from eprime_passes.rewriting.interner import Term, domain_of, terms_of

_TESTS_PER_PAIR = 4
"""Comparing two items costs a solver at least as much as this many tests against a constant."""


class NValue(GlobalConstraint):
    """nvalue(n, X): the items of X take exactly n distinct values."""

    name = "nvalue"
    parameters: ClassVar = {"count": "int", "items": "ints"}

    def fold(self, build: Builder, count: Term, items: Sequence[Term]) -> Term:
        """Repeated items are dropped, and the count is kept within what the domains allow."""
        terms = list(dict.fromkeys(terms_of(items)))
        if len(terms) < 2 or not unknowns(terms):
            return build.eq(count, len(terms))
        values = EMPTY.union(*map(domain_of, terms))
        possible = Domain.interval(max(len(constants(terms)), 1), min(len(terms), values.size))
        return build.and_([build.member(count, possible), self.make(build, count, terms)])

    def holds(self, count: int, items: Sequence[int]) -> bool:
        return len(set(items)) == count

    def decompose(self, site: Site, count: Term, items: Sequence[Term]) -> Term:
        """nvalue(n, [x, y])  →  n = the sum, over the values v, of (x = v or y = v).

        Over wide domains it counts the items that differ from all earlier ones instead.
        """
        build = site.builder
        domains = list(map(domain_of, items))
        if sum(domain.size for domain in domains) <= _TESTS_PER_PAIR * len(items) ** 2:
            by_value = tests_by_value(build, items, EMPTY.union(*domains))
            counted = [build.or_(tests) for tests in by_value.values()]
        else:
            counted = [
                build.and_([build.ne(item, earlier) for earlier in items[:at]])
                for at, item in enumerate(items)
            ]
        return build.compare([(-1, count), *[(1, term) for term in counted]], EQ)

    def propagate(self, store: Store, count: int, items: Nodes) -> None:
        """Bounds the count by the fixed items. Once it is reached, no item takes a new value."""
        taken = {store.lo[item] for item in items if store.lo[item] == store.hi[item]}
        open_items = [item for item in items if store.lo[item] < store.hi[item]]
        store.narrow(count, len(taken), len(taken) + len(open_items))
        if store.hi[count] == len(taken):
            store.work += len(open_items) * len(taken)
            for item in open_items:
                store.keep_values(item, taken)

    def needs(self, count: Value, items: Sequence[Value]) -> Needs:
        """Solvers match items to values, in a graph with an edge for each value of each item."""
        return Needs(steps=sum(item.domain.size for item in items))

    def roles(self, op: Op) -> Roles:
        count, items = self.arguments_of(op)
        return op.data, [(1, count), *[(0, item) for item in items]]
