"""Which half of each definition matters: polarity, for integers as well as for Booleans.

Where only `m <= 9` reads `m = max(x, y)`, it is enough that m is at least the maximum, which takes
no 0/1 variable. A solution may then have m too high, but giving each such variable its true value,
in the order of their definitions, breaks nothing and makes no level of the objective worse.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from eprime_dialects import flat
from eprime_dialects.semantics import bounds, operators
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ, IFF, LE
from eprime_dialects.support.base import Op, Value

AT_LEAST: Final = 1
"""A result must not be below its true value. For a reified constraint: C implies its literal."""
AT_MOST: Final = 2
"""A result must not be above its true value. For a constraint: it holds if its literal is true."""
EXACTLY: Final = AT_LEAST | AT_MOST
_REVERSED = (0, AT_MOST, AT_LEAST, EXACTLY)


def variable_of(value: Value) -> Value:
    """The variable that a literal is a view of. Any other value is its own."""
    args = value.op.args
    return args[0] if args else value


class Directions:
    def __init__(self, ops: Sequence[Op]) -> None:
        self.needed: dict[Op, int] = {}
        """For each constraint, the halves of it that must be posted."""
        self.keeps_domain: set[Value] = set()
        """The variables whose definitions never give a value in a gap of their domains."""
        self._demands: dict[Value, int] = {}
        self._first_user: dict[Value, Op | None] = {}
        constraints: list[flat.ReifiableOp | flat.FunctionOp] = []
        for op in ops:
            if isinstance(op, flat.ReifiableOp | flat.FunctionOp):
                constraints.append(op)
                self._note_uses(op)
            elif isinstance(op, flat.ObjectiveOp):
                self._demand_sum(
                    op.coeffs.data, op.terms, AT_MOST if op.maximise.data else AT_LEAST
                )
            elif not op.maybe_value:
                self._demand_all(op.args, EXACTLY)
        for constraint in reversed(constraints):
            if isinstance(constraint, flat.FunctionOp):
                self.needed[constraint] = self._of_function(constraint)
            else:
                self.needed[constraint] = self._of_constraint(constraint)

    def _note_uses(self, op: Op) -> None:
        """An op defines a variable if it is the first to use it, and does so only once."""
        first_user = self._first_user
        for variable in map(variable_of, op.args):
            if variable not in first_user:
                first_user[variable] = op
            elif first_user[variable] is op:
                first_user[variable] = None

    def _defines(self, op: Op, value: Value) -> bool:
        return type(value.op) is flat.VarOp and self._first_user[value] is op

    def _of_constraint(self, op: flat.ReifiableOp) -> int:
        needed, control = AT_MOST, op.control
        if control is not None and op.mode.data == IFF:
            if self._defines(op, control):
                needed = self._demands.get(control, 0)
            else:
                needed = EXACTLY
                self._demand(control, EXACTLY)
        elif control is not None:
            self._demand(control, AT_LEAST)
        if isinstance(op, flat.OrOp | flat.AndOp):
            self._demand_all(op.scope, needed)
        elif isinstance(op, flat.LinearOp) and op.relation.data == LE:
            self._demand_sum(op.coeffs.data, op.scope, _REVERSED[needed])
        elif isinstance(op, flat.LinearOp) and self._defines_sum(op):
            coeffs, (*terms, result) = op.coeffs.data[:-1], op.terms
            domains, offset = [term.domain for term in terms], -op.bound.data
            reach = bounds.reachable_sums(coeffs, domains, offset)
            reach = reach or Domain.interval(*bounds.linear_span(coeffs, terms)).shift(offset)
            self._demand_sum(coeffs, terms, self._of_result(result, reach))
        else:
            self._demand_all(op.scope, EXACTLY)
        return needed

    def _defines_sum(self, op: flat.LinearOp) -> bool:
        is_equation = op.control is None and op.relation.data == EQ
        return is_equation and op.coeffs.data[-1:] == (-1,) and self._defines(op, op.args[-1])

    def _of_function(self, op: flat.FunctionOp) -> int:
        inputs, needed = op.args[:-1], EXACTLY
        if self._defines(op, op.output) and (reach := _reach(op)):
            needed = self._of_result(op.output, reach)
        else:
            self._demand(op.output, EXACTLY)
        if isinstance(op, flat.MinOp | flat.MaxOp):
            self._demand_all(inputs, needed)
        elif isinstance(op, flat.ElementOp):
            self._demand(op.index, EXACTLY)
            self._demand_all(op.items, needed)
        elif isinstance(op, flat.MulOp) and op.lhs.lo >= 0 and op.rhs.lo >= 0:
            self._demand_all(inputs, needed)
        else:
            self._demand_all(inputs, EXACTLY)
        return needed

    def _of_result(self, result: Value, reach: Domain) -> int:
        """A domain that is narrower than the function's `reach` is a constraint as well."""
        if not reach.clip(result.lo, result.hi).is_subset(result.domain):
            return EXACTLY
        self.keeps_domain.add(result)
        needed = self._demands.get(result, 0)
        if reach.hi > result.hi:
            needed |= AT_LEAST
        if reach.lo < result.lo:
            needed |= AT_MOST
        return needed

    def _demand_sum(self, coeffs: Sequence[int], terms: Sequence[Value], needed: int) -> None:
        for coeff, term in zip(coeffs, terms, strict=True):
            self._demand(term, needed if coeff > 0 else _REVERSED[needed])

    def _demand_all(self, values: Sequence[Value], needed: int) -> None:
        for value in values:
            self._demand(value, needed)

    def _demand(self, value: Value, needed: int) -> None:
        op = value.op
        if type(op) is flat.NotOp:
            value, needed = op.operand, _REVERSED[needed]
        elif type(op) is flat.InOp:
            value, inside = op.operand, op.values.data
            outside = value.domain.minus(inside)
            if inside and outside and inside.hi < outside.lo:
                needed = _REVERSED[needed]
            elif not (inside and outside and inside.lo > outside.hi):
                needed = EXACTLY
        self._demands[value] = self._demands.get(value, 0) | needed


def _reach(op: flat.FunctionOp) -> Domain:
    """All values that the function can give, and perhaps more. Empty if that is not worked out."""
    if isinstance(op, flat.MinOp | flat.MaxOp):
        extreme = operators.Maximum() if type(op) is flat.MaxOp else operators.Minimum()
        return extreme.domain([item.domain for item in op.items])
    if isinstance(op, flat.ElementOp):
        items, first = op.items, op.first.data
        return EMPTY.union(*[items[at - first].domain for at in op.index.domain.values()])
    if isinstance(op, flat.AbsOp):
        return operators.Magnitude().domain([op.operand.domain])
    if isinstance(op, flat.MulOp):
        return bounds.product([(factor, factor.domain) for factor in (op.lhs, op.rhs)])
    return EMPTY
