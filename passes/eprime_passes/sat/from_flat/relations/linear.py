"""Linear constraints: each becomes the simplest of a literal, a clause, an AMO, or a sum."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd

from eprime_dialects import sat
from eprime_dialects.cnf.adders import post_sum
from eprime_dialects.cnf.clauses import negated
from eprime_dialects.sat import FALSE, TRUE, Group
from eprime_dialects.semantics.bounds import terms_span
from eprime_dialects.semantics.domain import BOOL
from eprime_dialects.semantics.relations import EQ, NE, Relation
from eprime_passes.sat.from_flat.budget import adder_size, tree_size
from eprime_passes.sat.from_flat.integers import Integer, Switch
from eprime_passes.sat.from_flat.relations.pairs import Term, post_pair
from eprime_passes.sat.from_flat.translation import Translation


class LinearSum:
    """`constant`, plus positive weights on literals, plus multiples of larger integers."""

    def __init__(self, terms: Iterable[Term]) -> None:
        constant = 0
        weights: dict[int, int] = {}
        scales: dict[Integer, int] = {}
        for scale, x in terms:
            if type(x) is not Switch:
                scales[x] = scales.get(x, 0) + scale
                continue
            constant += scale * x.lo
            weight, literal = scale * (x.hi - x.lo), x.literal
            if literal < 0:
                constant += weight
                weight, literal = -weight, -literal
            weights[literal] = weights.get(literal, 0) + weight
        constant += weights.pop(TRUE, 0)
        self.weights: dict[int, int] = {}
        for literal, weight in weights.items():
            if weight > 0:
                self.weights[literal] = weight
            elif weight:
                self.weights[-literal] = -weight
                constant += weight
        self.terms: list[Term] = [(scale, x) for x, scale in scales.items() if scale]
        self.constant = constant

    def bounds(self) -> tuple[int, int]:
        """Of the sum without its constant."""
        low, high = terms_span(self.terms)
        return low, high + sum(self.weights.values())

    def divide(self) -> int:
        """Divide all but the constant by their common factor, and return it."""
        factor = gcd(*self.weights.values(), *[scale for scale, _ in self.terms]) or 1
        if factor > 1:
            self.weights = {literal: weight // factor for literal, weight in self.weights.items()}
            self.terms = [(scale // factor, x) for scale, x in self.terms]
        return factor

    def all_terms(self) -> list[Term]:
        switches = [(weight, Switch(BOOL, literal)) for literal, weight in self.weights.items()]
        return [*switches, *self.terms]

    def shape(self) -> tuple[tuple[int, int, int], ...]:
        """For each term its number of values, its range and its step."""
        shape = [(2, weight, weight) for weight in self.weights.values()]
        shape += [(x.size, abs(scale) * (x.hi - x.lo), abs(scale)) for scale, x in self.terms]
        return tuple(shape)

    def groups(self) -> tuple[Group, ...]:
        shared = {weight: (weight,) for weight in set(self.weights.values())}
        groups = [Group(True, shared[weight], (x,)) for x, weight in self.weights.items()]
        return (*groups, *[x.group(scale) for scale, x in self.terms])

    def bits(self) -> list[tuple[int, int]]:
        bits = [(weight, literal) for literal, weight in self.weights.items()]
        return bits + [bit for scale, x in self.terms for bit in x.bits(scale)]


def post_linear(
    state: Translation,
    terms: Sequence[Term],
    relation: Relation,
    bound: int,
    when: int = TRUE,
    unless: int = FALSE,
) -> None:
    """The terms add up to something `relation` (le, eq or ne) `bound`."""
    if relation == NE:
        relation, when, unless = EQ, unless, when
    if len(terms) == 2 and _is_plain_pair(terms[0], terms[1], bound):
        post_pair(state, terms[0], terms[1], relation, bound, when, unless)
        return
    total = LinearSum(terms)
    bound, remainder = divmod(bound - total.constant, total.divide())
    low, high = total.bounds()
    is_equality = relation == EQ
    count = len(total.weights) + len(total.terms)
    if bound < low or (is_equality and (remainder or bound > high)):
        state.cnf.add(-when)
    elif bound >= high and (low == high or not is_equality):
        state.cnf.add(-unless)
    elif not total.terms and _post_as_logic(state, total, is_equality, bound, when, unless):
        pass
    elif count == 1:
        ((sign, x),) = total.terms
        test = x.equals if is_equality else x.at_most if sign > 0 else x.at_least
        state.gates.post_any((test(sign * bound),), when, unless)
    elif count == 2:
        left, right = total.all_terms()
        post_pair(state, left, right, relation, bound, when, unless)
    elif when != FALSE or unless != FALSE:
        _post_long(state, total, relation, bound, when, unless)


def _is_plain_pair(left: Term, right: Term, bound: int) -> bool:
    """Whether this is x - y against a bound inside its range, which needs no normalising."""
    if left[0] == -1:
        left, right = right, left
    (a, x), (b, y) = left, right
    is_difference = a == 1 and b == -1 and x is not y and x.size > 2 and y.size > 2
    return is_difference and x.lo - y.hi <= bound < x.hi - y.lo


def _post_as_logic(
    state: Translation, total: LinearSum, is_equality: bool, bound: int, when: int, unless: int
) -> bool:
    """Post a sum of literals that is a conjunction, a clause or an AMO; say whether it was."""
    weights = sorted(total.weights.values())
    literals = list(total.weights)
    slack = sum(weights) - bound
    if bound == 0 or (not is_equality and bound < weights[0]):
        state.gates.post_all(negated(literals), when, unless)
    elif slack == 0:
        state.gates.post_all(literals, when, unless)
    elif not is_equality and slack <= weights[0]:
        state.gates.post_any(negated(literals), when, unless)
    elif when != TRUE or unless != FALSE:
        return False
    elif is_equality and weights[-1] == 1 and 1 in (bound, slack):
        state.post_amo(literals if bound == 1 else negated(literals), exact=True)
    elif not is_equality and weights[-1] <= bound < weights[0] + weights[1]:
        state.post_amo(literals, exact=False)
    else:
        return False
    return True


def _post_long(
    state: Translation, total: LinearSum, relation: Relation, bound: int, when: int, unless: int
) -> None:
    budget = state.budget
    low, high = total.bounds()
    oversize = False
    if (high - low) ** 2 > budget.small:
        shape = total.shape()
        window = min(bound - low, high - bound) + 1
        directions = 2 if relation == EQ or unless != FALSE or state.functional else 1
        oversize = not budget.affords(directions * tree_size(shape, window), adder_size(shape))
        if oversize and not budget.keeps_oversize(shape, bound - low):
            post_sum(state.gates, total.bits(), relation, bound, when, unless)
            return
    guard, reified = when, unless != FALSE
    if reified and when != -unless:
        guard = state.cnf.fresh()
        state.gates.post_any((guard,), when, unless)
    kind = sat.SumKind.SUM if total.terms else sat.SumKind.PB
    state.emit(sat.PbOp, total.groups(), relation, bound - low, kind, guard, reified, oversize)
