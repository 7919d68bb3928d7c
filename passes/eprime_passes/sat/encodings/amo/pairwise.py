"""The pairwise encoding of at-most-one."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf
from eprime_passes.sat.encodings.base import AmoEncoding, pairwise


class PairwiseAmo(AmoEncoding):
    """amo(xs)  →  (not x, not y) for each pair.

    n(n-1)/2 clauses and no auxiliary; unit propagation keeps GAC.
    """

    def at_most_one(self, cnf: Cnf, literals: Sequence[int]) -> None:
        pairwise(cnf, literals)
