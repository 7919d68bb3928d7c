"""Tabu search on the critical path of a shop.

A task moves to either end of its block on a machine, or an end moves into the block (Zhang and
others 2007), with the estimate of Balas and Vazacopoulos (1998). Or it moves to another machine
(Mastrolilli and Gambardella 2000).
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator
from math import inf

from eprime_solvers.local_search.shop import NO_MACHINE, Mode, Shop
from eprime_solvers.local_search.tuning import TUNING
from eprime_solvers.local_search.walk import Walk

_Move = tuple[int, Mode, int]
"""A task, its new mode, and the task that it then follows on the machine."""


class CriticalPath:
    """The number of tasks stands for no task, and has an entry in the lists by task."""

    name = "critical path"

    def __init__(self, walk: Walk, shop: Shop) -> None:
        assert walk.model.schedule is not None
        self._walk, self._shop, self._schedule = walk, shop, walk.model.schedule
        self._none = count = len(shop.modes)
        self._modes = [modes[0] for modes in shop.modes]
        self._durations, self._places = [0] * count, [0] * count
        self._previous, self._next = [count] * (count + 1), [count] * (count + 1)
        self._ready, self._rest = [0] * count, [0] * count
        """What the precedences alone put before a task's start, and after its end."""
        self._ends = [min(shop.releases)] * (count + 1)
        self._tails = [0] * (count + 1)
        """From a task's start to the makespan."""
        self._order: list[int] = []
        self._queues: list[list[int]] = []
        self._tabu: dict[int, int] = {}
        self._clock = 0

    def run(self, progress: Callable[[], float]) -> Iterator[None]:
        walk = self._walk
        walk.return_to_best()
        best, stale = self._load(), 0
        while progress() < 1:
            move = self._best_move(best)
            if move is None or stale > TUNING.shop_patience:
                walk.return_to_best()
                best, stale = self._load(), 0
                if (move := self._best_move(best)) is None:
                    return
            self._make(*move)
            stale += 1
            if (makespan := self._makespan()) < best:
                best, stale = makespan, 0
                self._hand_over()
            yield

    def _load(self) -> int:
        shop, values = self._shop, self._walk.state.values
        starts = [values[node] for node in self._schedule.starts]
        self._order = self._schedule.sorted(starts)
        self._queues = [[] for _ in range(shop.machines)]
        self._previous[:] = self._next[:] = [self._none] * (self._none + 1)
        for place, task in enumerate(self._order):
            chooser, modes = shop.choosers[task], shop.modes[task]
            mode = next(
                (m for m in modes if chooser is not None and m.value == values[chooser]), modes[0]
            )
            queue = [] if mode.machine == NO_MACHINE else self._queues[mode.machine]
            self._link(task, mode, queue[-1] if queue else self._none)
            self._places[task] = place
        self._tabu.clear()
        self._time(0, self._none)
        return self._makespan()

    def _hand_over(self) -> None:
        starts = [end - length for end, length in zip(self._ends, self._durations, strict=False)]
        starts[self._schedule.makespan or 0] = self._makespan()
        pairs = zip(self._shop.choosers, self._modes, strict=True)
        choices = [(chooser, mode.value) for chooser, mode in pairs if chooser is not None]
        self._walk.go_to([*choices, *self._schedule.ranking(starts)])

    def _makespan(self) -> int:
        return max(map(int.__add__, self._ends, self._rest))

    def _time(self, first: int, last: int) -> None:
        """Ends from one place in the order on, and tails from another one back."""
        shop, ends, tails, durations = self._shop, self._ends, self._tails, self._durations
        previous, ready, releases, before = self._previous, self._ready, shop.releases, shop.before
        for task in self._order[first:]:
            time = releases[task]
            for earlier, gap in before[task]:
                if ends[earlier] + gap > time:
                    time = ends[earlier] + gap
            ready[task] = time
            free = ends[previous[task]]
            ends[task] = (time if time > free else free) + durations[task]
        following, rest, deliveries, after = self._next, self._rest, shop.deliveries, shop.after
        for task in self._order[last::-1]:
            time = deliveries[task]
            for later, gap in after[task]:
                if tails[later] + gap > time:
                    time = tails[later] + gap
            rest[task] = time
            free = tails[following[task]]
            tails[task] = (time if time > free else free) + durations[task]

    def _blocks(self) -> list[list[int]]:
        """A longest path, cut where it changes machine."""
        ends, random, makespan = self._ends, self._walk.random, self._makespan()
        last = [t for t, gap in enumerate(self._shop.deliveries) if ends[t] + gap == makespan]
        blocks: list[list[int]] = [[random.choice(last)]] if last else []
        while blocks:
            task = blocks[-1][-1]
            start, previous = ends[task] - self._durations[task], self._previous[task]
            is_queued = previous != self._none and ends[previous] == start
            if is_queued and (self._ready[task] < start or random.random() < 0.5):
                blocks[-1].append(previous)
            elif tight := [t for t, gap in self._shop.before[task] if ends[t] + gap == start]:
                blocks.append([random.choice(tight)])
            else:
                break
        return [block[::-1] for block in blocks]

    def _best_move(self, best: int) -> _Move | None:
        """The move with the least estimate, of those that are not tabu or would be a record."""
        self._clock += 1
        random = self._walk.random.random
        chosen, least, fallback, fallback_key = None, inf, None, inf
        for block in self._blocks():
            for estimate, is_tabu, move in (*self._reorderings(block), *self._reassignments(block)):
                self._walk.moves += 1
                if is_tabu and estimate >= best:
                    if (key := random()) < fallback_key:
                        fallback, fallback_key = move, key
                elif estimate <= least and (key := estimate + random() / 2) < least:
                    chosen, least = move, key
        return chosen or fallback

    def _reorderings(self, block: list[int]) -> Iterator[tuple[float, bool, _Move]]:
        last, tabu, clock, count = len(block) - 1, self._tabu, self._clock, self._none
        ends, tails, ready, rest = self._ends, self._tails, self._ready, self._rest
        spans = [(at, last) for at in range(last)] + [(0, at) for at in range(1, last)]
        for i, j in spans:
            head, tail = block[i], block[j]
            free, after = ends[self._previous[head]], tails[self._next[tail]]
            # These tests on the times show that the move closes no cycle.
            if tails[tail] > rest[head]:
                passed = block[i + 1 : j + 1]
                is_tabu = any(tabu.get(other * count + head, 0) > clock for other in passed)
                estimate = self._estimate([*passed, head], free, after)
                yield estimate, is_tabu, (head, self._modes[head], tail)
            if ends[head] > ready[tail] and (j > i + 1 or tails[tail] <= rest[head]):
                passed = block[i:j]
                is_tabu = any(tabu.get(tail * count + other, 0) > clock for other in passed)
                estimate = self._estimate([tail, *passed], free, after)
                yield estimate, is_tabu, (tail, self._modes[tail], self._previous[head])

    def _estimate(self, tasks: list[int], time: int, after: int) -> int:
        """The longest path through these tasks, if they run in this order from `time`."""
        ready, rest, durations, longest = self._ready, self._rest, self._durations, time
        for task in tasks:
            time = (ready[task] if ready[task] > time else time) + durations[task]
            if time + rest[task] > longest:
                longest = time + rest[task]
        return max(longest, time + after)

    def _reassignments(self, block: list[int]) -> Iterator[tuple[float, bool, _Move]]:
        ends, tails, none = self._ends, self._tails, self._none
        for task in block:
            own, ready, rest = self._modes[task], self._ready[task], self._rest[task]
            for mode in self._shop.modes[task]:
                if mode.machine == own.machine:
                    continue
                queue = [] if mode.machine == NO_MACHINE else self._queues[mode.machine]
                # Between these places, nothing that it must precede is before it, and vice versa.
                early = bisect_right(queue, ready, key=ends.__getitem__)
                late = early
                while late < len(queue) and tails[queue[late]] > rest:
                    late += 1
                estimate, follows = min(
                    (
                        max(ready, ends[before := queue[at - 1] if at else none])
                        + max(rest, tails[queue[at] if at < len(queue) else none]),
                        before,
                    )
                    for at in range(early, late + 1)
                )
                is_tabu = self._tabu.get(self._mode_key(task, mode), 0) > self._clock
                yield estimate + mode.duration, is_tabu, (task, mode, follows)

    def _mode_key(self, task: int, mode: Mode) -> int:
        return -1 - task - (mode.machine + 1) * self._none

    def _make(self, task: int, mode: Mode, follows: int) -> None:
        own, count = self._modes[task], self._none
        until = self._clock + self._walk.random.randint(*TUNING.shop_tenure)
        queue = [task] if own.machine == NO_MACHINE else self._queues[own.machine]
        at = queue.index(task)
        if mode.machine != own.machine:
            self._tabu[self._mode_key(task, own)] = until
        elif (to := -1 if follows == count else queue.index(follows)) > at:
            self._tabu.update({task * count + other: until for other in queue[at + 1 : to + 1]})
        else:
            self._tabu.update({other * count + task: until for other in queue[to + 1 : at]})
        del queue[at]
        self._next[self._previous[task]] = self._next[task]
        self._previous[self._next[task]] = self._previous[task]
        self._link(task, mode, follows)
        self._time(*self._reorder(task))

    def _link(self, task: int, mode: Mode, follows: int) -> None:
        queue = [] if mode.machine == NO_MACHINE else self._queues[mode.machine]
        at = 0 if follows == self._none else queue.index(follows) + 1
        following = queue[at] if at < len(queue) else self._none
        queue.insert(at, task)
        self._previous[task], self._next[task] = follows, following
        self._next[follows] = self._previous[following] = task
        self._modes[task], self._durations[task] = mode, mode.duration

    def _reorder(self, task: int) -> tuple[int, int]:
        """Keep `_order` topological around a task that has moved. Returns the places affected."""
        places, order, none = self._places, self._order, self._none
        first = last = places[task]
        if self._previous[task] != none and places[self._previous[task]] > last:
            last = places[self._previous[task]]
            stay, go = _split(order[first : last + 1], self._previous, self._shop.before)
            order[first : last + 1] = stay + go
        elif self._next[task] != none and places[self._next[task]] < first:
            first = places[self._next[task]]
            stay, go = _split(order[first : last + 1][::-1], self._next, self._shop.after)
            order[first : last + 1] = (stay + go)[::-1]
        for place in range(first, last + 1):
            places[order[place]] = place
        return first, last


def _split(
    tasks: list[int], neighbours: list[int], arcs: list[list[tuple[int, int]]]
) -> tuple[list[int], list[int]]:
    """The tasks that do not hang on the first one, and those that do."""
    hanging = {tasks[0]: None}
    for task in tasks[1:]:
        if neighbours[task] in hanging or any(other in hanging for other, _ in arcs[task]):
            hanging[task] = None
    return [task for task in tasks if task not in hanging], list(hanging)
