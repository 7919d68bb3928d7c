"""Moves on the order in which a schedule's tasks are placed."""

from __future__ import annotations

from collections.abc import Mapping

from eprime_solvers.local_search.evaluation.schedule import place
from eprime_solvers.local_search.evaluation.state import Changes
from eprime_solvers.local_search.neighbourhoods.base import Move, Neighbourhood


class OrderMoves(Neighbourhood):
    """Put a task elsewhere between its predecessors and its successors.

    "justify" then also shifts all tasks as late, and again as early, as they can go (Valls,
    Ballestín and Quintanilla 2005), which never lengthens the schedule.
    """

    name = "order"
    structure = "schedule"

    def prepare(self) -> None:
        assert self._model.schedule is not None
        self._schedule = self._model.schedule

    def start(self, wanted: Mapping[int, int]) -> Changes:
        """By the wanted times, or else by the number of precedences that lead to a task."""
        depths = [self.random.random() for _ in self.variables]
        for earlier, later in self._schedule.arcs:
            depths[later] = max(depths[later], depths[earlier] + 1)
        starts = self._schedule.starts
        return self._schedule.ranking(
            [wanted.get(*pair) for pair in zip(starts, depths, strict=True)]
        )

    def moves(self) -> Mapping[str, Move]:
        if self._schedule.makespan is None:
            return {"shift": self._shift}
        return {"justify": self._justify}

    def _shifted(self, task: int) -> list[int] | None:
        schedule, values = self._schedule, self.values
        tasks, order = schedule.data(values)[0], schedule.order(values)
        ranks = [values[node] for node in schedule.priorities]
        first = max([ranks[other] + 1 for other, _ in tasks.before[task]], default=0)
        last = min([ranks[other] for other, _ in tasks.after[task]], default=len(order)) - 1
        to = self.random.randint(first, last)
        if to == ranks[task]:
            return None
        order.insert(to, order.pop(ranks[task]))
        return order

    def _shift(self, at: int, allowance: float) -> Changes | None:
        order = self._shifted(at)
        return [(self.variables[task], rank) for rank, task in enumerate(order or ())]

    def _justify(self, at: int, allowance: float) -> Changes | None:
        schedule, order = self._schedule, self._shifted(at)
        if order is None:
            return None
        tasks, packed = schedule.data(self.values)
        starts = place(order, tasks.releases, tasks.before, packed)
        if starts == [self.values[node] for node in schedule.starts]:
            return None
        # Backwards, a task starts at minus its end.
        lengths = packed.lengths
        ends = [start + length for start, length in zip(starts, lengths, strict=True)]
        lags = [
            [(later, lag + lengths[later] - lengths[task]) for later, lag in after]
            for task, after in enumerate(tasks.after)
        ]
        backwards = schedule.sorted(ends)[::-1]
        late = place(backwards, [-max(ends)] * len(ends), lags, packed)
        return schedule.ranking([-end - length for end, length in zip(late, lengths, strict=True)])
