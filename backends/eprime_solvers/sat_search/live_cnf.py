"""Clauses that are made while a solver runs."""

from __future__ import annotations

from eprime_dialects.cnf.clauses import Cnf, each_clause
from eprime_solvers.sat.embedded import EmbeddedSolver


class LiveCnf(Cnf):
    """Takes its variables from the solver, and gives it the clauses at each `flush`."""

    def __init__(self, solver: EmbeddedSolver) -> None:
        super().__init__()
        self.solver = solver

    def fresh(self) -> int:
        return self.fresh_many(1)[0]

    def fresh_many(self, count: int) -> list[int]:
        self.solver.work += 15  # for each node of a sum, besides its clauses
        return list(self.solver.fresh_many(count))

    def flush(self, *escape: int) -> None:
        """Each clause also gets the literals of `escape`."""
        if block := self.take():
            self.solver.add_all([clause + escape for clause in each_clause(block)])
