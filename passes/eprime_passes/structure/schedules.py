"""Times that follow from an order of the tasks: each starts as early as it can."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.interner import Term
from eprime_passes.structure.pressure import UP, Push, cost_pushes, pressure
from eprime_passes.structure.survey import Arguments, Structure, Survey, alternatives

_ORIGIN = -1
"""In place of the earlier task: the lag counts from time 0."""


class Precedence(NamedTuple):
    earlier: Value | None
    lag: Term
    later: Value
    constraint: Value


def resources_of(survey: Survey) -> list[unrolled.CumulativeOp]:
    """The required `cumulative` constraints whose starts are distinct variables or constants."""
    found = []
    for constraint in survey.constraints():
        op = constraint.op
        if isinstance(op, unrolled.CumulativeOp):
            starts = [start for start in op.starts if start.lo < start.hi]
            if len(set(starts)) == len(starts) and all(map(survey.is_free, starts)):
                found.append(op)
    return found


def find_schedule(survey: Survey, objective: Collection[Value]) -> None:
    """cumulative(starts, ...), start + lag <= later  →  one "schedule" of all these times.

    That needs precedences without a cycle, and that nothing else wants a time to be later.
    If the `objective` has one term, and that is a time, it is the schedule's "makespan".
    """
    resources = resources_of(survey)
    times = {start: None for op in resources for start in op.starts if start.lo < start.hi}
    if not times:
        return
    precedences = _precedences(survey, times)
    keeps = [*[op.value for op in resources], *[each.constraint for each in precedences]]
    amounts = [term for op in resources for term in (*op.durations, *op.demands, op.capacity)]
    reads = [*amounts, *[each.lag for each in precedences]]
    kept = set(keeps)
    roots = [(each, UP) for each in survey.constraints() if each not in kept and not _is_lax(each)]
    unknown = [(term, Push.BOTH) for term in reads]
    pushed = pressure([*roots, *unknown, *cost_pushes(survey.costs())], survey.definitions)
    if any(pushed.get(time, Push.NONE) & UP for time in times):
        return
    # Tasks at a fixed time come first, so that the others are placed around them.
    fixed = [start for op in resources for start in op.starts if start.lo == start.hi]
    graph: dict[Value, list[Value]] = {time: [] for time in times}
    for earlier, _, later, _ in precedences:
        graph[later] += [] if earlier is None else [earlier]
    try:
        tasks = [*fixed, *TopologicalSorter(graph).static_order()]
    except CycleError:
        return
    numbers = {task: number for number, task in enumerate(tasks)}
    next_fixed = iter(range(len(fixed)))
    uses = [
        (numbers[start] if start in times else next(next_fixed), resource)
        for resource, op in enumerate(resources)
        for start in op.starts
    ]
    arguments: Arguments = {
        "variables": list(tasks),
        "precedences": tuple(
            (_ORIGIN if each.earlier is None else numbers[each.earlier], numbers[each.later])
            for each in precedences
        ),
        "lags": [each.lag for each in precedences],
        "uses": tuple(uses),
        "durations": [duration for op in resources for duration in op.durations],
        "demands": [demand for op in resources for demand in op.demands],
        "capacities": [op.capacity for op in resources],
        "makespan": [term for term in objective if term in times and len(objective) == 1],
    }
    survey.claim(Structure("schedule", arguments, list(times), keeps, reads))


def _is_lax(constraint: Value) -> bool:
    """Whether it only fails if one time is most of the horizon after another, as big-M terms do."""
    for part in alternatives(constraint):
        op = part.op
        if isinstance(op, unrolled.CompareOp) and op.relation.data == LE:
            spans = sorted((x.hi - x.lo, k) for k, x in zip(op.coeffs.data, op.args, strict=True))
            (narrower, one), (_, other) = spans[-2:]
            if one * other == -1 and 2 * op.bound.data > narrower > 1:
                return True
    return False


def _precedences(survey: Survey, times: dict[Value, None]) -> list[Precedence]:
    """The inequalities between times. Variables that they tie to a time are added to `times`."""
    forms = {}
    mentions: defaultdict[Value, list[Value]] = defaultdict(list)
    for constraint in survey.constraints():
        op = constraint.op
        if (
            isinstance(op, unrolled.CompareOp)
            and op.relation.data == LE
            and not _is_lax(constraint)
        ):
            coeffs, constant = survey.expand(zip(op.coeffs.data, op.args, strict=True))
            forms[constraint] = coeffs, constant - op.bound.data
            for term in coeffs:
                mentions[term].append(constraint)
    waiting = list(times)
    for time in waiting:
        for constraint in mentions[time]:
            coeffs = forms[constraint][0]
            opposite = [term for term, k in coeffs.items() if k * coeffs[time] == -1]
            if times.keys().isdisjoint(opposite):
                new = [term for term in opposite if survey.is_free(term) and term.domain.size > 2]
                if len(new) == 1:
                    times[new[0]] = None
                    waiting += new
    found = []
    for constraint, (coeffs, constant) in forms.items():
        ends = {k: term for term, k in coeffs.items() if term in times}
        if ends.keys() in ({-1}, {1, -1}) and len(ends) == len(coeffs.keys() & times.keys()):
            lag = survey.build.sum([(k, x) for x, k in coeffs.items() if x not in times], constant)
            found.append(Precedence(ends.get(1), lag, ends[-1], constraint))
    return found
