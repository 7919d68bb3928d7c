"""Constraints that 0/1 variables switch on, as plain clauses without those variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import AndOp, CompareOp, FindOp, InOp, OrOp, RequireOp
from eprime_passes.reformulate.recognise.model import Model, Recogniser
from eprime_passes.reformulate.recognise.readings import (
    Bounds,
    Test,
    as_test,
    difference_in,
    is_binary,
    pairs_of,
    switches_in,
)
from eprime_passes.rewriting.interner import Term

_MOST_RESOLVENTS = 200
_MOST_GROWTH = 2
_MOST_GUARDS = 4


def _is_difference(value: Value) -> bool:
    return type(op := value.op) is CompareOp and difference_in(op) is not None


class SplitImplication(Recogniser):
    """require(p -> a and b)  →  require(p -> a), require(p -> b), where a is a difference.

    Likewise (x = 1 and a) or (x = 2 and b) becomes x in {1, 2}, x = 1 -> a and x = 2 -> b.
    """

    def recognise(self, model: Model) -> None:
        for constraint, op in model.required(OrOp):
            cases = [item.op.args for item in op.args if type(item.op) is AndOp]
            # A test that the premise repeats is usually that of an index being in range.
            tested = {x.op.args[0] for x in op.args if type(x.op) is InOp} if cases else ()
            parts = [part for case in cases for part in case]
            if not any(
                _is_difference(x) or (type(x.op) is InOp and x.op.args[0] in tested) for x in parts
            ):
                continue
            build = model.build
            if len(cases) == 1 and len(op.args) <= _MOST_GUARDS + 1:
                guards = [item for item in op.args if type(item.op) is not AndOp]
                clauses = [build.or_([*guards, part]) for part in cases[0]]
                model.replace([constraint], build.and_(clauses))
            elif len(cases) == len(op.args) and (tests := _exclusive_tests(cases)):
                clauses = [build.or_([test.term(build) for test in tests])]
                for test, case in zip(tests, cases, strict=True):
                    clauses += [build.implies(test.term(build), part) for part in case]
                model.replace([constraint], build.and_(clauses))


def _exclusive_tests(cases: Sequence[Sequence[Value]]) -> list[Test]:
    """A part of each case, such that all test one variable and no two can hold together."""
    by_variable = [{test.variable: test for test in map(as_test, case) if test} for case in cases]
    for variable in by_variable[0]:
        tests = [each[variable] for each in by_variable if variable in each]
        overlap = any(a.values.intersect(b.values) for a, b in combinations(tests, 2))
        if len(tests) == len(cases) and not overlap:
            return tests
    return []


class SplitBigM(Recogniser):
    """require(a + 3 <= b + 99 * (1 - y))  →  require(y -> a + 3 <= b), require(a + 3 <= b + 99).

    The second is left out if it follows from the other constraints, as the modeller intends.
    """

    def recognise(self, model: Model) -> None:
        found = [(c, op, each) for c, op in model.required(CompareOp) if (each := switches_in(op))]
        found = [each for each in found if len(each[2]) <= _MOST_GUARDS]
        if not found:
            return
        build, bounds = model.build, Bounds(model)
        for constraint, op, switches in found:
            pairs, bound = pairs_of(op), op.bound.data
            unless: list[Term] = []
            # The least used comes first, so that what remains does not mention it.
            for coeff, switch in sorted(switches, key=lambda pair: pair[1].use_count):
                pairs = [pair for pair in pairs if pair[1] is not switch]
                if bounds.most(pairs) > (when_off := bound - min(coeff, 0)):
                    rest = build.compare(pairs, LE, when_off)
                    model.require(build.or_([*unless, rest]), constraint)
                unless.append(build.eq(switch, int(coeff < 0)))
                bound -= max(coeff, 0)
            model.replace([constraint], build.or_([*unless, build.compare(pairs, LE, bound)]))


class ResolveOrder(Recogniser):
    """require(y -> a + 2 <= b), require(not y -> b + 3 <= a)  →  require(a + 2 <= b or b + 3 <= a).

    The variable y must occur in nothing but clauses on one pair of tasks. It is read
    back as true wherever it can be, so solutions that differ only in y are dropped.
    """

    def recognise(self, model: Model) -> None:
        clauses = {op.value: c for c, op in model.required(OrOp) if op.value.use_count == 1}
        orders = dict.fromkeys(
            test.variable
            for clause in clauses
            if any(map(_is_difference, clause.op.args))
            for test in map(as_test, clause.op.args)
            if test and is_binary(test.variable)
        )
        for op in model.ops if orders else ():
            value = op.maybe_value
            if type(op) is not FindOp and not (value and (value in clauses or as_test(value))):
                for test in filter(None, map(as_test, op.args)):
                    orders.pop(test.variable, None)
        self._clauses: dict[Value, RequireOp] = {}
        self._sides: defaultdict[Test, list[tuple[Value, Value]]] = defaultdict(list)
        for clause, constraint in clauses.items() if orders else ():
            self._add(clause, constraint)
        for variable in orders:
            self._resolve(model, variable)
        for clause, constraint in self._clauses.items():
            if clauses.get(clause) is not constraint or not constraint.parent:
                model.require(clause, constraint)

    def _add(self, clause: Value, source: RequireOp) -> None:
        if clause not in self._clauses:
            self._clauses[clause] = source
            for item in _items(clause):
                if test := as_test(item):
                    self._sides[test].append((clause, item))

    def _resolve(self, model: Model, variable: Value) -> None:
        sides = [self._sides[Test(variable, Domain.single(value))] for value in (0, 1)]
        sides = [[each for each in side if each[0] in self._clauses] for side in sides]
        if_true, if_false = (
            [[x for x in _items(clause) if x is not item] for clause, item in side]
            for side in sides
        )
        old = [clause for side in sides for clause, _ in side]
        compared = [x.op for rest in if_true + if_false for x in rest if type(x.op) is CompareOp]
        orders = {difference_in(op) for op in compared} - {None}
        if len(orders) > 2 or not 0 < len(if_true) * len(if_false) <= _MOST_RESOLVENTS:
            return
        build = model.build
        new = [build.or_(one + other) for one in if_true for other in if_false]
        new = [clause for clause in new if clause is not True]
        if len(new) > _MOST_GROWTH * len(old):
            return
        model.definitions[variable] = build.and_([build.or_(rest) for rest in if_true])
        sources = [self._clauses.pop(clause) for clause in dict.fromkeys(old)]
        model.erase(sources)
        for clause in new:
            self._add(build.value(clause), sources[0])


def _items(clause: Value) -> Sequence[Value]:
    return clause.op.args if type(clause.op) is OrOp else (clause,)
