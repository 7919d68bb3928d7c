"""The local polynomial watchdog, over groups."""

from __future__ import annotations

from eprime_dialects.cnf.clauses import Cnf
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, InequalityEncoding
from eprime_passes.sat.encodings.pb.watchdog import Watchdogs


class LpwPb(InequalityEncoding):
    """sum <= k  →  for each term w*x: x -> the other terms add up to at most k - w.

    Each such sum has a polynomial watchdog of its own. Unit propagation keeps GAC on direct
    literals. A bound on an integer has no effect until the integer is fixed.
    """

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        groups, bound, guard = inequality
        watchdogs = Watchdogs(cnf, inequality, allowance)
        for group, others in zip(groups, watchdogs.of_others(), strict=True):
            allowance.charge(len(group.weights) * len(others))
            for weight, literal in zip(group.weights, group.literals, strict=True):
                cnf.add(-guard, -literal, -watchdogs.exceeds(others, bound - weight))
