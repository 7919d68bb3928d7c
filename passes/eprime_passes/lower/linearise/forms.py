"""Linear expressions over variables, with their bounds."""

from __future__ import annotations

from collections.abc import Iterable

from eprime_dialects.support.base import Value


class Form:
    """`constant` plus each variable times its coefficient. It is never changed once made.

    `lo` and `hi` may rest on other rows: a sum of the 0/1 variables for some values of one integer
    is at most 1. They are what keeps a big-M small.
    """

    __slots__ = ("constant", "hi", "lo", "terms")

    def __init__(self, terms: dict[Value, int], constant: int, lo: int, hi: int) -> None:
        self.terms, self.constant, self.lo, self.hi = terms, constant, lo, hi

    @staticmethod
    def of(variable: Value) -> Form:
        return Form({variable: 1}, 0, variable.lo, variable.hi)

    @staticmethod
    def number(number: int) -> Form:
        return Form({}, number, number, number)

    def within(self, lo: int, hi: int) -> Form:
        """The same expression, which other rows keep within these bounds."""
        return Form(self.terms, self.constant, max(lo, self.lo), min(hi, self.hi))

    def __add__(self, other: Form | int) -> Form:
        if isinstance(other, int):
            return Form(self.terms, self.constant + other, self.lo + other, self.hi + other)
        return weighted(((1, self), (1, other)))

    def __sub__(self, other: Form | int) -> Form:
        return self + -other if isinstance(other, int) else weighted(((1, self), (-1, other)))

    def __rsub__(self, number: int) -> Form:
        return weighted(((-1, self),), number)

    def __rmul__(self, factor: int) -> Form:
        return weighted(((factor, self),))

    def __neg__(self) -> Form:
        return weighted(((-1, self),))


ZERO, ONE = Form.number(0), Form.number(1)


def weighted(pairs: Iterable[tuple[int, Form]], constant: int = 0) -> Form:
    terms: dict[Value, int] = {}
    lo = hi = constant
    for factor, form in pairs:
        if factor > 0:
            lo, hi = lo + factor * form.lo, hi + factor * form.hi
        elif factor:
            lo, hi = lo + factor * form.hi, hi + factor * form.lo
        else:
            continue
        constant += factor * form.constant
        for variable, coeff in form.terms.items():
            if coeff := terms.get(variable, 0) + factor * coeff:
                terms[variable] = coeff
            else:
                del terms[variable]
    return Form(terms, constant, lo, hi) if terms else Form.number(constant)


def total(forms: Iterable[Form]) -> Form:
    return weighted([(1, form) for form in forms])


def any_of(exclusive: Iterable[Form]) -> Form:
    """Whether one of some 0/1 forms is 1, given that no two are."""
    return total(exclusive).within(0, 1)


def chosen(options: Iterable[tuple[int, Form]]) -> Form:
    """The number whose 0/1 form is 1, given that exactly one is."""
    options = list(options)
    numbers = [number for number, _ in options]
    least = min(numbers)
    form = weighted([(number - least, option) for number, option in options], least)
    return form.within(least, max(numbers))
