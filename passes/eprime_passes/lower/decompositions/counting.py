"""Constraints on how often values occur."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from eprime_dialects.domain import EMPTY, Domain
from eprime_passes.lower.decompositions.site import Site
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of

_FEW_ITEMS = 3
_VALUES_PER_ITEM = 2
"""With more values than this for each item, a sum per value outgrows the pairs of items."""


def _tests_by_value(
    builder: Builder, items: Sequence[Term], values: Domain
) -> dict[int, list[Term]]:
    """For each of the values, `item = value` for the items that can take it."""
    tests: dict[int, list[Term]] = {value: [] for value in values.values()}
    for item in items:
        for value in domain_of(item).intersect(values).values():
            tests[value].append(builder.eq(item, value))
    return tests


def alldiff(site: Site) -> Term:
    """Each value is taken at most once, and once exactly in a permutation; or pairs differ."""
    builder, items = site.builder, site.args
    exempt = Domain.of_values(site.op.data)
    domains = [domain_of(item) for item in items]
    values = EMPTY.union(*domains).minus(exempt)
    count = len(items)
    permutation = not exempt and values.size == count
    few_values = sum(domain.size for domain in domains) <= _VALUES_PER_ITEM * count * count
    if site.settings.pairwise or not few_values or (count <= _FEW_ITEMS and not permutation):
        return builder.and_(
            [
                builder.or_([builder.ne(a, b), builder.member(a, exempt)])
                for a, b in combinations(items, 2)
            ]
        )
    relation = "eq" if permutation else "le"
    return builder.and_(
        [
            builder.compare([(1, test) for test in tests], relation, 1)
            for tests in _tests_by_value(builder, items, values).values()
        ]
    )


def gcc(site: Site) -> Term:
    """A sum for each target. If no item can avoid the targets, the counts add up to the items."""
    builder = site.builder
    (targets,) = site.op.data
    items, counts = site.args[: -len(targets)], site.args[-len(targets) :]
    listed = Domain.of_values(targets)
    tests = _tests_by_value(builder, items, listed)
    parts = [
        builder.compare([(-1, wanted), *[(1, test) for test in tests[target]]], "eq")
        for target, wanted in zip(targets, counts, strict=True)
    ]
    if all(domain_of(item).is_subset(listed) for item in items):
        parts.append(builder.compare([(1, wanted) for wanted in counts], "eq", len(items)))
    return builder.and_(parts)


def count(site: Site) -> Term:
    """count(items, v)  →  the sum of item = v."""
    (target,) = site.op.data
    return site.builder.add([site.builder.eq(item, target) for item in site.args])
