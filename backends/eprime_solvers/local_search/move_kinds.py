"""Sharing time among the kinds of move, by what each has gained lately."""

from __future__ import annotations

import time
from dataclasses import dataclass

from eprime_solvers.local_search.tuning import TUNING
from eprime_solvers.local_search.walk import Choice, Walk


@dataclass
class Kind:
    choices: list[Choice]
    by_variable: dict[int, Choice]
    gain: float = 0.0
    seconds: float = 1e-9
    """Both are sums over its turns, in which older turns count for less."""
    moves_per_turn: int = 4
    is_whole: bool = False
    """Whether its moves change so much that evaluating the whole network is quicker."""


class MoveKinds:
    """`record` must follow each `choose`."""

    def __init__(self, walk: Walk, memory: float) -> None:
        self.kinds = [Kind([*found.values()], found) for found in walk.kinds.values()]
        self._random, self._memory = walk.random, memory
        self._started = 0.0

    def choose(self, kinds: list[Kind]) -> Kind:
        rates = [kind.gain / kind.seconds for kind in kinds]
        floor = max(rates) * TUNING.least_share or 1
        weights = [(rate + floor) / kind.seconds for rate, kind in zip(rates, kinds, strict=True)]
        self._started = time.perf_counter()
        return self._random.choices(kinds, weights)[0]

    def record(self, kind: Kind, gain: float) -> float:
        """Returns how long the turn took."""
        seconds = min(time.perf_counter() - self._started, TUNING.longest_turn)
        kind.gain = self._memory * kind.gain + gain
        kind.seconds = self._memory * kind.seconds + seconds
        return seconds
