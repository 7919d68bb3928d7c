"""Sums of the demands of running tasks as `cumulative`, and tasks that may be absent."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import (
    AndOp,
    CompareOp,
    CumulativeOp,
    InOp,
    ProductOp,
    RequireOp,
    SumOp,
)
from eprime_passes.reformulate.recognise.model import Model, Recogniser
from eprime_passes.reformulate.recognise.readings import Bounds, as_test, given, pairs_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term

_MOST_RESOURCES = 200


class _Load(NamedTuple):
    """The demands of some tasks, each known by its start, add up to at most the bound."""

    constraint: RequireOp
    demands: dict[Value, int]
    lengths: dict[Value, int]
    bound: int
    time: Value | None
    """The start at which the load is taken, unless the time is a constant."""


class _Resource(NamedTuple):
    loads: list[_Load]
    demands: dict[Value, int]
    lengths: dict[Value, int]

    def accepts(self, load: _Load) -> bool:
        first = self.loads[0]
        if (first.time is None) != (load.time is None) or (
            not load.time and load.bound != first.bound
        ):
            return False
        shared = load.demands.keys() & self.demands.keys()
        return bool(shared) and all(load.demands[x] == self.demands[x] for x in shared)


def _as_load(constraint: RequireOp, op: CompareOp) -> _Load | None:
    """Only a guess, in which terms that do not fit are passed over."""
    if op.relation.data != LE or min(op.coeffs.data) < 0:
        return None
    windows = [(c, term.op) for c, term in pairs_of(op) if type(term.op) is InOp]
    spans = [(c, term.op) for c, term in pairs_of(op) if type(term.op) is AndOp]
    demands, lengths, time = {}, {}, None
    if len(windows) == len(op.args):
        for coeff, test in windows:
            (start,), (window,) = test.args, test.data
            demands[start], lengths[start] = coeff, window.hi - window.lo + 1
    elif len(spans) > 1:
        orders = [(c, x.op) for c, both in spans for x in both.args if type(x.op) is CompareOp]
        orders = [(c, each) for c, each in orders if each.coeffs.data in ((1, -1), (-1, 1))]
        uses = Counter([arg for _, each in orders for arg in each.args])
        time = max(uses, key=uses.__getitem__, default=None)
        for coeff, order in orders:
            early, late = order.args[:: order.coeffs.data[0]]
            if early is time:  # time < start + length
                demands[late], lengths[late] = coeff, order.bound.data + 1
    return _Load(constraint, demands, lengths, op.bound.data, time) if demands else None


class RecogniseCumulative(Recogniser):
    """require(2 * (a <= t < a + 4) + 3 * (b <= t < b + 5) + ... <= 6), for each time t  →
    require(cumulative([a, b, ...], [4, 5, ...], [2, 3, ...], 6)).

    The times may also be the tasks' own starts. It guesses the tasks from the sums, and then
    builds the sum for each time that matters: all of those must be constraints of the model.
    """

    def recognise(self, model: Model) -> None:
        resources: list[_Resource] = []
        loads = [load for each in model.required(CompareOp) if (load := _as_load(*each))]
        for load in sorted(loads, key=lambda load: -len(load.demands)):
            resource = next((each for each in resources if each.accepts(load)), None)
            if resource is None:
                if len(resources) == _MOST_RESOURCES:
                    break
                resources.append(resource := _Resource([], {}, {}))
            resource.loads.append(load)
            resource.demands.update(load.demands)
        lengths: defaultdict[Value, int] = defaultdict(int)
        for load in loads:
            for start, length in load.lengths.items():
                lengths[start] = max(lengths[start], length)
        # Where all lengths are 1, the sums are those of a packing.
        resources = [
            each._replace(lengths={start: lengths[start] for start in each.demands})
            for each in resources
            if len(each.loads) > 1 and any(lengths[start] > 1 for start in each.demands)
        ]
        if resources:
            self._bounds = Bounds(model)
            self._required = {op.condition: op for op in model.ops if type(op) is RequireOp}
        for resource in resources:
            if resource.loads[0].time:
                self._at_starts(resource, [load.time for load in loads if load.time])
            elif not self._at_times(resource, are_ends=False):
                self._at_times(resource, are_ends=True)

    def _found(self, pairs: list[tuple[int, Term]], capacity: int) -> list[RequireOp] | None:
        """The constraints that say just this, if there are such."""
        term = self.model.build.compare(pairs, LE, capacity)
        if not isinstance(term, Value):
            return [] if term else None
        parts = term.op.args if type(term.op) is AndOp else (term,)
        found = [self._required[part] for part in parts if part in self._required]
        return found if len(found) == len(parts) else None

    def _at_times(self, resource: _Resource, are_ends: bool) -> bool:
        """A load only rises at a start. Tasks that start after the last sum use nothing."""
        build, capacity = self.model.build, resource.loads[0].bound
        tasks = [
            (x, length - 1 if are_ends else 0, length, resource.demands[x])
            for x, length in resource.lengths.items()
        ]
        spans = [Domain.interval(*self._bounds.span(x)).shift(-lead) for x, lead, _, _ in tasks]
        needed = EMPTY.union(*spans)
        last = max(x.hi - lead + length - 1 for x, lead, length, _ in tasks)
        first = min(x.lo - lead for x, lead, _, _ in tasks)
        if last - first > 20 * len(resource.loads):
            return False
        replaced: list[RequireOp] = []
        for time in range(first, last + 1):
            windows = [
                (demand, build.member(x, Domain.interval(time + lead - length + 1, time + lead)))
                for x, lead, length, demand in tasks
            ]
            if (found := self._found(windows, capacity)) is not None:
                replaced += found
            elif time in needed:
                last = time - 1
                break
        if 2 * len(replaced) < len(resource.loads):
            return False
        starts = [build.add([x, -lead]) for x, lead, _, _ in tasks]
        demands = [
            build.sum([(demand, span.hi <= last or build.le(start, last))])
            for start, span, (_, _, _, demand) in zip(starts, spans, tasks, strict=True)
        ]
        lengths = list(resource.lengths.values())
        self.model.replace(replaced, build.cumulative(starts, lengths, demands, capacity))
        return True

    def _at_starts(self, resource: _Resource, times: Sequence[Value]) -> None:
        build, (loads, demands, lengths) = self.model.build, resource
        capacity = loads[0].bound + demands.get(loads[0].time or times[0], 0)
        replaced: list[RequireOp] = []
        for time in dict.fromkeys([*demands, *times]):
            running = [
                (
                    demands[x],
                    build.and_([build.le(x, time), build.lt(time, build.add([x, length]))]),
                )
                for x, length in lengths.items()
            ]
            if (found := self._found(running, capacity)) is not None:
                replaced += found
            elif time in demands:
                return
        if replaced:
            columns = list(demands), list(lengths.values()), list(demands.values())
            self.model.replace(replaced, build.cumulative(*columns, capacity))


class OptionalTasks(Recogniser):
    """A task of length 4 * (m = 2)  →  a task of length 4 with the demand (m = 2).

    A task whose demand is (m = 2) gets the length that it has in that case.
    """

    def recognise(self, model: Model) -> None:
        for constraint, op in model.required(CumulativeOp):
            old = list(zip(op.durations, op.demands, strict=True))
            if all(length.lo == length.hi for length, _ in old):
                continue
            build = model.build
            build.location = op.location
            new = [_optional(build, *task) for task in old]
            if new != old:
                lengths, demands = zip(*new, strict=True)
                resource = build.cumulative(op.starts, lengths, demands, op.capacity)
                model.replace([constraint], resource)


def _factors(value: Value) -> Iterator[Term]:
    op = value.op
    if type(op) is SumOp and len(op.args) == 1 and not op.constant.data:
        yield op.coeffs.data[0]
        yield from _factors(op.args[0])
    else:
        yield from op.args if type(op) in (ProductOp, AndOp) else (value,)


def _optional(build: Builder, length: Value, demand: Value) -> tuple[Term, Term]:
    """The duration and the demand of a task, with its presence only in the second."""
    if length.lo == length.hi:
        return length, demand
    needs = list(_factors(demand))
    presence = [x for x in _factors(length) if isinstance(x, Value) and as_test(x)]
    rest = [x for x in _factors(length) if x not in presence]
    tests = [test for x in (*needs, *presence) if isinstance(x, Value) and (test := as_test(x))]
    duration = build.product(rest) if presence else length
    if isinstance(duration, Value) and tests:
        op = duration.op
        pairs = pairs_of(op) if type(op) is SumOp else [(1, duration)]
        varying, constant = given(pairs, dict(tests))
        if not varying:
            duration = constant + (op.constant.data if type(op) is SumOp else 0)
    if (duration.lo if isinstance(duration, Value) else duration) < 0:
        return length, demand
    return duration, build.product([*needs, *presence]) if presence else demand
