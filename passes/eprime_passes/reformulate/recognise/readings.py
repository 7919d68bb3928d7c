"""Expressions read as tests of one variable, as linear constraints, and as differences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, InOp, LookupOp, NotOp, SumOp, VarOp
from eprime_passes.reformulate.recognise.model import Model
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term

WIDEST_CHOICE = 5000
"""A variable that spans more values than this is never used as an index."""
_ROUNDS = 4
_FALSE, _TRUE = Domain.single(0), Domain.single(1)

Pairs = list[tuple[int, Value]]


class Test(NamedTuple):
    """The variable takes one of the values."""

    variable: Value
    values: Domain

    def negated(self) -> Test:
        return Test(self.variable, self.variable.domain.minus(self.values))

    def term(self, build: Builder) -> Term:
        return build.member(self.variable, self.values)


def is_binary(value: Value) -> bool:
    return value.lo == 0 and value.hi == 1


def is_integer_variable(value: Value) -> bool:
    return type(value.op) is VarOp and not is_binary(value)


def as_test(value: Value) -> Test | None:
    """What it means that this Boolean, or 0/1 variable, is 1."""
    op = value.op
    if type(op) is InOp:
        operand = op.args[0]
        return Test(operand, op.values.data) if type(operand.op) is VarOp else None
    if type(op) is VarOp:
        return Test(value, _TRUE) if is_binary(value) else None
    if type(op) is NotOp and type(op.args[0].op) is VarOp:
        return Test(op.args[0], _FALSE)
    return None


class Linear(NamedTuple):
    weights: dict[Value, int]
    relation: Relation
    bound: int

    def times(self, sign: int) -> Linear:
        """The same equation, with both sides multiplied."""
        weights = {term: sign * weight for term, weight in self.weights.items()}
        return Linear(weights, self.relation, sign * self.bound)

    def without(self, *terms: Value) -> Pairs:
        return [(weight, term) for term, weight in self.weights.items() if term not in terms]


def pairs_of(op: CompareOp | SumOp) -> Pairs:
    return list(zip(op.coeffs.data, op.args, strict=True))


def with_terms(build: Builder, op: CompareOp | SumOp, pairs: Iterable[tuple[int, Term]]) -> Term:
    """The same sum or comparison, on other terms."""
    if isinstance(op, SumOp):
        return build.sum(pairs, op.constant.data)
    return build.compare(pairs, op.relation.data, op.bound.data)


def looked_up(build: Builder, index: Value, first: int, entries: Sequence[int]) -> Term:
    """The entry at an index. A minus sign stays outside, as it would in a model's own look-up."""
    sign = -1 if max(entries) <= 0 else 1
    return build.sum([(sign, build.element(index, first, [sign * entry for entry in entries]))])


def as_linear(value: Value) -> list[Linear]:
    """A Boolean as an equation or an inequality. A test of an extreme value is both."""
    op = value.op
    if type(op) is CompareOp:
        coeffs, relation, bound = op.data
        weights = dict(zip(op.args, coeffs, strict=True))
        return [] if relation == NE else [Linear(weights, relation, bound)]
    if (test := as_test(value)) is None:
        return []
    variable, values = test
    readings = [Linear({variable: 1}, EQ, values.lo)] if values.lo == values.hi else []
    others = variable.domain.minus(values)
    if others and values.hi < others.lo:
        readings.append(Linear({variable: 1}, LE, values.hi))
    elif others and values.lo > others.hi:
        readings.append(Linear({variable: -1}, LE, -values.lo))
    return readings


def difference_in(op: CompareOp) -> tuple[Value, Value] | None:
    """The x and y of a comparison x - y + ...: the widest integer variables with those signs."""
    widest: dict[int, Value] = {}
    for coeff, term in zip(op.coeffs.data, op.args, strict=True):
        if coeff in (1, -1) and is_integer_variable(term):
            rival = widest.setdefault(coeff, term)
            if term.hi - term.lo > rival.hi - rival.lo:
                widest[coeff] = term
    return (widest[1], widest[-1]) if len(widest) == 2 else None


def switches_in(op: CompareOp) -> Pairs:
    """The 0/1 terms of an inequality on a difference that weigh enough to switch it off."""
    if len(op.args) < 3 or op.relation.data != LE or not (times := difference_in(op)):
        return []
    width = min(time.hi - time.lo for time in times)
    return [(c, term) for c, term in pairs_of(op) if 2 * abs(c) > width and is_binary(term)]


def given(pairs: Iterable[tuple[int, Value]], known: Mapping[Value, Domain]) -> tuple[Pairs, int]:
    """A sum where some variables have fewer values: the terms that still vary, and the rest."""
    varying, constant = [], 0
    for coeff, term in pairs:
        op = term.op
        values = known.get(op.args[0] if type(op) in (InOp, LookupOp) else term)
        if values and type(op) is InOp and values.intersect(op.values.data) in (values, ()):
            constant += coeff * (values.lo in op.values.data)
        elif values and values.lo == values.hi and type(op) is LookupOp:
            constant += coeff * op.entries.data[values.lo - op.first.data]
        elif values and values.lo == values.hi and type(op) is VarOp:
            constant += coeff * values.lo
        else:
            varying.append((coeff, term))
    return varying, constant


class Bounds:
    """Bounds that follow from a model's short linear constraints, other than those with switches.

    Domains are left as they are, as narrowing them would hide the patterns that rules look for.
    """

    def __init__(self, model: Model) -> None:
        self._spans: dict[Value, tuple[int, int]] = {}
        rows: list[tuple[Pairs, int]] = []
        for _, op in model.required(CompareOp):
            if len(op.args) <= 4 and op.relation.data != NE and not switches_in(op):
                rows.append((pairs_of(op), op.bound.data))
                if op.relation.data == EQ:
                    rows.append(([(-c, term) for c, term in pairs_of(op)], -op.bound.data))
        for pairs, bound in (rows + rows[::-1]) * (_ROUNDS // 2):
            slack = bound + self.most((-c, term) for c, term in pairs)
            for coeff, term in pairs if slack >= 0 else ():
                low, high = self.span(term)
                if (step := slack // abs(coeff)) < high - low:
                    self._spans[term] = (low, low + step) if coeff > 0 else (high - step, high)

    def span(self, value: Value) -> tuple[int, int]:
        return self._spans.get(value) or (value.lo, value.hi)

    def most(self, pairs: Iterable[tuple[int, Value]]) -> int:
        return sum([coeff * self.span(term)[coeff > 0] for coeff, term in pairs])
