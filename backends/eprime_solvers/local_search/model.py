"""A module of the `unrolled` dialect as a network, with what search needs to know about it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Answer
from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UsageError
from eprime_solvers.local_search.evaluation.carried import Carried
from eprime_solvers.local_search.evaluation.expressions import Expressions
from eprime_solvers.local_search.evaluation.formulas import (
    Formula,
    Values,
    clamped,
    compose,
    constant,
    smaller,
)
from eprime_solvers.local_search.evaluation.network import Network
from eprime_solvers.local_search.evaluation.nodes import FirstTrue, Input
from eprime_solvers.local_search.evaluation.schedule import Schedule

_FAR = 1 << 32
"""A computed variable is clamped if it could be this far out of its domain."""
_LARGEST = 1 << 400
"""Costs and violations meet floats, which must not overflow."""


class Site(NamedTuple):
    """A structure whose variables are moved: an `unrolled.structure` op, or the free variables."""

    kind: str
    inputs: list[int]
    op: unrolled.StructureOp | None = None


class Cap(NamedTuple):
    """An input that holds down one of the variables that make up the objective."""

    input: int
    variable: int
    domain: Domain


class Model:
    """With `is_plain`, it ignores the structure, and every variable is free."""

    def __init__(self, module: ModuleOp, is_plain: bool = False) -> None:
        self.network = network = Network()
        self.sites: list[Site] = []
        self.caps: list[Cap] = []
        self.schedule: Schedule | None = None
        self._expressions = expressions = Expressions(network)
        ops = ops_of(module)
        kept: set[Value] = set()
        for op in ops:
            if isinstance(op, unrolled.StructureOp) and not is_plain:
                self._add_structure(op)
                kept.update(op.named("keeps"))
        self.has_structure = bool(kept)
        for op in ops:
            if isinstance(op, unrolled.RequireOp) and op.condition not in kept:
                expressions.require(op.condition)
        objective = next((op for op in ops if isinstance(op, unrolled.ObjectiveOp)), None)
        self.levels = objective.terms if objective else ()
        self.sign = -1 if objective and objective.maximise.data else 1
        ranges = {level: level.domain for level in self.levels}
        for op in ops:
            if isinstance(op, unrolled.HintOp) and op.operand in ranges:
                ranges[op.operand] = op.values.data or ranges[op.operand]
        self.least = [ranges[x].lo if self.sign > 0 else -ranges[x].hi for x in self.levels]
        """For each level, a bound on it as a number to minimise."""
        self._levels = [expressions.value(level) for level in self.levels]
        self.cost = self._add_cost()
        """The node of the objective, with all its levels, as a number to minimise."""
        self.cells = [cell for op in ops if isinstance(op, unrolled.FindOp) for cell in op.cells]
        self._cells = [expressions.value(cell) for cell in self.cells]
        placed = {node for site in self.sites for node in site.inputs}
        placed.update(cap.input for cap in self.caps)
        free = [n for n in range(len(network.nodes)) if network.is_input(n) and n not in placed]
        self.sites.append(Site("free", free))

    def domain(self, node: int) -> Domain:
        kind = self.network.nodes[node]
        assert isinstance(kind, Input)
        return kind.domain

    def node_of(self, variable: Value) -> int | None:
        formula = self._expressions.known.get(variable)
        return None if formula is None else formula.node

    def answer(self, values: Values, is_live: Sequence[bool]) -> Answer:
        """`values` gains those of the nodes that search does not keep up to date."""
        for node, kind in enumerate(self.network.nodes):
            if not is_live[node]:
                kind.evaluate(node, values)
        cells = [int(cell.evaluate(values)) for cell in self._cells]
        return Answer(cells, tuple(int(level.evaluate(values)) for level in self._levels))

    def variables_in(self, cells: Sequence[int | None]) -> dict[Value, int]:
        """The values of variables that these values of the cells imply."""
        domains: dict[Value, Domain] = {}
        for cell, number in zip(self.cells, cells, strict=True):
            if number is not None:
                _narrow(domains, cell, Domain.single(number))
        return {variable: domain.lo for variable, domain in domains.items() if domain}

    def _add_cost(self) -> int:
        pairs, weight = [], self.sign
        for level in reversed(self._levels):
            pairs.append((weight, level))
            weight *= level.hi - level.lo + 1
        cost = self.network.store(self.network.sum(pairs))
        if max(abs(cost.lo), cost.hi, self.network.largest_violation) > _LARGEST:
            raise UsageError("The model's numbers are too large for local search")
        return cost.reads[0]

    def _add_structure(self, op: unrolled.StructureOp) -> None:
        expressions, network = self._expressions, self.network
        kind, variables = op.kind.data, op.named("variables")
        if kind in ("computed", "bound"):
            formula = expressions.value(op.named("value")[0])
            if kind == "bound":
                formula = self._capped(variables[0], formula)
            self._define(variables[0], formula)
        elif kind == "cheapest":
            values = op.arguments["values"]
            position = network.add(
                FirstTrue(expressions.nodes(op.named("allowed"))), 0, len(values)
            )
            network.require(compose("({} == {})", (position, constant(len(values)))))
            expressions.known[variables[0]] = expressions.lookup(position, 0, (*values, values[-1]))
        elif kind == "carried":
            links = op.named("links")
            circuits = [s for s in self.sites if s.op and s.op.named("variables") == links]
            Carried(op, expressions, circuits[0].inputs)
        elif kind == "schedule":
            self.schedule = Schedule(op, expressions)
            self.sites.append(Site(kind, self.schedule.priorities, op))
        else:
            self.sites.append(Site(kind, self._add_inputs(op, variables), op))

    def _capped(self, variable: Value, formula: Formula) -> Formula:
        cap = self.network.input(variable.domain)
        capped = self.network.store(smaller(self.network.part(formula), cap), waits=True)
        self.caps.append(Cap(cap.reads[0], capped.reads[0], variable.domain))
        return capped

    def _define(self, variable: Value, formula: Formula) -> None:
        expressions, network = self._expressions, self.network
        is_inside = variable.lo <= formula.lo and formula.hi <= variable.hi
        # Its mark and its `find` are no reason to store it.
        formula = expressions.share(formula, variable.use_count - 2 + (not is_inside))
        if not is_inside or len(variable.domain) > 1:
            network.require(expressions.distance(network.part(formula), variable.domain))
        if variable.is_bool or max(formula.hi - variable.hi, variable.lo - formula.lo) > _FAR:
            formula = clamped(network.part(formula), variable.lo, variable.hi)
        expressions.known[variable] = formula

    def _add_inputs(self, op: unrolled.StructureOp, variables: Sequence[Value]) -> list[int]:
        """Moves give them each other's values, so one that leaves its own domain is a violation."""
        expressions, network = self._expressions, self.network
        count, first = len(variables), op.arguments.get("first", 0)
        shared = EMPTY
        if op.kind.data in ("permutation", "subset"):
            shared = Domain.of_values(op.arguments["values"])
        elif op.kind.data == "circuit":
            shared = Domain.interval(first, first + count - 1)
        inputs = []
        for position, variable in enumerate(variables):
            own = Domain.single(first + position) if op.kind.data == "circuit" else EMPTY
            reach = shared.minus(own) or variable.domain
            formula = network.input(reach)
            if not reach.is_subset(variable.domain):
                strays = expressions.distance(formula, variable.domain)
                network.require(compose("({} > 0)", [strays]))
            if variable.lo < variable.hi:
                expressions.known[variable] = formula
            inputs.append(formula.reads[0])
        spare = len(op.arguments["values"]) - count if op.kind.data == "permutation" else 0
        return inputs + [network.input(shared).reads[0] for _ in range(spare)]


def _narrow(domains: dict[Value, Domain], cell: Value, values: Domain) -> None:
    op = cell.op
    if isinstance(op, unrolled.VarOp):
        domains[cell] = domains.get(cell, cell.domain).intersect(values)
    elif isinstance(op, unrolled.NotOp):
        _narrow(domains, op.operand, Domain.single(1 - values.lo))
    elif isinstance(op, unrolled.InOp) and values.size == 1:
        tested = op.values.data
        _narrow(domains, op.operand, tested if values.lo else op.operand.domain.minus(tested))
    elif isinstance(op, unrolled.SumOp) and op.coeffs.data in ((1,), (-1,)):
        shifted = values.shift(-op.constant.data)
        _narrow(domains, op.args[0], shifted if op.coeffs.data[0] > 0 else shifted.negate())
