"""Sums, products, quotients and powers of decimals, as arithmetic on scaled integers."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import BOOLEAN, Operator
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.notation import Decimals
from eprime_frontend.checking.scaling import Scaler
from eprime_frontend.emitter import Typed
from eprime_frontend.syntax import Node
from eprime_frontend.units import MAX_PLACES, Units


class Arithmetic:
    """Each method takes numbers, of which some are decimals."""

    def __init__(self, scaler: Scaler) -> None:
        self.scaler = scaler
        self.error = scaler.emitter.error

    def add(self, node: Node, args: Sequence[Typed], nodes: Sequence[Node]) -> Typed:
        if (numbers := _numbers(args)) is not None:
            return self._constant(sum(numbers, Fraction()), node)
        terms, cells = self.scaler.alike(args, nodes)
        return self.scaler.apply(Operator.ADD, node, *terms)._replace(units=Units(cells))

    def multiply(self, node: Node, args: Sequence[Typed]) -> Typed:
        """1.5 * x, with x of 2 places, is 15 * x with 3."""
        if (numbers := _numbers(args)) is not None:
            return self._constant(Fraction(prod(numbers)), node)
        places = sum(arg.units.places for arg in args)
        return self._with_places(self.scaler.apply(Operator.MUL, node, *args), places, node)

    def product(self, node: Node, vector: Typed) -> Typed:
        op, literal = vector.value.op, vector.literal
        if literal and isinstance(literal.value, Matrix):
            length = len(literal.value.items)
        elif isinstance(op, eprime.MatrixOp):
            length = len(op.items)
        else:
            message = "a product of decimals needs a known number of factors"
            raise self.error(message, node, "write them out: a * b * c")
        product = self.scaler.apply(Operator.PRODUCT, node, vector)
        return self._with_places(product, length * vector.units.places, node)

    def divide(self, node: Node, dividend: Typed, divisor: Typed) -> Typed:
        """x / 4 is x * 0.25. No decimal is a third, so x / 3 is an error."""
        if _is_unbound(divisor):
            return self.multiply(node, [dividend, divisor])
        number, known = _number(divisor), _number(dividend)
        if number == 0:
            raise self.error("this divides by zero", node)
        if number is not None and known is not None and _places(known / number) is not None:
            return self._constant(known / number, node)
        if number is None or _places(1 / number) is None:
            hint = "decimals are never rounded: multiply instead, as in x <= 3 * y for x / 3 <= y"
            raise self.error("this division may have no exact result", node, hint)
        return self.multiply(node, [dividend, self._constant(1 / number, node)])

    def power(self, node: Node, base: Typed, exponent: Typed) -> Typed:
        number = 1 if _is_unbound(exponent) else _number(exponent)
        if number is None or number < 0 or number.denominator != 1:
            hint = "with decimals, the exponent is a plain whole number, 0 or more"
            raise self.error("this power may have no exact result", node, hint)
        if exponent.units.cells:
            exponent = self.scaler.number(int(number), node)
        power = self.scaler.apply(Operator.POW, node, base, exponent)
        places = base.units.places * int(number)
        return self._with_places(power._replace(unsure=power.decision), places, node)

    def member(self, node: Node, element: Typed, domain: Typed) -> Typed:
        """x in int(1..3), with x of 1 place, is x % 10 = 0 /\\ x / 10 in int(1..3)."""
        apply, surplus = self.scaler.apply, element.units.places - domain.units.places
        if surplus <= 0:
            element = self.scaler.scaled(element, domain.units.places, node)
            return apply(Operator.IN, node, element, domain, kind=BOOLEAN)
        factor, zero = self.scaler.number(10**surplus, node), self.scaler.number(0, node)
        rest, whole = (apply(each, node, element, factor) for each in (Operator.MOD, Operator.DIV))
        fits = apply(Operator.EQ, node, rest, zero, kind=BOOLEAN)
        is_inside = apply(Operator.IN, node, whole, domain, kind=BOOLEAN)
        return apply(Operator.AND, node, fits, is_inside, kind=BOOLEAN)

    def _constant(self, number: Fraction, node: Node) -> Typed:
        places = _places(number)
        if places is None:
            raise self.error(f"this has more than {MAX_PLACES} decimal places", node)
        return self.scaler.number(int(number * 10**places), node, Decimals(places))

    def _with_places(self, value: Typed, places: int, node: Node) -> Typed:
        if places > MAX_PLACES:
            raise self.error(f"this has more than {MAX_PLACES} decimal places", node)
        return value._replace(units=Units(Decimals(places)))


def _number(value: Typed) -> Fraction | None:
    if value.literal is None or not isinstance(value.literal.value, int):
        return None
    return Fraction(value.literal.value, 10**value.units.places)


def _numbers(values: Sequence[Typed]) -> list[Fraction] | None:
    numbers = [number for number in map(_number, values) if number is not None]
    return numbers if len(numbers) == len(values) else None


def _places(number: Fraction) -> int | None:
    """The fewest that write it exactly."""
    return next((p for p in range(MAX_PLACES + 1) if not 10**p % number.denominator), None)


def _is_unbound(value: Typed) -> bool:
    """Whether it is a parameter, in a model that is being checked without its data."""
    op = value.value.op
    while isinstance(op, eprime.LettingOp):
        op = op.source.op
    return isinstance(op, eprime.UnboundOp)
