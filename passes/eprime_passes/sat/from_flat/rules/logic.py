"""Connectives."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.translation import Translation


class OrClauses(SatRule[flat.OrOp]):
    """b <-> or(p, q)  →  (not b, p, q), (b, not p), (b, not q); or the part that the mode asks."""

    def translate(self, op: flat.OrOp, state: Translation) -> bool:
        when, unless = state.guards(op)
        state.gates.post_any(state.literals_of(op.items), when, unless)
        return True


class AndClauses(SatRule[flat.AndOp]):
    """b <-> and(p, q)  →  (b, not p, not q), (not b, p), (not b, q); or part of that."""

    def translate(self, op: flat.AndOp, state: Translation) -> bool:
        when, unless = state.guards(op)
        state.gates.post_all(state.literals_of(op.items), when, unless)
        return True


class IffClauses(SatRule[flat.IffOp]):
    """p <-> q  →  (not p, q), (p, not q), and two more clauses if it is reified."""

    def translate(self, op: flat.IffOp, state: Translation) -> bool:
        when, unless = state.guards(op)
        state.gates.post_same(state.literals[op.lhs], state.literals[op.rhs], when, unless)
        return True
