"""The moves of the improving search, and the choice among them by their record."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from eprime_solvers.sat_search.holding import Values
from eprime_solvers.sat_search.neighbourhoods import Neighbourhood

_MEMORY = 0.9
"""How much of a move's record is left after one more use."""
_LEAST_RATE = 0.1
"""A move that gains nothing gets about this much work, for each unit that the best one gets."""
_LARGEST_GAIN = 1 << 200


@dataclass(eq=False)
class Move:
    """A neighbourhood, a way to hold the other cells, and a way to fill the free ones."""

    name: str
    neighbourhood: Neighbourhood
    holding: Values
    is_greedy: bool
    share: float = 0.1
    """The part of the pool to free."""
    uses: int = 0
    recent_gain: float = 0.0
    recent_work: float = 0.0
    turn: float = 0.0
    """The move with the lowest is next."""


class Moves:
    def __init__(self, moves: Sequence[Move]) -> None:
        self.all = moves

    def next(self) -> Move:
        return min(self.all, key=lambda move: move.turn)

    def resize(self, move: Move, grow: bool) -> None:
        """By large factors at first. Moves that are still unused start from the same size."""
        factor = 1.05 + 0.8 / (1 + move.uses) ** 0.7
        share = move.share * factor if grow else move.share / factor
        move.share = min(1.0, max(share, 1 / len(move.holding.pool)))
        for other in self.all:
            if not other.uses and (other.holding, other.is_greedy) == (
                move.holding,
                move.is_greedy,
            ):
                other.share = move.share

    def record(self, move: Move, gain: int, work: int) -> None:
        """Each move gets work in proportion to its recent gain for the work that it had."""
        move.uses += 1
        move.recent_gain = _MEMORY * move.recent_gain + min(gain, _LARGEST_GAIN) ** 0.5
        move.recent_work = _MEMORY * move.recent_work + work
        best = max(each.recent_gain / each.recent_work for each in self.all if each.uses)
        move.turn += work / (_LEAST_RATE + move.recent_gain / move.recent_work / (best or 1))
