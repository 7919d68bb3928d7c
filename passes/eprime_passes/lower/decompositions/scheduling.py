"""`cumulative`, after Schutt, Feydy, Stuckey and Wallace's time and task decompositions."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

from eprime_dialects.domain import EMPTY, Domain
from eprime_passes.lower.decompositions.site import Site
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, domain_of, high, low, terms_of

_TESTS_PER_PAIR = 12
"""Comparing two start times costs a solver about as much as this many tests of one."""


class _Task(NamedTuple):
    start: Term
    duration: Term
    demand: Term

    @property
    def window(self) -> tuple[int, int]:
        """The first and the last time at which it can be running."""
        return low(self.start), high(self.start) + high(self.duration) - 1


def cumulative(site: Site) -> Term:
    builder, (*args, capacity) = site.builder, terms_of(site.args)
    count = len(args) // 3
    tasks = [_Task(*args[at::count]) for at in range(count)]
    tasks = [task for task in tasks if high(task.duration) > 0 and high(task.demand) > 0]
    if len(tasks) < 2 or sum(sorted(low(task.demand) for task in tasks)[:2]) > high(capacity):
        return _one_at_a_time(builder, tasks, capacity)
    # The load only rises when a task starts.
    times = EMPTY.union(*[domain_of(task.start) for task in tasks])
    tests = sum(times.clip(*task.window).size for task in tasks)
    if tests <= _TESTS_PER_PAIR * len(tasks) ** 2:
        return _at_each_time(builder, tasks, capacity, times)
    return _at_each_start(builder, tasks, capacity)


def _one_at_a_time(builder: Builder, tasks: list[_Task], capacity: Term) -> Term:
    """No two tasks fit together: each fits alone, and of any two one comes first."""

    def is_empty(task: _Task) -> Term:
        return builder.le(task.duration, 0)

    def precedes(early: _Task, late: _Task) -> Term:
        return builder.compare(((1, early.start), (1, early.duration), (-1, late.start)), "le")

    parts = [builder.or_([is_empty(task), builder.le(task.demand, capacity)]) for task in tasks]
    for a, b in combinations(tasks, 2):
        parts.append(builder.or_([is_empty(a), is_empty(b), precedes(a, b), precedes(b, a)]))
    return builder.and_(parts)


def _load(builder: Builder, task: _Task, time: Term) -> tuple[int, Term]:
    """What the task uses at this time, as a term of a sum."""
    start, duration, demand = task
    if isinstance(time, int) and isinstance(duration, int):
        running = builder.member(start, Domain.interval(time - duration + 1, time))
    else:
        unfinished = builder.compare(((1, time), (-1, start), (-1, duration)), "le", -1)
        running = builder.and_([builder.le(start, time), unfinished])
    if low(demand) == high(demand):
        return low(demand), running
    return 1, builder.product([demand, running])


def _at_each_time(builder: Builder, tasks: list[_Task], capacity: Term, times: Domain) -> Term:
    candidates: dict[int, list[_Task]] = {time: [] for time in times.values()}
    for task in tasks:
        for time in times.clip(*task.window).values():
            candidates[time].append(task)
    return builder.and_(
        [
            _fit(builder, present, time, capacity)
            for time, present in candidates.items()
            if sum(high(task.demand) for task in present) > low(capacity)
        ]
    )


def _at_each_start(builder: Builder, tasks: list[_Task], capacity: Term) -> Term:
    return builder.and_([_fit(builder, tasks, task.start, capacity) for task in tasks])


def _fit(builder: Builder, tasks: list[_Task], time: Term, capacity: Term) -> Term:
    return builder.compare([(-1, capacity), *[_load(builder, task, time) for task in tasks]], "le")
