"""Variables that equations define."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.structure.survey import Arguments, Structure, Survey, alternatives

_MOST_CASES = 10_000


class Case(NamedTuple):
    """Where the selector is one of `values`, the equation holds."""

    values: Domain
    equation: Value
    constraint: Value


def find_definitions(survey: Survey, protected: Container[Value]) -> None:
    """require(y = f(x))  →  y is "computed" as f(x); and so for cases that cover a selector.

    An equation defines its widest variable, and of those the last. Equations with the least
    choice go first.
    """
    equations = []
    cases: defaultdict[tuple[Value, Value], list[Case]] = defaultdict(list)
    for constraint in survey.constraints():
        parts = alternatives(constraint)
        if len(parts) == 1 and (unknowns := solvable_for(survey, constraint)):
            equations.append((constraint, unknowns))
        elif len(parts) == 2:
            for test, equation in (parts, parts[::-1]):
                if (unknowns := solvable_for(survey, equation)) and not unknowns[0].is_bool:
                    selector, values = _falsified_by(test)
                    cases[unknowns[0], selector].append(Case(values, equation, constraint))
    for constraint, unknowns in sorted(equations, key=lambda equation: len(equation[1])):
        for variable in unknowns:
            if survey.is_free(variable) and variable not in protected:
                _define(survey, variable, solve(survey.build, constraint, variable), [constraint])
                break
    for (variable, selector), found in cases.items():
        if survey.is_free(variable) and variable not in protected and _cover(found, selector):
            value = _by_cases(survey.build, variable, selector, found)
            _define(survey, variable, value, [case.constraint for case in found])
    survey.sort()


def solvable_for(survey: Survey, equation: Value) -> list[Value]:
    """The free variables that the equation could define, the best first."""
    op = equation.op
    found: list[Value] = []
    if isinstance(op, unrolled.IffOp):
        found = [_without_not(side) for side in op.args]
    elif isinstance(op, unrolled.InOp) and op.values.data.size == 1:
        found = [op.operand]
    elif isinstance(op, unrolled.CompareOp) and op.relation.data == EQ:
        found = [term for term, k in zip(op.args, op.coeffs.data, strict=True) if abs(k) == 1]
        # One 0/1 variable cannot take up the slack of many others.
        if sum(not term.op.args for term in op.args) > 2:
            found = [term for term in found if term.hi - term.lo > 1]
    free = filter(survey.is_free, found)
    return sorted(free, key=lambda each: ((each.hi - each.lo).bit_length(), each.rank))[::-1]


def solve(build: Builder, equation: Value, variable: Value) -> Term:
    """What the equation makes one of the variables of `solvable_for`."""
    op = equation.op
    if isinstance(op, unrolled.InOp):
        return op.values.data.lo
    if isinstance(op, unrolled.CompareOp):
        coeffs = dict(zip(op.args, op.coeffs.data, strict=True))
        sign = coeffs.pop(variable)
        return build.sum([(-sign * k, term) for term, k in coeffs.items()], sign * op.bound.data)
    own, other = op.args if _without_not(op.args[0]) is variable else op.args[::-1]
    return other if own is variable else build.negate(other)


def _define(survey: Survey, variable: Value, value: Term, keeps: Sequence[Value]) -> None:
    arguments: Arguments = {"variables": [variable], "value": survey.build.value(value)}
    survey.claim(Structure("computed", arguments, [variable], keeps, [value]))
    survey.definitions[variable] = value


def _without_not(value: Value) -> Value:
    return value.op.args[0] if type(value.op) is unrolled.NotOp else value


def _falsified_by(test: Value) -> tuple[Value, Domain]:
    """What a Boolean tests, and the values of that for which it is false."""
    op = test.op
    if isinstance(op, unrolled.InOp):
        return op.operand, op.operand.domain.minus(op.values.data)
    return _without_not(test), Domain.single(int(type(op) is unrolled.NotOp))


def _cover(cases: Sequence[Case], selector: Value) -> bool:
    """Whether exactly one case applies to each value."""
    if len(cases) > 2 and selector.hi - selector.lo > _MOST_CASES:
        return False
    is_exact = sum(case.values.size for case in cases) == selector.domain.size
    return is_exact and EMPTY.union(*[case.values for case in cases]) == selector.domain


def _by_cases(build: Builder, variable: Value, selector: Value, cases: Sequence[Case]) -> Term:
    values = [solve(build, case.equation, variable) for case in cases]
    if len(cases) == 2:
        tests = [build.member(selector, case.values) for case in cases]
        return build.add(map(build.product, zip(tests, values, strict=True)))
    items = [values[0]] * (selector.hi - selector.lo + 1)
    for case, value in zip(cases, values, strict=True):
        for chosen in case.values.values():
            items[chosen - selector.lo] = value
    return build.element(selector, selector.lo, items)
