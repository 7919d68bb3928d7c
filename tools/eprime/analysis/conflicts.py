"""Finding a small set of selector literals that a SAT solver cannot make true together."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

_CONFLICTS_PER_SLICE = 2000
_SLICES_FOR_SMALLEST = 3000
_ROUNDS_FOR_SMALLEST = 300
_LARGEST_TO_IMPROVE = 40
"""Beyond this size the search for a smallest set has no real chance within its budget."""


class Conflict(NamedTuple):
    selectors: list[int]
    is_minimal: bool


class StoppedError(Exception):
    """Time, or the budget for solver calls, ran out."""


class ConflictFinder:
    """`solver` is an incremental python-sat solver that holds the clauses."""

    def __init__(self, solver: Any, selectors: Sequence[int], expired: Callable[[], bool]) -> None:
        self.solver = solver
        self.selectors = selectors
        self.expired = expired
        self.slices_left = float("inf")

    def find(self) -> Conflict | None:
        """None if all can be true. Raises `StoppedError` if even that is not known in time."""
        if self._can_hold(self.selectors):
            return None
        conflict = self._shrink(self._core(self.selectors))
        if conflict.is_minimal and 1 < len(conflict.selectors) <= _LARGEST_TO_IMPROVE:
            self.slices_left = _SLICES_FOR_SMALLEST
            try:
                return Conflict(self._smallest() or conflict.selectors, True)
            except StoppedError:
                pass
        return conflict

    def _can_hold(self, selectors: Sequence[int]) -> bool:
        while True:
            self.slices_left -= 1
            if self.slices_left < 0 or self.expired():
                raise StoppedError
            self.solver.conf_budget(_CONFLICTS_PER_SLICE)
            verdict = self.solver.solve_limited(list(selectors), expect_interrupt=True)
            if verdict is not None:
                return bool(verdict)

    def _core(self, assumed: Sequence[int]) -> list[int]:
        core = set(self.solver.get_core() or ())
        return [selector for selector in assumed if selector in core]

    def _shrink(self, candidates: list[int]) -> Conflict:
        """Try to do without each in turn, the last first."""
        needed: list[int] = []
        try:
            while candidates:
                if self._can_hold([*candidates[:-1], *needed]):
                    needed.insert(0, candidates.pop())
                else:
                    candidates = self._core(candidates[:-1])
        except StoppedError:
            return Conflict([*candidates, *needed], False)
        return Conflict(needed, True)

    def _smallest(self) -> list[int] | None:
        """Of all conflicts the one with the fewest members, and of those the earliest.

        Every conflict meets every set whose removal leaves the rest satisfiable. So such sets are
        collected until the lightest set that meets them all is itself a conflict.
        """
        from pysat.examples.hitman import Hitman

        heavy = _LARGEST_TO_IMPROVE * len(self.selectors)
        weights = {selector: heavy + at for at, selector in enumerate(self.selectors)}
        with Hitman(htype="rc2") as hitter:
            for _ in range(_ROUNDS_FOR_SMALLEST):
                chosen = sorted(hitter.get(), key=weights.__getitem__)
                if not self._can_hold(chosen):
                    return chosen
                taken = set(chosen)
                rest = [selector for selector in self.selectors if selector not in taken]
                hitter.hit(self._left_out(chosen, rest), weights=weights)
        return None

    def _left_out(self, kept: list[int], candidates: Sequence[int]) -> list[int]:
        """Add to `kept` as many candidates as can hold with it, and return the others."""
        if self._can_hold([*kept, *candidates]):
            kept += candidates
            return []
        if len(candidates) == 1:
            return list(candidates)
        half = len(candidates) // 2
        return self._left_out(kept, candidates[:half]) + self._left_out(kept, candidates[half:])
