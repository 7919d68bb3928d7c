"""What the anytime search is told about a model: its linked cells, and the terms of its cost."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import takewhile

from xdsl.ir import Operation

from eprime_dialects import flat, sat
from eprime_dialects.sat import Group, Number
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Value
from eprime_passes.sat.from_flat.integers import Switch
from eprime_passes.sat.from_flat.objective import groups_of, search_cost
from eprime_passes.sat.from_flat.translation import Translation

Cells = tuple[int, ...]
"""Positions among the cells of all finds."""

_LARGEST_SUPPORT = 24
"""An auxiliary that depends on more cells says nothing about which of them belong together."""
_SMALLEST_QUANTITY = 12
_FEW_TERMS = 8
"""In an objective of at most this many terms, each may be the name of a longer sum."""
_MOST_ENTRIES = 40_000
_FEW_EQUATIONS = 2
"""A variable that is in more equations is not the name of a sum."""


class Outline:
    """Reads the `flat` ops before they are encoded, and emits `sat.terms` and `sat.outline`."""

    def __init__(self, state: Translation, ops: Sequence[Operation]) -> None:
        self._state = state
        self._cells = [cell for op in ops if type(op) is flat.FindOp for cell in op.args]
        self._supports: dict[Value, Cells] = {}
        """The cells that each variable depends on."""
        for position, cell in enumerate(self._cells):
            if cell.lo != cell.hi:
                variable = _variable_of(cell)
                self._supports[variable] = (*self._supports.get(variable, ())[:3], position)
        self._links: dict[Cells, None] = {}
        self._equations: list[flat.LinearOp] = []
        self._indices = {op.index for op in ops if type(op) is flat.LookupOp}
        """These may be left without literals."""
        self._tests: list[tuple[Value, Sequence[Value]]] = []
        self._terms: dict[Operation, tuple[int, tuple[Group, ...], Rows]] = {}
        self._linear: list[tuple[Sequence[int], Sequence[Value], int]] = []
        """The top-level inequalities: coefficients, terms and an upper bound."""
        for op in ops:
            self._note_linear(op)
            if isinstance(op, flat.ReifiableOp | flat.FunctionOp):
                self._link(op)
            if type(op) is flat.InOp:
                self._tests.append((op.value, op.args))
            elif type(op) is flat.LinearOp and op.control is not None:
                self._tests.append((op.control, op.scope))
            elif type(op) is flat.LinearOp and op.relation.data == EQ and len(op.args) > 2:
                self._equations.append(op)

    def cost_of(self, op: flat.ObjectiveOp) -> tuple[str, Number]:
        """The encoding and cost for `sat.objective`. It also gives the terms their literals."""
        state = self._state
        sign = -1 if op.maximise.data else 1
        scales: dict[Value, int] = {}
        for coefficient, value in zip(op.coeffs.data, op.args, strict=True):
            scales[value] = scales.get(value, 0) + sign * coefficient
        offset = sign * op.constant.data
        cost = search_cost(state, [(k, state.integers[x]) for x, k in scales.items()], offset)
        if len(scales) <= _FEW_TERMS:
            offset += sum(self._expand(value, scales) for value in list(scales))
        groups: list[Group] = []
        cells: list[Cells] = []
        for value, scale in scales.items():
            least, parts = groups_of(state, scale, state.integers[value])
            offset += least
            groups += parts
            cells += [self._support((value,))] * len(parts)
        self._terms[op] = offset, tuple(groups), Rows(cells)
        return cost

    def emit_terms(self, op: flat.ObjectiveOp) -> None:
        self._state.emit(sat.TermsOp, *self._terms[op])

    def emit(self) -> None:
        literals = self._state.literals
        quantities = [at for at, cell in enumerate(self._cells) if self._is_quantity(cell)]
        quantities.sort(key=lambda at: self._cells[at].hi)
        tests = [
            (literals[test], *self._support(scope))
            for test, scope in self._tests
            if test in literals and any(map(self._is_quantity, scope))
        ]
        self._state.emit(
            sat.OutlineOp,
            Rows(self._links),
            tuple(quantities),
            Rows(tests),
            self._state.budget.has_refused,
            tuple(self._inequalities()),
        )

    def _note_linear(self, op: Operation) -> None:
        if type(op) is flat.OrOp and op.control is None:
            self._linear.append(((-1,) * len(op.args), op.args, -1))
        elif type(op) is flat.LinearOp and op.control is None and op.relation.data != NE:
            self._linear.append((op.coeffs.data, op.args, op.bound.data))
            if op.relation.data == EQ:
                self._linear.append(([-k for k in op.coeffs.data], op.args, -op.bound.data))

    def _inequalities(self) -> list[Number]:
        """Those on two-valued terms that mention the cost; none if they are too many to use."""
        costly = {
            abs(literal)
            for _, groups, _ in self._terms.values()
            for group in groups
            for literal in group.literals
        }
        found, entries = [], 0
        for coefficients, values, bound in self._linear:
            literals = list(takewhile(bool, map(self._literal_for_greater, values)))
            if len(literals) == len(values) and not costly.isdisjoint(map(abs, literals)):
                terms = list(zip(coefficients, values, strict=True))
                weights = tuple([k * (x.hi - x.lo) for k, x in terms])
                found.append(Number(sum(k * x.lo for k, x in terms) - bound, weights, (*literals,)))
                entries += len(literals)
                if entries > _MOST_ENTRIES:
                    return []
        return found

    def _literal_for_greater(self, value: Value) -> int:
        """The literal that says a term has the greater of its two values, or 0 if there is none."""
        if value.is_bool:
            return self._state.literals.get(value, 0)
        integer = self._state.integers.get(value)
        if isinstance(integer, Switch) and (integer.lo, integer.hi) == (value.lo, value.hi):
            return integer.literal
        return 0

    def _link(self, op: flat.ReifiableOp | flat.FunctionOp) -> None:
        """An auxiliary depends on the cells of the first constraint that mentions it."""
        cells = self._support(op.args)
        if len(cells) > 1:
            self._links[cells] = None
        if type(op) is flat.ElementOp:
            cells = self._support((op.index,))
        for variable in map(_variable_of, op.args):
            if variable.lo != variable.hi and variable not in self._supports:
                self._supports[variable] = cells if len(cells) <= _LARGEST_SUPPORT else ()

    def _support(self, values: Iterable[Value]) -> Cells:
        known = self._supports.get
        return tuple(sorted({at for value in values for at in known(_variable_of(value), ())}))

    def _is_quantity(self, value: Value) -> bool:
        integer = self._state.integers.get(value)
        if integer is None or integer.size < _SMALLEST_QUANTITY:
            return False
        return not integer.root.wants_direct

    def _expand(self, total: Value, scales: dict[Value, int]) -> int:
        """Replace a term by the sum that an equation makes it. Return that sum's constant."""
        equations = [op for op in self._equations if total in op.args]
        for op in equations if len(equations) <= _FEW_EQUATIONS else ():
            if not self._indices.isdisjoint(op.args):
                continue
            others = dict(zip(op.args, op.coeffs.data, strict=True))
            is_distinct = len(others) == len(op.args)
            sign = others.pop(total, 0)
            if abs(sign) == 1 and is_distinct and scales.keys().isdisjoint(others):
                factor = sign * scales.pop(total)
                scales.update({value: -factor * k for value, k in others.items()})
                return factor * op.bound.data
        return 0


def _variable_of(value: Value) -> Value:
    """The variable that a literal tests, or else the value itself."""
    return value.op.operand if isinstance(value.op, flat.InOp | flat.NotOp) else value
