"""Indexing a list of variables by a variable."""

from __future__ import annotations

from eprime_dialects import flat
from eprime_dialects.cnf.adders import post_sum
from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer, Variable
from eprime_passes.sat.from_flat.relations.pairs import affords_pairs, post_unary_pair
from eprime_passes.sat.from_flat.translation import Translation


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
        if not affords_pairs(state, items, z, state.elements[len(op.args), z.size]):
            return False
        for item, literal in zip(items, chosen, strict=True):
            if item.size == 1:
                state.cnf.add(-literal, z.equals(item.lo))
            elif item is not z:
                post_unary_pair(state.cnf, (1, item), (-1, z), EQ, 0, literal)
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
        aligned: list[tuple[list[int], int]] = []
        for item, literal in zip(items, chosen, strict=True):
            if word := _aligned_word(item, z):
                aligned.append((word, literal))
            else:
                _post_same_words(state.cnf, aligned, z)
                aligned.clear()
                post_sum(state.gates, item.bits() + z.bits(-1), EQ, 0, literal)
        _post_same_words(state.cnf, aligned, z)
        return True


def _aligned_word(x: Integer, z: Integer) -> list[int] | None:
    """The bits of x in the usual case: they line up with those of z, and need no general sum."""
    if type(x) is not Variable or type(z) is not Variable or not (x.word and z.word):
        return None
    if x.offset != z.offset or len(x.word) != len(z.word) or x.has_few_values or z.has_few_values:
        return None
    return x.word


def _post_same_words(cnf: Cnf, aligned: list[tuple[list[int], int]], z: Integer) -> None:
    """Each literal implies that its word is that of z."""
    if not aligned:
        return
    assert isinstance(z, Variable) and z.word
    bits = [bit for word, _ in aligned for bit in word]
    unless = negated(literal for _, literal in aligned)
    # For each pair of bits: (unless, not a, b) and (unless, a, not b).
    block = [0] * (8 * len(bits))
    block[0::8] = block[4::8] = [literal for literal in unless for _ in z.word]
    block[1::8], block[2::8] = negated(bits), z.word * len(aligned)
    block[5::8], block[6::8] = bits, negated(z.word) * len(aligned)
    cnf.extend(block)
