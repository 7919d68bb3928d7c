"""Giving time to the methods that gain, and exchanging solutions with the caller."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import Protocol

from xdsl.dialects.builtin import ModuleOp

from eprime_solvers.local_search.annealing import Annealing
from eprime_solvers.local_search.critical_path import CriticalPath
from eprime_solvers.local_search.model import Model
from eprime_solvers.local_search.repair import Repair
from eprime_solvers.local_search.shop import shop_of
from eprime_solvers.local_search.tuning import TUNING
from eprime_solvers.local_search.walk import Walk


class Method(Protocol):
    name: str

    def run(self, progress: Callable[[], float]) -> Iterator[None]:
        """Search until `progress` reaches 1, pausing every millisecond or so."""


class Search:
    """Iterate over `run`, and watch `walk.best`."""

    def __init__(self, module: ModuleOp, seed: int, deadline: float | None) -> None:
        self._module, self._seed, self._deadline = module, seed, deadline
        self.walk = Walk(Model(module), seed)
        self.method = ""
        """The name of the one at work."""
        self._hint: Sequence[int | None] | None = None

    def start_from(self, cells: Sequence[int | None] | None) -> None:
        """Go as near to these values of the cells as the structure allows."""
        self._hint, model = cells, self.walk.model
        wanted = {} if cells is None else model.variables_in(cells)
        nodes = {model.node_of(variable): value for variable, value in wanted.items()}
        self.walk.start({node: value for node, value in nodes.items() if node is not None})

    def run(self) -> Iterator[None]:
        yield
        if self.walk.kinds:
            yield from self._find_first()
            yield from self._improve()

    def _find_first(self) -> Iterator[None]:
        """A computed variable may be kept from the only values that work, so the plain model gets
        a turn whenever the structured one has been stuck for long."""
        structured, plain, seconds = self.walk, None, TUNING.first_round
        methods: dict[Walk, list[Method]] = {}
        while True:
            walk = self.walk
            methods.setdefault(walk, [Repair(walk), Annealing(walk)])
            for method, share in zip(methods[walk], (1, 0.5), strict=True):
                for _ in self._round(method, seconds * share * (1 if walk is structured else 0.3)):
                    if walk.best is not None:
                        return
                    yield
            if walk is structured and seconds > TUNING.plain_after and walk.model.has_structure:
                is_new = plain is None
                self.walk = plain = plain or Walk(Model(self._module, is_plain=True), self._seed)
                if is_new:
                    self.start_from(self._hint)
            else:
                self.walk, seconds = structured, seconds * TUNING.round_growth
            self.walk.moves = walk.moves

    def _improve(self) -> Iterator[None]:
        """Rounds grow longer. The method that suits the model gets most of each, while it leads."""
        walk, seconds, defeats = self.walk, TUNING.first_round, 0
        methods: list[Method] = [Annealing(walk)]
        if shop := shop_of(walk.model, walk.state.values):
            methods.insert(0, CriticalPath(walk, shop))
        elif walk.model.network.violations and walk.model.schedule is None:
            methods.insert(0 if walk.model.caps and len(walk.model.sites) == 1 else 1, Repair(walk))
        while True:
            gains = []
            for method, share in zip(methods, (1, TUNING.loser_share), strict=False):
                before, length = walk.best_cost, seconds * share
                if self._left() < length * (1 + TUNING.round_growth):
                    length = self._left() * TUNING.last_share
                yield from self._round(method, length)
                gains.append(before - walk.best_cost)
            defeats = defeats + 1 if gains[-1] > gains[0] else 0
            if defeats == TUNING.defeats:
                methods, defeats = methods[::-1], 0
            seconds *= TUNING.round_growth

    def _left(self) -> float:
        return inf if self._deadline is None else self._deadline - time.monotonic()

    def _round(self, method: Method, seconds: float) -> Iterator[None]:
        """It counts processor time, since the process may be paused, but ends by the deadline."""
        self.method, started, left = method.name, time.process_time(), max(self._left(), 1e-3)

        def progress() -> float:
            spent = (time.process_time() - started) / max(seconds, 1e-3)
            return spent if left == inf else max(spent, 1 - self._left() / left)

        yield
        yield from method.run(progress)
