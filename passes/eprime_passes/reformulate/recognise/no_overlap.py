"""Pairs of tasks of which one comes first, collected into resources for one task at a time."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import LE, NE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, IffOp, NotOp, OrOp, RequireOp
from eprime_passes.reformulate.aggregate.cliques import Differences
from eprime_passes.reformulate.recognise.model import Model, Recogniser, components
from eprime_passes.reformulate.recognise.readings import (
    Test,
    as_test,
    difference_in,
    given,
    is_integer_variable,
    pairs_of,
)

_MOST_MACHINES = 200
_LARGEST_INCOMPLETE = 500
"""Among more tasks than this, no pairs are looked for that precedences keep apart."""

_Terms = tuple[tuple[int, Value], ...]
_Edge = tuple[int, int]


class _Precedence(NamedTuple):
    """`early`, the terms and the constant add up to at most `late`."""

    early: Value
    terms: _Terms
    constant: int
    late: Value

    def gap(self, presence: Iterable[Test]) -> tuple[_Terms, int]:
        """The terms and the constant, where these tests hold."""
        if not self.terms:
            return (), self.constant
        varying, constant = given(self.terms, dict(presence))
        return tuple(varying), constant + self.constant


class _Clause(NamedTuple):
    """One of two precedences holds, if all the tests do and the two machines are the same."""

    constraint: RequireOp
    one: _Precedence
    other: _Precedence
    tests: list[Test]
    machines: Sequence[Value]


class _Task(NamedTuple):
    start: Value
    presence: tuple[Test, ...]
    varying: _Terms
    """The part of its duration that is not constant."""


def _least(terms: _Terms) -> int:
    return sum([coeff * (term.lo if coeff > 0 else term.hi) for coeff, term in terms])


def _most(terms: _Terms) -> int:
    return sum([coeff * (term.hi if coeff > 0 else term.lo) for coeff, term in terms])


def _as_precedence(op: CompareOp) -> _Precedence | None:
    if op.relation.data != LE or not (times := difference_in(op)):
        return None
    terms = tuple([pair for pair in pairs_of(op) if pair[1] not in times])
    return _Precedence(times[0], terms, -op.bound.data, times[1])


def _clauses(model: Model) -> Iterator[_Clause]:
    """Exactly one of two precedences is read as at least one: tasks that last cannot have both."""
    choices = [(constraint, op.args) for constraint, op in model.required(OrOp)]
    for constraint, negation in model.required(NotOp):
        if type(negation.operand.op) is IffOp:
            choices.append((constraint, negation.operand.op.args))
    for constraint, items in choices:
        compared = [item.op for item in items if type(item.op) is CompareOp]
        orders = [order for order in map(_as_precedence, compared) if order] if compared[1:] else []
        if len(orders) != 2 or orders[0][::3] != orders[1][::-3]:
            continue
        tests = [test.negated() for test in map(as_test, items) if test]
        machines = next((op.args for op in compared if op.data == ((1, -1), NE, 0)), ())
        is_complete = 2 + len(tests) + bool(machines) == len(items)
        if is_complete and all(map(is_integer_variable, machines)):
            yield _Clause(constraint, orders[0], orders[1], tests, machines)


class RecogniseDisjunctive(Recogniser):
    """require(a + 2 <= b or b + 3 <= a), for each pair  →  require(disjunctive([a, b, ...], ...)).

    Where a pair applies only if choices select both tasks, or give them the same machine, each
    task has a demand of 1 if it is selected and of 0 if not. A duration is the least gap that the
    task needs before another, so a pair that needs more stays, and so does one whose task can be
    empty. A pair may be missing if precedences keep it apart.
    """

    def recognise(self, model: Model) -> None:
        clauses = list(_clauses(model))
        self._numbers: dict[_Task, int] = {}
        self._gaps: dict[_Edge, int] = {}
        """For one task and another, the constant part of the gap if they come in that order."""
        self._sources: defaultdict[_Edge, list[RequireOp]] = defaultdict(list)
        self._unsettled: Counter[RequireOp] = Counter()
        self._meetings = Counter(
            (variable, start)
            for clause in clauses
            for variable in (*clause.machines, *[test.variable for test in clause.tests])
            for start in (clause.one.early, clause.other.early)
        )
        for clause in clauses:
            self._read(clause)
        self._tasks = list(self._numbers)
        graph = Differences[_Edge]()
        for edge in self._sources:
            graph.add_unequal(*edge, edge)
        for edges in components(list(self._sources), lambda edge: edge):
            for edge in self._kept_apart(edges):
                graph.add_ordered(*edge)
        left = dict.fromkeys(self._sources)
        for nodes, edges in graph.cliques():
            self._post(model, nodes, edges)
            for edge in edges:
                del left[edge]
        # In a model of resources, a machine with two tasks is one more.
        for edge in left if 4 * len(left) < len(self._sources) else ():
            self._post(model, edge, [edge])

    def _read(self, clause: _Clause) -> None:
        cases: list[list[Test]] = [[]]
        if clause.machines:
            x, y = clause.machines
            if (shared := x.domain.intersect(y.domain)).size > _MOST_MACHINES:
                return
            cases = [[Test(x, m), Test(y, m)] for m in map(Domain.single, shared.values())]
        self._unsettled[clause.constraint] += len(cases)
        for case in cases:
            ours, theirs = list[Test](), list[Test]()
            for test in (*clause.tests, *case):  # It belongs to the task that it meets more often.
                lead = self._meetings[test.variable, clause.one.early]
                lead -= self._meetings[test.variable, clause.other.early]
                (ours if lead > 0 or (not lead and not ours) else theirs).append(test)
            self._add_pair(clause, tuple(ours), tuple(theirs))

    def _add_pair(self, clause: _Clause, ours: tuple[Test, ...], theirs: tuple[Test, ...]) -> None:
        nodes, gaps, lasts = [], [], True
        for order, presence in ((clause.one, ours), (clause.other, theirs)):
            varying, constant = order.gap(ours + theirs)
            # A task that can never have a length would not be part of the global constraint.
            if _least(varying) + constant < 0 or _most(varying) + constant <= 0:
                return
            task = _Task(order.early, presence, varying)
            nodes.append(self._numbers.setdefault(task, len(self._numbers)))
            gaps.append(constant)
            lasts &= _least(varying) + constant > 0
            if (edge := (nodes[0], nodes[-1])) in self._gaps:
                gaps_before = self._gaps[edge], self._gaps[edge[::-1]]
                # Two clauses add up to the greater gaps if both rule out equal starts.
                if varying or not lasts or min(gaps_before) <= 0:
                    return
                gaps = list(map(max, gaps, gaps_before))
        a, b = nodes
        self._gaps[a, b], self._gaps[b, a] = gaps
        self._sources[min(a, b), max(a, b)].append(clause.constraint)

    @cached_property
    def _following(self) -> dict[Value, list[_Precedence]]:
        following = defaultdict(list)
        for _, op in self.model.required(CompareOp):
            if order := _as_precedence(op):
                following[order.early].append(order)
        return following

    def _kept_apart(self, edges: Sequence[_Edge]) -> Iterator[_Edge]:
        """The pairs of these tasks that have no clause, and need none."""
        longest: dict[int, int] = {}
        for edge in edges:
            for a, b in (edge, edge[::-1]):
                longest[a] = max(self._gaps[a, b], longest.get(a, self._gaps[a, b]))
        count = len(longest)
        if count > _LARGEST_INCOMPLETE or 2 * len(edges) == count * (count - 1):
            return
        later = {node: self._starts_after(self._tasks[node], gap) for node, gap in longest.items()}

        def precedes(a: int, b: int) -> bool:
            (start, _, varying), other = self._tasks[a], self._tasks[b].start
            return other in later[a] or start.hi + _most(varying) + longest[a] <= other.lo

        for a, b in combinations(longest, 2):
            if (a, b) not in self._gaps and (precedes(a, b) or precedes(b, a)):
                yield a, b

    def _starts_after(self, task: _Task, duration: int) -> set[Value]:
        """The times that chains of precedences put after the end of a task."""
        pending = []
        for order in self._following.get(task.start, ()):
            varying, constant = order.gap(task.presence)
            spare = 0 if varying == task.varying else _least(varying) - _most(task.varying)
            if constant + spare >= duration:
                pending.append(order.late)
        found = set(pending)
        for time in pending:
            for order in self._following.get(time, ()):
                if order.late not in found and _least(order.terms) + order.constant >= 0:
                    found.add(order.late)
                    pending.append(order.late)
        return found

    def _post(self, model: Model, nodes: Sequence[int], edges: Sequence[_Edge]) -> None:
        build, gaps, tasks = model.build, self._gaps, self._tasks
        ahead = {a: [gaps[a, b] for b in nodes if (a, b) in gaps] for a in nodes}
        behind = {b: [gaps[a, b] for a in nodes if (a, b) in gaps] for b in nodes}
        if not edges or not all(ahead.values()):
            return
        # If each gap is the length of the later task, then the times are those of the ends.
        are_ends = any(len(set(each)) > 1 for each in ahead.values()) and all(
            len(behind[b]) == len(nodes) - 1 and len(set(behind[b])) == 1 and not tasks[b].varying
            for b in nodes
        )
        lengths = {node: min((behind if are_ends else ahead)[node]) for node in nodes}
        like = self._sources[edges[0]][0]
        build.location = like.location
        resource = build.cumulative(
            [build.add([tasks[node].start, -lengths[node] * are_ends]) for node in nodes],
            [build.sum(tasks[node].varying, lengths[node]) for node in nodes],
            [build.and_([test.term(build) for test in tasks[node].presence]) for node in nodes],
            1,
        )
        model.require(resource, like)
        lasting = {node for node in nodes if _least(tasks[node].varying) + lengths[node] > 0}
        for a, b in edges:
            is_exact = are_ends or (gaps[a, b], gaps[b, a]) == (lengths[a], lengths[b])
            if is_exact and a in lasting and b in lasting:
                self._unsettled.subtract(sources := self._sources[a, b])
                model.erase(each for each in sources if not self._unsettled[each])
