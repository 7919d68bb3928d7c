"""The generalized totalizer on a tree that a heuristic chooses."""

from __future__ import annotations

from eprime_passes.sat.encodings.pb.ggt import GgtPb
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality
from eprime_passes.sat.encodings.pb.sum_trees import Joins, min_ratio


class GgthPb(GgtPb):
    """sum <= k  →  as GGT, on a tree that joins subtrees whose sums coincide (minRatio).

    So the nodes have few values. Unit propagation keeps GAC.
    """

    def shape(self, inequality: Inequality, allowance: Allowance) -> Joins:
        return min_ratio(inequality.groups, inequality.bound, allowance)
