"""Recognising a tour that is modelled as a permutation, and pricing it by its arcs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of, users_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, apply_rewrites
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import check_unrolled
from eprime_passes.specialise.lookups import Lookup

_FEWEST_STOPS, _MOST_STOPS = 4, 250


class _Priced(NamedTuple):
    """A term of a sum that is a look-up."""

    place: int
    coeff: int
    lookup: Lookup


class _Tour(NamedTuple):
    """Stops that take each of the `towns` once, and the terms of a sum that price their legs.

    Nodes are the towns' positions. A tour that is not closed gets a last node as its depot.
    """

    stops: tuple[Value, ...]
    towns: Sequence[int]
    is_closed: bool
    costs: dict[tuple[int, int], int]
    """By the two nodes of each arc that some leg can take."""
    places: set[int]


class TourToCircuit(ExpressionPattern[unrolled.SumOp | unrolled.CompareOp]):
    """alldiff(p), d[p1, p2] + d[p2, p3] + ...  →  circuit(s), d[1, s1] + d[2, s2] + ..."""

    def __init__(self) -> None:
        self._successors: dict[tuple[tuple[Value, ...], bool], list[Value]] = {}

    def rewrite(self, op: unrolled.SumOp | unrolled.CompareOp, build: Builder) -> Term | None:
        tour = _tour_in(op) if len(op.terms) >= _FEWEST_STOPS - 1 else None
        if tour is None:
            return None
        key = tour.stops, tour.is_closed
        if key not in self._successors:
            self._successors[key] = _post_circuit(tour, build)
        successors = self._successors[key]
        pairs = enumerate(zip(op.coeffs.data, op.terms, strict=True))
        terms: list[tuple[int, Term]] = [term for place, term in pairs if place not in tour.places]
        for tail, successor in enumerate(successors):
            row = [tour.costs.get((tail, head), 0) for head in range(len(successors))]
            terms.append((1, build.element(successor, 0, row)))
        if isinstance(op, unrolled.SumOp):
            return build.sum(terms, op.constant.data)
        return build.compare(terms, op.relation.data, op.bound.data)


def _tour_in(op: unrolled.SumOp | unrolled.CompareOp) -> _Tour | None:
    priced = [
        _Priced(place, coeff, lookup)
        for place, (coeff, term) in enumerate(zip(op.coeffs.data, op.terms, strict=True))
        if (lookup := Lookup.of(term)) is not None
    ]
    legs = {frozenset(x.lookup.variables): x for x in priced if len(x.lookup.variables) == 2}
    stops = _chain(list(legs))
    towns = _permuted(stops) if _FEWEST_STOPS <= len(stops) <= _MOST_STOPS else None
    if towns is None:
        return None
    node = {town: place for place, town in enumerate(towns)}
    is_closed = len(legs) == len(stops)
    tour = _Tour(tuple(stops), towns, is_closed, {}, set())
    for here, there in pairwise([*stops, stops[0]] if is_closed else stops):
        place, coeff, lookup = legs[frozenset((here, there))]
        tour.places.add(place)
        is_forward = lookup.variables[0] is here
        for u in here.domain.values():
            for v in there.domain.values():
                cost = coeff * (lookup.at(u, v) if is_forward else lookup.at(v, u))
                if u != v and tour.costs.setdefault((node[u], node[v]), cost) != cost:
                    return None  # the price of an arc depends on when it is taken
    if not is_closed:
        _price_ends(tour, priced, node)
    return tour


def _price_ends(tour: _Tour, priced: Sequence[_Priced], node: dict[int, int]) -> None:
    """Look-ups by the first or the last stop alone are the arcs from and to the depot."""
    depot = len(tour.towns)
    for stop in (tour.stops[0], tour.stops[-1]):
        ends = [term for term in priced if term.lookup.variables == (stop,)]
        tour.places.update(term.place for term in ends)
        for town in stop.domain.values():
            arc = (depot, node[town]) if stop is tour.stops[0] else (node[town], depot)
            tour.costs[arc] = sum(term.coeff * term.lookup.at(town) for term in ends)


def _chain(pairs: Sequence[frozenset[Value]]) -> list[Value]:
    """The variables in order, if the pairs link them into one path or one cycle."""
    neighbours: dict[Value, list[Value]] = {}
    for pair in pairs:
        x, y = sorted(pair, key=lambda value: value.rank)
        neighbours.setdefault(x, []).append(y)
        neighbours.setdefault(y, []).append(x)
    if not neighbours or any(len(others) > 2 for others in neighbours.values()):
        return []
    chain = [min(neighbours, key=lambda value: len(neighbours[value]))]
    while following := [x for x in neighbours[chain[-1]] if x not in (chain[0], *chain[-2:])]:
        chain.append(following[0])
    return chain if len(chain) == len(neighbours) else []


def _permuted(stops: Sequence[Value]) -> Sequence[int] | None:
    """The values that the stops take, if a top-level `alldiff` makes them take each of them."""
    towns = Domain().union(*[stop.domain for stop in stops])
    for op in users_of(stops[0]) if towns.size == len(stops) else ():
        if type(op) is unrolled.AllDiffOp and set(stops) <= set(op.items):  # noqa: SIM102
            if any(type(user) is unrolled.RequireOp for user in users_of(op.value)):
                return towns.values()
    return None


def _post_circuit(tour: _Tour, build: Builder) -> list[Value]:
    """The successor of each node, tied to the stops through the position of each town."""
    count, last = len(tour.stops), len(tour.stops) - 1
    nodes = range(count if tour.is_closed else count + 1)

    def equals(value: Term, number: int) -> Term:
        return build.member(value, Domain.single(number))

    def variable(numbers: list[int]) -> Value:
        if not numbers:  # there is no solution, so any value will do
            build.require(False)
        return build.value(build.variable(Domain.of_values(numbers or [0])))

    successors = [variable([v for v in nodes if (u, v) in tour.costs]) for u in nodes]
    build.require(build.constraint("circuit", successors, 0))
    positions = []
    for town in tour.towns:
        possible = [place for place, stop in enumerate(tour.stops) if town in stop.domain]
        positions.append(variable(possible))
        for place in possible:
            build.require(build.iff(equals(tour.stops[place], town), equals(positions[-1], place)))
    for tail, head in tour.costs:
        if head == count:
            follows = equals(positions[tail], last)
        elif tail == count:
            follows = equals(positions[head], 0)
        else:
            step = [(1, positions[head]), (-1, positions[tail])]
            follows = build.compare(step, EQ, 1)
            if tour.is_closed:
                follows = build.or_([follows, build.compare(step, EQ, -last)])
        build.require(build.or_([build.negate(equals(successors[tail], head)), follows]))
    return successors


@dataclass(frozen=True)
class ToursPass(ModulePass):
    """Price a tour by its arcs, where the model lists the towns in the order of their visits.

    alldiff(p), d[p1, p2] + ... + d[pn, p1]  →  the same p, circuit(s), d[1, s1] + ... + d[n, sn]

    The stops must take as many values as there are stops, and each leg must have the same prices.
    An open path gets a depot. New variables are functions of the old. Keeps the solution set.
    """

    name = "unrolled-tours"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        if {unrolled.LookupOp, unrolled.AllDiffOp} <= set(map(type, ops_of(op))):
            apply_rewrites(ctx, op, [TourToCircuit()])
