"""Where the search stands: the best solution, and the bounds that are proved."""

from __future__ import annotations

from collections import deque

from eprime_backends.sat.problem import Problem
from eprime_solvers.protocol import Answer, Outcome, Request, report_bound


class Standing:
    """It outlives each encoding. A cost is an objective's value, negated if that is maximised."""

    def __init__(self, problem: Problem, request: Request, outcome: Outcome) -> None:
        self.best: Answer | None = None
        self.costs: list[int] = []
        """Those of the best solution."""
        self.level = 0
        """The first level of the objective at which the best solution is not proved optimal."""
        self.lower = [objective.cost.offset for objective in problem.objectives]
        """For each level, a bound on the solutions that are optimal at the levels before it."""
        self.has_no_solution = False
        self.unreported: deque[Answer] = deque()
        self._signs = [-1 if objective.maximise else 1 for objective in problem.objectives]
        self._request = request
        self._outcome = outcome

    @property
    def is_settled(self) -> bool:
        return self.has_no_solution or self.level == len(self.lower)

    def costs_of(self, answer: Answer) -> list[int]:
        return [sign * value for sign, value in zip(self._signs, answer.objective, strict=True)]

    def offer(self, answer: Answer) -> None:
        """Keep and report a solution if it is the best so far."""
        if self._keep(answer):
            self.unreported.append(answer)

    def raise_lower(self, level: int, cost: int) -> None:
        """No solution that is better than the best costs less than this at that level."""
        if self.best is not None:
            cost = min(cost, self.costs[level])
        self.lower[level] = max(self.lower[level], cost)
        if level == 0:
            sign = self._signs[0]
            report_bound(sign * self.lower[0], sign < 0, self._request, self._outcome)
        self._advance()

    def refute(self, level: int) -> None:
        """No solution is better than the best at that level; without a best, there is none."""
        if self.best is None:
            self.has_no_solution = True
        else:
            self.raise_lower(level, self.costs[level])

    def take_news(self) -> None:
        best, bound = self._request.news()
        if best is not None:
            self._keep(best)
        if bound is not None:
            self.raise_lower(0, self._signs[0] * bound)

    def _keep(self, answer: Answer) -> bool:
        costs = self.costs_of(answer)
        if self.best is not None and costs >= self.costs:
            return False
        self.best, self.costs = answer, costs
        self._advance()
        return True

    def _advance(self) -> None:
        while self.level < len(self.costs) and self.lower[self.level] >= self.costs[self.level]:
            self.level += 1
