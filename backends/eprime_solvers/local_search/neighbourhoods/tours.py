"""Moves on a tour, whether its variables hold successors or the stop at each position.

A move joins a stop to one that is near it. Its cost in arcs comes from a table, so most bad moves
are dropped without touching the model.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import partial
from itertools import zip_longest
from math import inf

from eprime_dialects.semantics.domain import Domain
from eprime_solvers.local_search.evaluation.state import Changes
from eprime_solvers.local_search.neighbourhoods.base import Move, Neighbourhood
from eprime_solvers.local_search.neighbourhoods.cost_tables import CostTables, Table

_NEAR = 40
"""How many of the nearest stops a move may join. The nearest few are chosen far more often."""
_LONGEST_SEGMENT = 12


class _TourMoves(Neighbourhood):
    """`_tour` starts and ends with the same stop, which stays where it is."""

    _count = 0
    _barred = inf
    """A move that adds more than this adds an arc that the domains forbid."""

    def _set_costs(self, costs: Table, is_all: bool) -> None:
        self._costs, self._count = costs, len(costs)
        self._filters = is_all
        self._is_symmetric = all(
            list(column) == row for row, column in zip(costs, zip(*costs, strict=True), strict=True)
        )
        stops = self.random.sample(range(self._count), self._count)
        self._near = [
            [other for other in sorted(stops, key=row.__getitem__) if other != stop]
            for stop, row in enumerate(costs)
        ]
        self._reach = min(_NEAR, self._count - 1) if is_all else self._count - 1
        self._tour: list[int] = []
        self._places = [0] * self._count
        self._proposed: tuple[int, list[int]] = 0, []

    def _changes(self, at: int, segment: list[int]) -> Changes | None:
        """What it takes to put these stops at the positions from `at` on."""
        raise AssertionError("each kind of tour has its own")

    def _set_tour(self, tour: list[int]) -> None:
        self._tour[:] = [*tour, tour[0]]
        for place, stop in enumerate(tour):
            self._places[stop] = place

    def accepted(self) -> None:
        at, segment = self._proposed
        self._tour[at : at + len(segment)] = segment
        for place, stop in enumerate(segment, at):
            self._places[stop] = place

    def moves(self) -> Mapping[str, Move]:
        moves = {"2-opt": self._reverse, "or-opt": self._relocate, "exchange": self._exchange}
        return moves if self._count else {}

    def _propose(self, at: int, segment: list[int]) -> Changes | None:
        self._proposed = at, segment
        return self._changes(at, segment)

    def _reverse(self, stop: int, allowance: float) -> Changes | None:
        tour, costs, random = self._tour, self._costs, self.random.random
        i, j = self._places[stop], self._places[self._near[stop][int(random() ** 3 * self._reach)]]
        if random() < 0.5:
            i, j = (i or self._count) - 1, (j or self._count) - 1
        if i > j:
            i, j = j, i
        a, b, c, d = tour[i], tour[i + 1], tour[j], tour[j + 1]
        if b == c:
            return None
        change = costs[a][c] + costs[b][d] - costs[a][b] - costs[c][d]
        if not self._is_symmetric:
            inner = zip(tour[i + 1 : j], tour[i + 2 : j + 1], strict=True)
            change += sum([costs[y][x] - costs[x][y] for x, y in inner])
        if change > self._barred or (change > allowance and self._filters):
            return None
        return self._propose(i + 1, tour[j:i:-1])

    def _relocate(self, stop: int, allowance: float) -> Changes | None:
        """A segment that ends at the stop goes, either way round, beside a near stop."""
        tour, costs, random = self._tour, self._costs, self.random.random
        i = j = self._places[stop]
        k = self._places[self._near[stop][int(random() ** 3 * self._reach)]]
        more, leads = int(random() ** 3 * _LONGEST_SEGMENT), random() < 0.5
        i, j = (i, j + more) if leads else (i - more, j)
        flips = self._is_symmetric and random() < 0.5
        if leads == flips:
            k = (k or self._count) - 1
        if i < 1 or j >= self._count or i - 1 <= k <= j:
            return None
        a, b, c, d, x, y = tour[i - 1], tour[i], tour[j], tour[j + 1], tour[k], tour[k + 1]
        added = costs[x][c] + costs[b][y] if flips else costs[x][b] + costs[c][y]
        change = added + costs[a][d] - costs[a][b] - costs[c][d] - costs[x][y]
        if change > self._barred or (change > allowance and self._filters):
            return None
        moved = tour[j : i - 1 : -1] if flips else tour[i : j + 1]
        if k < i:
            return self._propose(k + 1, moved + tour[k + 1 : i])
        return self._propose(i, tour[j + 1 : k + 1] + moved)

    def _exchange(self, stop: int, allowance: float) -> Changes | None:
        """The segment after the stop changes places with one that starts at a near stop."""
        tour, costs, random = self._tour, self._costs, self.random.random
        i = self._places[stop] + 1
        k = self._places[self._near[stop][int(random() ** 3 * self._reach)]]
        if k < i:
            i, k = k, i
        j, m = i + int(random() ** 3 * _LONGEST_SEGMENT), k + int(random() ** 3 * _LONGEST_SEGMENT)
        if i < 1 or j + 1 >= k or m >= self._count:
            return None
        a, b, c, d = tour[i - 1], tour[i], tour[j], tour[j + 1]
        w, x, y, z = tour[k - 1], tour[k], tour[m], tour[m + 1]
        change = costs[a][x] + costs[y][d] + costs[w][b] + costs[c][z]
        change -= costs[a][b] + costs[c][d] + costs[w][x] + costs[y][z]
        if change > self._barred or (change > allowance and self._filters):
            return None
        return self._propose(i, tour[k : m + 1] + tour[j + 1 : k] + tour[i : j + 1])


class CircuitMoves(_TourMoves):
    name = "circuit"
    structure = "circuit"

    def prepare(self) -> None:
        assert self._site.op is not None
        self._first: int = self._site.op.arguments["first"]
        arcs, count = CostTables(self._model, self.variables), len(self.variables)
        costs = arcs.of_successors(self._first)
        domains = [link.domain for link in self._site.op.named("variables")]
        taken = Domain.of_values(domain.lo for domain in domains if domain.size == 1)
        allowed_after = [each if each.size == 1 else each.minus(taken) for each in domains]
        table = costs or [[0] * count for _ in range(count)]
        self._barred = barred = 2 * count * (max(map(max, table)) - min(map(min, table)) + 1)
        for stop, (row, allowed) in enumerate(zip(table, allowed_after, strict=True)):
            for to in range(count) if allowed.size < count - 1 else ():
                row[to] += 2 * barred * (to != stop and to + self._first not in allowed)
        self._set_costs(table, arcs.is_all and costs is not None)

    def start(self, wanted: Mapping[int, int]) -> Changes:
        """From each stop to the wanted one, or else to the nearest, and of those the first."""
        tour, seen, first = [0], {0}, self._first
        while len(tour) < self._count:
            wish, costs = wanted.get(self.variables[tour[-1]]), self._costs[tour[-1]]
            left = [stop for stop in range(self._count) if stop not in seen]
            tour.append(min(left, key=lambda to: (to + first != wish, costs[to])))
            seen.add(tour[-1])
        return [(self.variables[a], b + first) for a, b in zip(tour, [*tour[1:], 0], strict=True)]

    def refresh(self) -> None:
        tour = [0]
        while len(tour) < self._count:
            tour.append(self.values[self.variables[tour[-1]]] - self._first)
        self._set_tour(tour)

    def moves(self) -> Mapping[str, Move]:
        return {**super().moves(), "swap": self._swap}

    def _swap(self, stop: int, allowance: float) -> Changes | None:
        """Any two stops change places. That frees a tour that the near moves cannot mend."""
        i, j = sorted((self._places[stop], int(self.random.random() * self._count)))
        tour, costs = self._tour, self._costs
        if not 0 < i < j:
            return None
        segment = [tour[j], *tour[i + 1 : j], tour[i]]
        new = [tour[i - 1], *segment, tour[j + 1]]
        change = sum(
            costs[new[at - i + 1]][new[at - i + 2]] - costs[tour[at]][tour[at + 1]]
            for at in {i - 1, i, j - 1, j}
        )
        if change > self._barred or (change > allowance and self._filters):
            return None
        return self._propose(i, segment)

    def _changes(self, at: int, segment: list[int]) -> Changes:
        links, first, values = self.variables, self._first, self.values
        stop, changes = self._tour[at - 1], []
        for following in (*segment, self._tour[at + len(segment)]):
            if values[links[stop]] != following + first:
                changes.append((links[stop], following + first))
            stop = following
        return changes


class PositionMoves(_TourMoves):
    """For a permutation whose cost is mostly between neighbouring positions."""

    name = "positions"
    structure = "permutation"

    def prepare(self) -> None:
        assert self._site.op is not None
        self._bag: tuple[int, ...] = self._site.op.arguments["values"]
        arcs = CostTables(self._model, self.variables)
        self._wraps = arcs.wraps
        if len(arcs.rows()) == 1 and (costs := arcs.of_positions(self._bag, self._wraps)):
            self._set_costs(costs, arcs.is_all)

    def refresh(self) -> None:
        stops: defaultdict[int, list[int]] = defaultdict(list)
        for stop, value in enumerate(self._bag):
            stops[value].append(stop)
        tour = [stops[self.values[variable]].pop() for variable in self.variables]
        self._set_tour(tour if self._wraps else [len(tour), *tour])

    def _changes(self, at: int, segment: list[int]) -> Changes:
        at -= not self._wraps
        bag = self._bag
        return [
            *zip(self.variables[at : at + len(segment)], [bag[s] for s in segment], strict=True)
        ]


class RowMoves(_TourMoves):
    """For several routes, each a row of positions that is padded with the depot.

    They are moved as one tour, which has a copy of the depot in front of each row.
    """

    name = "rows"
    structure = "permutation"

    def prepare(self) -> None:
        assert self._site.op is not None
        bag: tuple[int, ...] = self._site.op.arguments["values"]
        arcs = CostTables(self._model, self.variables)
        self._rows, self._depot = arcs.rows(), Counter(bag).most_common(1)[0][0]
        visits = [value for value in bag if value != self._depot]
        self._stops = [self._depot] * len(self._rows) + visits
        is_padded = 1 < len(self._rows) <= len(bag) - len(visits) == len(bag) - len(set(visits))
        if is_padded and (costs := arcs.of_positions(self._stops, is_closed=True)):
            self._set_costs(costs, arcs.is_all)

    def moves(self) -> Mapping[str, Move]:
        return {name: partial(self._about_any, move) for name, move in super().moves().items()}

    def _about_any(self, move: Move, at: int, allowance: float) -> Changes | None:
        return move(int(self.random.random() * self._count), allowance)

    def refresh(self) -> None:
        numbers = {value: stop for stop, value in enumerate(self._stops)}
        tour = []
        for depot, row in enumerate(self._rows):
            values = [self.values[variable] for variable in row]
            tour += [depot, *[numbers[value] for value in values if value != self._depot]]
        self._set_tour(tour)

    def _changes(self, at: int, segment: list[int]) -> Changes | None:
        routes: list[list[int]] = [[] for _ in self._rows]
        for stop in (*self._tour[:at], *segment, *self._tour[at + len(segment) : -1]):
            if stop < len(routes):
                route = routes[stop]
            else:
                route.append(self._stops[stop])
        changes = []
        for row, route in zip(self._rows, routes, strict=True):
            if len(route) > len(row):
                return None
            pairs = zip_longest(row, route, fillvalue=self._depot)
            changes += [pair for pair in pairs if self.values[pair[0]] != pair[1]]
        return changes
