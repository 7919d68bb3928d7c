"""The local polynomial watchdog, over groups."""

from __future__ import annotations

from eprime_passes.sat.cnf import Cnf
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, InequalityEncoding
from eprime_passes.sat.encodings.pb.watchdog import Watchdogs


class LpwPb(InequalityEncoding):
    """Each literal has a watchdog over the other groups, which barks when they leave it no room.

    Unit propagation keeps GAC on direct literals. A bound on an integer acts once it is fixed.
    """

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        groups, bound, guard = inequality
        watchdogs = Watchdogs(cnf, inequality, allowance)
        for group, others in zip(groups, watchdogs.of_others(), strict=True):
            allowance.charge(len(group.weights) * len(others))
            for weight, literal in zip(group.weights, group.literals, strict=True):
                cnf.add(-guard, -literal, -watchdogs.exceeds(others, bound - weight))
