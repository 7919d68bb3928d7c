"""Finding a small set of constraints that cannot all hold. They are named by their positions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from eprime.analysis.judging import Judge, StoppedError
from eprime.compile.runtime import TimeLimitError

_WORK_FOR_SMALLEST = 3000
_WORK_AFTER_COUNTING = 1200
"""For showing that no member of a shortage can go, when each of those questions is hard."""
_ROUNDS_FOR_SMALLEST = 300
_LARGEST_TO_IMPROVE = 40
"""Beyond this size the search for a smallest set has no real chance within its budget."""


class Conflict(NamedTuple):
    members: list[int]
    is_minimal: bool
    is_shortage: bool
    """Whether it holds even in fractions, so that adding the constraints up shows it."""


class ConflictFinder:
    def __init__(self, judge: Judge, statements: Sequence[Sequence[int]]) -> None:
        """`statements` has the constraints that each item of `such that` gives."""
        self._judge, self._statements = judge, statements
        self._all = [member for statement in statements for member in statement]
        self._members: list[int] = []
        """The smallest conflict so far."""

    def find(self) -> Conflict | None:
        """None if all can hold. Raises `StoppedError` if even that is not known in time."""
        judge = self._judge
        if (members := judge.conflict_in(self._all)) is None:
            return None
        self._members, is_minimal, is_shortage = members, False, False
        with suppress(StoppedError, TimeLimitError):
            if is_shortage := self._is_shortage():
                self._shrink(judge.conflict_by_counting)
                judge.most_work = judge.work + _WORK_AFTER_COUNTING
            self._shrink(judge.conflict_in)
            is_minimal = True
            if 1 < len(self._members) <= _LARGEST_TO_IMPROVE:
                judge.most_work = min(judge.most_work, judge.work + _WORK_FOR_SMALLEST)
                judge.is_patient = not is_shortage
                self._members = self._smallest() or self._members
        with suppress(StoppedError, TimeLimitError):
            is_shortage = self._is_shortage()
        return Conflict(self._members, is_minimal, is_shortage)

    def _is_shortage(self) -> bool:
        return len(self._members) > 2 and bool(self._judge.conflict_by_counting(self._members))

    def _shrink(self, conflict_in: Callable[[Sequence[int]], list[int] | None]) -> None:
        """Try to do without each whole statement, then without each member, the last first.

        Members of long statements go before those of short ones, which are then more often whole.
        """
        wholes = [statement for statement in self._statements if len(statement) > 1]
        members = set(self._members)
        by_length = sorted(self._statements, key=len)
        singles = [[each] for statement in by_length for each in statement if each in members]
        for dropped in map(set, reversed([*singles, *wholes])):
            rest = [member for member in self._members if member not in dropped]
            if len(rest) < len(self._members) and (core := conflict_in(rest)) is not None:
                self._members = core

    def _can_hold(self, members: Sequence[int]) -> bool:
        return self._judge.conflict_in(members) is None

    def _smallest(self) -> list[int] | None:
        """Of all conflicts the one with the fewest members, and of those the earliest.

        Every conflict meets every set whose removal leaves the rest satisfiable. So such sets are
        collected until the lightest set that meets them all is itself a conflict.
        """
        from pysat.examples.hitman import Hitman

        heavy = _LARGEST_TO_IMPROVE * len(self._all)
        weights = {member: heavy + member for member in self._all}
        with Hitman(htype="rc2") as hitter:
            for _ in range(_ROUNDS_FOR_SMALLEST):
                chosen = sorted(hitter.get())
                if not self._can_hold(chosen):
                    return chosen
                taken = set(chosen)
                rest = [member for member in self._all if member not in taken]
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
