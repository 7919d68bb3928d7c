"""Which values of which variables need a 0/1 variable, and which ops become tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import prod

from eprime_dialects import flat
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_dialects.support.base import Op, Value
from eprime_passes.lower.linearise.directions import AT_LEAST, AT_MOST, Directions, variable_of

MOST_COMPARED_VALUES = 64
"""Up to this size of domain, `x != y` takes a row for each value and no big-M."""
_VALUES_PER_DIFFERENT_ITEM = 8
"""With wider domains than this for each item, an `alldiff` is smaller as pairs."""
_MOST_TABULATED_PRODUCTS = 150
_MOST_SQUARES = 1000
_MOST_INDICES = 3
"""The most dimensions of a matrix whose index is tied to its variables value by value."""


def is_two_valued(value: Value) -> bool:
    """Whether it is its own 0/1 variable, but for an offset. A constant counts too."""
    return value.hi - value.lo <= 1


def differ_by_value(domains: Sequence[Domain]) -> bool:
    """Whether an `alldiff` over these domains takes a row for each value."""
    widest = max(_VALUES_PER_DIFFERENT_ITEM * len(domains), MOST_COMPARED_VALUES)
    return sum(domain.size for domain in domains) <= widest * len(domains)


class Survey:
    def __init__(self, ops: Sequence[Op]) -> None:
        directions = Directions(ops)
        self.needed = directions.needed
        self.keeps_domain = directions.keeps_domain
        self.listed: dict[Value, Domain] = {}
        """The values of each variable that get a 0/1 variable each."""
        self.tests: defaultdict[Value, list[Domain]] = defaultdict(list)
        """The sets that literals test each variable for."""
        self.by_value: set[Op] = set()
        """The ops that could take a big-M, but are posted value by value."""
        self.decided: dict[Value, int] = {}
        """The Boolean variables that a clause of one literal fixes."""
        for op in reversed(ops):  # The users of a result decide how it is best defined.
            if type(op) is flat.InOp:
                if op.value.use_count:
                    self.tests[op.operand].append(op.values.data)
            elif not op.maybe_value:
                self._visit(op)

    def is_encoded(self, variable: Value) -> bool:
        return not is_two_valued(variable) and (variable in self.listed or variable in self.tests)

    def _visit(self, op: Op) -> None:
        if isinstance(op, flat.OrOp):
            if op.control is None and len(op.args) == 1:
                (literal,) = op.args
                if (variable := variable_of(literal)).is_bool:
                    self.decided[variable] = int(variable is literal)
        elif isinstance(op, flat.ElementOp | flat.LookupOp):
            self._list(op.index, op.index.domain)
        elif isinstance(op, flat.TableOp):
            for at, item in enumerate(op.scope):
                self._list(item, Domain.of_values([row[at] for row in op.rows.data]))
        elif isinstance(op, flat.CircuitOp):
            nodes = Domain.interval(0, len(op.scope) - 1).shift(op.first.data)
            for item in op.scope:
                self._list(item, nodes)
        elif inputs := self._enumerated_by(op):
            self.by_value.add(op)
            for value in inputs:
                self._list(value, value.domain)

    def _enumerated_by(self, op: Op) -> Sequence[Value]:
        """The operands whose values the op should go through, if any."""
        if isinstance(op, flat.AllDiffOp):
            return op.scope if differ_by_value([item.domain for item in op.scope]) else ()
        if isinstance(op, flat.LinearOp):
            if self._compares_few_values(op):
                return op.scope
            is_equation = op.control is None and op.relation.data == EQ
            defines = is_equation and op.coeffs.data[-1:] in ((1,), (-1,))
            return op.args[:-1] if defines and self._is_result_listed(op) else ()
        if isinstance(op, flat.AbsOp):
            return op.args[:-1] if self._is_result_listed(op) else ()
        if isinstance(op, flat.MulOp) and not any(map(is_two_valued, op.args[:-1])):
            if op.lhs is op.rhs:
                # A square that is only kept down is convex, and needs no 0/1 variable.
                is_small = op.lhs.domain.size <= _MOST_SQUARES and self.needed[op] & AT_MOST
            else:
                is_small = op.lhs.domain.size * op.rhs.domain.size <= _MOST_TABULATED_PRODUCTS
            return op.args[:-1] if is_small else ()
        return ()

    def _compares_few_values(self, op: flat.LinearOp) -> bool:
        relation = op.relation.data
        if relation == LE or len(op.scope) != 2 or 0 in op.coeffs.data:
            return False
        may_differ = self.needed[op] & (AT_MOST if relation == NE else AT_LEAST)
        return bool(may_differ) and all(x.domain.size <= MOST_COMPARED_VALUES for x in op.scope)

    def _is_result_listed(self, op: Op) -> bool:
        """Whether the inputs have about as few combinations as the result needs 0/1 variables."""
        *inputs, result = op.args
        if result not in self.listed or len(inputs) > _MOST_INDICES:
            return False
        return prod(value.domain.size for value in inputs) <= 2 * self.listed[result].size

    def _list(self, value: Value, values: Domain) -> None:
        if not is_two_valued(value):
            known = self.listed.get(value, EMPTY)
            if known != value.domain:
                self.listed[value] = known.union(values).intersect(value.domain)
