"""Nguyen and Mai's bimander encoding of at-most-one."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_passes.sat.encodings.base import AmoEncoding


class BimanderAmo(AmoEncoding):
    """amo(xs)  →  each x implies the bits of the number of its pair.

    The two literals of a pair exclude each other. About n log n clauses; unit propagation keeps
    GAC.
    """

    def at_most_one(self, cnf: Cnf, literals: Sequence[int]) -> None:
        absent = negated(literals)
        cnf.add_each(absent[0:-1:2], absent[1::2])
        last_pair = (len(literals) - 1) // 2
        for place, bit in enumerate(cnf.fresh_many(last_pair.bit_length()), 1):
            digits = [bit if at >> place & 1 else -bit for at in range(len(literals))]
            cnf.add_each(absent, digits)
            if self.functional:
                cnf.add(-bit, *[x for at, x in enumerate(literals) if at >> place & 1])
