"""Pairs of tasks of which one comes first, collected into `disjunctive` constraints."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple, TypeAlias

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, OrOp, RequireOp
from eprime_passes.reformulate.aggregate.cliques import Differences
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import low
from eprime_passes.rewriting.patterns import Pattern


class _Length(NamedTuple):
    """A variable, if there is one, plus a constant."""

    variable: Value | None
    constant: int


class _Precedence(NamedTuple):
    """The terms and the constant add up to at most `later`."""

    terms: list[Value]
    constant: int
    later: Value


class _Task(NamedTuple):
    start: Value
    varying: Value | None
    """The part of its duration that is not constant."""


class _Pair(NamedTuple):
    constraint: RequireOp
    first: int
    second: int


_Lengths: TypeAlias = dict[tuple[Value, Value], _Length]
"""For an end and a start, the length that a top-level equation puts between them."""


def _as_precedence(terms: Sequence[Value], coeffs: Sequence[int], bound: int) -> _Precedence | None:
    if sorted(coeffs) not in ([-1, 1], [-1, 1, 1]):
        return None
    later = terms[coeffs.index(-1)]
    return _Precedence([term for term in terms if term is not later], -bound, later)


def _lengths(constraints: Sequence[RequireOp]) -> _Lengths:
    lengths: _Lengths = {}
    for constraint in constraints:
        op = constraint.condition.op
        if type(op) is CompareOp and op.relation.data == EQ and len(op.terms) <= 3:
            for sign in (1, -1):
                coeffs = [sign * coeff for coeff in op.coeffs.data]
                if end := _as_precedence(op.terms, coeffs, sign * op.bound.data):
                    for start, *varying in permutations(end.terms):
                        lengths[end.later, start] = _Length(next(iter(varying), None), end.constant)
    return lengths


def _alternatives(constraint: RequireOp) -> list[_Precedence]:
    """The precedences of a disjunction that has just two of them; otherwise fewer."""
    op = constraint.condition.op
    if type(op) is not OrOp or len(op.items) != 2:
        return []
    return [
        precedence
        for item in op.items
        if type(compare := item.op) is CompareOp and compare.relation.data == LE
        if (precedence := _as_precedence(compare.terms, compare.coeffs.data, compare.bound.data))
    ]


def _gap(precedence: _Precedence, start: Value, lengths: _Lengths) -> _Length | None:
    """How long after `start` the later task may begin, if that is never negative."""
    terms, constant, _ = precedence
    if start in terms:
        gap = _Length(next((term for term in terms if term is not start), None), constant)
    elif len(terms) == 1 and (length := lengths.get((terms[0], start))):
        gap = _Length(length.variable, length.constant + constant)
    else:
        return None
    # A task that can never have a length would not be part of the global constraint.
    least, most = (gap.variable.lo, gap.variable.hi) if gap.variable else (0, 0)
    return gap if least + gap.constant >= 0 and most + gap.constant > 0 else None


class RecogniseDisjunctive(Pattern[RequireOp]):
    """require(a + 2 <= b or b + 3 <= a), for each pair  →  require(disjunctive([a, b, ...], ...)).

    A task may have a variable for its duration or its end. Its duration is the least gap that it
    needs before another, so a pair that needs more stays, and so does one whose task can be empty.
    """

    def __init__(self, builder: Builder, constraints: Sequence[RequireOp]) -> None:
        self.builder = builder
        choices = [(each, both) for each in constraints if len(both := _alternatives(each)) == 2]
        lengths = _lengths(constraints) if choices else {}
        numbers: dict[_Task, int] = {}
        self._gaps: dict[tuple[int, int], int] = {}
        """For one task and another, the constant part of the gap if they come in that order."""
        graph = Differences[_Pair]()
        for constraint, (one, other) in choices:
            ours, theirs = _gap(one, other.later, lengths), _gap(other, one.later, lengths)
            if ours is None or theirs is None or one.later is other.later:
                continue
            first = numbers.setdefault(_Task(other.later, ours.variable), len(numbers))
            second = numbers.setdefault(_Task(one.later, theirs.variable), len(numbers))
            if (first, second) not in self._gaps:
                self._gaps[first, second] = ours.constant
                self._gaps[second, first] = theirs.constant
                graph.add_unequal(first, second, _Pair(constraint, first, second))
        self._tasks = list(numbers)
        self.cliques = {clique.replaced[0].constraint: clique for clique in graph.cliques()}

    def apply(self, op: RequireOp, rewriter: PatternRewriter) -> None:
        if (clique := self.cliques.get(op)) is None:
            return
        builder = self.builder.appending_for(op, rewriter)
        gaps, nodes = self._gaps, clique.nodes
        least = {a: min(gaps[a, b] for b in nodes if b != a) for a in nodes}
        tasks = [self._tasks[node] for node in nodes]
        durations = [
            builder.add([task.varying or 0, least[node]])
            for node, task in zip(nodes, tasks, strict=True)
        ]
        starts = [task.start for task in tasks]
        builder.require(builder.constraint("disjunctive", starts, durations), op.origin.data)
        never_empty = {node for node, d in zip(nodes, durations, strict=True) if low(d) > 0}
        for constraint, a, b in clique.replaced:
            if never_empty >= {a, b} and (gaps[a, b], gaps[b, a]) == (least[a], least[b]):
                rewriter.erase(constraint)
