"""A schedule on machines that each run one task at a time, as a graph with a longest path."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from eprime_solvers.local_search.evaluation.formulas import Values
from eprime_solvers.local_search.evaluation.nodes import Violation
from eprime_solvers.local_search.evaluation.schedule import Lags, Schedule, Tasks
from eprime_solvers.local_search.model import Model

NO_MACHINE = -1
_MOST_MODES = 200
_SEVERAL = -1


class Mode(NamedTuple):
    machine: int
    duration: int
    value: int
    """Of the variable that chooses the task's mode."""


class Shop(NamedTuple):
    choosers: list[int | None]
    modes: list[list[Mode]]
    releases: list[int]
    before: Lags
    """Here a lag counts from the end of the earlier task."""
    after: Lags
    deliveries: list[int]
    """From each task's end to the makespan."""
    machines: int


def shop_of(model: Model, values: Values) -> Shop | None:
    """None unless each task needs one machine at most, and has at most one variable of its own."""
    schedule, nodes = model.schedule, model.network.nodes
    if schedule is None or schedule.makespan is None:
        return None
    owners: dict[int, int] = {node: node for node in model.sites[-1].inputs}
    for node, kind in enumerate(nodes):
        if model.network.is_input(node):
            owners.setdefault(node, _SEVERAL)
        elif found := {owners[source] for source in kind.sources if source in owners}:
            owners[node] = found.pop() if len(found) == 1 else _SEVERAL
    choosers: list[int | None] = []
    for amounts in schedule.amounts_by_task():
        found = {owners[node] for node in amounts if node in owners}
        if len(found) > 1 or _SEVERAL in found or not found.isdisjoint(choosers):
            return None
        choosers.append(found.pop() if found else None)
    options = {node: model.domain(node) for node in choosers if node is not None}
    if choosers.pop() is not None or any(each.size > _MOST_MODES for each in options.values()):
        return None
    # All variables take their first value, then their second, and so on.
    values, rounds = values[:], []
    for at in range(max([each.size for each in options.values()], default=1)):
        for node, domain in options.items():
            values[node] = domain.values()[min(at, domain.size - 1)]
        barred = set()
        for node, owner in owners.items():
            if owner in options:
                nodes[node].evaluate(node, values)
                barred |= {owner} if isinstance(nodes[node], Violation) and values[node] else set()
        chosen = {node: values[node] for node in options if node not in barred}
        rounds.append((chosen, schedule.data(values)[0]))
    return _assemble(schedule, choosers, rounds)


def _assemble(
    schedule: Schedule, choosers: list[int | None], rounds: list[tuple[dict[int, int], Tasks]]
) -> Shop | None:
    first, count = rounds[0][1], len(choosers)
    if set(first.capacities) != {1}:
        return None
    before: Lags = [[] for _ in choosers]
    after: Lags = [[] for _ in choosers]
    shop = Shop(choosers, [], first.releases, before, after, [0] * count, len(first.capacities))
    for task, chooser in enumerate(choosers):
        modes, gaps = {}, set()
        for chosen, tasks in rounds:
            if chooser is not None and chooser not in chosen:
                continue
            uses, lags = tasks.uses[task], tasks.after[task]
            if len(uses) > 1:
                return None
            machine, duration = uses[0][:2] if uses else (NO_MACHINE, _least(lags))
            value = 0 if chooser is None else chosen[chooser]
            modes[machine, duration] = Mode(machine, duration, value)
            gaps.add(tuple((later, lag - duration) for later, lag in lags))
        if (
            len(gaps) != 1
            or _least(lags_after := gaps.pop()) < 0
            or min(modes.values()).duration < 0
        ):
            return None
        shop.modes.append(list(modes.values()))
        for later, gap in lags_after:
            if later == schedule.makespan:
                shop.deliveries[task] = max(shop.deliveries[task], gap)
            else:
                before[later].append((task, gap))
                after[task].append((later, gap))
    return shop


def _least(lags: Iterable[tuple[int, int]]) -> int:
    return min((lag for _, lag in lags), default=0)
