"""Ways to choose the cells that an improving step may change.

Each is a function that lists cells, those to free first at the front. A cell may recur.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import accumulate, product
from random import Random
from typing import NamedTuple

from eprime_backends.sat.problem import Problem

Axis = tuple[int, int]
"""The last index of a dimension, and how many earlier dimensions of the matrix end there too."""


class Situation(NamedTuple):
    """The solution that is being improved."""

    values: Sequence[int]
    pool: Sequence[int]
    """The cells that keep their values unless they are freed."""
    centre: int
    """The cell to start from. Often it is one that adds much to the cost."""


Neighbourhood = Callable[[Situation], Iterator[int]]


class Layout:
    """The shapes of the matrices and the links between cells, and the neighbourhoods they give."""

    def __init__(self, problem: Problem, random: Random) -> None:
        self._random = random
        self._shapes = problem.shapes
        ends = list(accumulate((shape.size for shape in problem.shapes), initial=0))
        self.finds = list(map(range, ends, ends[1:]))
        """The cells of each find."""
        self._find_of = [at for at, cells in enumerate(self.finds) for _ in cells]
        self._indices: list[dict[Axis, int]] = []
        self._slices: dict[Axis, dict[int, list[int]]] = {}
        for shape in problem.shapes:
            lasts = [index[-1][1] if index else 0 for index in shape.indices]
            axes = [(last, lasts[:at].count(last)) for at, last in enumerate(lasts)]
            for place in product(*[index.values() for index in shape.indices]):
                for axis, index in zip(axes, place, strict=True):
                    slices = self._slices.setdefault(axis, {})
                    slices.setdefault(index, []).append(len(self._indices))
                self._indices.append(dict(zip(axes, place, strict=True)))
        self._links: dict[int, list[Sequence[int]]] = {}
        for link in problem.outline.links.data if problem.outline else ():
            for cell in link:
                self._links.setdefault(cell, []).append(link)

    def neighbourhoods(self, pool: Sequence[int]) -> dict[str, Neighbourhood]:
        """Those that make sense when these cells are the ones held."""
        found: dict[str, Neighbourhood] = {"scattered": self._scattered}
        if self._links:
            found["linked"] = self._linked
        shapes = [self._shapes[at] for at in sorted({self._find_of[cell] for cell in pool})]
        axes = dict.fromkeys(axis for cell in pool for axis in self._indices[cell])
        axes_by_size = sorted(axes, key=lambda axis: -sum(map(len, self._slices[axis].values())))
        for axis in axes_by_size[:3]:
            found[f"window {axis}"] = partial(self._sliced, axis, True)
            if len(self._slices[axis]) < len(pool):
                found[f"slices {axis}"] = partial(self._sliced, axis, False)
        if any(len(shape.indices) > 1 for shape in shapes):
            found["block"] = self._block
        if any(shape.indices and shape.base.size > 2 for shape in shapes):
            found["near values"] = partial(self._by_value, True)
            found["some values"] = partial(self._by_value, False)
        if any(shape.indices == (shape.base,) for shape in shapes):
            found["paths"] = self._paths
        return found

    def _shuffled(self, items: Sequence[int]) -> Iterator[int]:
        """In a random order that is drawn only as far as it is read."""
        rest, draw = list(items), self._random.randrange
        while rest:
            at = draw(len(rest))
            yield rest[at]
            rest[at] = rest[-1]
            rest.pop()

    def _ordered(self, keys: Sequence[int], centre: int, adjacent: bool) -> list[int]:
        """From the centre outwards, or else the centre and then the rest at random."""
        if adjacent:
            lean = self._random.choice((0, 1))
            return sorted(keys, key=lambda key: abs(4 * (key - centre) + 1 - 2 * lean))
        return [centre, *self._shuffled([key for key in keys if key != centre])]

    def _scattered(self, situation: Situation) -> Iterator[int]:
        yield situation.centre
        yield from self._shuffled(situation.pool)

    def _linked(self, situation: Situation) -> Iterator[int]:
        """Spread from the centre through constraints, favouring the short ones."""
        choice = self._random.choice
        reached = [situation.centre]
        seen = set(reached)
        yield reached[0]
        for _ in range(4 * len(self._find_of)):
            links = self._links.get(choice(reached))
            link = min(choice(links), choice(links), key=len) if links else [choice(situation.pool)]
            for cell in link if len(link) <= 8 else self._random.sample(link, 4):
                if cell not in seen:
                    seen.add(cell)
                    reached.append(cell)
                    yield cell

    def _sliced(self, axis: Axis, adjacent: bool, situation: Situation) -> Iterator[int]:
        """Whole rows or columns, in all the matrices that have them."""
        slices = self._slices[axis]
        indices = list(slices)
        centre = self._indices[situation.centre].get(axis, self._random.choice(indices))
        for index in self._ordered(indices, centre, adjacent):
            cells = slices[index]
            start = self._random.randrange(len(cells))
            yield from cells[start:] + cells[:start]

    def _block(self, situation: Situation) -> Iterator[int]:
        """The cells where some rows cross some columns."""
        random = self._random
        centre = self._indices[situation.centre]
        if len(centre) < 2:
            centre = self._indices[random.choice(situation.pool)]
        distances: dict[Axis, dict[int, float]] = {}
        for axis, index in centre.items():
            order = self._ordered(list(self._slices[axis]), index, random.random() < 0.5)
            stretch = 3 ** random.random() / len(order)
            distances[axis] = {each: rank * stretch for rank, each in enumerate(order)}

        def distance(cell: int) -> float:
            place = self._indices[cell].items()
            return max([distances[a][index] for a, index in place if a in distances], default=0)

        yield from sorted(situation.pool, key=distance)

    def _by_value(self, adjacent: bool, situation: Situation) -> Iterator[int]:
        """The cells of one matrix that have some values: those in a few bins, or a span of time."""
        random, values = self._random, situation.values
        centre = situation.centre
        if len(self.finds[self._find_of[centre]]) == 1 or random.random() < 0.3:
            centre = random.choice(situation.pool)
        holders: dict[int, list[int]] = {}
        for cell in self.finds[self._find_of[centre]]:
            holders.setdefault(values[cell], []).append(cell)
        order = self._ordered(list(holders), values[centre], adjacent)
        if random.random() < 0.3:  # often what the objective measures
            order.insert(0, max(holders))
        for value in order:
            for cell in self._shuffled(holders[value]):
                yield from self._alike(cell)

    def _paths(self, situation: Situation) -> Iterator[int]:
        """Short paths through a matrix whose values are its own indices."""
        for cell in self._scattered(situation):
            shape, cells = self._shapes[self._find_of[cell]], self.finds[self._find_of[cell]]
            for _ in range(self._random.randint(2, 8)):
                yield from self._alike(cell)
                if shape.indices != (shape.base,):
                    break
                cell = cells[shape.base.values().index(situation.values[cell])]

    def _alike(self, cell: int) -> Iterator[int]:
        """The cell, and those at its place in other matrices of the same dimensions."""
        home = self._find_of[cell]
        for shape, cells in zip(self._shapes, self.finds, strict=True):
            if shape.indices == self._shapes[home].indices:
                yield cells[cell - self.finds[home].start]
