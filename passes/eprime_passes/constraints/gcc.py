"""`gcc`, the global cardinality constraint."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support import signatures
from eprime_dialects.support.base import Op
from eprime_passes.lower.decompose.site import Site, tests_by_value
from eprime_passes.reformulate.filter.propagators.constraint import GlobalPropagator, Posting
from eprime_passes.reformulate.filter.propagators.linear import post_comparison
from eprime_passes.reformulate.filter.propagators.selection import limit_occurrences
from eprime_passes.reformulate.filter.store import DOMAIN, Nodes, Propagator, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import (
    GlobalConstraint,
    Roles,
    check_lengths,
    unknowns,
)
from eprime_passes.rewriting.interner import Term, domain_of, rank_of, terms_of


class Gcc(GlobalConstraint):
    """gcc(X, Values, Counts): each of the values occurs in X as often as its count says."""

    name = "gcc"
    parameters: ClassVar = {"items": "ints", "targets": "!ints", "counts": "ints"}
    is_addition = False
    propagates_weakly = False

    def call(self, build: Builder, items: Matrix, targets: Matrix, counts: Matrix) -> Term:
        check_lengths("the values and counts of gcc", targets, counts)
        return self.fold(build, items.items, targets.items, counts.items)

    def arguments_of(self, op: Op, operands: Sequence[object] | None = None) -> tuple[object, ...]:
        items, counts, targets = super().arguments_of(op, operands)
        return items, targets, counts

    def fold(
        self, build: Builder, items: Sequence[Term], targets: Sequence[int], counts: Sequence[Term]
    ) -> Term:
        """A target that is repeated, or that at most one item can take, leaves the op."""
        terms = terms_of(items)
        open_items = unknowns(terms)
        reachable = Domain().union(*[arg.domain for arg in open_items])
        parts: list[Term] = []
        wanted: dict[int, Term] = {}
        for target, count in zip(targets, terms_of(counts), strict=True):
            if target in wanted:
                parts.append(build.eq(wanted[target], count))
            elif target in reachable and len(open_items) > 1:
                wanted[int(target)] = count
                parts.append(build.member(count, Domain.interval(0, len(terms))))
            else:
                parts.append(build.eq(build.count(terms, target), count))
        if wanted:
            order = sorted(wanted)
            counted = sorted(build.values(terms), key=rank_of)
            args = (*counted, *build.values([wanted[target] for target in order]))
            parts.append(build.make(unrolled.GccOp, args, (tuple(order),), BOOL))
        return build.and_(parts)

    def holds(self, items: Sequence[int], targets: Sequence[int], counts: Sequence[int]) -> bool:
        return [items.count(target) for target in targets] == list(counts)

    def decompose(
        self, site: Site, items: Sequence[Term], targets: Sequence[int], counts: Sequence[Term]
    ) -> Term:
        """gcc([x, y], [v], [n])  →  (x = v) + (y = v) = n, for each target.

        If no item can avoid the targets, the counts also add up to the number of items.
        """
        build = site.builder
        listed = Domain.of_values(targets)
        tests = tests_by_value(build, items, listed)
        parts = [
            build.compare([(-1, wanted), *[(1, test) for test in tests[target]]], EQ)
            for target, wanted in zip(targets, counts, strict=True)
        ]
        if all(domain_of(item).is_subset(listed) for item in items):
            parts.append(build.compare([(1, wanted) for wanted in counts], EQ, len(items)))
        return build.and_(parts)

    def propagator(
        self, posting: Posting, items: Nodes, targets: Sequence[int], counts: Nodes
    ) -> Propagator:
        return _GccPropagator(posting, items, targets, counts)

    def roles(self, op: Op) -> Roles:
        assert isinstance(op, signatures.Gcc)
        return op.data, [*[(0, item) for item in op.items], *enumerate(op.counts, 1)]


class _GccPropagator(GlobalPropagator):
    """Bounds each count on its own, and states what the counts and the items must add up to."""

    def __init__(
        self, posting: Posting, items: Nodes, targets: Sequence[int], counts: Nodes
    ) -> None:
        super().__init__(posting, DOMAIN, 30 + 4 * len(posting.nodes))
        self.items, self.targets, self.counts = items, targets, counts
        if posting.is_required:
            self._post_totals(posting.store)

    def _post_totals(self, store: Store) -> None:
        targets = set(self.targets)
        unlike = {(store.lo[item], store.hi[item], store.bits[item]): item for item in self.items}
        closed = all(
            store.size(item) <= len(targets) and targets.issuperset(store.values(item))
            for item in unlike.values()
        )
        times = Counter(self.counts)
        total = (list(times), list(times.values()), EQ if closed else LE, len(self.items))
        post_comparison(store, self.result, *total)
        if closed:
            weights = Counter(self.items)
            for count, target in zip(self.counts, self.targets, strict=True):
                weights[count] -= target
            post_comparison(store, self.result, list(weights), list(weights.values()), EQ, 0)

    def enforce(self, store: Store) -> None:
        lo, hi, bits = store.lo, store.hi, store.bits
        certain = Counter([lo[item] for item in self.items if bits[item] == 1])
        possible = certain.copy()
        alike = Counter(
            [(lo[item], hi[item], bits[item]) for item in self.items if bits[item] != 1]
        )
        for (low, high, mask), times in alike.items():
            store.work += 2 * len(self.targets)
            if store.work > store.limit:
                return
            for target in self.targets:
                if low <= target <= high and (not mask or mask >> (target - low) & 1):
                    possible[target] += times
        for target, count in zip(self.targets, self.counts, strict=True):
            least, most = certain[target], possible[target]
            store.narrow(count, least, most)
            is_tight = hi[count] == least or lo[count] == most
            if is_tight and least < most and store.work <= store.limit:
                limit_occurrences(store, self.items, target, count)
