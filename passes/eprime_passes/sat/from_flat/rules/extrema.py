"""The least and the greatest of a list."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_dialects.cnf.adders import post_sum
from eprime_dialects.cnf.clauses import negated
from eprime_dialects.sat import TRUE
from eprime_dialects.semantics.relations import EQ, LE
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.relations.pairs import pair_at_most
from eprime_passes.sat.from_flat.translation import Translation

Extremum = flat.MinOp | flat.MaxOp


def _operands(op: Extremum, state: Translation) -> tuple[list[Integer], Integer, int]:
    """The items, the output, and the sign that makes the op a maximum."""
    sign = 1 if isinstance(op, flat.MaxOp) else -1
    return state.integers_of(op.items), state.integers[op.output], sign


class ExtremumByBounds(SatRule[Extremum]):
    """z = max(x, y)  →  x <= z, y <= z, and z >= v -> x >= v or y >= v for each v."""

    def translate(self, op: Extremum, state: Translation) -> bool:
        items, z, sign = _operands(op, state)
        unary = len(items) * z.size + sum(x.size for x in items)
        if not state.budget.affords(unary, 12 * sum(max(x.width, z.width) for x in items)):
            return False
        columns = []
        for x in items:
            pair_at_most(state.cnf, (sign, x), (-sign, z), 0, TRUE)
            columns.append(list(map(x.at_least if sign > 0 else x.at_most, z.values)))
        state.cnf.add_each(negated(map(z.at_least if sign > 0 else z.at_most, z.values)), *columns)
        return True


class ExtremumByBits(SatRule[Extremum]):
    """z = max(x, y)  →  x <= z, y <= z, and x = z or y = z, by comparators."""

    def translate(self, op: Extremum, state: Translation) -> bool:
        items, z, sign = _operands(op, state)
        attained = state.cnf.fresh_many(len(items))
        state.cnf.add(*attained)
        for x, literal in zip(items, attained, strict=True):
            excess = x.bits(sign) + z.bits(-sign)
            post_sum(state.gates, excess, LE, 0)
            post_sum(state.gates, excess, EQ, 0, literal, -literal)
        return True
