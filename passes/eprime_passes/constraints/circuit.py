"""`circuit`: successors that form one cycle through all nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.relations import EQ
from eprime_passes.constraints.alldiff import AllDiffPropagator
from eprime_passes.lower.decompose.site import Site, stepped
from eprime_passes.reformulate.filter.propagators.constraint import GlobalPropagator, Posting
from eprime_passes.reformulate.filter.store import FIXED, ConflictError, Nodes, Propagator, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import (
    GlobalConstraint,
    constants,
    first_index,
    unknowns,
)
from eprime_passes.rewriting.interner import Term, terms_of


class Circuit(GlobalConstraint):
    """circuit(X): X[i] is the successor of node i, and one cycle goes through all indices of X."""

    name = "circuit"
    parameters: ClassVar = {"successors": "ints"}
    is_addition = False
    reads_indices = True

    def call(self, build: Builder, successors: Matrix) -> Term:
        return self.fold(build, successors.items, first_index("a circuit", successors))

    def fold(self, build: Builder, successors: Sequence[Term], first: int) -> Term:
        terms = terms_of(successors)
        if len(terms) < 2:
            return not terms
        parts = _lead_elsewhere(build, terms, first)
        if any(part is False for part in parts):
            return False
        if unknowns(terms):
            circuit = build.make(unrolled.CircuitOp, build.values(terms), (first,), BOOL)
            return build.and_([*parts, circuit])
        return self.holds(constants(terms), first)

    def holds(self, successors: Sequence[int], first: int) -> bool:
        if sorted(successors) != list(range(first, first + len(successors))):
            return False
        node, length = successors[0], 1
        while node != first:
            node, length = successors[node - first], length + 1
        return length == len(successors)

    def decompose(self, site: Site, successors: Sequence[Term], first: int) -> Term:
        """circuit(X)  →  alldiff(X), and place[X[i]] = place[i] + 1 for new variables `place`.

        Under a connective it follows the successors from the first node instead.
        """
        build = site.builder
        parts = _lead_elsewhere(build, successors, first)
        tour = _numbered_tour if site.top_level else _followed_tour
        return build.and_([*parts, *tour(build, successors, first)])

    def propagator(self, posting: Posting, successors: Nodes, first: int) -> Propagator:
        return _CircuitPropagator(posting, first)


def _lead_elsewhere(build: Builder, successors: Sequence[Term], first: int) -> list[Term]:
    """Each successor is another node."""
    nodes = Domain.interval(first, first + len(successors) - 1)
    return [
        build.member(successor, nodes.minus(Domain.single(node)))
        for node, successor in enumerate(successors, first)
    ]


def _numbered_tour(build: Builder, successors: Sequence[Term], first: int) -> list[Term]:
    """Each node has a place in the tour, one less than that of its successor.

    The places only exist if there is a tour, so this form is for the top level.
    """
    size = len(successors)
    places = [build.variable(Domain.interval(1, size - 1)) for _ in successors[1:]]
    parts = [build.alldiff(successors), build.alldiff(places)]
    on_leaving: list[Term] = [0, *places]
    for successor, place in zip(successors, on_leaving, strict=True):
        on_arrival = build.element(successor, first, [size, *places])
        parts.append(build.compare(((1, on_arrival), (-1, place)), EQ, 1))
    return parts


def _followed_tour(build: Builder, successors: Sequence[Term], first: int) -> list[Term]:
    """Following successors from the first node returns to it after n steps, and no sooner."""
    parts = []
    node = successors[0]
    for _ in successors[1:]:
        parts.append(build.ne(node, first))
        node = stepped(build, build.element(node, first, successors))
    return [*parts, build.eq(node, first)]


class _CircuitPropagator(GlobalPropagator):
    """Successors differ, and no chain of known successors closes too early."""

    def __init__(self, posting: Posting, first: int) -> None:
        super().__init__(posting, FIXED, 20 + 8 * len(posting.nodes))
        self.first = first
        if posting.is_required:
            AllDiffPropagator(posting.store, posting.result, posting.nodes)

    def enforce(self, store: Store) -> None:
        args, first = self.args, self.first
        for arg in args:
            store.narrow(arg, first, first + len(args) - 1)
        known = {at: store.lo[arg] - first for at, arg in enumerate(args) if store.bits[arg] == 1}
        entered = set(known.values())
        if len(entered) < len(known):
            raise ConflictError
        visited = 0
        for head in range(len(args)):
            if head not in entered:
                tail, length = head, 1
                while tail in known:
                    tail, length = known[tail], length + 1
                visited += length
                if length < len(args):
                    store.remove(args[tail], head + first)
        if visited < len(args) and (visited or not self.holds(self.pick(store.lo))):
            raise ConflictError
