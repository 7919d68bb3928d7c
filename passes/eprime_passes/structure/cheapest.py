"""Choices that cost only their own price, and so are best at the cheapest value that is allowed."""

from __future__ import annotations

from collections import Counter, defaultdict

from eprime_dialects import unrolled
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.interner import Term
from eprime_passes.structure.pressure import UP, Push, cost_pushes, pressure
from eprime_passes.structure.survey import Arguments, Structure, Survey, alternatives

_MOST_VALUES = 10_000
_MOST_INDICES = 50


def find_cheapest(survey: Survey) -> None:
    """minimising distance[server], open[server]  →  server is the "cheapest" site that is open."""
    conditions: defaultdict[Value, list[tuple[Value, Value]]] = defaultdict(list)
    roots: list[tuple[Term, Push]] = []
    for constraint in survey.constraints():
        if found := _choice_in(survey, constraint):
            choice, test, rest = found
            conditions[choice].append((constraint, test))
            roots += [(term, Push.BOTH) for term in rest]
        else:
            roots.append((constraint, UP))
    if not conditions:
        return
    prices: defaultdict[Value, list[tuple[int, Value]]] = defaultdict(list)
    shared = {}
    for term, coeff in survey.costs().items():
        is_priced = isinstance(term.op, unrolled.LookupOp | unrolled.InOp)
        if (choice := term.op.args[0] if is_priced else term) in conditions:
            prices[choice].append((coeff, term))
        else:
            shared[term] = coeff
    roots += cost_pushes(shared)
    roots += [(term, Push.BOTH) for each in survey.structures for term in _inputs(survey, each)]
    if survey.objective is not None:
        roots += [(level, Push.BOTH) for level in survey.objective.terms[1:]]
    pushed = pressure(roots, survey.definitions)
    for choice, found_conditions in conditions.items():
        if choice not in pushed:
            _claim(survey, choice, found_conditions, prices[choice])


def find_best_indices(survey: Survey) -> None:
    """minimising distance[site[k]], and nothing else uses k  →  k is the "cheapest" index."""
    costs, build = survey.costs(), survey.build
    paths = {term: _path_to_index(survey, term) for term in costs}
    if not any(paths.values()):
        return
    roots: list[tuple[Term, Push]] = [(each, Push.BOTH) for each in survey.constraints()]
    roots += [(term, Push.BOTH) for each in survey.structures for term in _inputs(survey, each)]
    for term, path in paths.items():
        rest = [arg for step in path[:-1] for arg in step.op.args if arg not in path]
        roots += [(each, Push.BOTH) for each in (rest if path else [term])]
    pushed = pressure(roots, survey.definitions)
    uses = Counter(path[-1] for path in paths.values() if path)
    for term, path in paths.items():
        if path and (index := path[-1]) not in pushed and uses[index] == 1:
            values = tuple(index.domain.values())
            prices = [build.sum([(costs[term], _along(survey, path, value))]) for value in values]
            least = build.min(prices)
            allowed = [build.le(price, least) for price in prices]
            arguments: Arguments = {"variables": [index], "values": values, "allowed": allowed}
            survey.claim(Structure("cheapest", arguments, [index], (), allowed))


def _path_to_index(survey: Survey, value: Value, depth: int = 4) -> list[Value]:
    """The values from this one down to a free variable that picks one of a few others."""
    op = value.op
    if isinstance(op, unrolled.ElementOp):
        is_few = survey.is_free(op.index) and len(op.items) <= _MOST_INDICES
        return [value, op.index] if is_few else []
    inner = [survey.definitions[value]] if value in survey.definitions else op.args
    if depth and len(inner) == 1 and isinstance(inner[0], Value):
        path = _path_to_index(survey, inner[0], depth - 1)
        return [value, *path] if path else []
    return []


def _along(survey: Survey, path: list[Value], number: int) -> Term:
    """The first value of the path, where the last one is this number."""
    term: Term = number
    for value in reversed(path[:-1]):
        if value.op.args:
            term = survey.build.remake(value.op, [term, *value.op.args[1:]])
    return term


def _inputs(survey: Survey, structure: Structure) -> list[Term]:
    return [] if structure.variables[0] in survey.definitions else list(structure.reads)


def _choice_in(survey: Survey, constraint: Value) -> tuple[Value, Value, list[Value]] | None:
    """The variable whose values the constraint allows one by one, its use, and what allows them."""
    parts = alternatives(constraint)
    for part in parts:
        if not isinstance(part.op, unrolled.InOp):
            continue
        choice, rest = part.op.operand, [other for other in parts if other is not part]
        if isinstance(element := choice.op, unrolled.ElementOp) and not rest:
            choice, rest = element.index, list(element.items)
        elif choice.domain.size - part.op.values.data.size != 1:
            continue
        if survey.is_free(choice) and 2 < choice.domain.size <= _MOST_VALUES:
            return choice, part, rest
    return None


def _claim(
    survey: Survey,
    choice: Value,
    conditions: list[tuple[Value, Value]],
    prices: list[tuple[int, Value]],
) -> None:
    build = survey.build
    needs: dict[int, list[Term]] = {value: [] for value in choice.domain.values()}
    for constraint, test in conditions:
        assert isinstance(test.op, unrolled.InOp)
        element, values = test.op.operand.op, test.op.values.data
        if isinstance(element, unrolled.ElementOp):
            items, first = element.items, element.first.data
            for value, need in needs.items():
                need.append(build.member(items[value - first], values))
        else:
            excuses = [part for part in alternatives(constraint) if part is not test]
            needs[choice.domain.minus(values).lo].append(build.or_(excuses))
    order = sorted(needs, key=lambda value: sum(k * _at(term, value) for k, term in prices))
    allowed = [build.and_(needs[value]) for value in order]
    arguments: Arguments = {"variables": [choice], "values": tuple(order), "allowed": allowed}
    keeps = [constraint for constraint, _ in conditions]
    survey.claim(Structure("cheapest", arguments, [choice], keeps, allowed))


def _at(price: Value, value: int) -> int:
    op = price.op
    if isinstance(op, unrolled.LookupOp):
        return op.entries.data[value - op.first.data]
    return value in op.values.data if isinstance(op, unrolled.InOp) else value
