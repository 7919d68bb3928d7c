"""The best solution so far, and the bounds that are proved."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import cycle

from eprime_solvers.protocol import Answer, Outcome, Request, report_bound


class Incumbent:
    """A cost is the value of a level of the objective, negated if that is maximised.

    `maximise` has an entry for each level, or one for all.
    Bounds go to the `request` and the `outcome`, and other solvers' news comes from the former.
    """

    def __init__(
        self,
        maximise: Sequence[bool],
        request: Request | None = None,
        outcome: Outcome | None = None,
    ) -> None:
        self.best: Answer | None = None
        self.costs: list[int] = []
        """Those of the best solution."""
        self.lower: dict[int, int] = {}
        """By level, a bound on the solutions that are optimal at the levels before it."""
        self.level = 0
        """The first level at which the best solution is not proved optimal."""
        self.has_no_solution = False
        self._signs = [-1 if each else 1 for each in maximise]
        self._sign = self._signs[0]
        self._request = request or Request()
        self._outcome = outcome or Outcome()
        self._unreported: deque[Answer] = deque()

    @property
    def is_proved(self) -> bool:
        """Whether the best solution is optimal, or there is none."""
        return self.has_no_solution or (self.best is not None and self.level == len(self.costs))

    @property
    def objective(self) -> tuple[int, ...] | None:
        return None if self.best is None else self.best.objective

    def costs_of(self, answer: Answer) -> list[int]:
        return [sign * value for sign, value in zip(cycle(self._signs), answer.objective)]

    def is_improved_by(self, answer: Answer) -> bool:
        return self.best is None or self.costs_of(answer) < self.costs

    def keep(self, answer: Answer) -> bool:
        """Take a solution if it is the best so far, and say whether it is."""
        if not self.is_improved_by(answer):
            return False
        self.best, self.costs = answer, self.costs_of(answer)
        self._advance()
        return True

    def offer(self, answer: Answer) -> None:
        """As `keep`, for a solution that `improvements` is to report."""
        if self.keep(answer):
            self._unreported.append(answer)

    def improvements(self) -> Iterator[Answer]:
        while self._unreported:
            answer = self._unreported.popleft()
            value = self._request.level_text(answer.objective[0])
            self._request.say(f"While optimising, found value: {value}")
            yield answer

    def raise_lower(self, level: int, cost: int) -> None:
        """No solution that is better than the best costs less than this at that level."""
        if self.best is not None:
            cost = min(cost, self.costs[level])
        self.lower[level] = cost = max(self.lower.get(level, cost), cost)
        if level == 0:
            report_bound(self._sign * cost, self._sign < 0, self._request, self._outcome)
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
            self.keep(best)
        if bound is not None:
            self.raise_lower(0, self._sign * bound)

    def _advance(self) -> None:
        for cost in self.costs[self.level :]:
            if self.lower.get(self.level, cost - 1) < cost:
                return
            self.level += 1
