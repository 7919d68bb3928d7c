"""`binPacking`: the load of each bin is the weight of the items in it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import ModelError
from eprime_passes.lower.decompose.site import Site
from eprime_passes.reformulate.filter.store import Nodes, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import (
    GlobalConstraint,
    Needs,
    Roles,
    check_lengths,
    first_index,
    unknowns,
)
from eprime_passes.rewriting.interner import Term, terms_of


class BinPacking(GlobalConstraint):
    """binPacking(Load, Bin, Weight): item i goes in Bin[i], and Load[b] is the weight in bin b.

    The bins are the indices of Load. The weights are constants, and none is negative.
    """

    name = "bin_packing"
    parameters: ClassVar = {"loads": "ints", "bins": "ints", "weights": "!ints"}
    arguments: ClassVar = {**parameters, "first": "!int"}

    def call(self, build: Builder, loads: Matrix, bins: Matrix, weights: Matrix) -> Term:
        check_lengths("the bins and weights of binPacking", bins, weights)
        if (lightest := min(weights.items, default=0)) < 0:
            raise ModelError(f"a weight of binPacking cannot be negative, but one is {lightest}")
        first = first_index("the loads of binPacking", loads)
        return self.fold(build, loads.items, bins.items, weights.items, first)

    def fold(
        self,
        build: Builder,
        loads: Sequence[Term],
        bins: Sequence[Term],
        weights: Sequence[int],
        first: int,
    ) -> Term:
        """With one bin, or with every item placed, only sums are left."""
        if len(loads) < 2 or not unknowns(terms_of(bins)):
            return _sums(build, loads, bins, weights, first)
        parts = _in_some_bin(build, bins, first, len(loads))
        parts += [build.member(load, Domain.interval(0, sum(weights))) for load in loads]
        return build.and_([*parts, self.make(build, loads, bins, weights, first)])

    def holds(
        self, loads: Sequence[int], bins: Sequence[int], weights: Sequence[int], first: int
    ) -> bool:
        totals = [0] * len(loads)
        for chosen, weight in zip(bins, weights, strict=True):
            if not 0 <= chosen - first < len(loads):
                return False
            totals[chosen - first] += weight
        return totals == list(loads)

    def decompose(
        self,
        site: Site,
        loads: Sequence[Term],
        bins: Sequence[Term],
        weights: Sequence[int],
        first: int,
    ) -> Term:
        """bin_packing(...)  →  Load[b] = the sum of Weight[i] * (Bin[i] = b), for each bin.

        The loads also add up to the total weight.
        """
        build = site.builder
        total = build.compare([(1, load) for load in loads], EQ, sum(weights))
        return build.and_([_sums(build, loads, bins, weights, first), total])

    def propagate(
        self, store: Store, loads: Nodes, bins: Nodes, weights: Sequence[int], first: int
    ) -> None:
        """Bounds each load by the items that are, and that may be, in its bin, and the reverse."""
        lo, hi = store.lo, store.hi
        for item in bins:
            store.narrow(item, first, first + len(loads) - 1)
        store.work += 3 * len(loads) * len(bins)
        if store.work > store.limit:
            return
        total = sum(weights)
        least, most = sum(lo[load] for load in loads), sum(hi[load] for load in loads)
        shares = [(total - most + hi[load], total - least + lo[load]) for load in loads]
        for number, (load, share) in enumerate(zip(loads, shares, strict=True), first):
            candidates = [
                (item, weight, lo[item] == hi[item])
                for item, weight in zip(bins, weights, strict=True)
                if store.contains(item, number)
            ]
            certain = sum(weight for _, weight, is_placed in candidates if is_placed)
            possible = sum(weight for _, weight, _ in candidates)
            store.narrow(load, max(certain, share[0]), min(possible, share[1]))
            for item, weight, is_placed in candidates:
                if not is_placed and certain + weight > hi[load]:
                    store.remove(item, number)
                elif possible - weight < lo[load]:
                    store.fix(item, number)

    def needs(
        self, loads: Sequence[Value], bins: Sequence[Value], weights: Sequence[int], first: int
    ) -> Needs:
        """Gecode adds up the room in all bins, and counts the items of each size up to a bin's."""
        total = sum(weights)
        room = max(*weights, min(max(load.hi for load in loads), total))
        return Needs(total + (len(loads) + 1) * (room + 1) + abs(first), steps=room)

    def roles(self, op: Op) -> Roles:
        """Items of the same weight are interchangeable."""
        loads, bins, weights, first = self.arguments_of(op)
        by_bin = [(-1 - at, load) for at, load in enumerate(loads)]
        return (self.name, first), [*by_bin, *zip(weights, bins, strict=True)]


def _in_some_bin(build: Builder, bins: Sequence[Term], first: int, count: int) -> list[Term]:
    return [build.member(item, Domain.interval(first, first + count - 1)) for item in bins]


def _sums(
    build: Builder, loads: Sequence[Term], bins: Sequence[Term], weights: Sequence[int], first: int
) -> Term:
    parts = _in_some_bin(build, bins, first, len(loads))
    for number, load in enumerate(loads, first):
        inside = [(w, build.eq(item, number)) for item, w in zip(bins, weights, strict=True) if w]
        parts.append(build.compare([(-1, load), *inside], EQ))
    return build.and_(parts)
