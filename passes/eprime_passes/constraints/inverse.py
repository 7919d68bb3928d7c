"""`inverse`: two permutations that undo each other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.base import Op
from eprime_passes.lower.decompose.site import Site
from eprime_passes.reformulate.filter.propagators.constraint import GlobalPropagator, Posting
from eprime_passes.reformulate.filter.store import DOMAIN, Nodes, Propagator, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint, unknowns
from eprime_passes.rewriting.interner import Term, terms_of


class Inverse(GlobalConstraint):
    """inverse(F, G): F[i] = j exactly when G[j] = i. A value that is no index makes it false."""

    name = "inverse"
    parameters: ClassVar = {"left": "ints", "right": "ints"}
    is_addition = False
    propagates_weakly = False
    reads_indices = True

    def call(self, build: Builder, left: Matrix, right: Matrix) -> Term:
        return self.fold(build, left.items, left.index, right.items, right.index)

    def arguments_of(self, op: Op, operands: Sequence[object] | None = None) -> tuple[object, ...]:
        left, right, first, second = super().arguments_of(op, operands)
        index = Domain.interval(0, len(left) - 1)
        return left, index.shift(first), right, index.shift(second)

    def fold(
        self,
        build: Builder,
        left: Sequence[Term],
        left_index: Domain,
        right: Sequence[Term],
        right_index: Domain,
    ) -> Term:
        """Index domains with gaps, and a side that is all constant, give equivalences at once."""
        if len(left) != len(right) or not left:
            return len(left) == len(right)
        left, right = terms_of(left), terms_of(right)
        contiguous = len(left_index) == len(right_index) == 1
        if not (contiguous and len(left) > 1 and unknowns(left) and unknowns(right)):
            return _equivalences(build, left, left_index, right, right_index)
        parts = [build.member(term, right_index) for term in left]
        parts += [build.member(term, left_index) for term in right]
        data = (left_index.lo, right_index.lo)
        return build.and_(
            [*parts, build.make(unrolled.InverseOp, build.values([*left, *right]), data, BOOL)]
        )

    def holds(
        self, left: Sequence[int], left_index: Domain, right: Sequence[int], right_index: Domain
    ) -> bool:
        back = dict(enumerate(right, right_index.lo))
        return all(back.get(j) == i for i, j in enumerate(left, left_index.lo))

    def decompose(
        self,
        site: Site,
        left: Sequence[Term],
        left_index: Domain,
        right: Sequence[Term],
        right_index: Domain,
    ) -> Term:
        """inverse(F, G)  →  all values are indices, and F[i] = j iff G[j] = i for all i and j."""
        return _equivalences(site.builder, left, left_index, right, right_index)

    def propagator(
        self, posting: Posting, left: Nodes, left_index: Domain, right: Nodes, right_index: Domain
    ) -> Propagator:
        return _InversePropagator(posting, left, left_index.lo, right, right_index.lo)


def _equivalences(
    build: Builder, left: Sequence[Term], ours: Domain, right: Sequence[Term], theirs: Domain
) -> Term:
    parts = [build.member(term, theirs) for term in left]
    parts += [build.member(term, ours) for term in right]
    for i, f in zip(ours.values(), left, strict=True):
        for j, g in zip(theirs.values(), right, strict=True):
            parts.append(build.iff(build.eq(f, j), build.eq(g, i)))
    return build.and_(parts)


class _InversePropagator(GlobalPropagator):
    """F[i] may be j only while G[j] may be i, and the other way round."""

    def __init__(
        self, posting: Posting, left: Nodes, first: int, right: Nodes, second: int
    ) -> None:
        super().__init__(posting, DOMAIN, 20 + 4 * len(posting.nodes))
        self.left, self.first, self.right, self.second = left, first, right, second

    def enforce(self, store: Store) -> None:
        _channel(store, self.left, self.first, self.right, self.second)
        _channel(store, self.right, self.second, self.left, self.first)


def _channel(store: Store, ours: Nodes, first: int, theirs: Nodes, second: int) -> None:
    for i, node in enumerate(ours, first):
        store.narrow(node, second, second + len(theirs) - 1)
        values = store.values(node)
        store.work += 10 + 3 * len(values)
        if store.work > store.limit:
            return
        viable = [j for j in values if store.contains(theirs[j - second], i)]
        if len(viable) < len(values):
            store.keep_values(node, viable)
        if len(viable) == 1:
            store.fix(theirs[viable[0] - second], i)
