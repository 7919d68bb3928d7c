"""`subcircuit`: successors that form one cycle through some of the nodes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.relations import EQ
from eprime_passes.constraints.alldiff import AllDiffPropagator
from eprime_passes.lower.decompose.site import Site, stepped
from eprime_passes.reformulate.filter.propagators.constraint import GlobalPropagator, Posting
from eprime_passes.reformulate.filter.store import DOMAIN, ConflictError, Nodes, Propagator, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint, first_index
from eprime_passes.rewriting.interner import Term


class Subcircuit(GlobalConstraint):
    """subcircuit(X): the nodes i with X[i] != i form one cycle, where X[i] is the successor of i.

    The nodes are the indices of X. The cycle may be empty.
    """

    name = "subcircuit"
    parameters: ClassVar = {"successors": "ints"}
    arguments: ClassVar = {"successors": "ints", "first": "!int"}
    reads_indices = True

    def call(self, build: Builder, successors: Matrix) -> Term:
        return self.fold(build, successors.items, first_index("a subcircuit", successors))

    def fold(self, build: Builder, successors: Sequence[Term], first: int) -> Term:
        """Every permutation of up to three nodes is a subcircuit."""
        parts = _are_nodes(build, successors, first)
        if len(successors) <= 3:
            return build.and_([*parts, build.alldiff(successors)])
        return build.and_([*parts, self.make(build, successors, first)])

    def holds(self, successors: Sequence[int], first: int) -> bool:
        if sorted(successors) != list(range(first, first + len(successors))):
            return False
        visited = [node for node, following in enumerate(successors, first) if following != node]
        if not visited:
            return True
        node, length = successors[visited[0] - first], 1
        while node != visited[0]:
            node, length = successors[node - first], length + 1
        return length == len(visited)

    def decompose(self, site: Site, successors: Sequence[Term], first: int) -> Term:
        """subcircuit(X)  →  alldiff(X), and place[X[i]] = place[i] + 1 unless X[i] starts the tour.

        Under a connective it follows the successors from the least visited node instead.
        """
        build = site.builder
        visited = [build.ne(successor, node) for node, successor in enumerate(successors, first)]
        tour = _numbered_tour if site.top_level else _followed_tour
        parts = [*_are_nodes(build, successors, first), build.alldiff(successors)]
        return build.and_([*parts, *tour(build, successors, first, visited)])

    def propagator(self, posting: Posting, successors: Nodes, first: int) -> Propagator:
        return _SubcircuitPropagator(posting, first)


def _are_nodes(build: Builder, successors: Sequence[Term], first: int) -> list[Term]:
    nodes = Domain.interval(first, first + len(successors) - 1)
    return [build.member(successor, nodes) for successor in successors]


def _numbered_tour(
    build: Builder, successors: Sequence[Term], first: int, visited: Sequence[Term]
) -> list[Term]:
    """The least visited node has place 1, and a node that is not visited has place 0.

    The places only exist if there is one tour, so this form is for the top level.
    """
    places = [build.variable(Domain.interval(0, len(successors))) for _ in successors]
    parts = []
    for at, (successor, place) in enumerate(zip(successors, places, strict=True)):
        is_least = build.and_([visited[at], *map(build.negate, visited[:at])])
        on_arrival = build.element(successor, first, places)
        steps_on = build.compare(((1, on_arrival), (-1, place)), EQ, 1)
        parts += [
            build.iff(build.at_least(place, 1), visited[at]),
            build.iff(build.eq(place, 1), is_least),
            build.or_([build.le(on_arrival, 1), steps_on]),
        ]
    return parts


def _followed_tour(
    build: Builder, successors: Sequence[Term], first: int, visited: Sequence[Term]
) -> list[Term]:
    """The walk from the least visited node does not return before it has seen all visited nodes."""
    last = first + len(successors) - 1
    length = build.add(visited)
    head = build.min(
        [build.sum(((node - last, b),), last) for node, b in enumerate(visited, first)]
    )
    parts = []
    node = head
    for steps in range(1, len(successors)):
        node = stepped(build, build.element(node, first, successors))
        parts.append(build.or_([build.ne(node, head), build.le(length, steps)]))
    return parts


class _SubcircuitPropagator(GlobalPropagator):
    """Successors differ, and a chain of known ones closes only if it can leave out the rest."""

    def __init__(self, posting: Posting, first: int) -> None:
        super().__init__(posting, DOMAIN, 20 + 8 * len(posting.nodes))
        self.first = first
        if posting.is_required:
            AllDiffPropagator(posting.store, posting.result, posting.nodes)

    def enforce(self, store: Store) -> None:
        nodes = dict(enumerate(self.args, self.first))
        for successor in self.args:
            store.narrow(successor, self.first, self.first + len(nodes) - 1)
        visited = [node for node in nodes if not store.contains(nodes[node], node)]
        known = {node: store.lo[nodes[node]] for node in visited if store.bits[nodes[node]] == 1}
        entered = set(known.values())
        if len(entered) < len(known):
            raise ConflictError
        on_cycles = set(known)
        for head in known:
            if head not in entered:
                chain = [head]
                while chain[-1] in known:
                    chain.append(known[chain[-1]])
                on_cycles.difference_update(chain)
                if not set(chain).issuperset(visited):
                    store.remove(nodes[chain[-1]], head)
        if on_cycles:
            cycle = [min(on_cycles)]
            while known[cycle[-1]] != cycle[0]:
                cycle.append(known[cycle[-1]])
            for node in sorted(nodes.keys() - cycle):
                store.fix(nodes[node], node)
