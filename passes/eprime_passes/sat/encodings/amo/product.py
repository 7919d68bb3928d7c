"""Chen's 2-product encoding of at-most-one."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt

from eprime_dialects.cnf.clauses import Cnf
from eprime_passes.sat.encodings.base import AmoEncoding, pairwise

_LARGEST_PAIRWISE = 6


class ProductAmo(AmoEncoding):
    """amo(xs)  →  each x implies its row and its column of a grid; amo(rows), amo(columns).

    About 2n clauses; unit propagation keeps GAC.
    """

    def at_most_one(self, cnf: Cnf, literals: Sequence[int]) -> None:
        count = len(literals)
        if count <= _LARGEST_PAIRWISE:
            pairwise(cnf, literals)
            return
        width = isqrt(count - 1) + 1
        rows = [literals[start : start + width] for start in range(0, count, width)]
        columns = [literals[start::width] for start in range(width)]
        for lines in (rows, columns):
            self.at_most_one(cnf, [self._any_of(cnf, line) for line in lines])
