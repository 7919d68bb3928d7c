"""`table`: by supports, by the number of the row, or as a decision diagram."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from eprime_dialects.domain import Domain
from eprime_dialects.matrix import Rows
from eprime_passes.lower.decompositions.site import Site
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of

_DEEPEST_DIAGRAM = 64

_Node = tuple[tuple[Domain, int], ...]
"""The edges of a node: the values that lead to each node of the layer below."""


def table(site: Site) -> Term:
    builder, items = site.builder, site.args
    rows = _fitting(site.op.data[0], tuple([domain_of(item) for item in items]))
    if not rows or not items:
        return bool(rows)
    if len(items) == 2:
        return builder.and_(
            [*_supports(builder, items, rows, 0), *_supports(builder, items, rows, 1)]
        )
    if site.top_level and "lookup" in site.settings.native:
        return _by_row_number(builder, items, rows)
    if len(items) > _DEEPEST_DIAGRAM:
        return builder.or_([builder.and_(map(builder.eq, items, row)) for row in rows])
    below: list[Term] = [True]
    for item, layer in zip(reversed(items), _diagram(rows), strict=True):
        below = [
            builder.or_(
                [builder.and_([builder.member(item, values), below[to]]) for values, to in node]
            )
            for node in layer
        ]
    return below[0]


@lru_cache(maxsize=64)
def _fitting(rows: Rows, domains: tuple[Domain, ...]) -> Rows:
    """The distinct rows that lie in the domains, in order."""
    return Rows(sorted({row for row in rows if all(map(Domain.__contains__, domains, row))}))


def _supports(builder: Builder, items: Sequence[Term], rows: Rows, column: int) -> list[Term]:
    """x = a  →  y is one of the values that go with a."""
    item, other = items[column], items[1 - column]
    (root,) = (layers := _diagram(_swapped(rows) if column else rows))[1]
    parts = [builder.member(item, Domain().union(*[values for values, _ in root]))]
    for values, to in root:
        elsewhere = builder.member(item, domain_of(item).minus(values))
        parts.append(builder.or_([elsewhere, builder.member(other, layers[0][to][0][0])]))
    return parts


@lru_cache(maxsize=64)
def _swapped(rows: Rows) -> Rows:
    return Rows(sorted((second, first) for first, second in rows))


def _by_row_number(builder: Builder, items: Sequence[Term], rows: Rows) -> Term:
    number = builder.variable(Domain.interval(1, len(rows)))
    return builder.and_(
        [
            builder.eq(item, builder.element(number, 1, column))
            for item, column in zip(items, zip(*rows, strict=True), strict=True)
        ]
    )


@lru_cache(maxsize=64)
def _diagram(rows: Rows) -> list[list[_Node]]:
    """The layers of the reduced decision diagram of sorted rows, from the last column up."""
    layers = []
    reached = dict.fromkeys(rows, 0)  # the node that each prefix of a row leads to
    for _ in rows[0]:
        edges: dict[tuple[int, ...], dict[int, list[int]]] = {}
        for prefix, to in reached.items():
            edges.setdefault(prefix[:-1], {}).setdefault(to, []).append(prefix[-1])
        nodes: dict[_Node, int] = {}
        reached = {}
        for prefix, leaving in edges.items():
            node = tuple([(Domain.of_values(values), to) for to, values in leaving.items()])
            reached[prefix] = nodes.setdefault(node, len(nodes))
        layers.append(list(nodes))
    return layers
