"""Sums in binary, for weights that are too large or too varied for a unary encoding."""

from __future__ import annotations

from eprime_dialects.cnf.adders import Weighted, post_sum, word_of_ladder
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.cnf.gates import Gates
from eprime_dialects.sat import FALSE, TRUE, Group
from eprime_passes.sat.encodings.base import PbEncoding, Sum


class AdderPb(PbEncoding):
    """sum <= k  →  a network of full adders, then a comparator.

    Its size is linear in the bits of the weights, but unit propagation does little until most terms
    are fixed.
    """

    def encode(self, cnf: Cnf, constraint: Sum) -> None:
        gates = Gates(cnf)
        terms: Weighted = []
        for group in constraint.groups:
            terms += [(1 << place, bit) for place, bit in enumerate(_bits_of(gates, group))]
        _, relation, bound, guard, reified = constraint
        post_sum(gates, terms, relation, bound, guard, -guard if reified else FALSE)


def _bits_of(gates: Gates, group: Group) -> list[int]:
    if group.ordered:
        return word_of_ladder(gates.cnf, (0, *group.weights), (TRUE, *group.literals))
    members = list(zip(group.weights, group.literals, strict=True))
    return [
        gates.any_of(literal for weight, literal in members if weight >> place & 1)
        for place in range(max(group.weights, default=0).bit_length())
    ]
