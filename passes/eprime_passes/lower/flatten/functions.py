"""Flattening integer expressions: a variable and a constraint for each."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from xdsl.ir import Block

from eprime_dialects import flat, unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Op, SharedFields, Value
from eprime_dialects.support.blocks import Inserter

_FUNCTIONS: dict[type[Op], type[Op]] = {
    unrolled.DivOp: flat.DivOp,
    unrolled.ModOp: flat.ModOp,
    unrolled.PowOp: flat.PowOp,
    unrolled.AbsOp: flat.AbsOp,
    unrolled.MinOp: flat.MinOp,
    unrolled.MaxOp: flat.MaxOp,
    unrolled.ElementOp: flat.ElementOp,
    unrolled.LookupOp: flat.LookupOp,
    unrolled.CountOp: flat.CountOp,
}
_ZERO, _ONE = Domain.single(0), Domain.single(1)


class FlatInserter(Inserter):
    """Makes `flat` ops. Its arguments and results are all `flat` values."""

    def __init__(self, block: Block) -> None:
        super().__init__(block)
        self._views: dict[Hashable, Value] = {}
        self._unlabelled = SharedFields(flat.VarOp.properties_of(("",)))

    def variable(self, domain: Domain) -> Value:
        return self.emit_with(flat.VarOp, (), self._unlabelled, domain).value

    def constant(self, number: int) -> Value:
        value = self._views.get(number)
        if value is None:
            domain = Domain.single(int(number))
            value = self._views[number] = self.emit(flat.ConstOp, (), (), domain).value
        return value

    def test(self, tested: Value, values: Domain) -> Value:
        """The literal "the value is one of these"."""
        literal = self._views.get((tested, values))
        if literal is None:
            inside = tested.domain.intersect(values)
            if not inside or inside == tested.domain:
                literal = self.constant(bool(inside))
            elif tested.is_bool:
                literal = tested if inside.lo else self.negation(tested)
            elif inside != values:
                literal = self.test(tested, inside)
            else:
                literal = self.emit(flat.InOp, (tested,), (inside,), BOOL).value
            self._views[tested, values] = literal
        return literal

    def negation(self, literal: Value) -> Value:
        opposite = self._views.get(literal)
        if opposite is None:
            op = literal.op
            if isinstance(op, flat.InOp):
                opposite = self.test(op.operand, op.operand.domain.minus(op.values.data))
            elif type(op) is flat.NotOp:
                opposite = op.operand
            elif literal.is_bool:
                opposite = self.emit(flat.NotOp, (literal,), (), BOOL).value
            else:
                opposite = self.constant(not literal.lo)
            self._views[literal] = opposite
        return opposite

    def equate(self, coeffs: Sequence[int], terms: Sequence[Value], offset: int, to: Value) -> None:
        if to.lo == to.hi:
            self.emit(flat.LinearOp, terms, (tuple(coeffs), EQ, to.lo - offset, flat.HOLDS))
        else:
            self.emit(flat.LinearOp, (*terms, to), ((*coeffs, -1), EQ, -offset, flat.HOLDS))

    def define(self, op: Op, args: list[Value], result: Value) -> None:
        """Constrain `result` to be this `unrolled` integer op on these operands."""
        if type(op) is unrolled.SumOp:
            self.equate(op.coeffs.data, args, op.constant.data, result)
            return
        if type(op) is unrolled.ProductOp:
            self._multiply(args, result)
            return
        if isinstance(op, (unrolled.DivOp, unrolled.ModOp)):
            dividend, divisor = op.split(args)
            args = [dividend, self._nonzero(divisor) if 0 in divisor.domain else divisor]
        elif isinstance(op, unrolled.PowOp):
            base, exponent = op.split(args)
            args = [base, self._natural(exponent) if exponent.lo < 0 else exponent]
        self.emit(_FUNCTIONS[type(op)], (*args, result), op.data)

    def _natural(self, exponent: Value) -> Value:
        """The exponent, with 0 in place of anything less."""
        natural = self.variable(exponent.domain.clip(0, exponent.hi).union(_ZERO))
        self.emit(flat.MaxOp, (exponent, self.constant(0), natural))
        return natural

    def _nonzero(self, divisor: Value) -> Value:
        """The divisor, with 1 in place of 0."""
        domain = divisor.domain.minus(_ZERO).union(_ONE)
        if domain == _ONE:
            return self.constant(1)
        safe = self._views.get((flat.DivOp, divisor))
        if safe is None:
            safe = self._views[flat.DivOp, divisor] = self.variable(domain)
            self.equate((1, 1), (divisor, self.test(divisor, _ZERO)), 0, safe)
        return safe

    def _multiply(self, factors: list[Value], result: Value) -> None:
        partial = factors[0]
        for factor in factors[1:-1]:
            key = (flat.MulOp, partial, factor)
            if key not in self._views:
                domain = bounds.product([(partial, partial.domain), (factor, factor.domain)])
                if 0 not in result.domain:
                    # No factor is 0, so no partial product is larger than the whole.
                    largest = max(-result.lo, result.hi)
                    domain = domain.clip(-largest, largest) or domain
                self._views[key] = self.variable(domain)
                self.emit(flat.MulOp, (partial, factor, self._views[key]))
            partial = self._views[key]
        self.emit(flat.MulOp, (partial, factors[-1], result))
