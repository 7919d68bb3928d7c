"""`cumulative` and `disjunctive`.

The decompositions are the time and task ones of Schutt, Feydy, Stuckey and Wallace.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, combinations
from typing import ClassVar, NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, EMPTY, Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Op, Value
from eprime_passes.lower.decompose.site import Site
from eprime_passes.reformulate.filter.propagators.constraint import GlobalPropagator, Posting
from eprime_passes.reformulate.filter.store import BOUNDS, Nodes, Propagator, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import (
    GlobalConstraint,
    Needs,
    Roles,
    check_lengths,
    unknowns,
)
from eprime_passes.rewriting.interner import Term, domain_of, fixed, high, low, terms_of

_TESTS_PER_PAIR = 12
"""Comparing two start times costs a solver about as much as this many tests of one."""


class Cumulative(GlobalConstraint):
    """cumulative(Starts, Durations, Demands, capacity): running tasks never exceed the capacity.

    A task runs from its start up to, but not at, start + duration. A negative duration, demand or
    capacity makes it false.
    """

    name = "cumulative"
    parameters: ClassVar = {
        "starts": "ints",
        "durations": "ints",
        "demands": "ints",
        "capacity": "int",
    }
    is_addition = False

    def call(
        self, build: Builder, starts: Matrix, durations: Matrix, demands: Matrix, capacity: Term
    ) -> Term:
        check_lengths("the vectors of cumulative", starts, durations, demands)
        return self.fold(build, starts.items, durations.items, demands.items, capacity)

    def fold(
        self,
        build: Builder,
        starts: Sequence[Term],
        durations: Sequence[Term],
        demands: Sequence[Term],
        capacity: Term,
    ) -> Term:
        """Tasks that use nothing are dropped, and so is a capacity that cannot be exceeded."""
        parts = [build.at_least(term, 0) for term in (*durations, *demands, capacity)]
        tasks = [
            (fixed(start), build.max([duration, 0]), build.max([demand, 0]))
            for start, duration, demand in zip(starts, durations, demands, strict=True)
            if high(duration) > 0 and high(demand) > 0
        ]
        terms = [term for column in zip(*tasks, strict=True) for term in column]
        if not unknowns(terms):
            peak = _peak([(low(start), low(length), low(use)) for start, length, use in tasks])
            parts.append(build.at_least(capacity, peak))
        elif sum(high(demand) for _, _, demand in tasks) > low(capacity):
            args = build.values([*terms, build.max([capacity, 0])])
            parts.append(build.make(unrolled.CumulativeOp, args, (), BOOL))
        return build.and_(parts)

    def holds(
        self, starts: Sequence[int], durations: Sequence[int], demands: Sequence[int], capacity: int
    ) -> bool:
        return _peak(list(zip(starts, durations, demands, strict=True))) <= capacity

    def decompose(
        self,
        site: Site,
        starts: Sequence[Term],
        durations: Sequence[Term],
        demands: Sequence[Term],
        capacity: Term,
    ) -> Term:
        """cumulative(...)  →  at each time, the demands of the running tasks add up to <= capacity.

        Over a long horizon the times are the tasks' own starts, so the size does not depend on the
        horizon. If no two tasks fit together, one of each pair comes first.
        """
        build, capacity = site.builder, fixed(capacity)
        tasks = list(map(_Task, terms_of(starts), terms_of(durations), terms_of(demands)))
        tasks = [task for task in tasks if high(task.duration) > 0 and high(task.demand) > 0]
        least = sorted(domain_of(task.demand).clip(1, high(task.demand)).lo for task in tasks)
        if len(tasks) < 2 or sum(least[:2]) > high(capacity):
            return _one_at_a_time(build, tasks, capacity)
        # The load only rises when a task starts.
        times = EMPTY.union(*[domain_of(task.start) for task in tasks])
        tests = sum(times.clip(*task.window).size for task in tasks)
        if tests <= _TESTS_PER_PAIR * len(tasks) ** 2:
            return _at_each_time(build, tasks, capacity, times)
        return _at_each_start(build, tasks, capacity)

    def propagator(
        self, posting: Posting, starts: Nodes, durations: Nodes, demands: Nodes, capacity: int
    ) -> Propagator:
        return _TimeTable(posting, list(zip(starts, durations, demands, strict=True)), capacity)

    def needs(
        self,
        starts: Sequence[Value],
        durations: Sequence[Value],
        demands: Sequence[Value],
        capacity: Value,
    ) -> Needs:
        """Solvers add up the demands, and multiply the load by the time."""
        time, load = reach(starts, durations), sum(demand.hi for demand in demands) + capacity.hi
        return Needs(max(time, load), time * load * len(starts) ** 2)

    def roles(self, op: Op) -> Roles:
        """Tasks with the same constant duration and demand are interchangeable."""
        starts, durations, demands, capacity = self.arguments_of(op)
        if unknowns(terms_of([*durations, *demands])):
            return super().roles(op)
        tasks = [(length.lo, use.lo) for length, use in zip(durations, demands, strict=True)]
        kinds = tuple(sorted(set(tasks)))
        return kinds, [*zip(map(kinds.index, tasks), starts, strict=True), (-1, capacity)]


class Disjunctive(GlobalConstraint):
    """disjunctive(Starts, Durations): no two tasks overlap. A task of length 0 fits anywhere."""

    name = "disjunctive"
    parameters: ClassVar = {"starts": "ints", "durations": "ints"}
    is_addition = False

    def call(self, build: Builder, starts: Matrix, durations: Matrix) -> Term:
        check_lengths("the vectors of disjunctive", starts, durations)
        return self.fold(build, starts.items, durations.items)

    def fold(self, build: Builder, starts: Sequence[Term], durations: Sequence[Term]) -> Term:
        return build.cumulative(starts, durations, [1] * len(starts), 1)


def reach(starts: Sequence[Value], sizes: Sequence[Value]) -> int:
    """How far from 0 solvers get when they lay these intervals end to end, in either direction."""
    first, last = min(start.lo for start in starts), max(start.hi for start in starts)
    longest = max(size.hi for size in sizes)
    return max(-first, last, last - first) + longest + sum(size.hi for size in sizes)


def _peak(tasks: Sequence[tuple[int, int, int]]) -> int:
    """The greatest load of tasks with these starts, durations and demands."""
    _, loads = _profile([(start, start + length, demand) for start, length, demand in tasks])
    return max(loads, default=0)


class _Task(NamedTuple):
    start: Term
    duration: Term
    demand: Term

    @property
    def window(self) -> tuple[int, int]:
        """The first and the last time at which it can be running."""
        return low(self.start), high(self.start) + high(self.duration) - 1


def _one_at_a_time(build: Builder, tasks: list[_Task], capacity: Term) -> Term:
    """No two tasks fit together: each fits alone, and of two that use anything one comes first."""

    def is_empty(task: _Task) -> Term:
        return build.or_([build.le(task.duration, 0), build.le(task.demand, 0)])

    def precedes(early: _Task, late: _Task) -> Term:
        return build.compare(((1, early.start), (1, early.duration), (-1, late.start)), LE)

    parts = [build.or_([is_empty(task), build.le(task.demand, capacity)]) for task in tasks]
    for a, b in combinations(tasks, 2):
        parts.append(build.or_([is_empty(a), is_empty(b), precedes(a, b), precedes(b, a)]))
    return build.and_(parts)


def _load(build: Builder, task: _Task, time: Term) -> tuple[int, Term]:
    """What the task uses at this time, as a term of a sum."""
    start, duration, demand = task
    if isinstance(time, int) and isinstance(duration, int):
        running = build.member(start, Domain.interval(time - duration + 1, time))
    else:
        unfinished = build.compare(((1, time), (-1, start), (-1, duration)), LE, -1)
        running = build.and_([build.le(start, time), unfinished])
    if low(demand) == high(demand):
        return low(demand), running
    return 1, build.product([demand, running])


def _at_each_time(build: Builder, tasks: list[_Task], capacity: Term, times: Domain) -> Term:
    candidates: dict[int, list[_Task]] = {time: [] for time in times.values()}
    for task in tasks:
        for time in times.clip(*task.window).values():
            candidates[time].append(task)
    return build.and_(
        [
            _fit(build, present, time, capacity)
            for time, present in candidates.items()
            if sum(high(task.demand) for task in present) > low(capacity)
        ]
    )


def _at_each_start(build: Builder, tasks: list[_Task], capacity: Term) -> Term:
    return build.and_([_fit(build, tasks, task.start, capacity) for task in tasks])


def _fit(build: Builder, tasks: list[_Task], time: Term, capacity: Term) -> Term:
    return build.compare([(-1, capacity), *[_load(build, task, time) for task in tasks]], LE)


class _TimeTable(GlobalPropagator):
    """Time-tabling: the compulsory parts of tasks move the bounds of the other tasks' starts."""

    def __init__(self, posting: Posting, tasks: list[tuple[int, int, int]], capacity: int) -> None:
        super().__init__(posting, BOUNDS, 40 + 5 * len(posting.nodes))
        self.tasks, self.capacity = tasks, capacity

    def enforce(self, store: Store) -> None:
        lo, hi, capacity = store.lo, store.hi, self.capacity
        parts = [(hi[s], lo[s] + lo[d], lo[r]) for s, d, r in self.tasks]
        times, loads = _profile(parts)
        peak = max(loads, default=0)
        store.narrow(capacity, peak, hi[capacity])
        for (start, duration, demand), (begin, end, need) in zip(self.tasks, parts, strict=True):
            length, room = lo[duration], hi[capacity] - need
            if room < 0:
                store.fix(duration, 0)
            elif length:
                store.narrow(demand, need, hi[capacity])
                if peak > room and lo[start] < hi[start] and store.work <= store.limit:
                    first = max(bisect_right(times, lo[start]) - 1, 0)
                    last = bisect_right(times, hi[start] + length - 1)
                    store.work += 10 + 2 * (last - first)
                    full = [
                        (times[at] - length + 1, times[at + 1] - 1)
                        for at in range(first, last)
                        if loads[at] > room and not begin <= times[at] < end
                    ]
                    _keep_out(store, start, full)


def _profile(parts: Sequence[tuple[int, int, int]]) -> tuple[list[int], list[int]]:
    """The times at which parts begin or end, and the load from each of them to the next."""
    changes: Counter[int] = Counter()
    for begin, end, demand in parts:
        if begin < end:
            changes[begin] += demand
            changes[end] -= demand
    times = sorted(changes)
    return times, list(accumulate([changes[time] for time in times]))


def _keep_out(store: Store, node: int, spans: list[tuple[int, int]]) -> None:
    """Move the bounds of a node out of these ascending spans."""
    for first, last in spans:
        if first <= store.lo[node] <= last:
            store.narrow(node, last + 1, store.hi[node])
    for first, last in reversed(spans):
        if first <= store.hi[node] <= last:
            store.narrow(node, store.lo[node], first - 1)
