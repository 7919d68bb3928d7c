"""Jobs that keep one order on all machines, with their times indexed by position in that order."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from eprime_dialects.semantics.domain import BOOL, EMPTY, Domain
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.unrolled import (
    AndOp,
    CompareOp,
    ElementOp,
    FindOp,
    MaxOp,
    OrOp,
    RequireOp,
    SumOp,
)
from eprime_passes.reformulate.recognise.circuits import permutations
from eprime_passes.reformulate.recognise.model import Model, Recogniser, components
from eprime_passes.reformulate.recognise.readings import (
    as_test,
    is_binary,
    is_integer_variable,
    looked_up,
    pairs_of,
)
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term

_Grid = list[list[Value]]
"""Times, by machine and then by job or position."""


class _Wait(NamedTuple):
    """Unless a condition holds, `late` is at least `gap` after `early`."""

    constraint: RequireOp
    unless: Value
    early: Value
    gap: int
    late: Value


def _waits(model: Model) -> Iterator[_Wait]:
    ranks = {rank for _, items, _ in permutations(model) for rank in items}
    for constraint, clause in model.required(OrOp):
        for unless, then in (clause.args, clause.args[::-1]) if len(clause.args) == 2 else ():
            wait = _as_wait(then)
            is_timed = wait and ranks.isdisjoint(then.op.args)
            if wait and is_timed and (as_test(unless) or ranks.issuperset(unless.op.args)):
                yield _Wait(constraint, unless, *wait)


def _as_wait(condition: Value) -> tuple[Value, int, Value] | None:
    """The parts of early + gap <= late."""
    op = condition.op
    if (
        type(op) is CompareOp
        and op.data[:2] in (((1, -1), LE), ((-1, 1), LE))
        and op.bound.data <= 0
        and all(map(is_integer_variable, op.args))
    ):
        early, late = op.args[:: op.coeffs.data[0]]
        return early, -op.bound.data, late
    return None


class NameOrder(Recogniser):
    """require((s[i, m] + p <= s[j, m] for all m) or (s[j, m] + q <= s[i, m] for all m))  →
    require(b -> the first), require(!b -> the second), for a new b. Only one of the two can hold.
    """

    def recognise(self, model: Model) -> None:
        for constraint, clause in list(model.required(OrOp)):
            if [type(side.op) for side in clause.args] != [AndOp, AndOp]:
                continue
            first, second = ([*map(_as_wait, side.op.args)] for side in clause.args)
            ahead = {(wait[0], wait[2]): wait[1] for wait in first if wait}
            behind = {(wait[2], wait[0]): wait[1] for wait in second if wait}
            if all(first + second) and ahead.keys() == behind.keys() and any(ahead.values()):
                flag = model.build.variable(BOOL)
                for side, test in zip(clause.args, (flag, model.build.negate(flag)), strict=True):
                    for wait in side.op.args:
                        model.require(model.build.implies(test, wait), constraint)
                model.erase([constraint])


class TimesByPosition(Recogniser):
    """require(rank[i] < rank[j] -> s[i, m] + p[i, m] <= s[j, m]), for all jobs and machines  →
    require(alldiff(job)), require(t[k, m] + p[job[k], m] <= t[k + 1, m]) for all positions.

    The order may also be a 0/1 variable for each pair, or a list of jobs that indexes `s`. All
    else that is said of the times must be said alike of every job.
    """

    def recognise(self, model: Model) -> None:
        if waits := list(_waits(model)):
            self._from_pairs(model, waits)
        for _, jobs, values in permutations(model) if not model.definitions else ():
            if len(jobs) > 2 and not model.definitions:
                self._from_list(model, jobs, values)

    def _from_list(self, model: Model, jobs: Sequence[Value], values: range) -> None:
        places = {job: place for place, job in enumerate(jobs)}
        reads = [op for op in model.ops if type(op) is ElementOp and op.index in places]
        machines = {op.items: None for op in reads if len(op.items) == len(jobs)}
        grid = [list(times) for times in machines]
        if not reads or not all(is_integer_variable(x) for times in grid for x in times):
            return
        is_whole = all(len(op.index.domain) == 1 and op.items in machines for op in reads)
        if is_whole and (change := _Change.of(model, grid, reads)):
            by_position = change.carry_out(jobs, values.start)[1]
            for op in reads:
                times = by_position[grid.index(list(op.items))]
                model.definitions[op.value] = times[places[op.index]]

    def _from_pairs(self, model: Model, waits: Sequence[_Wait]) -> None:
        groups = list(components(waits, lambda wait: (wait.unless, wait.early)))
        job_of = {wait.early: job for job, group in enumerate(groups) for wait in group}
        count, gaps = len(groups), {wait.early: wait.gap for wait in waits}
        # If the gap is the length of the later job, then the times are those of the ends.
        if are_ends := any(wait.gap != gaps[wait.early] for wait in waits):
            gaps = {wait.late: wait.gap for wait in waits}
        grid: _Grid = []
        for group in components(waits, lambda wait: (wait.early, wait.late)):
            by_job = {job_of[wait.early]: wait.early for wait in group}
            pairs = {(wait.early, wait.late) for wait in group if wait.late in job_of}
            if not 2 < len(by_job) == count or len(pairs) != count * (count - 1):
                return
            grid.append([by_job[job] for job in range(count)])
        unless = {(job_of[w.early], job_of.get(w.late, -1)): w.unless for w in waits}
        if (
            gaps.keys() != job_of.keys()
            or len(gaps) != count * len(grid)
            or any(
                wait.gap != gaps[wait.late if are_ends else wait.early]
                or wait.unless is not unless.get((job_of[wait.early], job_of.get(wait.late, -1)))
                or wait.late not in job_of
                for wait in waits
            )
        ):
            return
        # If jobs take time, then orders of pairs cannot form a cycle.
        takes_time = any(all(gaps[time] > 0 for time in times) for times in grid)
        ranks = _ranks(model, unless, count)
        flags = _flags(unless, count) if takes_time and len(grid) > 1 and not ranks else {}
        orders = {x.op for w in waits for x in w.constraint.condition.op.args if x is not w.unless}
        is_private = all(op.value.use_count == 1 for op in orders)
        change = _Change.of(model, grid, list(orders)) if is_private and (ranks or flags) else None
        if not change or any(wait.constraint.condition.use_count > 1 for wait in waits):
            return
        build, like = model.build, waits[0].constraint
        jobs = [build.variable(Domain.interval(0, count - 1)) for _ in range(count)]
        model.replace([wait.constraint for wait in waits], build.alldiff(jobs))
        places, by_position = change.carry_out(jobs, 0)
        for times, moved in zip(grid, by_position, strict=True):
            for job, (early, late) in zip(jobs[are_ends:], pairwise(moved), strict=False):
                gap = build.element(job, 0, [gaps[time] for time in times])
                model.require(build.le(build.add([early, gap]), late), like)
        for (i, j), (flag, value) in flags.items():
            first, second = (i, j) if value else (j, i)
            model.definitions[flag] = build.lt(places[first], places[second])
        if ranks:
            constraint, variables, first = ranks
            model.erase([constraint])
            for rank, place in zip(variables, places, strict=True):
                model.definitions[rank] = build.add([place, first])
                model.require(build.member(model.definitions[rank], rank.domain), like)


def _ranks(
    model: Model, unless: dict[tuple[int, int], Value], count: int
) -> tuple[RequireOp, list[Value], int] | None:
    """The permutation, each job's rank and the least, if each condition is rank[j] < rank[i]."""
    ranks: dict[int, Value] = {}
    for (i, j), condition in unless.items():
        op = condition.op
        if type(op) is not CompareOp or op.coeffs.data not in ((1, -1), (-1, 1)):
            return None
        low, high = op.args[:: op.coeffs.data[0]]
        agrees = ranks.setdefault(j, low) is low and ranks.setdefault(i, high) is high
        if not agrees or op.data[1:] not in ((LE, 0), (LE, -1)):
            return None
    for constraint, items, values in permutations(model):
        if len(items) == count and set(items) == set(ranks.values()):
            return constraint, [ranks[job] for job in range(count)], values.start
    return None


def _flags(
    unless: dict[tuple[int, int], Value], count: int
) -> dict[tuple[int, int], tuple[Value, int]]:
    """For each pair, its own 0/1 variable, and the value at which the first job comes first."""
    flags = {}
    for i, j in combinations(range(count), 2):
        test, opposite = as_test(unless[j, i]), as_test(unless[i, j])
        if not test or not is_binary(test.variable) or test.negated() != opposite:
            return {}
        flags[i, j] = test.variable, test.values.lo
    return flags if len({flag for flag, _ in flags.values()}) == len(flags) else {}


class _Change(NamedTuple):
    """What is said alike of the times of every job, and so can be said of every position."""

    model: Model
    grid: _Grid
    families: list[list[tuple[RequireOp, CompareOp]]]
    """Constraints that differ only in their job and their bound, in the order of the jobs."""
    maxima: list[tuple[MaxOp, int, list[int]]]
    """Each with its machine, and what it adds to the time of each job."""

    @staticmethod
    def of(model: Model, grid: _Grid, known: Sequence[Op]) -> _Change | None:
        """None if the times have any other use than these, the `known` ops and `find`."""
        where = {x: (m, job) for m, times in enumerate(grid) for job, x in enumerate(times)}
        count, known = len(grid[0]), [*known, *[op for op in model.ops if type(op) is FindOp]]
        shapes: defaultdict[Hashable, dict[int, tuple[RequireOp, CompareOp]]] = defaultdict(dict)
        for constraint, op in model.required(CompareOp):
            if len(jobs := {where[x][1] for x in op.args if x in where}) == 1:
                terms = frozenset((c, where[x][0] if x in where else x) for c, x in pairs_of(op))
                shapes[op.relation.data, terms][jobs.pop()] = constraint, op
        families = [[x[job] for job in range(count)] for x in shapes.values() if len(x) == count]
        known += [op for family in families for _, op in family if op.value.use_count == 1]
        maxima = []
        for top in [op for op in model.ops if type(op) is MaxOp and len(op.args) == count]:
            sums = [x.op for x in top.args if type(x.op) is SumOp and x.op.coeffs.data == (1,)]
            offsets = dict.fromkeys(top.args, 0) | {op.args[0]: op.constant.data for op in sums}
            for machine, times in enumerate(grid):
                if all(time in offsets for time in times):
                    maxima.append((top, machine, [offsets[time] for time in times]))
                    known += [top, *[op for op in sums if op.value.use_count == 1]]
        uses = Counter([arg for op in known for arg in op.args])
        is_plain = all(len(x.domain) == 1 and uses[x] == x.use_count for x in where)
        if len(where) < count * len(grid) or not is_plain:
            return None
        return _Change(model, grid, families, maxima)

    def carry_out(self, jobs: Sequence[Value], first: int) -> tuple[list[Term], _Grid]:
        """The position of each job, and the new times. Jobs are numbered from `first`."""
        model, build = self.model, self.model.build
        places = [_position(build, jobs, job) for job in range(first, first + len(jobs))]
        by_position, machine_of = [], {}
        for machine, times in enumerate(self.grid):
            values = EMPTY.union(*[time.domain for time in times])
            by_position.append(moved := [build.variable(values) for _ in jobs])
            for time, place in zip(times, places, strict=True):
                machine_of[time] = machine
                model.definitions[time] = build.element(place, 0, moved)
            lows, highs = [time.lo for time in times], [time.hi for time in times]
            for time, job in zip(moved, jobs, strict=True):
                build.require(build.le(build.element(job, first, lows), time))
                build.require(build.le(time, build.element(job, first, highs)))
        for family in self.families:
            like, op = family[0]
            constants = [-each.bound.data for _, each in family]
            for place, job in enumerate(jobs):
                pairs: list[tuple[int, Term]] = [
                    (c, by_position[machine_of[x]][place] if x in machine_of else x)
                    for c, x in pairs_of(op)
                ]
                pairs.append((1, looked_up(build, job, first, constants)))
                model.require(build.compare(pairs, op.relation.data), like)
            model.erase([constraint for constraint, _ in family])
        for top, machine, offsets in self.maxima:
            pairs_at = zip(by_position[machine], jobs, strict=True)
            ends = [build.add([time, build.element(job, first, offsets)]) for time, job in pairs_at]
            model.definitions[top.value] = build.max(ends)
        return places, by_position


def _position(build: Builder, jobs: Sequence[Value], job: int) -> Term:
    """The `min` changes nothing in a permutation, but gives the sum the type of a position."""
    total = build.sum([(place, build.eq(each, job)) for place, each in enumerate(jobs)])
    return build.min([total, len(jobs) - 1])
