"""Weighted counts of the items in each bin, collected into `bin_packing` constraints."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import NE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, InOp, RequireOp
from eprime_passes.reformulate.recognise.model import Model, Recogniser
from eprime_passes.rewriting.interner import Term

_PACKINGS_TRIED = 8


class _Load(NamedTuple):
    """A comparison of `sign` times the weight in one bin, plus other terms."""

    constraint: RequireOp
    comparison: CompareOp
    bin: int
    weights: dict[Value, int]
    sign: int
    others: list[tuple[int, Value]]


class _Packing(NamedTuple):
    weights: dict[Value, int]
    loads: dict[int, _Load]

    @property
    def span(self) -> tuple[int, int]:
        """The first and the last bin."""
        return min(item.lo for item in self.weights), max(item.hi for item in self.weights)

    def accepts(self, load: _Load) -> bool:
        """A load lacks the items that cannot go in its bin."""
        return load.bin not in self.loads and load.weights == {
            item: weight for item, weight in self.weights.items() if load.bin in item.domain
        }

    def is_worthwhile(self) -> bool:
        """Equal weights only count items, and a bin that no constraint mentions is a cost."""
        first, last = self.span
        enough_loads = len(self.loads) > 1 and 2 * len(self.loads) > last - first
        return enough_loads and len(set(self.weights.values())) > 1


def _as_load(constraint: RequireOp, op: CompareOp) -> _Load | None:
    if op.relation.data == NE or len(op.terms) < 2:
        return None
    weights, others, kinds = {}, [], set()
    for coeff, term in zip(op.coeffs.data, op.terms, strict=True):
        if type(test := term.op) is InOp and test.values.data.size == 1:
            weights[test.operand] = abs(coeff)
            kinds.add((test.values.data.lo, 1 if coeff > 0 else -1))
        else:
            others.append((coeff, term))
    if len(kinds) != 1 or len(weights) + len(others) < len(op.terms) or len(weights) < 2:
        return None
    ((number, sign),) = kinds
    return _Load(constraint, op, number, weights, sign, others)


class RecognisePacking(Recogniser):
    """require(4 * (x = k) + 7 * (y = k) <= c), for each k  →  require(bin_packing(L, [x, y], ...)).

    Each load L[k] is a new variable, and takes the place of the weighted tests: L[k] <= c.
    """

    def recognise(self, model: Model) -> None:
        packings: list[_Packing] = []
        by_item: defaultdict[tuple[Value, int], list[_Packing]] = defaultdict(list)
        loads = [load for each in model.required(CompareOp) if (load := _as_load(*each))]
        for load in sorted(loads, key=lambda load: -len(load.weights)):
            likely = by_item[next(iter(load.weights.items()))][-_PACKINGS_TRIED:]
            packing = next((each for each in likely if each.accepts(load)), None)
            if packing is None:
                packings.append(packing := _Packing(load.weights, {}))
                for weighted_item in load.weights.items():
                    by_item[weighted_item].append(packing)
            packing.loads[load.bin] = load
        for packing in filter(_Packing.is_worthwhile, packings):
            _post(model, packing)


def _post(model: Model, packing: _Packing) -> None:
    build, like = model.build, next(iter(packing.loads.values())).constraint
    build.location = like.location
    first, last = packing.span
    items, weights = list(packing.weights), list(packing.weights.values())
    any_load = Domain.interval(0, sum(weights))
    totals = {number: build.variable(any_load) for number in range(first, last + 1)}
    packed = build.constraint("bin_packing", list(totals.values()), items, weights, first)
    model.require(packed, like)
    for number, load in packing.loads.items():
        pairs: list[tuple[int, Term]] = [(load.sign, totals[number]), *load.others]
        relation, bound = load.comparison.relation.data, load.comparison.bound.data
        model.replace([load.constraint], build.compare(pairs, relation, bound))
