"""The state of `flat-to-sat`: the literals of each value, and the ops made so far."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from xdsl.dialects.builtin import LocationAttr
from xdsl.ir import Block

from eprime_dialects import flat, sat
from eprime_dialects.blocks import Inserter
from eprime_dialects.domain import Domain, classify
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.scalars import Value
from eprime_passes.sat.cnf import Cnf, negated
from eprime_passes.sat.from_flat.budget import Budget
from eprime_passes.sat.from_flat.gates import Gates
from eprime_passes.sat.from_flat.integers import Integer, Switch, Variable

T = TypeVar("T")

_FEW_VALUES = 32


class _OnDemand(dict[Value, T]):
    def __init__(self, make: Callable[[Value], T]) -> None:
        self._make = make

    def __missing__(self, value: Value) -> T:
        made = self[value] = self._make(value)
        return made


class Encoder:
    """Appends `sat` ops to a block. Clauses gather until the location changes."""

    def __init__(self, block: Block, threshold: int, functional: bool, clause_limit: int) -> None:
        self.cnf = Cnf(limit=clause_limit)
        self.gates = Gates(self.cnf)
        self.budget = Budget(threshold)
        self.functional = functional
        self.inserter = Inserter(block)
        self.variables: list[Variable] = []
        self.literals: dict[Value, int] = _OnDemand(self._literal_of)
        """Of Boolean values."""
        self.integers: dict[Value, Integer] = _OnDemand(self._integer_of)
        """Of any values."""

    def move_to(self, location: LocationAttr) -> None:
        if location is not self.inserter.location:
            self.flush()
            self.inserter.location = location

    def flush(self) -> None:
        clauses = self.cnf.take()
        if clauses:
            self.inserter.emit_with(sat.ClausesOp, (), sat.ClausesOp.properties_of((clauses,)))

    def emit(self, cls: type[sat.SatOp], *data: Any) -> None:
        self.flush()  # Otherwise the order of clauses would depend on where locations change.
        self.inserter.emit_with(cls, (), cls.properties_of(data))

    def new_integer(self, domain: Domain, location: LocationAttr | None = None) -> Integer:
        size = domain.size
        if size <= 2:
            return Switch(domain, self.cnf.fresh() if size == 2 else FALSE)
        few_values = min(_FEW_VALUES, self.budget.threshold)
        variable = Variable(domain, self.cnf, location or self.inserter.location, few_values)
        self.variables.append(variable)
        return variable

    def integers_of(self, values: Sequence[Value]) -> list[Integer]:
        return list(map(self.integers.__getitem__, values))

    def _integer_of(self, value: Value) -> Integer:
        if value.is_bool:
            return Switch(value.domain, self.literals[value])
        return self.new_integer(value.domain, value.op.location)

    def _literal_of(self, value: Value) -> int:
        op = value.op
        if type(op) is flat.InOp:
            return self.membership(self.integers[op.args[0]], op.values.data)
        if type(op) is flat.NotOp:
            return -self.literals[op.args[0]]
        if value.lo == value.hi:
            return TRUE if value.lo else FALSE
        return self.cnf.fresh()

    def membership(self, x: Integer, subset: Domain) -> int:
        """A literal that is true exactly when x is in the subset."""
        test, value = classify(subset, x.domain)
        if test == "eq":
            return x.equals(value)
        if test == "ne":
            return -x.equals(value)
        if test == "le":
            return x.at_most(value)
        if test == "ge":
            return x.at_least(value)
        if test == "const":
            return TRUE if value else FALSE
        member = self.cnf.fresh()
        self.post_in(x, subset, member, -member)
        return member

    def post_in(self, x: Integer, subset: Domain, when: int = TRUE, unless: int = FALSE) -> None:
        """x is in the subset."""
        inside, outside = x.domain.intersect(subset), x.domain.minus(subset)
        root = x.root
        is_direct = root.wants_direct and x.size <= self.budget.small
        for guard, allowed, banned in ((when, inside, outside), (unless, outside, inside)):
            if guard == FALSE:
                continue
            if not is_direct:
                for low, high in Domain.interval(x.lo, x.hi).minus(allowed):
                    at = bisect_left(banned, (low, low))
                    if at < len(banned) and banned[at][0] <= high:
                        self.cnf.add(-guard, -x.at_least(low), -x.at_most(high))
            elif guard == TRUE or banned.size <= allowed.size:
                self.cnf.add_each(-guard, negated(map(x.equals, banned.values())))
            else:
                self.cnf.add(-guard, *map(x.equals, allowed.values()))

    def post_amo(self, literals: Sequence[int], exact: bool) -> None:
        """At most one of the literals is true; if `exact`, exactly one."""
        if FALSE in literals:
            literals = [literal for literal in literals if literal != FALSE]
        if TRUE in literals:
            others = list(literals)
            others.remove(TRUE)
            self.cnf.add_each(negated(others))
        elif len(literals) > 2:
            self.emit(sat.AmoOp, tuple(literals), exact)
        else:
            if exact:
                self.cnf.add(*literals)
            if len(literals) == 2:
                self.cnf.add(-literals[0], -literals[1])
