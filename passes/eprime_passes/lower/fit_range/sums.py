"""Sums whose terms add up past the solver's range."""

from __future__ import annotations

from math import gcd, isqrt

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat
from eprime_dialects.flat import HOLDS
from eprime_dialects.semantics.bounds import merged_terms, size_of, terms_span
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import EQ, LE, Mode, Relation
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, erase, users_of
from eprime_passes.lower.fit_range.refusals import check_value, refusal
from eprime_passes.rewriting.patterns import Pattern

Terms = list[tuple[int, Value]]
_LEAST_RADIX = 16
"""A smaller radix might not make a sum any smaller."""


def sum_fits(op: flat.LinearOp, limit: int) -> bool:
    size = abs(op.bound.data) + 1
    for coeff, value in zip(op.coeffs.data, op.args, strict=False):
        size += abs(coeff) * (value.hi if value.hi > -value.lo else -value.lo)
    return size <= limit


class SeparateLevels(Pattern[flat.GoalOp]):
    """goal(g), g = 10^9 * a + b  →  no goal, so that the back end optimises a and then b."""

    def __init__(self, limit: int) -> None:
        self._limit = limit

    def apply(self, op: flat.GoalOp, rewriter: PatternRewriter) -> None:
        goal = op.operand
        # The goal of a single level is that level's own variable, which its objective uses.
        if goal.use_count != 2:
            return
        others = [user for user in users_of(goal) if user is not op]
        if len(others) != 1 or not isinstance(equation := others[0], flat.LinearOp):
            return
        if len(equation.terms) > 2 and not sum_fits(equation, self._limit):
            for each in (op, equation, goal.op):
                erase(each, rewriter)


class SplitSum(Pattern[flat.LinearOp]):
    """1000003*x + 2000001*y <= 5000000  →  3*x + y = 1000000*c - r, x + 2*y + c <= 5.

    Here `r` is in 0..999999. A sum is first divided by its common factor, and is then added up
    digit by digit, as often as it takes.
    """

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._digits: dict[Value, tuple[int, Value, Value]] = {}
        self._posted: set[Op] = set()

    def apply(self, op: flat.LinearOp, rewriter: PatternRewriter) -> None:
        if op in self._posted or sum_fits(op, self._limit):
            return
        terms, relation, bound = _reduced(op)
        out = Inserter.through(rewriter, op)
        while _size(terms) + abs(bound) >= self._limit:
            smaller = self._carry(out, terms, relation, bound)
            if smaller is None:
                split = self._split_variables(out, terms)
                if len(split) == len(terms):
                    self._check_partial_sums(terms, bound, op)
                    break
                smaller = split, bound
            terms, bound = smaller
        self._post(out, terms, relation, bound, op.mode.data, op.control)
        erase(op, rewriter)

    def _carry(
        self, out: Inserter, terms: Terms, relation: Relation, bound: int
    ) -> tuple[Terms, int] | None:
        """Add up the low digits apart, and give the sum of the high digits and the carry."""
        radix = 1 << self._limit.bit_length()
        while radix >= _LEAST_RADIX:
            low = [(_low_digit(coeff, radix), value) for coeff, value in terms]
            if 2 * _size(low) + 5 * radix < self._limit:
                break
            radix //= 2
        else:
            return None
        least, most = terms_span(low)
        high_bound, low_bound = divmod(bound, radix)
        carries = Domain.interval(-((low_bound - least) // radix), -((low_bound - most) // radix))
        carry, rest = _variable(out, carries), _variable(out, Domain.interval(0, radix - 1))
        self._post(out, [*low, (-radix, carry), (1, rest)], EQ, low_bound)
        # Now sum - bound = radix * (high - high_bound) - rest, with 0 <= rest < radix.
        high = [((coeff - _low_digit(coeff, radix)) // radix, value) for coeff, value in terms]
        high = [term for term in high if term[0]] + [(1, carry)]
        if relation == LE:
            return high, high_bound
        inexact = out.emit(flat.InOp, (rest,), (Domain.interval(1, radix - 1),), BOOL).value
        return [*[(2 * coeff, value) for coeff, value in high], (1, inexact)], 2 * high_bound

    def _split_variables(self, out: Inserter, terms: Terms) -> Terms:
        """Write each large variable as two digits, where that equation itself fits."""
        result = []
        for coeff, value in terms:
            size = size_of(value)
            radix = isqrt(size) + 1
            if size <= 2 * isqrt(self._limit) or 2 * (size + radix) >= self._limit:
                result.append((coeff, value))
                continue
            if value not in self._digits:
                high = _variable(out, Domain.interval(value.lo // radix, value.hi // radix))
                low = _variable(out, Domain.interval(0, radix - 1))
                self._post(out, [(radix, high), (1, low), (-1, value)], EQ, 0)
                self._digits[value] = radix, high, low
            radix, high, low = self._digits[value]
            result += [(coeff * radix, high), (coeff, low)]
        return result

    def _check_partial_sums(self, terms: Terms, bound: int, op: flat.LinearOp) -> None:
        """Terms of opposite signs never add up, so a sum may be safe though it does not fit."""
        for _, value in terms:
            check_value(value, self._limit)
        spans = [terms_span([term]) for term in terms]
        falls, rises = sum(max(-low, 0) for low, _ in spans), sum(max(high, 0) for _, high in spans)
        if (size := max(falls, rises, abs(bound) + 1)) > self._limit:
            raise refusal(f"the terms of this sum can come to {size}", op, self._limit)

    def _post(
        self,
        out: Inserter,
        terms: Terms,
        relation: Relation,
        bound: int,
        mode: Mode = HOLDS,
        control: Value | None = None,
    ) -> None:
        terms = [term for term in terms if term[0]]
        args = [value for _, value in terms] + ([] if control is None else [control])
        data = (tuple(coeff for coeff, _ in terms), relation, bound, mode)
        self._posted.add(out.emit(flat.LinearOp, args, data))


def _size(terms: Terms) -> int:
    return sum(abs(coeff) * size_of(value) for coeff, value in terms)


def _low_digit(number: int, radix: int) -> int:
    return number % radix if number >= 0 else -(-number % radix)


def _variable(out: Inserter, domain: Domain) -> Value:
    return out.emit(flat.VarOp, (), ("",), domain).value


def _reduced(op: flat.LinearOp) -> tuple[Terms, Relation, int]:
    """The comparison without constants, repeats or a common factor; without terms if decided."""
    weights, constant = merged_terms(op.coeffs.data, op.terms)
    relation, bound = op.relation.data, op.bound.data - constant
    factor = gcd(*weights.values()) or 1
    terms = [(coeff // factor, value) for value, coeff in weights.items()]
    bound, remainder = divmod(bound, factor)
    least, most = terms_span(terms)
    if relation == LE and not least <= bound < most:
        return [], relation, 0 if most <= bound else -1
    if relation != LE and (remainder or not least <= bound <= most):
        return [], relation, 1
    return terms, relation, bound
