"""Connectives, sums and arithmetic as constraints of a `CpModelProto`."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_backends.common.flat_model import not_native
from eprime_backends.cpsat.writer import Writer, numbers
from eprime_dialects import flat
from eprime_dialects.flat import IFF
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import LE, NE
from eprime_dialects.support.base import Value

_ANY_SUM = Domain.interval(-(2**63), 2**63 - 1)
"""CP-SAT reads the ends of a 64-bit integer as no bound."""


def conditions(op: flat.ReifiableOp, writer: Writer) -> tuple[list[int], list[int]]:
    """The literals under which a constraint must hold, and those under which it must not."""
    if op.control is None:
        return [], []
    control = writer.reference(op.control)
    return [control], [~control] if op.mode.data == IFF else []


class Primitives:
    """Each method named after an op posts it."""

    def __init__(self, writer: Writer) -> None:
        self._out = writer

    def disjunction(self, op: flat.OrOp) -> None:
        literals = [self._out.reference(item) for item in op.items]
        holds, fails = conditions(op, self._out)
        self._out.clause(literals, holds)
        if fails:
            self._out.post(f"bool_and{{literals:{numbers([~item for item in literals])}}}", fails)

    def conjunction(self, op: flat.AndOp) -> None:
        literals = [self._out.reference(item) for item in op.items]
        holds, fails = conditions(op, self._out)
        self._out.post(f"bool_and{{literals:{numbers(literals)}}}", holds)
        if fails:
            self._out.clause([~item for item in literals], fails)

    def equivalence(self, op: flat.IffOp) -> None:
        left, right = map(self._out.reference, (op.lhs, op.rhs))
        holds, fails = conditions(op, self._out)
        self._out.clause([~left, right], holds)
        self._out.clause([left, ~right], holds)
        if fails:
            self._out.clause([left, right], fails)
            self._out.clause([~left, ~right], fails)

    def linear(self, op: flat.LinearOp) -> None:
        weights, constant = self._out.weights(zip(op.coeffs.data, op.terms, strict=True))
        relation, bound = op.relation.data, op.bound.data - constant
        values = Domain.interval(_ANY_SUM.lo if relation == LE else bound, bound)
        if relation == NE:
            values = _ANY_SUM.minus(values)
        holds, fails = conditions(op, self._out)
        self._out.linear(weights, values, holds)
        if fails:
            self._out.linear(weights, _ANY_SUM.minus(values), fails)

    def function(self, name: str, operands: Sequence[Value], output: Value) -> None:
        out = self._out
        out.post(f"{name}{{target{out.expression(output)} exprs:{out.expressions(operands)}}}")

    def division(self, op: flat.DivOp | flat.ModOp) -> None:
        if op.dividend.lo < 0 or op.divisor.lo < 1:
            raise not_native(op, "on such operands, CP-SAT")
        name = "int_div" if type(op) is flat.DivOp else "int_mod"
        self.function(name, (op.dividend, op.divisor), op.output)

    def minimum(self, op: flat.MinOp) -> None:
        *items, target = [self._out.affine(-1, value, 0) for value in (*op.items, op.output)]
        self._out.post(f"lin_max{{target{target} exprs:[{','.join(items)}]}}")

    def absolute(self, op: flat.AbsOp) -> None:
        out, x, z = self._out, op.operand, op.output
        both = f"{out.expression(x)},{out.affine(-1, x, 0)}"
        out.post(f"lin_max{{target{out.expression(z)} exprs:[{both}]}}")
