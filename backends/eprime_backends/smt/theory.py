"""What the emitter needs of a theory of numbers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from eprime_backends.smt.script import Script, all_of, any_of, negation
from eprime_dialects.semantics.domain import Domain, classify
from eprime_dialects.semantics.relations import EQ, GE, LE, NE, Relation, Subset


class Number(NamedTuple):
    """An integer term with its bounds. If they are equal it is a constant, whatever its text."""

    text: str
    lo: int
    hi: int
    is_bool: bool = False
    """The text is a formula, which stands for 1 if it is true and 0 if not."""


Terms = Sequence[tuple[int, Number]]
"""A sum, as coefficients with their terms."""


def constant(value: int) -> Number:
    return Number("", value, value)


def extent(terms: Terms, offset: int) -> tuple[int, int]:
    """The bounds of a sum."""
    lo = hi = offset
    for coeff, term in terms:
        lo += coeff * (term.lo if coeff > 0 else term.hi)
        hi += coeff * (term.hi if coeff > 0 else term.lo)
    return lo, hi


class Theory(ABC):
    """Terms in one theory. Where bounds are given for a result, it is known to lie in them."""

    def __init__(self, script: Script) -> None:
        self.script = script

    @abstractmethod
    def sort(self, lo: int, hi: int) -> str: ...

    @abstractmethod
    def capacity(self, lo: int, hi: int) -> Domain:
        """All the values of that sort."""

    @abstractmethod
    def cast(self, number: Number, lo: int, hi: int) -> str:
        """The number in the sort for these bounds. It is only right while it lies in them."""

    @abstractmethod
    def relate(self, left: Number, relation: Relation, right: Number) -> str:
        """A formula for "eq" or "le"."""

    @abstractmethod
    def sum(self, terms: Terms, offset: int) -> Number: ...

    @abstractmethod
    def product(self, left: Number, right: Number, lo: int, hi: int) -> str: ...

    @abstractmethod
    def divide(self, dividend: Number, divisor: Number, remainder: bool, lo: int, hi: int) -> str:
        """The quotient rounded down, or its remainder. The divisor is never 0."""

    def compare(self, terms: Terms, relation: Relation, bound: int) -> str:
        """The sum is "eq" or "le" the bound. Negative terms go to the other side."""
        left = [(coeff, term) for coeff, term in terms if coeff > 0]
        right = [(-coeff, term) for coeff, term in terms if coeff < 0]
        if not left or (right and bound < 0):
            if bound == -1 and relation == LE:
                return negation(self.relate(self.sum(right, 0), LE, self.sum(left, 0)))
            return self.relate(self.sum(left, -bound), relation, self.sum(right, 0))
        return self.relate(self.sum(left, 0), relation, self.sum(right, bound))

    def split(self, index: Number, values: Sequence[int]) -> tuple[str, int]:
        """A formula that tells the first so many of these ascending values from the others."""
        half = len(values) // 2
        return self.relate(index, LE, constant(values[half - 1])), half

    def named(self, text: str, lo: int, hi: int) -> Number:
        """A number that can be used many times."""
        return Number(self.script.define(text, self.sort(lo, hi)), lo, hi)

    def choice(self, condition: str, yes: Number, no: Number, lo: int, hi: int) -> str:
        return f"(ite {condition} {self.cast(yes, lo, hi)} {self.cast(no, lo, hi)})"

    def member(self, number: Number, values: Domain, whole: Domain) -> str:
        """The number, which is one of `whole`, is one of `values`."""
        test, value = classify(values, whole)
        if test == Subset.CONST:
            return "true" if value else "false"
        if number.is_bool:
            return number.text if 1 in values else negation(number.text)
        if test == EQ:
            return self.relate(number, EQ, constant(value))
        if test == LE:
            return self.relate(number, LE, constant(value))
        if test == NE:
            return f"(not {self.relate(number, EQ, constant(value))})"
        if test == GE:
            return self.relate(constant(value), LE, number)
        inside, outside = whole.intersect(values), whole.minus(values)
        if (len(outside), outside.size) < (len(inside), inside.size):
            return negation(self.within(number, outside, whole))
        return self.within(number, inside, whole)

    def within(self, number: Number, ranges: Domain, whole: Domain) -> str:
        """The number, which is one of `whole`, lies in one of the ranges."""
        cases = []
        for lo, hi in ranges:
            if lo == hi:
                cases.append(self.relate(number, EQ, constant(lo)))
                continue
            limits = [self.relate(constant(lo), LE, number)] if lo > whole.lo else []
            if hi < whole.hi:
                limits.append(self.relate(number, LE, constant(hi)))
            cases.append(all_of(limits))
        return any_of(cases)
