"""The cost that a solver bounds or minimises, for one level of the objective."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from operator import sub

from eprime_dialects import sat
from eprime_dialects.domain import Domain
from eprime_dialects.sat import FALSE, TRUE, Number
from eprime_passes.sat.from_flat.adders import Weighted, word_of
from eprime_passes.sat.from_flat.budget import adder_size, tree_size
from eprime_passes.sat.from_flat.compare import Term
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.linear import LinearSum
from eprime_passes.sat.from_flat.order import pairwise_sums
from eprime_passes.sat.from_flat.state import Encoder


def cost_of(encoder: Encoder, terms: list[Term], constant: int, soft: bool) -> tuple[str, Number]:
    """The encoding and the cost, as `sat.objective` has them, of a sum that is minimised."""
    total = LinearSum(terms)
    constant += total.constant
    if soft:
        return "soft", _soft_cost(encoder, total, constant)
    factor = total.divide()
    shape = total.shape()
    low, high = total.bounds()
    if len(shape) > 1:
        shape += ((high - low + 1, high - low, 1),)
    if shape and not encoder.budget.affords(tree_size(shape, high - low), adder_size(shape)):
        offset, weighted = _positive(total.bits())
        word = word_of(encoder.gates, [(factor * weight, literal) for weight, literal in weighted])
        weights = tuple([1 << place for place in range(len(word))])
        return "binary", Number(constant + factor * offset, weights, tuple(word))
    if not shape:
        return "order", Number(constant, (), ())
    scale, cost = total.all_terms()[0] if len(shape) == 1 else (1, _cost_variable(encoder, total))
    return "order", _order_number(cost, scale * factor, constant)


def _cost_variable(encoder: Encoder, total: LinearSum) -> Integer:
    """An integer that is at least the sum, and has only the values that the sum can take."""
    low, _ = total.bounds()
    groups = total.groups()
    parts: deque[Sequence[int]] = deque((0, *group.weights) for group in groups)
    while len(parts) > 1:
        parts.append(pairwise_sums(parts.popleft(), parts.popleft()))
    cost = encoder.new_integer(Domain.of_values(parts[0]).shift(low))
    relation = "eq" if encoder.functional else "le"
    groups += (cost.group(-1),)
    encoder.emit(sat.PbOp, groups, relation, cost.hi - low, "sum", TRUE, False, False)
    return cost


def _order_number(x: Integer, scale: int, constant: int) -> Number:
    values, below = x.ladder(scale)
    steps = tuple(map(sub, values[1:], values))
    return Number(constant + values[0], steps, tuple([-literal for literal in below[1:]]))


def _soft_cost(encoder: Encoder, total: LinearSum, constant: int) -> Number:
    terms = [(weight, literal) for literal, weight in total.weights.items()]
    for scale, x in total.terms:
        if x.size <= encoder.budget.small:
            offset, weights, literals = _order_number(x, scale, 0)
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
        offset, weights, literals = x.number()
        constant += scale * offset
        weighted += zip([scale * weight for weight in weights], literals, strict=True)
    return Number(constant, *_unzip(weighted))
