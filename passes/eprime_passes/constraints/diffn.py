"""`diffn`: rectangles that do not overlap."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import ClassVar, TypeVar

from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Value
from eprime_passes.constraints.cumulative import reach
from eprime_passes.lower.decompose.site import Site
from eprime_passes.reformulate.filter.store import ConflictError, Nodes, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint, Needs, check_lengths
from eprime_passes.rewriting.interner import Term, low

T = TypeVar("T")


class Diffn(GlobalConstraint):
    """diffn(X, Y, Widths, Heights): of any two rectangles, one is left of or below the other."""

    name = "diffn"
    parameters: ClassVar = {"x": "ints", "y": "ints", "widths": "ints", "heights": "ints"}
    is_addition = False

    def call(self, build: Builder, *vectors: Matrix) -> Term:
        check_lengths("the vectors of diffn", *vectors)
        return self.fold(build, *[vector.items for vector in vectors])

    def fold(
        self,
        build: Builder,
        x: Sequence[Term],
        y: Sequence[Term],
        widths: Sequence[Term],
        heights: Sequence[Term],
    ) -> Term:
        """Solvers disagree on sizes below 1, so those are decomposed at once, as is one pair."""
        if len(x) <= 2 or min(map(low, (*widths, *heights))) < 1:
            return _pairs_apart(build, x, y, widths, heights)
        return self.make(build, x, y, widths, heights)

    def holds(
        self, x: Sequence[int], y: Sequence[int], widths: Sequence[int], heights: Sequence[int]
    ) -> bool:
        return all(
            any(start + size <= other for start, size, other in ways)
            for ways in _ways_apart(x, y, widths, heights)
        )

    def decompose(
        self,
        site: Site,
        x: Sequence[Term],
        y: Sequence[Term],
        widths: Sequence[Term],
        heights: Sequence[Term],
    ) -> Term:
        """diffn(...)  →  for each pair, X[i] + Widths[i] <= X[j], or so in another direction."""
        return _pairs_apart(site.builder, x, y, widths, heights)

    def propagate(self, store: Store, x: Nodes, y: Nodes, widths: Nodes, heights: Nodes) -> None:
        """Where the bounds leave a pair one way to be apart, enforces that one."""
        lo, hi = store.lo, store.hi
        store.work += 4 * len(x) ** 2
        if store.work > store.limit:
            return
        for ways in _ways_apart(x, y, widths, heights):
            open_ways = [way for way in ways if lo[way[0]] + lo[way[1]] <= hi[way[2]]]
            if not open_ways:
                raise ConflictError
            if len(open_ways) == 1:
                start, size, other = open_ways[0]
                store.narrow(start, lo[start], hi[other] - lo[size])
                store.narrow(size, lo[size], hi[other] - lo[start])
                store.narrow(other, lo[start] + lo[size], hi[other])

    def needs(
        self,
        x: Sequence[Value],
        y: Sequence[Value],
        widths: Sequence[Value],
        heights: Sequence[Value],
    ) -> Needs:
        """Solvers also post a `cumulative` along each axis, whose capacity is the other's span."""
        across, upwards = reach(x, widths), reach(y, heights)
        return Needs(max(across, upwards), across * upwards * len(x) ** 2)


def _ways_apart(
    x: Sequence[T], y: Sequence[T], widths: Sequence[T], heights: Sequence[T]
) -> Iterator[list[tuple[T, T, T]]]:
    """For each pair, the four (start, size, other start) with start + size <= other if apart."""
    for i, j in combinations(range(len(x)), 2):
        yield [
            (starts[a], sizes[a], starts[b])
            for starts, sizes in ((x, widths), (y, heights))
            for a, b in ((i, j), (j, i))
        ]


def _pairs_apart(build: Builder, *vectors: Sequence[Term]) -> Term:
    return build.and_(
        [
            build.or_([build.compare(((1, a), (1, size), (-1, b)), LE) for a, size, b in ways])
            for ways in _ways_apart(*vectors)
        ]
    )
