"""The global polynomial watchdog, over groups."""

from __future__ import annotations

from eprime_dialects.cnf.clauses import Cnf
from eprime_passes.sat.encodings.pb.inequality import Allowance, Inequality, InequalityEncoding
from eprime_passes.sat.encodings.pb.watchdog import Watchdogs


class GpwPb(InequalityEncoding):
    """sum <= k  →  one polynomial watchdog over all groups, whose output is false.

    The size grows only with the logarithm of the weights. Unit propagation notices a broken
    constraint, but does not keep GAC.
    """

    def at_most(self, cnf: Cnf, inequality: Inequality, allowance: Allowance) -> None:
        watchdogs = Watchdogs(cnf, inequality, allowance)
        cnf.add(-inequality.guard, -watchdogs.exceeds(watchdogs.of_all(), inequality.bound))
