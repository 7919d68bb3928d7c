"""The cost that a solver bounds or minimises, for one level of the objective."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from operator import sub

from eprime_dialects import sat
from eprime_dialects.cnf.adders import Weighted, word_of
from eprime_dialects.cnf.ladders import pairwise_sums
from eprime_dialects.sat import FALSE, TRUE, CostEncoding, Group, Number, NumberEncoding
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_passes.sat.from_flat.budget import adder_size, tree_size
from eprime_passes.sat.from_flat.integers import Integer, Variable
from eprime_passes.sat.from_flat.relations.linear import LinearSum
from eprime_passes.sat.from_flat.relations.pairs import Term
from eprime_passes.sat.from_flat.translation import Translation


def cost_of(
    state: Translation, terms: list[Term], constant: int, soft: bool
) -> tuple[CostEncoding, Number]:
    """The encoding and the cost, as `sat.objective` has them, of a sum that is minimised."""
    total = LinearSum(terms)
    constant += total.constant
    if soft:
        return CostEncoding.SOFT, _soft_cost(state, total, constant)
    factor = total.divide()
    shape = total.shape()
    low, high = total.bounds()
    if len(shape) > 1:
        shape += ((high - low + 1, high - low, 1),)
    if shape and not state.budget.affords(tree_size(shape, high - low), adder_size(shape)):
        offset, weighted = _positive(total.bits())
        word = word_of(state.gates, [(factor * weight, literal) for weight, literal in weighted])
        weights = tuple([1 << place for place in range(len(word))])
        return CostEncoding.BINARY, Number(
            constant + factor * offset, weights, tuple(word), NumberEncoding.BINARY
        )
    if not shape:
        return CostEncoding.ORDER, Number(constant, (), (), NumberEncoding.ORDER)
    scale, cost = total.all_terms()[0] if len(shape) == 1 else (1, _cost_variable(state, total))
    return CostEncoding.ORDER, _order_number(cost, scale * factor, constant)


def search_cost(
    state: Translation, terms: list[Term], constant: int
) -> tuple[CostEncoding, Number]:
    """As `cost_of`, for a search that adds the terms up itself once it knows a good cost."""
    offset, groups = constant, []
    for scale, x in terms:
        least, parts = groups_of(state, scale, x)
        offset += least
        groups += parts
    steps = [step for group in groups for step in map(sub, group.weights, (0, *group.weights))]
    literals = [literal for group in groups for literal in group.literals]
    cost = Number(offset, tuple(steps), tuple(literals))
    if len(groups) < 2:
        return CostEncoding.ORDER, cost._replace(encoding=NumberEncoding.ORDER)
    return CostEncoding.SOFT, cost


def groups_of(state: Translation, scale: int, x: Integer) -> tuple[int, list[Group]]:
    """`scale * x` as a constant plus groups: one if x is in unary, and otherwise one per bit."""
    if x.size == 1 or not scale:
        return scale * x.lo, []
    if _is_unary(state, x):
        return min(scale * x.lo, scale * x.hi), [x.group(scale)]
    offset, bits = _positive(x.bits(scale))
    return offset, [Group(True, (weight,), (literal,)) for weight, literal in bits]


def _is_unary(state: Translation, x: Integer) -> bool:
    root = x.root
    if not isinstance(root, Variable) or root.has_few_values:
        return True
    in_use = len(root.order_literals) + len(root.equal_literals)
    return 2 * in_use >= root.size or (root.word is None and root.size <= state.budget.small)


def _cost_variable(state: Translation, total: LinearSum) -> Integer:
    """An integer that is at least the sum, and has only the values that the sum can take."""
    low, _ = total.bounds()
    groups = total.groups()
    parts: deque[Sequence[int]] = deque((0, *group.weights) for group in groups)
    while len(parts) > 1:
        parts.append(pairwise_sums(parts.popleft(), parts.popleft()))
    cost = state.new_integer(Domain.of_values(parts[0]).shift(low))
    relation = EQ if state.functional else LE
    groups += (cost.group(-1),)
    state.emit(sat.PbOp, groups, relation, cost.hi - low, sat.SumKind.SUM, TRUE, False, False)
    return cost


def _order_number(x: Integer, scale: int, constant: int) -> Number:
    values, below = x.ladder(scale)
    steps = tuple(map(sub, values[1:], values))
    return Number(
        constant + values[0],
        steps,
        tuple([-literal for literal in below[1:]]),
        NumberEncoding.ORDER,
    )


def _soft_cost(state: Translation, total: LinearSum, constant: int) -> Number:
    terms = [(weight, literal) for literal, weight in total.weights.items()]
    for scale, x in total.terms:
        if x.size <= state.budget.small:
            offset, weights, literals, _ = _order_number(x, scale, 0)
            terms += [(offset, TRUE), *zip(weights, literals, strict=True)]
        else:
            terms += x.bits(scale)
    offset, terms = _positive(terms)
    return Number(constant + offset, *_unzip(terms))


def _positive(terms: Weighted) -> tuple[int, Weighted]:
    """The same sum as a constant, and positive weights on literals that are not constants."""
    offset = 0
    positive = []
    for weight, literal in terms:
        if weight < 0:
            offset += weight
            weight, literal = -weight, -literal
        if literal == TRUE:
            offset += weight
        elif weight and literal != FALSE:
            positive.append((weight, literal))
    return offset, positive


def _unzip(terms: Weighted) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple([weight for weight, _ in terms]), tuple([literal for _, literal in terms])


def value_of(terms: list[Term], constant: int) -> Number:
    """How a model gives the value of a sum, once the variables are channelled."""
    weighted: Weighted = []
    for scale, x in terms:
        offset, weights, literals, _ = x.number()
        constant += scale * offset
        weighted += zip([scale * weight for weight in weights], literals, strict=True)
    return Number(constant, *_unzip(weighted))
