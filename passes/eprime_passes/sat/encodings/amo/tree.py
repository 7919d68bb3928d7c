"""The tree encoding of at-most-one: a totalizer that counts to one."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_passes.sat.encodings.base import AmoEncoding, pairwise


class TreeAmo(AmoEncoding):
    """amo(xs)  →  a binary tree, whose siblings exclude each other and imply their parent.

    About 3n clauses; unit propagation keeps GAC.
    """

    def at_most_one(self, cnf: Cnf, literals: Sequence[int]) -> None:
        while len(literals) > 3:
            left, right = literals[0:-1:2], literals[1::2]
            parents = cnf.fresh_many(len(right))
            cnf.add_each(negated(left), negated(right))
            cnf.add_each(negated(left), parents)
            cnf.add_each(negated(right), parents)
            if self.functional:
                cnf.add_each(negated(parents), left, right)
            literals = [*literals[2 * len(parents) :], *parents]
        pairwise(cnf, literals)
