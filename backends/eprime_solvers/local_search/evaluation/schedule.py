"""Start times from priorities: each task in turn starts as early as it can."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.unrolled import StructureOp
from eprime_solvers.local_search.evaluation.expressions import Expressions
from eprime_solvers.local_search.evaluation.formulas import Values, read
from eprime_solvers.local_search.evaluation.nodes import Node, Output, Setters, Update

Lags = list[list[tuple[int, int]]]
"""For each task, other tasks with the least distance between the two starts."""
_NEVER = 1 << 200


class Tasks(NamedTuple):
    """A schedule's data, once all else is decided."""

    releases: list[int]
    before: Lags
    after: Lags
    uses: list[list[tuple[int, int, int]]]
    """For each task: a resource, a duration and a demand, neither of which is 0."""
    capacities: list[int]


class Packed(NamedTuple):
    """The same with all resources in one integer, a field of bits for each, under a guard bit."""

    needs: list[list[tuple[int, int]]]
    """For each task, durations with what it uses for so long."""
    lengths: list[int]
    capacity: int
    guards: int


class Schedule(Node):
    """Its own value is the total by which single demands exceed a capacity.

    Tasks are numbered so that precedences point forwards, and `priorities` must respect them too.
    """

    def __init__(self, op: StructureOp, expressions: Expressions) -> None:
        network, self.times = expressions.network, op.named("variables")
        self._lags, self._durations, self._demands, self._capacities = (
            expressions.nodes(op.named(name))
            for name in ("lags", "durations", "demands", "capacities")
        )
        self.precedences: Sequence[tuple[int, int]] = op.arguments["precedences"]
        self.arcs = sorted({pair for pair in self.precedences if pair[0] >= 0})
        self.uses_of_resources: Sequence[tuple[int, int]] = op.arguments["uses"]
        self.makespan = next((self.times.index(time) for time in op.named("makespan")), None)
        amounts = {*self._lags, *self._durations, *self._demands, *self._capacities}
        self.amounts = [n for n in amounts if network.nodes[n].sources or network.is_input(n)]
        """The nodes, other than the priorities, whose changes move the times."""
        ranks = Domain.interval(0, len(self.times))
        self.priorities = [network.input(ranks).reads[0] for _ in self.times]
        self.sources = [*self.priorities, *sorted(amounts)]
        self._data: tuple[list[int], Tasks, Packed] | None = None
        excess = network.add(self, 0, _NEVER)
        self.starts = [network.add(Output(excess.reads), t.lo, t.hi).reads[0] for t in self.times]
        network.require(excess)
        lengths = [max(each.hi, 0) for each in op.named("lags") + op.named("durations")]
        horizon = max(0, *[time.hi for time in self.times]) + sum(lengths)
        for time, node in zip(self.times, self.starts, strict=True):
            start = read(node, time.lo, horizon)
            network.require(expressions.distance(start, time.domain))
            if time.lo < time.hi:
                expressions.known[time] = start

    def data(self, v: Values) -> tuple[Tasks, Packed]:
        key = [v[node] for node in self.amounts]
        if self._data is None or self._data[0] != key:
            tasks = self._tasks(v)
            self._data = key, tasks, _pack(tasks)
        return self._data[1:]

    def _tasks(self, v: Values) -> Tasks:
        before: Lags = [[] for _ in self.times]
        after: Lags = [[] for _ in self.times]
        capacities = [v[node] for node in self._capacities]
        tasks = Tasks([t.lo for t in self.times], before, after, [[] for _ in before], capacities)
        for (earlier, later), lag in zip(self.precedences, self._lags, strict=True):
            if earlier < 0:
                tasks.releases[later] = max(tasks.releases[later], v[lag])
            else:
                before[later].append((earlier, v[lag]))
                after[earlier].append((later, v[lag]))
        columns = zip(self.uses_of_resources, self._durations, self._demands, strict=True)
        for (task, resource), duration, demand in columns:
            if v[duration] and v[demand]:
                tasks.uses[task].append((resource, v[duration], v[demand]))
        return tasks

    def order(self, v: Values) -> list[int]:
        return sorted(range(len(self.times)), key=[v[node] for node in self.priorities].__getitem__)

    def sorted(self, times: Sequence[float]) -> list[int]:
        """The tasks in the order of these times, as far as the precedences allow."""
        keys = list(times)
        for earlier, later in self.arcs:
            if keys[earlier] > keys[later]:
                keys[later] = keys[earlier]
        return sorted(range(len(keys)), key=keys.__getitem__)

    def ranking(self, starts: Sequence[float]) -> list[tuple[int, int]]:
        """The priorities under which no task starts later than this, if no lag is negative."""
        return [(self.priorities[task], rank) for rank, task in enumerate(self.sorted(starts))]

    def amounts_by_task(self) -> list[list[int]]:
        """The nodes that say what each task needs and how long it lasts; then those of no task."""
        found: list[list[int]] = [*[[] for _ in self.times], list(self._capacities)]
        for (earlier, _), lag in zip(self.precedences, self._lags, strict=True):
            found[earlier].append(lag)
        for at, (task, _) in enumerate(self.uses_of_resources):
            found[task] += self._durations[at], self._demands[at]
        return found

    def evaluate(self, node: int, v: Values) -> None:
        self.settle(node, v, Setters(v))

    def settle(self, node: int, v: Values, update: Update) -> None:
        tasks, packed = self.data(v)
        starts = place(self.order(v), tasks.releases, tasks.before, packed)
        for target, start in zip(self.starts, starts, strict=True):
            if v[target] != start:
                update[target](start)
        limits = tasks.capacities
        excess = sum([max(0, use - limits[r]) for uses in tasks.uses for r, _, use in uses])
        if excess != v[node]:
            update[node](excess)


def _pack(tasks: Tasks) -> Packed:
    width = max(tasks.capacities).bit_length() + 1
    guards = sum(1 << (width * at + width - 1) for at in range(len(tasks.capacities)))
    capacity = guards + sum(limit << (width * at) for at, limit in enumerate(tasks.capacities))
    needs = []
    for uses in tasks.uses:
        by_duration: dict[int, int] = {}
        for resource, duration, demand in uses:
            field = min(demand, tasks.capacities[resource]) << (width * resource)
            by_duration[duration] = by_duration.get(duration, 0) + field
        needs.append(sorted(by_duration.items()))
    return Packed(needs, [need[-1][0] if need else 0 for need in needs], capacity, guards)


def place(order: Sequence[int], releases: Sequence[int], before: Lags, packed: Packed) -> list[int]:
    """The earliest start of each task, in this order, around those that are placed already."""
    needs, _, capacity, guards = packed
    starts = list(releases)
    times, free = [-_NEVER, _NEVER], [capacity, capacity]
    for task in order:
        start = starts[task]
        for earlier, lag in before[task]:
            if starts[earlier] + lag > start:
                start = starts[earlier] + lag
        parts, tried = needs[task], None
        while tried != start:
            tried = start
            for duration, need in parts:
                at, end = bisect_right(times, start) - 1, start + duration
                while times[at] < end:
                    at += 1
                    if (free[at - 1] - need) & guards != guards:
                        start = times[at]
                        end = start + duration
            if len(parts) < 2:
                break
        starts[task] = start
        for duration, need in parts:
            at, end = bisect_right(times, start) - 1, start + duration
            if times[at] < start:
                at += 1
                times.insert(at, start)
                free.insert(at, free[at - 1])
            while times[at] < end:
                free[at] -= need
                at += 1
            if times[at] > end:
                times.insert(at, end)
                free.insert(at, free[at - 1] + need)
    return starts
