"""Finding inequalities that add up to a contradiction, such as x < y, y < z, z < x.

Propagation refutes such a cycle one value at a time, which never ends over wide domains.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import permutations
from math import gcd
from typing import TypeAlias

from eprime_dialects import unrolled
from eprime_dialects.semantics.bounds import scaled
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_passes.reformulate.filter.store import Store

_Term: TypeAlias = tuple[int, int]
"""A coefficient and a node."""
_Inequality: TypeAlias = tuple[list[_Term], int]
"""Terms that add up to at most a bound."""
_Graph: TypeAlias = dict[_Term, list[tuple[_Term, int]]]
"""For each term s, the terms t and weights w such that t <= s + w."""

_WIDEST_TERMS = 4
"""Of a longer sum, the other terms count only by their bounds."""
_STEPS_PER_EDGE = 50
_FREE_STEPS = 200_000


def has_contradictory_cycle(values: Sequence[Value], store: Store) -> bool:
    """Node k of the store stands for `values[k]`."""
    graph: _Graph = defaultdict(list)
    for terms, bound in _inequalities(values, store):
        _add_edges(graph, terms, bound, store)
    return _has_negative_cycle(graph)


def _inequalities(values: Sequence[Value], store: Store) -> Iterator[_Inequality]:
    node_of = {value: node for node, value in enumerate(values)}
    for node, value in enumerate(values):
        op = value.op
        nodes = [node_of[arg] for arg in op.args]
        if isinstance(op, unrolled.CompareOp) and store.lo[node] == store.hi[node]:
            terms, bound = list(zip(op.coeffs.data, nodes, strict=True)), op.bound.data
            if op.relation.data == LE:
                yield (terms, bound) if store.lo[node] else (_negated(terms), -bound - 1)
            elif (op.relation.data == EQ) == store.lo[node]:
                yield from ((terms, bound), (_negated(terms), -bound))
        elif isinstance(op, unrolled.SumOp):
            terms = [*zip(op.coeffs.data, nodes, strict=True), (-1, node)]
            yield from ((terms, -op.constant.data), (_negated(terms), op.constant.data))
        elif isinstance(op, unrolled.MaxOp | unrolled.MinOp):
            sign = 1 if isinstance(op, unrolled.MaxOp) else -1
            yield from (([(sign, item), (-sign, node)], 0) for item in nodes)
        elif isinstance(op, unrolled.AbsOp):
            yield from (([(sign, nodes[0]), (-1, node)], 0) for sign in (1, -1))


def _negated(terms: list[_Term]) -> list[_Term]:
    return [(-coeff, node) for coeff, node in terms]


def _add_edges(graph: _Graph, terms: list[_Term], bound: int, store: Store) -> None:
    """a*x + b*y + rest <= bound  →  a*x <= -b*y + (bound - the least of the rest)."""
    spans = [scaled(coeff, (store.lo[node], store.hi[node])) for coeff, node in terms]
    slack = bound - sum(low for low, _ in spans)
    unknown = [at for at, (low, high) in enumerate(spans) if low < high]
    unknown.sort(key=lambda at: spans[at][0] - spans[at][1])
    for i, j in permutations(unknown[:_WIDEST_TERMS], 2):
        (a, x), (b, y) = terms[i], terms[j]
        factor = gcd(a, b)
        weight = (slack + spans[i][0] + spans[j][0]) // factor
        graph[-b // factor, y].append(((a // factor, x), weight))


def _has_negative_cycle(graph: _Graph) -> bool:
    """Bellman-Ford, which finds one as a cycle among the last edges that shortened each path."""
    steps = _FREE_STEPS + _STEPS_PER_EDGE * sum(map(len, graph.values()))
    distances = dict.fromkeys(graph, 0)
    parents: dict[_Term, _Term] = {}
    queue, queued = deque(graph), set(graph)
    until_check = len(graph)
    while queue and steps > 0:
        source = queue.popleft()
        queued.remove(source)
        steps -= 1 + len(graph[source])
        for target, weight in graph[source]:
            if target in graph and distances[source] + weight < distances[target]:
                distances[target], parents[target] = distances[source] + weight, source
                until_check -= 1
                if target not in queued:
                    queued.add(target)
                    queue.append(target)
        if until_check <= 0:
            if _has_cycle(parents):
                return True
            until_check = len(graph)
    return False


def _has_cycle(parents: dict[_Term, _Term]) -> bool:
    reached_from: dict[_Term, _Term] = {}
    for start in parents:
        term = start
        while term in parents and term not in reached_from:
            reached_from[term] = start
            term = parents[term]
        if term in parents and reached_from[term] == start:
            return True
    return False
