"""The moves of the improving search, and the choice among them by their record."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from eprime_solvers.sat import tuning
from eprime_solvers.sat_search.fixing import Values
from eprime_solvers.sat_search.neighbourhoods import Neighbourhood

_LARGEST_GAIN = 1 << 200


@dataclass(eq=False)
class Move:
    """A neighbourhood, a way to hold the other cells, and a way to fill the free ones."""

    name: str
    neighbourhood: Neighbourhood
    fixing: Values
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
        move.share = min(1.0, max(share, 1 / len(move.fixing.pool)))
        for other in self.all:
            if not other.uses and (other.fixing, other.is_greedy) == (
                move.fixing,
                move.is_greedy,
            ):
                other.share = move.share

    def record(self, move: Move, gain: int, work: int) -> None:
        """Each move gets work in proportion to its recent gain for the work that it had."""
        move.uses += 1
        move.recent_gain = tuning.RECORD_DECAY * move.recent_gain + min(gain, _LARGEST_GAIN) ** 0.5
        move.recent_work = tuning.RECORD_DECAY * move.recent_work + work
        best = max(each.recent_gain / each.recent_work for each in self.all if each.uses)
        move.turn += work / (
            tuning.LEAST_MOVE_SHARE + move.recent_gain / move.recent_work / (best or 1)
        )
