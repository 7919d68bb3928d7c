"""Sums, comparisons and membership tests."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable
from math import gcd
from typing import Any

from eprime_dialects import bounds
from eprime_dialects.domain import BOOL, INFINITY, Domain, classify
from eprime_dialects.scalars import Value
from eprime_dialects.unrolled import CompareOp, InOp, NotOp, SumOp, VarOp
from eprime_passes.rewriting.interner import Term, rank_of
from eprime_passes.rewriting.logic import LogicBuilder

Pairs = Iterable[tuple[int, Term]]
"""A sum, as coefficients with their terms."""


def _collect(pairs: Pairs) -> tuple[list[Value], list[int], int]:
    """The distinct terms of a sum in order, their coefficients, and its constant."""
    weights: dict[Value, int] = {}
    constant = 0
    for coeff, term in pairs:
        if not isinstance(term, Value):
            constant += coeff * term
            continue
        if term.lo == term.hi:
            constant += coeff * term.lo
            continue
        op: Any = term.op
        cls = type(op)
        if cls is SumOp:
            constant += coeff * op.constant.data
            for inner, arg in zip(op.coeffs.data, op.args, strict=True):
                weights[arg] = weights.get(arg, 0) + coeff * inner
            continue
        if cls is NotOp or (cls is InOp and op.args[0].domain == BOOL):
            term = op.args[0]
            if cls is NotOp or op.values.data.hi == 0:
                constant += coeff
                coeff = -coeff
        weights[term] = weights.get(term, 0) + coeff
    args = [arg for arg, weight in weights.items() if weight]
    args.sort(key=rank_of)
    return args, [weights[arg] for arg in args], constant


def _extent(args: list[Value], coeffs: list[int]) -> tuple[int, int]:
    least = most = 0
    for coeff, arg in zip(coeffs, args, strict=True):
        if coeff > 0:
            least += coeff * arg.lo
            most += coeff * arg.hi
        else:
            least += coeff * arg.hi
            most += coeff * arg.lo
    return least, most


class LinearBuilder(LogicBuilder):
    """A sum holds no sum, `not` or constant. A comparison has two terms or more, coprime
    coefficients and, for `eq` and `ne`, a positive first one."""

    def sum(self, pairs: Pairs, constant: int = 0) -> Term:
        args, coeffs, offset = _collect(pairs)
        offset += constant
        if not args:
            return offset
        if len(args) > 1:
            least, most = _extent(args, coeffs)
            domain = Domain(((least + offset, most + offset),))
        elif coeffs[0] == 1 and not offset:
            return args[0]
        else:
            domain = bounds.affine(args[0].domain, coeffs[0], offset)
        return self.make(SumOp, tuple(args), (tuple(coeffs), offset), domain)

    def add(self, terms: Iterable[Term]) -> Term:
        return self.sum([(1, term) for term in terms])

    def eq(self, left: Term, right: Term) -> Term:
        return self._relate(left, "eq", right, 0)

    def ne(self, left: Term, right: Term) -> Term:
        return self._relate(left, "ne", right, 0)

    def le(self, left: Term, right: Term) -> Term:
        return self._relate(left, "le", right, 0)

    def lt(self, left: Term, right: Term) -> Term:
        return self._relate(left, "le", right, -1)

    def _relate(self, left: Term, relation: str, right: Term, bound: int) -> Term:
        key = (left, relation, right, bound)
        result = self._results.get(key)
        if result is None:
            if type(left) is Value and type(right) is int:
                result = self._test(left, 1, relation, right + bound)
            else:
                result = self.compare(((1, left), (-1, right)), relation, bound)
            self._results[key] = result
        return result

    def compare(self, pairs: Pairs, relation: str, bound: int = 0) -> Term:
        """The sum is `relation` ("eq", "ne" or "le") the bound."""
        args, coeffs, constant = _collect(pairs)
        bound -= constant
        if not args:
            return bound >= 0 if relation == "le" else (bound == 0) == (relation == "eq")
        divisor = gcd(*coeffs)
        if relation != "le":
            if bound % divisor:
                return relation == "ne"
            if coeffs[0] < 0:
                divisor = -divisor
        if divisor != 1:
            bound //= divisor
            coeffs = [coeff // divisor for coeff in coeffs]
        if len(args) == 1:
            return self._test(args[0], coeffs[0], relation, bound)
        if relation == "le":
            simpler = self._simpler_inequality(args, coeffs, bound)
        else:
            simpler = self._simpler_equation(args, coeffs, bound, relation == "eq")
        if simpler is not None:
            return simpler
        return self.make(CompareOp, tuple(args), (tuple(coeffs), relation, bound), BOOL)

    def _test(self, value: Value, sign: int, relation: str, bound: int) -> Term:
        if relation == "le":
            span = (value.lo, bound) if sign > 0 else (-bound, value.hi)
            return self.member(value, Domain.interval(*span))
        only = Domain(((bound, bound),))
        return self.member(value, only if relation == "eq" else value.domain.minus(only))

    def _at_extreme(self, args: list[Value], coeffs: list[int], lowest: bool, holds: bool) -> Term:
        """Every term is at its lowest (or highest); or, unless `holds`, some term is not."""
        relation = "eq" if holds else "ne"
        tests = [
            self._relate(arg, relation, arg.lo if (coeff > 0) == lowest else arg.hi, 0)
            for coeff, arg in zip(coeffs, args, strict=True)
        ]
        return self.and_(tests) if holds else self.or_(tests)

    def _simpler_inequality(self, args: list[Value], coeffs: list[int], bound: int) -> Term | None:
        least, most = _extent(args, coeffs)
        if not least <= bound < most:
            return bound >= most
        step = min(map(abs, coeffs))
        if least + step > bound:
            return self._at_extreme(args, coeffs, True, True)
        if most - step <= bound:
            return self._at_extreme(args, coeffs, False, False)
        return None

    def _simpler_equation(
        self, args: list[Value], coeffs: list[int], bound: int, holds: bool
    ) -> Term | None:
        least, most = _extent(args, coeffs)
        if not least <= bound <= most:
            return not holds
        if bound in (least, most):
            return self._at_extreme(args, coeffs, bound == least, holds)
        if len(args) != 2 or coeffs[0] != 1 or abs(coeffs[1]) != 1:
            return None
        left, right = args
        if (left.is_bool or right.is_bool) and left.domain == right.domain:
            same = self.iff(self.eq(left, 1), self.eq(right, 1))
            return same if (coeffs[1] < 0) == holds else self.negate(same)
        if coeffs[1] < 0 and not bound and not left.domain.intersect(right.domain):
            return not holds
        return None

    def member(self, term: Term, values: Domain) -> Term:
        """The term is one of the values, which may include open ranges."""
        if not isinstance(term, Value):
            return term in values
        inside = term.domain.intersect(values)
        if not inside or inside == term.domain:
            return bool(inside)
        if term.is_bool:
            return term if inside[0][0] else self.negate(term)
        op = term.op
        if type(op) is not VarOp:
            if isinstance(op, SumOp):
                simpler = self._member_of_sum(op, inside)
            else:
                simpler = self._member_of_function(term, inside)
            if simpler is not None:
                return simpler
        return self.make(InOp, (term,), (inside,), BOOL)

    def _member_of_sum(self, op: SumOp, inside: Domain) -> Term | None:
        value = op.value
        if len(op.args) == 1:
            (factor,), offset = op.data
            shifted = inside.shift(-offset) if factor > 0 else inside.shift(-offset).negate()
            factor = abs(factor)
            spans = [(-(-start // factor), end // factor) for start, end in shifted]
            return self.member(op.args[0], Domain.of_ranges(spans))
        test, constant = classify(inside, value.domain)
        if test == "ge":
            return self.compare(((-1, value),), "le", -constant)
        if test != "set":
            return self.compare(((1, value),), test, constant)
        if len(op.args) > 2:
            return None
        # Two binary comparisons cost less than a variable for the sum.
        outside = value.domain.minus(inside)
        if outside.size == 2:
            return self.and_([self.ne(value, each) for each in outside.values()])
        if inside.size == 2:
            return self.or_([self.eq(value, each) for each in inside.values()])
        if len(inside) == 1:
            return self.and_([self.le(inside.lo, value), self.le(value, inside.hi)])
        if len(outside) == 1:
            return self.or_([self.lt(value, outside.lo), self.lt(outside.hi, value)])
        return None

    @abstractmethod
    def _member_of_function(self, value: Value, inside: Domain) -> Term | None: ...

    def at_least(self, term: Term, least: int) -> Term:
        return self.member(term, Domain.interval(least, INFINITY))
