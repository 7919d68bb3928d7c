"""Rewriting linear constraints into difference logic."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, Relation
from eprime_dialects.support.base import Op, Value
from eprime_passes.lower.restrict_logic.bits import Expander
from eprime_passes.rewriting.interner import Term

_MOST_CASES = 24
Pairs = Sequence[tuple[int, Term]]
NEED_VARIABLES = (unrolled.AllDiffOp, unrolled.FindOp, unrolled.ObjectiveOp, unrolled.SearchOp)


def _is_leaf(term: Term) -> bool:
    return not isinstance(term, Value) or not (term.is_bool or term.op.args)


def _is_small_count(coeffs: Sequence[int], args: Sequence[Value], bound: int, limit: int) -> bool:
    if not all(arg.is_bool for arg in args) or not all(abs(coeff) == 1 for coeff in coeffs):
        return False
    bound += coeffs.count(-1)
    return min(bound, len(args) - bound) <= limit


def _may_stay(op: Op, operand: Term) -> bool:
    """Whether an op in `NEED_VARIABLES` can have this operand."""
    is_bool = isinstance(operand, Value) and operand.is_bool
    return _is_leaf(operand) or (is_bool and type(op) is not unrolled.AllDiffOp)


def is_outside(op: Op, counts: int) -> bool:
    """Whether difference logic lacks this op, given that no product is left."""
    if type(op) is unrolled.CompareOp:
        coeffs, bound = op.coeffs.data, op.bound.data
        if coeffs in ((1, -1), (-1, 1)) and all(map(_is_leaf, op.terms)):
            return False
        return not (counts and _is_small_count(coeffs, op.terms, bound, counts))
    if type(op) is unrolled.InOp:
        return type(op.operand.op) is unrolled.SumOp
    return type(op) in NEED_VARIABLES and not all(_may_stay(op, arg) for arg in op.args)


class Differences:
    """The rewrites of one sweep."""

    def __init__(self, expander: Expander) -> None:
        self.expander = expander
        self.builder = expander.builder
        self._variables: dict[Value, Value] = {}

    def rewrite(self, op: Op, args: list[Term]) -> Term:
        if type(op) is unrolled.CompareOp:
            coeffs, relation, bound = op.coeffs.data, op.relation.data, op.bound.data
            return self.compare(list(zip(coeffs, args, strict=True)), relation, bound)
        if type(op) is unrolled.InOp:
            return self._member(op.split(args)[0], op.values.data)
        operands = [arg if _may_stay(op, arg) else self._variable(arg) for arg in args]
        result: Term | None = self.builder.remake(op, operands)
        return True if result is None else result

    def _variable(self, term: Term) -> Value:
        value = self.builder.value(term)
        if value not in self._variables:
            self._variables[value] = variable = self.builder.variable(Domain(value.domain))
            self.builder.require(self.compare([(1, value), (-1, variable)], EQ, 0))
        return self._variables[value]

    def _member(self, term: Term, values: Domain) -> Term:
        builder = self.builder
        if not isinstance(term, Value) or len(term.op.args) < 2:
            return builder.member(term, values)
        number, compare = self.expander.binary(term), self.expander.compare
        return builder.or_(
            [
                builder.and_([builder.negate(compare(number, LE, lo - 1)), compare(number, LE, hi)])
                for lo, hi in values.clip(term.lo, term.hi)
            ]
        )

    def compare(self, pairs: Pairs, relation: Relation, bound: int) -> Term:
        """By cases on all terms but a difference if those are few, and otherwise by adders."""
        builder = self.builder
        total = builder.sum(pairs)
        if not isinstance(total, Value) or not isinstance(total.op, unrolled.SumOp):
            return builder.compare([(1, total)], relation, bound)
        terms = list(zip(total.op.coeffs.data, total.op.terms, strict=True))
        terms.sort(key=lambda term: -term[1].domain.size)
        bound -= total.op.constant.data
        kept = terms[:1]
        if _is_leaf(kept[0][1]):
            kept += [term for term in terms if term[0] == -kept[0][0] and _is_leaf(term[1])][:1]
        others = [term for term in terms if term not in kept]
        few = len(others) < _MOST_CASES and prod(v.domain.size for _, v in others) <= _MOST_CASES
        if few:
            return self._by_cases(kept, others, relation, bound)
        return self.expander.compare(self.expander.total(terms), relation, bound)

    def _by_cases(
        self, kept: Pairs, others: Sequence[tuple[int, Value]], relation: Relation, bound: int
    ) -> Term:
        builder = self.builder
        if not others:
            return builder.compare(kept, relation, bound)
        (coeff, value), *rest = others
        cases = []
        for each in value.domain.values():
            if relation != LE:
                elsewhere = builder.ne(value, each)
            else:  # what must hold at this value must also hold at any worse one
                elsewhere = builder.lt(value, each) if coeff > 0 else builder.lt(each, value)
            holds = self._by_cases(kept, rest, relation, bound - coeff * each)
            cases.append(builder.or_([elsewhere, holds]))
        return builder.and_(cases)
