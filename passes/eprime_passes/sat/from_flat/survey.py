"""A look at the whole model before any literal is chosen."""

from __future__ import annotations

from collections import Counter
from math import prod

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import flat
from eprime_dialects.semantics.domain import classify
from eprime_dialects.semantics.relations import EQ, GE, LE, NE
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of, users_of
from eprime_passes.sat.from_flat.translation import Translation

_PLAIN_VALUES = frozenset({flat.VarOp, flat.ConstOp, flat.NotOp})
_GATES = frozenset({flat.OrOp, flat.AndOp})
_STATEMENTS = frozenset({flat.FindOp, flat.ObjectiveOp, flat.SearchOp, flat.GoalOp})
_PAIRS_PER_POSITION = 2
"""With more pairs than this for each position, the index is a sum and not a row and a column."""


class Survey:
    """The ops of a module by role, and the kinds of literal that they need."""

    def __init__(self, module: ModuleOp, finds_cells: bool) -> None:
        self._finds_cells = finds_cells
        self.constraints: list[Op] = []
        self.statements: list[Op] = []
        self.equations: list[Op] = []
        """The short top-level ones, which may define a variable."""
        self.equivalences: list[Op] = []
        self._elements: Counter[tuple[int, int]] = Counter()
        self._direct: list[Value] = []
        self._order: list[Value] = []
        self._counts: list[Value] = []
        self.cell_indexes: dict[flat.LinearOp, Value] = {}
        """Each equation that turns a row and a column into the index of lookups, and the index."""
        for op in ops_of(module):
            kind = type(op)
            if kind in _GATES:
                self.constraints.append(op)
            elif kind not in _PLAIN_VALUES:
                self._note_needs(op)
                if kind is not flat.InOp:
                    (self.statements if kind in _STATEMENTS else self.constraints).append(op)
        # Uses are counted now, before any op is erased.
        self._slack = set(filter(_is_slack, self._counts))
        self._order = [
            x for x in dict.fromkeys(self._order) if x.hi - x.lo > 1 and not _is_slack(x)
        ]

    def _note_needs(self, op: Op) -> None:
        match op:
            case flat.IffOp():
                self.equivalences.append(op)
            case flat.InOp():
                test = classify(op.values.data, op.operand.domain)[0]
                if test in (EQ, NE):
                    self._direct.append(op.operand)
                elif test in (LE, GE):
                    self._order.append(op.operand)
            case flat.LinearOp():
                relation = op.relation.data
                if relation == EQ and len(op.args) <= 3 and op.control is None:
                    self.equations.append(op)
                can_be_cell = self._finds_cells and len(op.args) == 3 and relation == EQ
                if can_be_cell and (index := _cell_index(op)):
                    self.cell_indexes[op] = index
                    self._direct += [term for term in op.terms if term is not index]
                elif relation == LE or len(op.coeffs.data) > 2:
                    self._order += op.terms
                elif relation == NE or op.mode.data == flat.IFF:
                    self._direct += op.terms
            case flat.AllDiffOp() | flat.AllDiffExceptOp() | flat.TableOp():
                self._direct += op.items
            case flat.ElementOp():
                self._direct.append(op.index)
                self._elements[len(op.args), op.output.domain.size] += 1
            case flat.LookupOp():
                self._direct.append(op.index)
            case flat.CountOp():
                self._direct += op.items
                self._order.append(op.output)
                self._counts.append(op.output)
            case flat.GccOp():
                self._direct += op.items
                self._order += op.counts
                self._counts += op.counts
            case flat.LexOp() | flat.MinOp() | flat.MaxOp() | flat.ObjectiveOp():
                self._order += op.args

    def mark_needs(self, state: Translation) -> None:
        """Tell each variable which literals it must have. With two values, one is of both kinds."""
        state.slack, state.elements = self._slack, self._elements
        unencoded = set(self.cell_indexes.values())
        for value in dict.fromkeys(self._direct):
            if value.domain.size > 2 and value not in unencoded:
                state.integers[value].root.wants_direct = True
        for value in self._order:
            if value.domain.size > 2:
                state.integers[value].root.wants_order = True


def _cell_index(op: flat.LinearOp) -> Value | None:
    """The k of `k = a*row + b*column + c`, if it is used for nothing but indexing constants."""
    if op.control is not None or len(set(op.terms)) < 3:
        return None
    sizes = [term.domain.size for term in op.terms]
    size = max(sizes)
    at = sizes.index(size)
    index = op.terms[at]
    if min(sizes) < 3 or prod(sizes) > _PAIRS_PER_POSITION * size * size:
        return None
    if abs(op.coeffs.data[at]) != 1 or type(index.op) is not flat.VarOp:
        return None
    others = [user for user in users_of(index) if user is not op]
    only_indexes = all(type(user) is flat.LookupOp and user.output is not index for user in others)
    return index if others and only_indexes else None


def _is_slack(value: Value) -> bool:
    """Whether this is a variable that only stands for a range of values in its one constraint."""
    return type(value.op) is flat.VarOp and len(value.domain) == 1 and value.has_one_use()
