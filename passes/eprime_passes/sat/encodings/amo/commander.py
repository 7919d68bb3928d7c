"""Klieber and Kwon's commander encoding of at-most-one."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf
from eprime_passes.sat.encodings.base import AmoEncoding, pairwise

_GROUP = 3
_LARGEST_PAIRWISE = 6


class CommanderAmo(AmoEncoding):
    """amo(xs)  →  at most one in each group of three, and amo(the groups' commanders).

    Each literal implies the commander of its group. About 3n clauses; unit propagation keeps GAC.
    """

    def at_most_one(self, cnf: Cnf, literals: Sequence[int]) -> None:
        while len(literals) > _LARGEST_PAIRWISE:
            starts = range(0, len(literals), _GROUP)
            literals = [self._commander(cnf, literals[at : at + _GROUP]) for at in starts]
        pairwise(cnf, literals)

    def _commander(self, cnf: Cnf, group: Sequence[int]) -> int:
        pairwise(cnf, group)
        return self._any_of(cnf, group)
