"""When it pays to stop an optimising solver and start it again."""

from __future__ import annotations

import time

from eprime_solvers.protocol import Answer


class Jumps:
    """Decides when to ask for a much better solution than the last, and how much better.

    Searching from the smallest values, a solver maximises x in 0..10^8 by 10^8 improvements.
    Jumps grow while they succeed, and then bisect. One that takes long is abandoned.
    """

    _GROWTH = 16
    _FAR = 20
    """The solver is left alone if, at its pace, it is within this many batches of the bound."""

    def __init__(self) -> None:
        self.size = 0
        """By how much the next start must improve. 0 if it need not jump."""
        self._batch = 100
        """Over how many improvements the pace is measured."""
        self._gain = 0
        self._costs: list[int] = []

    def is_due(self, cost: int, least: int) -> bool:
        """Note an improvement, and say whether to jump now."""
        self._costs.append(cost)
        if len(self._costs) <= self._batch:
            return False
        self._gain, self._costs = self._costs[0] - cost, [cost]
        self._aim(max(self.size, self._gain) * self._GROWTH, cost - least)
        return self.size > 0

    def started(self) -> None:
        self._costs.clear()

    def refuted(self, cost: int, least: int) -> None:
        self._aim(self.size, cost - least)

    def abandoned(self) -> None:
        self.size = 0
        self._batch *= 4

    def _aim(self, size: int, distance: int) -> None:
        self.size = min(size, distance // 2) if distance > self._FAR * self._gain else 0


class NewsWatch:
    """Decides when another solver's solution is worth the loss of all that ours has learnt.

    Its clock leaves out the time for which the process was paused in favour of the others.
    """

    _FIRST_WAIT = 1.5
    """Seconds that a start lasts at least. It grows, so that a long proof is finished at last."""
    _GROWTH = 1.5
    _CLEARLY_BETTER = 0.03
    """A lead, relative to the objective, for which even a solver that is improving is stopped."""
    _LONGEST_TICK = 0.08
    """Seconds. A solver is polled more often than this, unless it is paused."""

    def __init__(self) -> None:
        self._wait = self._FIRST_WAIT
        self._now = self._started = self._improved = 0.0
        self._ticked = time.monotonic()
        self._has_solution = False

    def tick(self) -> None:
        before, self._ticked = self._ticked, time.monotonic()
        self._now += min(self._ticked - before, self._LONGEST_TICK)

    def started(self) -> None:
        self._started = self._improved = self._now
        self._has_solution = False

    def solver_improved(self) -> None:
        self._improved = self._now
        if not self._has_solution:  # a start must last well beyond the solver's presolve
            self._wait = max(self._wait, 2 * (self._improved - self._started))
        self._has_solution = True

    def is_due(self, ours: Answer | None, theirs: Answer) -> bool:
        if self._now - self._started < self._wait:
            return False
        if ours is not None and self._now - self._improved < self._wait / 2:
            lead = abs(ours.objective[0] - theirs.objective[0])
            if lead <= self._CLEARLY_BETTER * abs(theirs.objective[0]):
                return False
        self._wait *= self._GROWTH
        return True
