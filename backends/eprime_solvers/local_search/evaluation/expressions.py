"""A formula for the value of each expression, and for the violation of each condition."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import prod
from operator import itemgetter

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_dialects.support.base import Op, Value
from eprime_solvers.local_search.evaluation.formulas import (
    Formula,
    clamped,
    compose,
    constant,
    datum,
    larger,
    linear,
    read,
)
from eprime_solvers.local_search.evaluation.global_violations import violation_of
from eprime_solvers.local_search.evaluation.network import SHORT, Network
from eprime_solvers.local_search.evaluation.nodes import Element, FirstTrue, Tally

_MANY_USERS = 8
_DEEPEST_GRADING = 40
"""Below this depth of connectives, a condition is just true or false."""
_VALUES_PER_ITEM = 50
"""An `alldiff` over more values than this for each item keeps no tally of each value."""
_ZERO = constant(0)


class Expressions:
    """A variable that has no formula in `known` becomes an input.

    A computed variable may leave its domain, so formulas have bounds of their own, and operands
    are clamped to their types wherever that matters.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.known: dict[Value, Formula] = {}
        self._nodes: dict[Value, int] = {}
        self._entries: list[tuple[int, ...]] = []
        """Kept, so that their identities stay theirs."""
        self._tables: dict[tuple[int, int], tuple[Formula, int, int]] = {}

    def value(self, root: Value) -> Formula:
        known, waiting = self.known, [root]
        while waiting:
            value = waiting[-1]
            if value in known:
                waiting.pop()
            elif missing := [arg for arg in value.op.args if arg not in known]:
                waiting += missing
            else:
                known[value] = self.share(self._translate(value), value.use_count)
        return known[root]

    def share(self, formula: Formula, users: int) -> Formula:
        """Store a formula that several others would each evaluate."""
        if formula.tests is not None or not formula.reads + formula.indirect:
            return formula
        if users > _MANY_USERS and formula.node is not None:
            return self.network.store(formula, waits=True)
        if users > 1 and (len(formula.reads) > 2 or len(formula.text) > 30):
            return self.network.store(formula, waits=users > _MANY_USERS)
        return formula

    def part(self, value: Value) -> Formula:
        return self.network.part(self.value(value))

    def typed(self, value: Value) -> Formula:
        return clamped(self.part(value), value.lo, value.hi)

    def nodes(self, values: Sequence[Value]) -> list[int]:
        for value in values:
            if value not in self._nodes:
                self._nodes[value] = self.network.node_of(self.typed(value))
        return [self._nodes[value] for value in values]

    def _translate(self, value: Value) -> Formula:
        op, network = value.op, self.network
        if value.lo == value.hi:
            return constant(value.lo)
        if isinstance(op, unrolled.VarOp):
            return network.input(value.domain)
        if isinstance(op, unrolled.SumOp):
            return self._sum(op.coeffs.data, op.args, op.constant.data)
        if isinstance(op, unrolled.InOp):
            return self._member(op.operand, op.values.data)
        if isinstance(op, unrolled.CompareOp):
            pattern = {EQ: "({} == {})", NE: "({} != {})", LE: "({} <= {})"}[op.relation.data]
            return compose(pattern, self._sides(op))
        if isinstance(op, unrolled.MinOp | unrolled.MaxOp):
            return self._extremum(op.args, type(op) is unrolled.MaxOp)
        if isinstance(op, unrolled.CountOp):
            target = Domain.single(op.target.data)
            return network.sum([(1, self._member(item, target, True)) for item in op.args])
        if isinstance(op, unrolled.AndOp | unrolled.OrOp):
            is_or = type(op) is unrolled.OrOp
            if len(op.args) > SHORT:
                count = self._sum([1] * len(op.args), op.args, 0)
                return compose("({} >= {})", (count, constant(1 if is_or else len(op.args))))
            pattern = (" or " if is_or else " and ").join(["{}"] * len(op.args))
            return compose(f"({pattern})", [*map(self.part, op.args)])
        if isinstance(op, unrolled.LookupOp):
            return self.lookup(self.typed(op.index), op.first.data, op.entries.data)
        if isinstance(op, unrolled.ElementOp):
            return self._element(op)
        if isinstance(op, unrolled.ProductOp) and len(op.args) <= SHORT:
            pattern = " * ".join(["{}"] * len(op.args))
            return compose(f"({pattern})", [*map(self.typed, op.args)], *_product_span(op.args))
        if isinstance(op, unrolled.ProductOp):
            return self._call(prod, op, *_product_span(op.args))
        if pattern := _PATTERNS.get(type(op), ""):
            return compose(pattern, [*map(self.typed, op.args)], value.lo, value.hi)
        return compose("(not {})", [network.part(self._global(op))])

    def _element(self, op: unrolled.ElementOp) -> Formula:
        first = op.first.data
        if len(op.items) == 2:
            no, yes = map(self.part, op.items)
            index = linear([(1, self.typed(op.index))], -first)
            span = min(no.lo, yes.lo), max(no.hi, yes.hi)
            return compose("({} if {} else {})", (yes, index, no), *span)
        chooser, *nodes = self.nodes(op.args)
        span = min(item.lo for item in op.items), max(item.hi for item in op.items)
        index = linear([(1, read(chooser, op.index.lo, op.index.hi))], -first)
        formula = compose("v[{}[{}]]", (datum(nodes, nodes), index), *span)
        return self.network.add(Element(formula, first), *span)

    def _extremum(self, items: Sequence[Value], is_max: bool) -> Formula:
        """Of many items that each switch between two values, the best one that is switched on."""
        network, sign, options = self.network, -1 if is_max else 1, []
        for item in items if len(items) > SHORT else ():
            op = item.op
            if item.lo == item.hi:
                options.append((sign * item.lo, sign * item.lo, item, True))
            elif isinstance(op, unrolled.SumOp) and [(a.lo, a.hi) for a in op.args] == [(0, 1)]:
                ends = sorted((sign * item.lo, sign * item.hi))
                options.append((ends[0], ends[1], op.args[0], sign * op.coeffs.data[0] < 0))
        if len(options) < len(items):
            return network.extremum([*map(self.value, items)], is_max)
        worst = min(option[1] for option in options)
        options = sorted([each for each in options if each[0] < worst], key=itemgetter(0))
        switches = [
            self.nodes([switch])[0] if is_on else network.node_of(self.violation(switch, True))
            for _, _, switch, is_on in options
        ]
        position = network.add(FirstTrue(switches), 0, len(switches))
        return self.lookup(position, 0, (*[sign * each[0] for each in options], sign * worst))

    def _sum(self, coeffs: Sequence[int], terms: Sequence[Value], offset: int) -> Formula:
        return self.network.sum([*zip(coeffs, map(self.value, terms), strict=True)], offset)

    def _sides(self, op: unrolled.CompareOp) -> tuple[Formula, Formula]:
        coeffs, bound = op.coeffs.data, op.bound.data
        if coeffs in ((1, -1), (-1, 1)):
            left, right = op.args[:: coeffs[0]]
            return self.part(left), linear([(1, self.part(right))], bound)
        return self.network.part(self._sum(coeffs, op.args, 0)), constant(bound)

    def _member(self, operand: Value, values: Domain, is_one_of_many: bool = False) -> Formula:
        item, others = self.part(operand), operand.domain.minus(values)
        is_one_of_many |= operand.use_count > _MANY_USERS and operand.domain.size > 4
        if is_one_of_many and (values.size == 1 or others.size == 1):
            only = (values if values.size == 1 else others).lo
            item = self.known[operand] = self.network.store(item)
            test = compose("({} == {})", (item, constant(only)))._replace(tests=only)
            return test if values.size == 1 else compose("(not {})", [self.network.part(test)])
        if not values or not others:
            return constant(int(bool(values)))
        if (item.lo, item.hi, values.lo, others.hi) == (0, 1, 1, 0):
            return item
        if values.hi < others.lo:
            return compose("({} <= {})", (item, constant(values.hi)))
        if values.lo > others.hi:
            return compose("({} >= {})", (item, constant(values.lo)))
        if others.size == 1:
            return compose("({} != {})", (item, constant(others.lo)))
        return compose("({} in {})", (item, datum(_container(values))))

    def lookup(self, index: Formula, first: int, entries: tuple[int, ...]) -> Formula:
        padding = first if 0 <= first <= len(entries) else 0
        key = id(entries), padding
        self._entries.append(entries)
        if key not in self._tables:
            table = datum((entries[0],) * padding + entries if padding else entries)
            self._tables[key] = table, min(entries), max(entries)
        table, lo, hi = self._tables[key]
        return compose("{}[{}]", (table, linear([(1, index)], padding - first)), lo, hi)

    def _call(self, function: Callable[[Sequence[int]], int], op: Op, lo: int, hi: int) -> Formula:
        nodes = self.nodes(op.args)
        operands = itemgetter(*nodes) if len(nodes) > 1 else lambda v: [v[node] for node in nodes]
        call = compose("{}({}(v))", (datum(function), datum(operands, nodes)), lo, hi)
        return self.network.store(call, waits=True)

    # Violations

    def require(self, condition: Value) -> None:
        op = condition.op
        is_alldiff = isinstance(op, unrolled.AllDiffOp | unrolled.AllDiffExceptOp)
        for part in (is_alldiff and self._repeats(op)) or [self.violation(condition, True)]:
            self.network.require(part)

    def violation(self, condition: Value, wanted: bool, depth: int = 0) -> Formula:
        """0 if the condition has the wanted truth, and otherwise a measure of how far off it is."""
        op = condition.op
        if isinstance(op, unrolled.NotOp):
            return self.violation(op.operand, not wanted, depth + 1)
        if isinstance(op, unrolled.AndOp | unrolled.OrOp) and depth < _DEEPEST_GRADING:
            if (type(op) is unrolled.AndOp) == wanted:
                parts = [self._shared_violation(arg, wanted, depth) for arg in op.args]
                return self.network.sum([(1, part) for part in parts])
            return self._least_violation(op.args, wanted, depth)
        if isinstance(op, unrolled.CompareOp) and (op.relation.data == LE or _is_equal(op, wanted)):
            left, right = self._sides(op)
            if op.relation.data == LE and not wanted:
                return larger(linear([(1, right), (-1, left)], 1), _ZERO)
            excess = linear([(1, left), (-1, right)])
            if op.relation.data == LE:
                return larger(excess, _ZERO)
            return compose("abs({})", [excess], 0, max(excess.hi, -excess.lo))
        if isinstance(op, unrolled.CompareOp):
            return compose("({} == {})", self._sides(op))
        if isinstance(op, unrolled.InOp) and not _is_choice(op):
            values = op.values.data if wanted else op.operand.domain.minus(op.values.data)
            return self.distance(self.part(op.operand), values)
        if wanted and isinstance(op, unrolled.BoolOp) and not isinstance(op, _PLAIN_CONDITIONS):
            return self._global(op)
        if isinstance(op, unrolled.InOp) and wanted:
            return self._member(op.operand, op.operand.domain.minus(op.values.data))
        return compose("(not {})", [self.part(condition)]) if wanted else self.value(condition)

    def _shared_violation(self, condition: Value, wanted: bool, depth: int) -> Formula:
        # Grading a connective at each of its uses could take exponential time.
        is_shared = condition.use_count > 2 and depth > 2
        return self.violation(condition, wanted, _DEEPEST_GRADING if is_shared else depth + 1)

    def _least_violation(self, conditions: Sequence[Value], wanted: bool, depth: int) -> Formula:
        """Those that are just true or false switch it off, and the rest give its size."""
        network = self.network
        if len(conditions) > SHORT and all(map(_is_literal, conditions)):
            count = self._sum([1] * len(conditions), conditions, 0)
            return compose("({} == {})", (count, constant(0 if wanted else len(conditions))))
        parts = [self._shared_violation(each, wanted, depth) for each in conditions]
        switches = [part for part in parts if part.hi <= 1]
        sizes = [part for part in parts if part.hi > 1]
        if len(switches) > SHORT:
            count = network.sum([(1, switch) for switch in switches])
            switches = [compose("({} == {})", (count, constant(len(switches))))]
        parts = switches + ([network.extremum(sizes, is_max=False)] if sizes else [])
        pattern = " and ".join(["{}"] * len(parts))
        return compose(f"({pattern})", [*map(network.part, parts)], 0, max(p.hi for p in parts))

    def distance(self, formula: Formula, values: Domain) -> Formula:
        """How far the formula is from the nearest end of the values; 1 in a gap between them."""
        if not values:
            return constant(1)
        if len(formula.text) > 30 and (len(values) > 1 or formula.lo < values.lo):
            formula = self.network.store(formula)
        parts = [
            larger(linear([(1, formula)], -values.hi), _ZERO),
            larger(linear([(-1, formula)], values.lo), _ZERO),
        ]
        if len(values) > 1:
            gaps = Domain.interval(values.lo, values.hi).minus(values)
            parts.append(compose("({} in {})", (formula, datum(_container(gaps)))))
        return linear([(1, part) for part in parts if part.hi])

    def _global(self, op: Op) -> Formula:
        if repeats := self._repeats(op):
            return self.network.sum([(1, each) for each in repeats])
        return self._call(violation_of(op), op, 0, 1 << 62)

    def _repeats(self, op: Op) -> list[Formula]:
        """For an `alldiff` over few values, how often each of them is repeated."""
        if not isinstance(op, unrolled.AllDiffOp | unrolled.AllDiffExceptOp):
            return []
        values = range(min(item.lo for item in op.args), max(item.hi for item in op.args) + 1)
        if values.stop - values.start > _VALUES_PER_ITEM * len(op.args) or len(op.args) < 2:
            return []
        nodes = self.nodes(op.args)
        add = partial(self.network.add, lo=0, hi=len(nodes), is_eager=True)
        tallies = [add(Tally(nodes, value, value == values[0])) for value in values]
        exempt = op.exempt.data if isinstance(op, unrolled.AllDiffExceptOp) else None
        pairs = zip(values, tallies, strict=True)
        return [larger(linear([(1, n)], -1), _ZERO) for value, n in pairs if value != exempt]


_PATTERNS: dict[type[Op], str] = {
    unrolled.NotOp: "(not {})",
    unrolled.IffOp: "({} == {})",
    unrolled.AbsOp: "abs({})",
    unrolled.DivOp: "({} // ({} or 1))",
    unrolled.ModOp: "({} % ({} or 1))",
    unrolled.PowOp: "({} ** max({}, 0))",
}
_PLAIN_CONDITIONS = (unrolled.ConnectiveOp, unrolled.InOp)


def _is_equal(op: unrolled.CompareOp, wanted: bool) -> bool:
    return (op.relation.data == EQ) == wanted


def _is_literal(condition: Value) -> bool:
    op = condition.op
    if isinstance(op, unrolled.NotOp | unrolled.InOp):
        return not op.operand.op.args and (isinstance(op, unrolled.NotOp) or _is_choice(op))
    return not op.args


def _is_choice(test: unrolled.InOp) -> bool:
    """Whether it picks values of a variable with few of them, which are then just labels."""
    operand, values = test.operand, test.values.data
    if operand.op.args or operand.hi - operand.lo > 10_000:
        return operand.hi - operand.lo <= 1
    return 1 in (values.size, operand.domain.size - values.size) and operand.use_count > 3


def _container(values: Domain) -> frozenset[int] | Domain:
    return frozenset(values.values()) if values.size <= 1000 else values


def _product_span(factors: Sequence[Value]) -> tuple[int, int]:
    lo = hi = 1
    for factor in factors:
        corners = [end * other for end in (lo, hi) for other in (factor.lo, factor.hi)]
        lo, hi = min(corners), max(corners)
    return lo, hi
