"""Numbers as mathematical integers: QF_NIA, QF_LIA and QF_IDL."""

from __future__ import annotations

from eprime_backends.smt.script import negation
from eprime_backends.smt.theory import Number, Terms, Theory, constant, extent
from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.relations import EQ, LE, Relation


class OutsideLogic(Exception):
    """The logic has no such term. The text says what it is."""


def _numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


class Integers(Theory):
    """QF_NIA."""

    def sort(self, lo: int, hi: int) -> str:
        return "Int"

    def capacity(self, lo: int, hi: int) -> Domain:
        return INTEGERS

    def cast(self, number: Number, lo: int = 0, hi: int = 0) -> str:
        if number.lo == number.hi:
            return _numeral(number.lo)
        return f"(ite {number.text} 1 0)" if number.is_bool else number.text

    def relate(self, left: Number, relation: Relation, right: Number) -> str:
        return f"({'=' if relation == EQ else '<='} {self.cast(left)} {self.cast(right)})"

    def sum(self, terms: Terms, offset: int) -> Number:
        if not terms:
            return constant(offset)
        parts = [self._scaled(coeff, term) for coeff, term in terms]
        if offset:
            parts.append(_numeral(offset))
        text = parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"
        return Number(text, *extent(terms, offset))

    def _scaled(self, coeff: int, term: Number) -> str:
        if term.is_bool:
            return f"(ite {term.text} {_numeral(coeff)} 0)"
        return self.cast(term) if coeff == 1 else f"(* {_numeral(coeff)} {self.cast(term)})"

    def product(self, left: Number, right: Number, lo: int, hi: int) -> str:
        return f"(* {self.cast(left)} {self.cast(right)})"

    def divide(self, dividend: Number, divisor: Number, remainder: bool, lo: int, hi: int) -> str:
        # SMT-LIB's remainder is never negative, which is only right for a positive divisor.
        a, b = self.cast(dividend), self.cast(divisor)
        positive = f"({'mod' if remainder else 'div'} {a} {b})"
        negative = f"(- (mod (- {a}) (- {b})))" if remainder else f"(div (- {a}) (- {b}))"
        if divisor.lo > 0 or divisor.hi < 0:
            return positive if divisor.lo > 0 else negative
        return f"(ite (> {b} 0) {positive} {negative})"


class LinearIntegers(Integers):
    """QF_LIA."""

    def product(self, left: Number, right: Number, lo: int, hi: int) -> str:
        if left.lo != left.hi and right.lo != right.hi:
            raise OutsideLogic("a product of variables")
        return super().product(left, right, lo, hi)

    def divide(self, dividend: Number, divisor: Number, remainder: bool, lo: int, hi: int) -> str:
        raise OutsideLogic("division")


class Differences(LinearIntegers):
    """QF_IDL: the only numbers are variables and constants."""

    def cast(self, number: Number, lo: int = 0, hi: int = 0) -> str:
        if number.is_bool:
            raise OutsideLogic("a Boolean as a number")
        return super().cast(number)

    def named(self, text: str, lo: int, hi: int) -> Number:
        raise OutsideLogic("an integer expression")

    def compare(self, terms: Terms, relation: Relation, bound: int) -> str:
        coeffs = sorted(coeff for coeff, _ in terms)
        if coeffs in ([], [1], [-1]):
            sign = coeffs[0] if coeffs else 1
            term = terms[0][1] if terms else constant(0)
            if sign < 0 and relation == LE:
                return negation(self.relate(term, LE, constant(-bound - 1)))
            return self.relate(term, relation, constant(sign * bound))
        if coeffs != [-1, 1]:
            raise OutsideLogic("a sum that is not a difference")
        (_, left), (_, right) = terms if terms[0][0] == 1 else reversed(terms)
        symbol = "=" if relation == EQ else "<="
        return f"({symbol} (- {self.cast(left)} {self.cast(right)}) {_numeral(bound)})"
