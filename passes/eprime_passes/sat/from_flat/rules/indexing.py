"""Indexing a list of constants (`lookup`) or of variables (`element`) by a variable."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_dialects.domain import Domain
from eprime_passes.sat.cnf import negated
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.relations.functions import post_function
from eprime_passes.sat.from_flat.relations.pairs import affords_pairs, post_unary_pair
from eprime_passes.sat.from_flat.translation import Translation
from eprime_passes.sat.primitives.adders import post_sum


class LookupByValues(SatRule[flat.LookupOp]):
    """z = entries[i]  →  i = k -> z = entries[k] and its converse; on bounds if they are sorted."""

    def translate(self, op: flat.LookupOp, state: Translation) -> bool:
        index, z = state.integers[op.index], state.integers[op.output]
        entries, first = op.entries.data, op.first.data
        post_function(state, index, [entries[value - first] for value in index.values], z)
        return True


def _choices(op: flat.ElementOp, state: Translation) -> tuple[list[Integer], list[int], Integer]:
    """The items that the index can reach, the literal that chooses each, and the output."""
    index, items = state.integers[op.index], state.integers_of(op.items)
    z, first = state.integers[op.output], op.first.data
    return [items[value - first] for value in index.values], index.direct(), z


class ElementByValues(SatRule[flat.ElementOp]):
    """z = items[i]  →  i = k -> (items[k] = v <-> z = v), for each k and v; or on bounds."""

    def translate(self, op: flat.ElementOp, state: Translation) -> bool:
        items, chosen, z = _choices(op, state)
        if z.size == 1:
            state.cnf.add_each(negated(chosen), [item.equals(z.lo) for item in items])
            return True
        if not affords_pairs(state, items, z):
            return False
        for item, literal in zip(items, chosen, strict=True):
            if item.size == 1:
                state.cnf.add(-literal, z.equals(item.lo))
            elif item is not z:
                post_unary_pair(state.cnf, (1, item), (-1, z), "eq", 0, literal)
        _post_supports(state, items, chosen, z)
        return True


def _post_supports(state: Translation, items: list[Integer], chosen: list[int], z: Integer) -> None:
    """A value of z implies that an item which can take it is chosen."""
    by_domain: dict[Domain, list[int]] = {}
    for item, literal in zip(items, chosen, strict=True):
        by_domain.setdefault(item.domain, []).append(literal)
    is_small = z.size * len(by_domain) <= state.budget.small
    if len(by_domain) > 1 and is_small and (z.size == 2 or z.root.wants_direct):
        for value, literal in zip(z.values, z.direct(), strict=True):
            able = [each for domain, some in by_domain.items() if value in domain for each in some]
            if len(able) < len(items):
                state.cnf.add(-literal, *able)


class ElementByBits(SatRule[flat.ElementOp]):
    """z = items[i]  →  i = k -> items[k] and z have the same bits, for each k."""

    def translate(self, op: flat.ElementOp, state: Translation) -> bool:
        items, chosen, z = _choices(op, state)
        for item, literal in zip(items, chosen, strict=True):
            post_sum(state.gates, item.bits() + z.bits(-1), "eq", 0, literal)
        return True
