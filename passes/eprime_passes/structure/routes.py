"""Quantities that are carried along a circuit, such as a vehicle's load or its time of arrival."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.interner import Term
from eprime_passes.structure.survey import Arguments, Structure, Survey, alternatives

Form = tuple[dict[Value, int], int]
"""A sum of variables, and a constant."""


class Step(NamedTuple):
    """Where stop `tail` names stop `head`: high >= low + amount. An absent variable is 0."""

    tail: int
    head: int
    high: Value | None
    low: Value | None
    amount: int
    is_exact: bool
    constraint: Value


class _NoStep(Exception):
    """The constraint says something else."""


def find_carried(survey: Survey) -> None:
    """next[i] = j -> load[j] >= load[i] + demand[j]  →  the loads are "carried" along the circuit.

    Any spelling serves in which each value of one successor leaves such a step, or nothing.
    """
    for circuit in [each for each in survey.structures if each.kind == "circuit"]:
        op = circuit.keeps[0].op
        assert isinstance(op, unrolled.CircuitOp)
        stops = {link: stop for stop, link in enumerate(op.items) if link.lo < link.hi}
        steps: list[Step] = []
        for constraint in survey.constraints():
            link = _link_in(constraint, stops)
            try:
                if link is not None:
                    steps += list(_steps(survey, constraint, link, stops[link], op.first.data))
            except _NoStep:
                continue
        for quantity in _quantities(steps):
            _claim(survey, op, quantity)


def _link_in(value: Value, stops: dict[Value, int], depth: int = 4) -> Value | None:
    args = value.op.args[:1] if type(value.op) is unrolled.ElementOp else value.op.args
    if value in stops or not depth or len(args) > 4:
        return value if value in stops else None
    return next(filter(None, [_link_in(arg, stops, depth - 1) for arg in args]), None)


def _steps(survey: Survey, constraint: Value, link: Value, tail: int, first: int) -> Iterator[Step]:
    values, bodies = link.domain, []
    for part in alternatives(constraint):
        if isinstance(part.op, unrolled.InOp) and part.op.operand is link:
            values = values.minus(part.op.values.data)
        else:
            bodies.append(part)
    if len(bodies) != 1:
        raise _NoStep
    pairs, bound, is_exact = _comparison(bodies[0])
    for value in values.values():
        coeffs, constant = _sum_at(survey, pairs, link, value)
        if value - first == tail:
            continue
        most = constant + sum(k * (x.hi if k > 0 else x.lo) for x, k in coeffs.items())
        if most <= bound and not (is_exact and (coeffs or most < bound)):
            continue
        sides = {k: variable for variable, k in coeffs.items()}
        if len(sides) < len(coeffs) or not sides.keys() <= {1, -1}:
            raise _NoStep
        amount = constant - bound
        yield Step(tail, value - first, sides.get(-1), sides.get(1), amount, is_exact, constraint)


def _comparison(test: Value) -> tuple[list[tuple[int, Value]], int, bool]:
    """The test as sum <= bound, or as sum = bound."""
    op = test.op
    if isinstance(op, unrolled.CompareOp) and op.relation.data in (LE, EQ):
        return (
            list(zip(op.coeffs.data, op.args, strict=True)),
            op.bound.data,
            op.relation.data == EQ,
        )
    if isinstance(op, unrolled.InOp):
        values, domain = op.values.data, op.operand.domain
        if values.size == 1:
            return [(-1, op.operand)], -values.lo, True
        if values == domain.clip(values.lo, domain.hi):
            return [(-1, op.operand)], -values.lo, False
        if values == domain.clip(domain.lo, values.hi):
            return [(1, op.operand)], values.hi, False
    raise _NoStep


def _sum_at(survey: Survey, pairs: Sequence[tuple[int, Value]], link: Value, at: int) -> Form:
    """The sum, once the successor `link` has the value `at`."""
    coeffs: dict[Value, int] = {}
    constant = 0
    for coeff, term in pairs:
        inner, offset = _form_at(survey, term, link, at)
        constant += coeff * offset
        for variable, k in inner.items():
            coeffs[variable] = coeffs.get(variable, 0) + coeff * k
    return {variable: k for variable, k in coeffs.items() if k}, constant


def _form_at(survey: Survey, value: Value, link: Value, at: int) -> Form:
    op = value.op
    if value is link or value.lo == value.hi:
        return {}, at if value is link else value.lo
    if survey.is_free(value):
        return {value: 1}, 0
    if isinstance(op, unrolled.SumOp):
        coeffs, constant = _sum_at(
            survey, list(zip(op.coeffs.data, op.args, strict=True)), link, at
        )
        return coeffs, constant + op.constant.data
    if isinstance(op, unrolled.ProductOp) and len(op.args) == 2:
        (unknown, factor), other = sorted(
            ((_form_at(survey, a, link, at), b) for a, b in (op.args, op.args[::-1])),
            key=lambda choice: len(choice[0][0]),
        )[0]
        if not unknown:
            return _sum_at(survey, [(factor, other)], link, at)
    if isinstance(op, unrolled.InOp | unrolled.LookupOp | unrolled.ElementOp):
        unknown, index = _form_at(survey, op.args[0], link, at)
        if unknown:
            raise _NoStep
        if isinstance(op, unrolled.InOp):
            return {}, int(index in op.values.data)
        if isinstance(op, unrolled.LookupOp):
            return {}, op.entries.data[index - op.first.data]
        return _form_at(survey, op.args[1 + index - op.first.data], link, at)
    raise _NoStep


def _quantities(steps: Sequence[Step]) -> list[list[Step]]:
    """The steps, in groups that share no variable and no constraint."""
    leaders: dict[Value, Value] = {}

    def leader(value: Value) -> Value:
        while (parent := leaders.get(value, value)) is not value:
            leaders[value] = leaders.get(parent, parent)
            value = leaders[value]
        return value

    for step in steps:
        for variable in filter(None, (step.high, step.low)):
            leaders[leader(step.constraint)] = leader(variable)
    groups = defaultdict(list)
    for step in steps:
        groups[leader(step.constraint)].append(step)
    return list(groups.values())


def _claim(survey: Survey, circuit: unrolled.CircuitOp, steps: list[Step]) -> None:
    count = len(circuit.items)
    places: dict[Value, set[int]] = {}
    for step in steps:
        for variable in filter(None, (step.high, step.low)):
            places.setdefault(variable, {step.tail, step.head}).intersection_update(step[:2])
    at_stop = {min(stops): variable for variable, stops in places.items() if len(stops) == 1}
    if not places or len(at_stop) < len(places):
        return
    # Links may name predecessors. The quantity starts where a step has no second variable.
    ahead = 0
    for step in steps:
        if not step.is_exact and step.high is not None:
            ahead += 1 if step.high is at_stop.get(step.head) else -1
        elif step.is_exact and (step.high is None) != (step.low is None):
            ahead += 1 if step.head in at_stop else -1
    is_exact = all(step.is_exact for step in steps)
    floors = [at_stop[stop].lo if stop in at_stop else 0 for stop in range(count)]
    amounts = [list(floors) for _ in range(count)]
    carries = [[0] * count for _ in range(count)]
    seen: set[tuple[int, int]] = set()
    unkept = set()
    for tail, head, high, low, amount, is_equation, constraint in steps:
        source, target = (tail, head) if ahead >= 0 else (head, tail)
        if is_equation and (high is not at_stop.get(target) or low is at_stop.get(target, high)):
            high, low, amount = low, high, -amount
        fits = high is at_stop.get(target) and (source, target) not in seen
        if fits:
            seen.add((source, target))
            amounts[source][target], carries[source][target] = amount, int(low is not None)
        if not fits or is_equation != is_exact:
            unkept.add(constraint)
    if all(map(any, carries)) and all(map(any, zip(*carries, strict=True))):
        return  # It never starts afresh, so it would depend on itself.
    variables: list[Term] = [at_stop.get(stop, 0) for stop in range(count)]
    arguments: Arguments = {
        "variables": variables,
        "links": list(circuit.items),
        "first": circuit.first.data,
        "backward": int(ahead < 0),
        "exact": int(is_exact),
        "carries": tuple(map(tuple, carries)),
        "amounts": tuple(map(tuple, amounts)),
    }
    keeps = list(dict.fromkeys(step.constraint for step in steps if step.constraint not in unkept))
    survey.claim(Structure("carried", arguments, list(places), keeps, circuit.items))
