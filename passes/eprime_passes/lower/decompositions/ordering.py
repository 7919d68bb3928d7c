"""Lexicographic order, and constraints on permutations."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.domain import Domain
from eprime_passes.lower.decompositions.site import Site
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of

_LONGEST_CHAIN = 32


def lex(site: Site) -> Term:
    """[a, rest...] <= [b, others...]  →  a <= b and (a < b or rest <= others)."""
    (strict,) = site.op.data
    return _precedes(site.builder, list(zip(*site.halves(), strict=True)), not strict)


def _precedes(builder: Builder, pairs: Sequence[tuple[Term, Term]], if_equal: Term) -> Term:
    # A long vector is a chain of blocks, so that the depth of the result is logarithmic. A block
    # that is in order decides the comparison as soon as any of its pairs is in strict order.
    step = 1
    while step * _LONGEST_CHAIN < len(pairs):
        step *= _LONGEST_CHAIN
    result = if_equal
    for start in reversed(range(0, len(pairs), step)):
        block = pairs[start : start + step]
        in_order = builder.le(*block[0]) if step == 1 else _precedes(builder, block, True)
        decided = [builder.lt(*pair) for pair in block]
        if result is False and step == 1:
            result = decided[0]
        else:
            result = builder.and_([in_order, builder.or_([*decided, result])])
    return result


def inverse(site: Site) -> Term:
    """All values are indices, and F[i] = j exactly when G[j] = i."""
    builder = site.builder
    left, right = site.halves()
    first, second = site.op.data
    left_index = Domain.interval(first, first + len(left) - 1)
    right_index = Domain.interval(second, second + len(right) - 1)
    parts = [builder.member(term, right_index) for term in left]
    parts += [builder.member(term, left_index) for term in right]
    for i, f in enumerate(left, first):
        for j, g in enumerate(right, second):
            parts.append(builder.iff(builder.eq(f, j), builder.eq(g, i)))
    return builder.and_(parts)


def circuit(site: Site) -> Term:
    builder, successors = site.builder, site.args
    (first,) = site.op.data
    nodes = Domain.interval(first, first + len(successors) - 1)
    parts = [
        builder.member(successor, nodes.minus(Domain.single(node)))
        for node, successor in enumerate(successors, first)
    ]
    tour = _numbered_tour if site.top_level else _followed_tour
    return builder.and_([*parts, *tour(builder, successors, first)])


def _numbered_tour(builder: Builder, successors: list[Term], first: int) -> list[Term]:
    """Each node has a place in the tour, one less than that of its successor.

    The places only exist if there is a tour, so this form is for the top level.
    """
    size = len(successors)
    places = [builder.variable(Domain.interval(1, size - 1)) for _ in successors[1:]]
    parts = [builder.alldiff(successors), builder.alldiff(places)]
    on_leaving: list[Term] = [0, *places]
    for successor, place in zip(successors, on_leaving, strict=True):
        on_arrival = builder.element(successor, first, [size, *places])
        parts.append(builder.compare(((1, on_arrival), (-1, place)), "eq", 1))
    return parts


def _followed_tour(builder: Builder, successors: list[Term], first: int) -> list[Term]:
    """The walk from the first node first comes back to it after a step for each node."""
    parts = []
    node = successors[0]
    for _ in successors[1:]:
        parts.append(builder.ne(node, first))
        following = builder.element(node, first, successors)
        # A variable for each step keeps the expressions shallow.
        node = builder.variable(Domain(domain_of(following)))
        builder.require(builder.eq(node, following))
    return [*parts, builder.eq(node, first)]
