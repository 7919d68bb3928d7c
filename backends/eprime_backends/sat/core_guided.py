"""The embedded MaxSAT solver: python-sat's RC2 and, where that stalls, bisection of the cost."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import suppress
from math import prod

from pysat.examples.rc2 import RC2Stratified
from pysat.formula import WCNF

from eprime_backends.common.optimise import GaveUp, optimise
from eprime_backends.protocol import Answer, Outcome, Request
from eprime_backends.sat.dimacs import penalties
from eprime_backends.sat.embedded import EmbeddedSolver
from eprime_backends.sat.problem import Model, Problem
from eprime_backends.sat.search import Costs
from eprime_backends.sat.soft_costs import boundable

_PATIENCE = 20_000
"""The conflicts that RC2 may spend, beyond a share for each soft clause."""
_CONFLICTS_PER_SOFT_CLAUSE = 100
_CALL_COST = 5
"""A call to the SAT solver counts as this many conflicts."""


class _StalledError(Exception):
    """RC2 has used up its share of the work."""


def minimise(
    solver: EmbeddedSolver, problem: Problem, request: Request, outcome: Outcome
) -> Generator[Answer, None, None]:
    """Yield a plain solution first, so that there is always a best one, and then better ones.

    Cores raise the lower bound quickly when weights are alike. Weights like a knapsack's they
    split ever finer, so after a counted effort the cost is encoded and bounded instead.
    """
    oracle = _Oracle(solver, problem, request)
    least = None
    try:
        if not oracle.solve_limited():
            outcome.complete = True
            return
        yield (first := oracle.best)
    except GaveUp:
        outcome.timed_out = True
        return
    try:
        least = _run_rc2(oracle, solver, problem)
        outcome.complete = least is None
    except GaveUp:
        outcome.timed_out = True
    if oracle.best is not first:
        yield oracle.best
    if least is not None:
        costs = Costs(solver, problem, [boundable(solver, each) for each in problem.objectives])
        scale = prod(sum(each.cost.weights) + 1 for each in problem.objectives[1:])
        lowest = problem.objectives[0].cost.offset + least // scale
        costs.levels = [costs.levels[0]._replace(least=lowest), *costs.levels[1:]]
        yield from optimise(costs, "bisect", request, outcome, oracle.best)


def _run_rc2(oracle: _Oracle, solver: EmbeddedSolver, problem: Problem) -> int | None:
    """None once the oracle has seen an optimum; if RC2 stalls, its bound on the penalties."""
    formula = WCNF()
    for literal, weight in penalties(problem).items():
        formula.append([-literal], weight=weight)
    if not formula.soft:
        return None
    formula.nv = solver.variables
    oracle.ration(_PATIENCE + _CONFLICTS_PER_SOFT_CLAUSE * len(formula.soft))
    with RC2Stratified(formula, solver="minisat22", exhaust=True, minz=True) as rc2:
        # The clauses are in our solver already, and that one can be stopped.
        rc2.oracle.delete()
        rc2.oracle = oracle
        with suppress(_StalledError):
            rc2.compute()
            return None
        solver.variables = max(solver.variables, rc2.pool.top)
        return int(rc2.cost)


class _Oracle:
    """Our solver with the methods that RC2 calls. It keeps the best solution that turns up."""

    best: Answer

    def __init__(self, solver: EmbeddedSolver, problem: Problem, request: Request) -> None:
        self.add_clause = solver.add
        self._solver = solver
        self._problem = problem
        self._request = request
        self._costs: list[int] | None = None
        self._assumptions: Sequence[int] = ()
        self._status: bool | None = None
        self._model: Model = []
        self._conflicts_per_call: int | None = None
        self._last_conflict: int | None = None

    def ration(self, conflicts: int) -> None:
        self._last_conflict = self._solver.conflicts + conflicts

    def conf_budget(self, budget: int) -> None:
        self._conflicts_per_call = budget if budget > 0 else None

    def solve_limited(
        self, assumptions: Sequence[int] = (), expect_interrupt: bool = False
    ) -> bool | None:
        self._assumptions = assumptions
        while True:
            if self._last_conflict is not None:
                self._last_conflict -= _CALL_COST
                if self._solver.conflicts > self._last_conflict:
                    raise _StalledError
            self._status = self._solver.attempt(assumptions, self._conflicts_per_call)
            if self._status:
                self._note(self._solver.model())
            if self._status is not None or self._conflicts_per_call:
                return self._status

    def get_status(self) -> bool | None:
        return self._status

    def get_model(self) -> Model:
        return self._model

    def get_core(self) -> list[int]:
        return self._solver.core(self._assumptions)

    def supports_atmost(self) -> bool:
        return False

    def delete(self) -> None:
        """The solver is not RC2's to close."""

    def _note(self, model: Model) -> None:
        self._model = model
        costs = self._problem.costs(model)
        if self._costs is None or costs < self._costs:
            self._costs, self.best = costs, self._problem.answer(model)
            self._request.say(f"While optimising, found value: {self.best.objective[0]}")
