"""Variables that are bounded from one side only, and so are best at that bound."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Mapping
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.structure.definitions import solvable_for, solve
from eprime_passes.structure.pressure import DOWN, OPPOSITE, UP, Push, cost_pushes, pressure, pushes
from eprime_passes.structure.survey import Arguments, Structure, Survey, alternatives

_FEW_CLAUSES = 8


class Bound(NamedTuple):
    """A constraint that pushes one variable, through one of its alternatives."""

    constraint: Value
    part: Value
    is_equation: bool = False


def name_objective(survey: Survey) -> dict[Value, Term]:
    """minimising max(x, y)  →  the same, m >= x, m >= y; likewise for a count of conditions.

    Search can then hold the new variables below their best values, and repair what breaks.
    Returns each with what it stands for.
    """
    costs, build = survey.costs(), survey.build
    if len(set(costs.values())) != 1:
        return {}
    first, weight = next(iter(costs.items()))
    sign = 1 if weight > 0 else -1
    if len(costs) == 1 and type(first.op) is (unrolled.MaxOp if sign > 0 else unrolled.MinOp):
        name = build.variable(first.domain if sign > 0 else first.domain.negate())
        bounds = [build.le(build.sum([(sign, item)]), name) for item in first.op.args]
        survey.replace(None, bounds)
        return {name: build.sum([(sign, first)])}
    if sign < 0 or not all(_is_summary(survey, term) for term in costs):
        return {}
    names: dict[Value, Term] = {build.variable(term.domain): term for term in costs}
    survey.replace(None, [build.implies(term, name) for name, term in names.items()])
    return names


def claim_names(survey: Survey, names: Mapping[Value, Term]) -> None:
    """Each variable of `name_objective` that has no other role is a "bound"."""
    for name, term in names.items():
        if survey.is_free(name):
            arguments: Arguments = {"variables": [name], "value": survey.build.value(term)}
            survey.claim(Structure("bound", arguments, [name], (), [term]))
            survey.definitions[name] = term
    survey.set_aside(each for each in survey.constraints() if _mentions(each, names))


def _mentions(constraint: Value, names: Mapping[Value, Term]) -> bool:
    return constraint in names or not names.keys().isdisjoint(constraint.op.args)


def _is_summary(survey: Survey, term: Value) -> bool:
    """Whether it is a condition on many variables, such as that a bin is in use."""
    op = term.op
    is_test = isinstance(op, unrolled.InOp)
    return term.is_bool and (op.args[0] in survey.definitions if is_test else len(op.args) > 2)


def gather_flags(survey: Survey) -> None:
    """require(used[x]), require(y = 1 -> used[1])  →  (x = 1) + (y = 1) <= 2 * used[1], ..."""
    build = survey.build
    users: defaultdict[Term, list[Term]] = defaultdict(list)
    clauses: defaultdict[Value, list[tuple[Value, Value]]] = defaultdict(list)
    for constraint in survey.constraints():
        op = constraint.op
        if isinstance(op, unrolled.OrOp) and len(op.args) == 2:
            for test, flag in (op.args, op.args[::-1]):
                if isinstance(test.op, unrolled.InOp) and test.op.operand.domain.size > 2:
                    clauses[flag].append((constraint, test))
        elif isinstance(op, unrolled.InOp) and isinstance(
            chosen := op.operand.op, unrolled.ElementOp
        ):
            flags = [build.member(item, op.values.data) for item in chosen.items]
            if all(not isinstance(flag, Value) or _is_flag(survey, flag) for flag in flags):
                survey.replace(constraint, ())
                for at, each in enumerate(flags, chosen.first.data):
                    users[each].append(build.eq(chosen.index, at))
    for flag, found in clauses.items():
        if len(found) > _FEW_CLAUSES and _is_flag(survey, flag):
            for constraint, test in found:
                survey.replace(constraint, ())
                users[flag].append(build.negate(test))
    for each, tests in users.items():
        survey.replace(None, [build.compare([*[(1, t) for t in tests], (-len(tests), each)], LE)])


def _is_flag(survey: Survey, test: Value) -> bool:
    variable = test.op.args[0] if type(test.op) is unrolled.InOp else test
    return survey.is_free(variable) and (variable.lo, variable.hi) == (0, 1)


def find_one_sided(survey: Survey) -> None:
    """y >= a, y >= b, and nothing else wants a larger y  →  y is "computed" as max(a, b).

    It is a "bound" if the objective is a sum of such variables. Likewise for `min`.
    """
    costs = survey.costs()
    roots = cost_pushes(costs)
    for structure in survey.structures:
        if structure.variables[0] not in survey.definitions:
            roots += [(term, Push.BOTH) for term in structure.reads]
    if survey.objective is not None:
        roots += [(level, Push.BOTH) for level in survey.objective.terms[1:]]
    bounds, pushed = _sole_bounds(survey, roots)
    # The objective decides first which end of a chain of inequalities is held.
    waiting = deque((x, OPPOSITE[way]) for x, way in pushed.items() if way in (UP, DOWN))
    last_resort = deque((variable, UP) for variable in bounds[UP])
    others = {
        way: {each.constraint: x for x, found in bounds[OPPOSITE[way]].items() for each in found}
        for way in (UP, DOWN)
    }
    taken: set[Value] = set()
    plans: dict[Value, Push] = {}
    while waiting or last_resort:
        variable, way = (waiting or last_resort).popleft()
        constraints = [bound.constraint for bound in bounds[way].get(variable, ())]
        if not survey.is_free(variable) or variable in plans or pushed.get(variable, 0) & way:
            continue
        if taken.isdisjoint(constraints):
            taken.update(constraints)
            plans[variable] = way
            waiting += [(others[way][each], way) for each in constraints if each in others[way]]
    bounds_objective = all(coeff > 0 and plans.get(term) is UP for term, coeff in costs.items())
    for variable, way in plans.items():
        found = bounds[way][variable]
        value = _tightest(survey.build, variable, way, found)
        kind = "bound" if bounds_objective and variable in costs else "computed"
        keeps = [each.constraint for each in found if kind != "bound" and not each.is_equation]
        arguments: Arguments = {"variables": [variable], "value": survey.build.value(value)}
        survey.claim(Structure(kind, arguments, [variable], keeps, [value]))


def _sole_bounds(
    survey: Survey, roots: list[tuple[Term, Push]]
) -> tuple[dict[Push, defaultdict[Value, list[Bound]]], dict[Value, Push]]:
    """By direction, the constraints that push a variable and no other that could give way.

    Also what else pushes each value.
    """
    groups: list[tuple[Push, list[tuple[Value, Bound]]]] = []
    for constraint in survey.constraints():
        groups += _direct_pushes(survey, constraint, roots).items()
    pushed = pressure(roots, survey.definitions)
    bounds = {way: defaultdict[Value, list[Bound]](list) for way in (UP, DOWN)}
    for way, candidates in groups:
        if len(candidates) > 1:
            candidates = [
                each for each in candidates if pushed.get(each[0]) not in (way, Push.BOTH)
            ]
        if len(candidates) == 1:
            bounds[way][candidates[0][0]].append(candidates[0][1])
        else:
            for variable, _ in candidates:
                pushed[variable] = way if pushed.get(variable, way) is way else Push.BOTH
    return bounds, pushed


def _direct_pushes(
    survey: Survey, constraint: Value, rest: list[tuple[Term, Push]]
) -> dict[Push, list[tuple[Value, Bound]]]:
    """The free variables that the constraint pushes up, and down. Other pushes go to `rest`."""
    direct: dict[Push, list[tuple[Value, Bound]]] = {UP: [], DOWN: []}
    parts = alternatives(constraint)
    for part in parts:
        bound, op = Bound(constraint, part), part.op
        found: list[tuple[Value, Push]] = [(part, UP)]
        if isinstance(op, unrolled.InOp | unrolled.NotOp | unrolled.CompareOp):
            found = list(pushes(part))
        is_loose = len(parts) > 1 and found[0][1] is Push.BOTH
        if is_loose and (unknowns := solvable_for(survey, part)) and not unknowns[0].is_bool:
            # Taking "=" for ">=" is a guess, so the equation is still checked.
            bound, found = Bound(constraint, part, True), _as_lower_bound(part, unknowns[0])
        for value, way in found:
            if way in direct and survey.is_free(value):
                direct[way].append((value, bound))
            else:
                rest.append((value, way))
    return direct


def _as_lower_bound(equation: Value, variable: Value) -> list[tuple[Value, Push]]:
    op = equation.op
    if not isinstance(op, unrolled.CompareOp):
        return [(variable, UP)]
    coeffs = dict(zip(op.args, op.coeffs.data, strict=True))
    return [(term, UP if k * coeffs[variable] > 0 else DOWN) for term, k in coeffs.items()]


def _tightest(build: Builder, variable: Value, way: Push, bounds: list[Bound]) -> Term:
    """The least (or greatest) value that the bounds and the domain's own bound allow."""
    idle = variable.lo if way is UP else variable.hi
    limits: list[Term] = [idle]
    for bound in bounds:
        excused = [part for part in alternatives(bound.constraint) if part is not bound.part]
        excess = build.sum([(1, _limit(build, variable, way, bound))], -idle)
        applies = build.negate(build.or_(excused))
        limits.append(build.sum([(1, build.product([applies, excess]))], idle))
    return build.max(limits) if way is UP else build.min(limits)


def _limit(build: Builder, variable: Value, way: Push, bound: Bound) -> Term:
    op = bound.part.op
    if bound.is_equation:
        return solve(build, bound.part, variable)
    if isinstance(op, unrolled.InOp):
        return op.values.data.lo if way is UP else op.values.data.hi
    if not isinstance(op, unrolled.CompareOp):
        return int(way is UP)
    coeffs = dict(zip(op.args, op.coeffs.data, strict=True))
    size, pairs = abs(coeffs.pop(variable)), [(k, term) for term, k in coeffs.items()]
    if way is UP:
        return build.div(build.sum(pairs, size - 1 - op.bound.data), size)
    return build.div(build.sum([(-k, term) for k, term in pairs], op.bound.data), size)
