"""The ladder encoding of at-most-one (Gent and Nightingale 2004)."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_passes.sat.encodings.base import AmoEncoding


class LadderAmo(AmoEncoding):
    """amo(xs)  →  x[i] -> r[i], r[i] -> r[i + 1], and r[i] -> not x[i + 1].

    Rung r[i] is true when one of the first i literals is. About 3n clauses; unit propagation keeps
    GAC.
    """

    def at_most_one(self, cnf: Cnf, literals: Sequence[int]) -> None:
        rungs = [literals[0], *cnf.fresh_many(len(literals) - 2)]
        cnf.add_each(negated(rungs), negated(literals[1:]))
        cnf.add_each(negated(literals[1:-1]), rungs[1:])
        cnf.add_each(negated(rungs[:-1]), rungs[1:])
        if self.functional:
            cnf.add_each(negated(rungs[1:]), rungs[:-1], literals[1:-1])
