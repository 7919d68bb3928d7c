"""One constraint for each value of a variable, as a single constraint indexed by it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eprime_dialects.semantics.bounds import linear_span
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, opposite
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, OrOp, RequireOp
from eprime_passes.reformulate.recognise.model import Model, Recogniser
from eprime_passes.reformulate.recognise.readings import (
    WIDEST_CHOICE,
    Linear,
    as_linear,
    as_test,
    is_binary,
    is_integer_variable,
    looked_up,
)
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term


class _Case(NamedTuple):
    constraint: RequireOp
    value: int
    then: Linear


def _implications(model: Model) -> Iterator[tuple[RequireOp, Value, Value]]:
    """Each clause of two items, both ways round: unless the first holds, the second does."""
    for constraint, op in model.required(OrOp):
        if len(op.args) == 2:
            yield constraint, op.args[0], op.args[1]
            yield constraint, op.args[1], op.args[0]


@dataclass
class CasesToElement(Recogniser):
    """require(x = v -> y + c[v] <= z[v]), for each v  →  require(y + c[x] <= z[x]).

    Unless `everywhere` is set, the cases must have an integer variable in common.
    """

    everywhere: bool = True

    def recognise(self, model: Model) -> None:
        shapes: defaultdict[tuple[Value, Hashable], list[_Case]] = defaultdict(list)
        for constraint, unless, then in _implications(model):
            test = as_test(unless)
            if not test or is_binary(index := test.variable):
                continue
            values = test.negated().values
            if values.size == 1 and index.hi - index.lo < WIDEST_CHOICE:
                for linear in as_linear(then):
                    weights = linear.weights.values()
                    shape = sorted(map(abs, weights) if linear.relation == EQ else weights)
                    case = _Case(constraint, values.lo, linear)
                    shapes[index, (linear.relation, *shape)].append(case)
        for (index, _), cases in sorted(shapes.items(), key=lambda item: -len(item[1])):
            for family in self._families([case for case in cases if case.constraint.parent]):
                if len(family) > 1 and 2 * len(family) >= index.domain.size:
                    _merge(model, index, family)

    def _families(self, cases: list[_Case]) -> Iterator[list[_Case]]:
        """Cases for distinct values: first those around a shared term, with the same sign."""
        holders: defaultdict[Value, list[_Case]] = defaultdict(list)
        for case in cases:
            for term in case.then.weights:
                holders[term].append(case)
        for shared, around in sorted(holders.items(), key=lambda item: -len(item[1])):
            if len(around) > 1 and (self.everywhere or is_integer_variable(shared)):
                yield from _layers([_facing(case, shared) for case in around])
        if self.everywhere:
            yield from _layers([case for case in cases if len(case.then.weights) == 1])


def _facing(case: _Case, term: Value) -> _Case:
    is_backwards = case.then.relation == EQ and case.then.weights[term] < 0
    return case._replace(then=case.then.times(-1)) if is_backwards else case


def _layers(cases: Sequence[_Case]) -> list[list[_Case]]:
    """The first case for each value, then the second, and so on."""
    layers: defaultdict[int, list[_Case]] = defaultdict(list)
    seen: Counter[int] = Counter()
    for case in cases:
        if case.constraint.parent:
            layers[seen[case.value]].append(case)
            seen[case.value] += 1
    return list(layers.values())


def _merge(model: Model, index: Value, cases: Sequence[_Case]) -> None:
    """The cases may differ in their bound and in one term."""
    first = cases[0].then
    common = {
        term: weight
        for term, weight in first.weights.items()
        if all(case.then.weights.get(term) == weight for case in cases)
    }
    varying = [case.then.without(*common) for case in cases]
    if len({weight for pairs in varying for weight, _ in pairs}) > 1 or len(varying[0]) > 1:
        return
    build = model.build
    build.location = cases[0].constraint.location

    span = range(index.lo, index.hi + 1)
    constants = {case.value: -case.then.bound for case in cases}
    pairs: list[tuple[int, Term]] = [(weight, term) for term, weight in common.items()]
    applies, default = build.member(index, Domain.of_values(constants)), -first.bound
    if varying[0]:
        ((weight, filler),) = varying[0]
        items = {case.value: term for case, ((_, term),) in zip(cases, varying, strict=True)}
        pairs.append((weight, build.element(index, index.lo, [items.get(v, filler) for v in span])))
    elif first.relation == LE:  # The other values get a bound that always holds.
        applies, default = True, -linear_span(list(common.values()), list(common))[1]
    pairs.append((1, looked_up(build, index, index.lo, [constants.get(v, default) for v in span])))
    holds = build.compare(pairs, first.relation)
    model.replace([case.constraint for case in cases], build.implies(applies, holds))


class DefineByCases(Recogniser):
    """require(p -> y = a), require(not p -> y = b)  →  require(y = [b, a][p])."""

    def recognise(self, model: Model) -> None:
        seen: dict[tuple[Hashable, Value], tuple[RequireOp, Linear]] = {}
        for constraint, unless, then in _implications(model):
            linear = next(iter(as_linear(then)), None)
            if not linear or linear.relation != EQ or not (keys := _both_ways(unless)):
                continue
            for term, weight in reversed(linear.weights.items()):
                if abs(weight) != 1 or not is_integer_variable(term) or term in unless.op.args:
                    continue
                seen[keys[0], term] = constraint, linear.times(weight)
                other, otherwise = seen.get((keys[1], term), (None, linear))
                if other and other.parent and constraint.parent:
                    sides = linear.times(weight), otherwise
                    model.replace([other, constraint], _either(model.build, unless, sides))


def _either(build: Builder, condition: Value, sides: Sequence[Linear]) -> Term:
    """The first equation if the condition is false, and otherwise the second."""
    common = [x for x, weight in sides[0].weights.items() if sides[1].weights.get(x) == weight]
    rests = [build.sum([(-c, x) for c, x in side.without(*common)], side.bound) for side in sides]
    total = build.sum([(sides[0].weights[x], x) for x in common])
    return build.eq(total, build.element(condition, 0, rests))


def _both_ways(condition: Value) -> tuple[Hashable, Hashable] | None:
    """Keys for a test or a comparison, and for its negation."""
    if test := as_test(condition):
        return test, test.negated()
    op = condition.op
    return ((op.args, op.data), (op.args, opposite(*op.data))) if type(op) is CompareOp else None
