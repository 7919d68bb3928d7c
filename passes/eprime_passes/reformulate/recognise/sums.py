"""Sums over the values of a variable, as look-ups by that variable."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from math import gcd

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.unrolled import AndOp, CompareOp, InOp, ProductOp, SumOp
from eprime_passes.reformulate.recognise.model import Model, Recogniser
from eprime_passes.reformulate.recognise.readings import (
    WIDEST_CHOICE,
    is_integer_variable,
    switches_in,
    with_terms,
)
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term, rank_of
from eprime_passes.rewriting.sweep import Sweep

_ENTRIES_PER_TERM = 16
"""A table may be this many times as large as the terms that it replaces."""

_Reading = tuple[tuple[Value, ...], tuple[int, ...], list[Value]]
"""A term is 0 unless these variables have these values, and then the product of these factors."""
_Selected = tuple[int, Value, tuple[int, ...], list[Value]]
"""A coefficient and its term, with the values and the factors of its reading."""


@dataclass
class SumToLookup(Recogniser):
    """4 * (x = 1) + 9 * (x = 2) + 6 * (x = 3)  →  [4, 9, 6][x].

    Likewise (x = 1) * a + (x = 2) * b  →  [a, b][x], and products of tests of x and y become a
    look-up by both. With `products` off, these two are left alone.
    """

    products: bool = True

    def recognise(self, model: Model) -> None:
        wanted = {op for op in model.ops if type(op) in (SumOp, CompareOp) and self._may_merge(op)}
        self._readings: dict[Value, _Reading] = {}
        sweep = Sweep(model.module)
        for op in sweep.offering(wanted) if wanted else ():
            assert isinstance(op, SumOp | CompareOp)
            build = sweep.builder
            terms = self._merged_terms(op, build)
            if len(terms) < len(op.args):
                sweep.answer(with_terms(build, op, terms))
                model.rewriter.has_done_action = True
        model.is_stale |= bool(wanted)

    def _may_merge(self, op: Op) -> bool:
        tested = [term.op.args[0] for term in op.args if type(term.op) is InOp]
        if len(set(tested)) < len(tested):
            return True
        products = [term.op for term in op.args if type(term.op) in (AndOp, ProductOp)]
        selected = (any(_selects(factor) for factor in each.args) for each in products)
        return self.products and len(products) > 1 and any(selected)

    def _merged_terms(self, op: SumOp | CompareOp, build: Builder) -> list[tuple[int, Term]]:
        groups: defaultdict[tuple[Value, ...], list[_Selected]] = defaultdict(list)
        switches = {term for _, term in switches_in(op)} if type(op) is CompareOp else ()
        terms: list[tuple[int, Term]] = []
        for coeff, term in zip(op.coeffs.data, build.operands(op), strict=True):
            if not isinstance(term, Value) or term in switches:
                terms.append((coeff, term))
                continue
            variables, values, factors = self._readings.get(term) or self._read(term)
            if variables:
                groups[variables].append((coeff, term, values, factors))
            else:
                terms.append((coeff, term))
        for variables, group in groups.items():
            merged = _merged(build, variables, group)
            terms += [merged] if merged else [each[:2] for each in group]
        return terms

    def _read(self, term: Value) -> _Reading:
        chosen: dict[Value, int] = {}
        factors = []
        is_product = self.products and type(term.op) in (AndOp, ProductOp)
        for factor in term.op.args if is_product else (term,):
            if _selects(factor) and factor.op.args[0] not in chosen:
                chosen[factor.op.args[0]] = factor.op.data[0].lo
            else:
                factors.append(factor)
        is_selected = len(chosen) == 1 or (len(chosen) == 2 and not factors)
        variables = tuple(sorted(chosen, key=rank_of)) if is_selected else ()
        reading = self._readings[term] = (
            variables,
            tuple(map(chosen.__getitem__, variables)),
            factors,
        )
        return reading


def _selects(factor: Value) -> bool:
    """Whether it tests an integer variable for one value."""
    if type(test := factor.op) is not InOp:
        return False
    values, variable = test.values.data, test.args[0]
    is_narrow = variable.hi - variable.lo < WIDEST_CHOICE
    return values[0][0] == values[-1][1] and is_narrow and is_integer_variable(variable)


def _merged(
    build: Builder, variables: tuple[Value, ...], group: list[_Selected]
) -> tuple[int, Term] | None:
    """One term for the whole group, with its coefficient."""
    if len(group) < 2:
        return None
    x, y = variables[0], variables[-1]
    coeffs, _, keys, all_factors = zip(*group, strict=True)
    scale = gcd(*coeffs) if coeffs[0] > 0 else -gcd(*coeffs)
    weights: dict[tuple[int, ...], int] = {}
    for coeff, key in zip(coeffs, keys, strict=True):
        weights[key] = weights.get(key, 0) + coeff // scale
    has_factors = any(all_factors)
    if set(weights.values()) == {1} and not has_factors:
        if x is y:
            return scale, build.member(x, Domain.of_values([value for (value,) in weights]))
        if weights.keys() == {(value, value) for value in x.domain.intersect(y.domain).values()}:
            return scale, build.eq(x, y)
    across, down = range(x.lo, x.hi + 1), range(y.lo, y.hi + 1)
    if len(across) * (1 if x is y else len(down)) > _ENTRIES_PER_TERM * len(group):
        return None
    if has_factors:
        items: defaultdict[int, list[tuple[int, Term]]] = defaultdict(list)
        for coeff, _, (value,), factors in group:
            items[value].append((coeff // scale, build.product(factors)))
        return scale, build.element(x, x.lo, [build.sum(items[value]) for value in across])
    if x is y:
        return scale, build.element(x, x.lo, [weights.get((value,), 0) for value in across])
    index = build.sum([(len(down), x), (1, y)], -len(down) * x.lo - y.lo)
    return scale, build.element(index, 0, [weights.get((u, v), 0) for u in across for v in down])
