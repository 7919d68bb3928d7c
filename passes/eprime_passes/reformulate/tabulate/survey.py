"""What the heuristics need to know of each expression, found in one sweep."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from math import prod
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Op, Value
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS, definition_of

_LARGEST_TREE = 5000
_BEST_PRUNING = 4096
"""Even with pruning, a search is expected to visit at least one in this many assignments."""
_WEAK = frozenset(
    {unrolled.ProductOp, unrolled.DivOp, unrolled.ModOp, unrolled.PowOp, unrolled.AbsOp}
    | {unrolled.MinOp, unrolled.MaxOp}
)
_NO_VARIABLES: frozenset[Value] = frozenset()


class Facts(NamedTuple):
    """Of an expression written out as a tree."""

    scope: frozenset[Value]
    occurrences: int
    size: int
    is_strong: bool
    """Whether solvers can be expected to remove every value that has no support."""


def _is_weak(op: Op) -> bool:
    if type(op) is unrolled.SumOp or (type(op) is unrolled.CompareOp and op.relation.data == EQ):
        few = 1 if type(op) is unrolled.SumOp else 2
        return len(op.terms) > few and not all(term.hi - term.lo == 1 for term in op.terms)
    return definition_of(op).propagates_weakly if type(op) in GLOBAL_OPS else type(op) in _WEAK


def _true_share(value: Value) -> float:
    """A lower bound on the share of assignments that make a literal, or a clause of them, true."""
    op = value.op
    if isinstance(op, unrolled.OrOp):
        return max([_true_share(item) for item in op.items if len(item.op.args) < 2], default=0)
    if isinstance(op, unrolled.NotOp):
        op = op.operand.op
    elif isinstance(op, unrolled.InOp) and type(op.operand.op) is unrolled.VarOp:
        return float(op.values.data.size / op.operand.domain.size)
    return 0.5 if type(op) is unrolled.VarOp else 0


def is_hopeless(
    roots: Sequence[Value], scope: frozenset[Value], is_function: bool, most_rows: int
) -> bool:
    """Whether the domains alone show that a search would be in vain."""
    space = prod([variable.domain.size for variable in scope])
    if space <= most_rows:
        return False
    if is_function or space > _BEST_PRUNING * most_rows:
        return True
    return len(roots) == 1 and space * _true_share(roots[0]) > most_rows


class Survey:
    """`facts` leaves out the expressions that have too many variables or nodes to tabulate."""

    def __init__(self, ops: Sequence[Op], max_arity: int) -> None:
        self.facts: dict[Value, Facts] = {}
        self.by_scope: defaultdict[frozenset[Value], list[unrolled.RequireOp]] = defaultdict(list)
        self.strongly_held: set[Value] = set()
        """Variables of constraints that would make use of values removed from inside a domain."""
        for op in ops:
            if type(op) is unrolled.RequireOp:
                self._note_constraint(op)
            elif type(op) is unrolled.VarOp:
                self.facts[op.value] = Facts(frozenset((op.value,)), 1, 1, True)
            elif op.maybe_value:
                self._note_expression(op, max_arity)

    def _note_expression(self, op: Op, max_arity: int) -> None:
        scope, occurrences, is_strong = _NO_VARIABLES, 0, True
        size = 2 if type(op) is unrolled.InOp else 1  # the model has a constant there
        for arg in op.args:
            facts = self.facts.get(arg)
            if facts is None:
                return
            scope = scope | facts[0] if scope else facts[0]
            if len(scope) > max_arity:
                return
            occurrences += facts[1]
            size += facts[2]
            is_strong &= facts[3]
        if size <= _LARGEST_TREE:
            self.facts[op.value] = Facts(scope, occurrences, size, is_strong and not _is_weak(op))

    def _note_constraint(self, constraint: unrolled.RequireOp) -> None:
        value = constraint.condition
        facts = self.facts.get(value)
        if facts is not None:
            self.by_scope[facts.scope].append(constraint)
        op = value.op
        if type(op) is not unrolled.CompareOp and not _is_weak(op):
            parts = [self.facts.get(arg) for arg in op.args]
            for part in parts:
                if part is not None and part.is_strong:
                    self.strongly_held |= part.scope
