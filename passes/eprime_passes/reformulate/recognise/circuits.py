"""Successors that cannot form short cycles, as a `circuit`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from eprime_dialects.semantics.bounds import linear_span
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.unrolled import (
    AllDiffOp,
    CompareOp,
    ElementOp,
    FindOp,
    InOp,
    LookupOp,
    OrOp,
    RequireOp,
    SumOp,
    VarOp,
)
from eprime_passes.reformulate.recognise.columns import Column, columns
from eprime_passes.reformulate.recognise.model import Model, Recogniser, components
from eprime_passes.reformulate.recognise.readings import (
    Linear,
    as_linear,
    as_test,
    given,
    is_integer_variable,
    pairs_of,
    with_terms,
)
from eprime_passes.rewriting.interner import Term

_FAMILIES_TRIED = 3


class _Slope(NamedTuple):
    """For some values of a successor, the level there is above (1) or below (-1) its node's own."""

    own: Value
    levels: dict[int, Value]
    direction: int


def _slopes(model: Model) -> dict[Value, list[_Slope]]:
    """By successor, from constraints such as: succ != 1 -> level[succ] >= level + 1."""
    slopes: defaultdict[Value, list[_Slope]] = defaultdict(list)
    clauses = [(None, op.value) for _, op in model.required(CompareOp)] + [
        (as_test(guard), then)
        for _, op in model.required(OrOp)
        if len(op.args) == 2
        for guard, then in (op.args, op.args[::-1])
        if type(guard.op) is InOp and as_test(guard)
    ]
    for unless, then in clauses:
        elements = [x.op for x in then.op.args if type(x.op) is ElementOp]
        if type(then.op) is CompareOp and len(elements) == 1 and then.op.relation.data != NE:
            successor = elements[0].index
            if unless is None or unless.variable is successor:
                values = unless.negated().values if unless else successor.domain
                slopes[successor] += _read_slopes(as_linear(then)[0], elements[0], values)
    return slopes


def _read_slopes(linear: Linear, element: ElementOp, values: Domain) -> Iterator[_Slope]:
    for reading in (linear, linear.times(-1)) if linear.relation == EQ else (linear,):
        weight, items = reading.weights[element.value], element.items
        for own in [x for x, c in reading.weights.items() if c == -weight and type(x.op) is VarOp]:
            rest, levels = reading.without(own, element.value), {}
            for value in values.values():
                varying, constant = given(rest, {element.index: Domain.single(value)})
                least, _ = linear_span([c for c, _ in varying], [x for _, x in varying])
                if least + constant > reading.bound:
                    levels[value] = items[value - element.first.data]
            if levels:
                yield _Slope(own, levels, 1 if weight < 0 else -1)


def _nodes(
    successors: Sequence[Value], slopes: Mapping[Value, list[_Slope]]
) -> dict[int, Value] | None:
    """The successors of most nodes, if every cycle must pass through one of the other nodes."""
    for tried in range(_FAMILIES_TRIED):
        chosen = {x: slopes[x][tried] for x in successors if len(slopes.get(x, ())) > tried}
        owners = {slope.own: x for x, slope in chosen.items()}
        nodes = {
            value: owners[level]
            for slope in chosen.values()
            for value, level in slope.levels.items()
            if level in owners
        }
        inner = [(x, chosen[x]) for x in set(nodes.values())]
        if (
            len(successors) <= 2 * len(inner) == 2 * len(nodes)
            and len({slope.direction for _, slope in inner}) == 1
            and all(
                slope.levels.get(value) is chosen[nodes[value]].own
                for x, slope in inner
                for value in x.domain.values()
                if value in nodes
            )
        ):
            return nodes
    return None


def permutations(model: Model) -> Iterator[tuple[RequireOp, Sequence[Value], range]]:
    for constraint, op in model.required(AllDiffOp):
        values = range(min(item.lo for item in op.args), max(item.hi for item in op.args) + 1)
        is_full = values.stop - values.start == len(set(op.args)) == len(op.args)
        if is_full and all(map(is_integer_variable, op.args)):
            yield constraint, op.args, values


class RecogniseCircuit(Recogniser):
    """require(alldiff(s)), and require(s[i] != 1 -> u[s[i]] > u[i]) for each i  →  circuit(s).

    The levels u may be ranks, loads or times, and may rise or fall. Their constraints stay.
    """

    def recognise(self, model: Model) -> None:
        found = list(permutations(model))
        slopes = _slopes(model) if found else {}
        for constraint, items, values in found if slopes else ():
            if (nodes := _nodes(items, slopes)) and len(nodes) == len(items) - 1:
                (depot,) = set(items) - set(nodes.values())
                successors = [nodes.get(value, depot) for value in values]
                model.replace([constraint], model.build.circuit(successors, values.start))


class WalkToCircuit(Recogniser):
    """require(alldiff(1, s[1], s[s[1]], ...)), require(s[s[...]] = 1)  →  the same, and circuit(s).

    The steps of the walk may have variables of their own.
    """

    def recognise(self, model: Model) -> None:
        names = {
            op.args[1]: op.args[0]
            for _, op in model.required(CompareOp)
            if op.data == ((1, -1), EQ, 0) and type(op.args[1].op) is ElementOp
        }
        steps = {op.index: op for op in model.ops if type(op) is ElementOp} if names else {}
        walks = [set(op.args) for _, op in model.required(AllDiffOp)] if steps else []
        for constraint, items, _ in permutations(model) if walks else ():
            for start in items:
                if start in steps and (order := _walked(items, start, steps, names, walks)):
                    circuit = model.build.circuit([order[v] for v in sorted(order)], min(order))
                    model.replace([constraint], circuit)
                    break


def _walked(
    successors: Collection[Value],
    start: Value,
    steps: Mapping[Value, ElementOp],
    names: Mapping[Value, Value],
    walks: Sequence[set[Value]],
) -> dict[int, Value] | None:
    """The successor of each node, if the walk from the node of `start` meets all the others."""
    order: dict[int, Value] = {}
    walk = [start]
    while len(walk) < len(successors) - 1:
        if (step := steps.get(walk[-1])) is None:
            return None
        for value in step.index.domain.values():
            item = step.items[value - step.first.data]
            if order.setdefault(value, item) is not item:
                return None
        walk.append(names.get(step.value, step.value))
    homes = [v for v in EMPTY.union(*[x.domain for x in successors]).values() if v not in order]
    if (
        len(homes) != 1
        or {*order.values(), start} != set(successors)
        or homes[0] in walk[-1].domain
    ):
        return None
    is_distinct = len(set(walk)) == len(walk) and any(each.issuperset(walk) for each in walks)
    return order | {homes[0]: start} if is_distinct else None


class ChainDepots(Recogniser):
    """require(alldiff(s)), with loads that rise between several depots  →  require(circuit(s)).

    Nothing may tell apart the depots at which routes end, so that each route can end where the
    next begins. This drops the solutions that end them elsewhere.
    """

    def recognise(self, model: Model) -> None:
        found = list(permutations(model))
        slopes = _slopes(model) if found else {}
        for constraint, items, values in found if slopes else ():
            nodes = _nodes(items, slopes) or {}
            depots = Domain.of_values([value for value in values if value not in nodes])
            links = set(items) if nodes else set()
            uses = [(op, x) for op in model.ops for x in op.args if x in links]
            uses = [(op, x) for op, x in uses if op is not constraint.condition.op]
            if not nodes or depots.size < 2 or not all(_is_blind(*use, depots) for use in uses):
                continue
            # A depot's own node is the one that it cannot go to, if there is just one.
            others = [x for x in items if x not in nodes.values()]
            holes = {x: hole for x in items if depots != (hole := depots.minus(x.domain)) != EMPTY}
            owners = {hole.lo: x for x, hole in holes.items() if hole.size == 1 and x in others}
            if len(owners) == len(holes) and constraint.condition.use_count == 1:
                rest = (x for x in others if x not in holes)
                successors = [nodes.get(v) or owners.get(v) or next(rest) for v in values]
                model.replace([constraint], model.build.circuit(successors, values.start))
                return


def _is_blind(op: Op, successor: Value, depots: Domain) -> bool:
    """Whether an op gives the same result at whichever depot the successor is."""
    values = depots.intersect(successor.domain).values()
    if isinstance(op, InOp):
        return len({value in op.values.data for value in values}) <= 1
    if isinstance(op, LookupOp | ElementOp) and successor not in op.args[1:]:
        items = op.entries.data if isinstance(op, LookupOp) else op.items
        return len({items[value - op.first.data] for value in values}) <= 1
    return isinstance(op, FindOp)


class CopyDepot(Recogniser):
    """Routes from one depot, with a 0/1 variable for each first stop  →  one circuit.

    The depot gets a copy for each route that there can be, and the routes are chained through the
    copies. That can be done in several ways, so a solution may be found more than once.
    """

    def recognise(self, model: Model) -> None:
        arrivals = [
            column
            for column in columns(model)
            if column.is_exact and column.limit == 1 and column.extra
            if column.extra[0] == 1 and type(column.extra[1].op) is VarOp
        ]
        slopes = _slopes(model) if arrivals else {}
        for family in components(arrivals, lambda column: column.takers):
            successors = list(dict.fromkeys(x for column in family for x in column.takers))
            firsts = {column.extra[1]: column.value for column in family if column.extra}
            nodes = _nodes(successors, slopes)
            if (
                nodes
                and not model.definitions
                and len(nodes) == len(successors) == len(firsts) == len(family)
                and nodes.keys() == set(firsts.values())
                and EMPTY.union(*[x.domain for x in successors]).size == len(nodes) + 1
                and all(
                    len(c.takers) == sum(c.value in x.domain for x in successors) for c in family
                )
            ):
                _copy_depot(model, family, dict(sorted(nodes.items())), firsts)


def _copy_depot(
    model: Model, family: Sequence[Column], nodes: dict[int, Value], firsts: dict[Value, int]
) -> None:
    build, definitions = model.build, model.definitions
    routes = len(nodes)
    for _, total in model.required(CompareOp):
        coeffs, relation, bound = total.data
        if relation != NE and set(coeffs) == {1} and firsts.keys() == set(total.args):
            routes = min(routes, max(bound, 1))
    (depot,) = (
        EMPTY.union(*[x.domain for x in nodes.values()]).minus(Domain.of_values(nodes)).values()
    )
    meanings = [*nodes, *[depot] * routes]
    stops = {
        x: build.variable(Domain.of_values(n for n, v in enumerate(meanings) if v in x.domain))
        for x in nodes.values()
    }
    copies = [build.variable(Domain.interval(0, len(meanings) - 1)) for _ in range(routes)]
    circuit = build.circuit([*stops.values(), *copies], 0)
    model.replace([column.constraint for column in family], circuit)

    def indexed(x: Value, first: int, items: Sequence[Term]) -> Term:
        reached = [items[v - first if v in x.domain else x.lo - first] for v in meanings]
        return build.element(stops[x], 0, reached)

    for x in stops:
        definitions[x] = indexed(x, x.lo, range(x.lo, x.hi + 1))
    for flag, value in firsts.items():
        definitions[flag] = build.or_([build.eq(copy, meanings.index(value)) for copy in copies])
    for constraint, clause in list(model.required(OrOp)):
        for unless, then in (clause.args, clause.args[::-1]) if len(clause.args) == 2 else ():
            test = as_test(unless)
            if test and test.variable in firsts and not test.values.lo and constraint.parent:
                stop = meanings.index(firsts[test.variable])
                cases = [build.implies(build.eq(copy, stop), then) for copy in copies]
                model.replace([constraint], build.and_(cases))
    for op in model.ops:
        if (type(op) is LookupOp or type(op) is ElementOp) and op.index in stops:
            items = op.entries.data if isinstance(op, LookupOp) else op.items
            definitions[op.value] = indexed(op.index, op.first.data, items)
        elif (type(op) is SumOp or type(op) is CompareOp) and len(firsts.keys() & op.args) > 1:
            prices = {firsts[x]: coeff for coeff, x in pairs_of(op) if x in firsts}
            pairs: list[tuple[int, Term]] = [p for p in pairs_of(op) if p[1] not in firsts]
            row = [prices.get(value, 0) for value in meanings]
            pairs += [(1, build.element(copy, 0, row)) for copy in copies]
            definitions[op.value] = with_terms(build, op, pairs)
