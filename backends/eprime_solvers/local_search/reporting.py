"""Passing on the search's best solution a few times a second, and taking in those of others."""

from __future__ import annotations

import gc
import time
from collections.abc import Iterator
from math import inf

from xdsl.dialects.builtin import ModuleOp

from eprime_solvers.incumbent import Incumbent
from eprime_solvers.local_search.search import Search
from eprime_solvers.local_search.tuning import TUNING
from eprime_solvers.protocol import Answer, Outcome, Request


def search_and_report(
    module: ModuleOp, seed: int, request: Request, outcome: Outcome
) -> Iterator[Answer]:
    started, collects = time.process_time(), gc.isenabled()
    gc.disable()  # Building makes many objects and no garbage.
    try:
        search = Search(module, seed, request.deadline)
        search.start_from(request.hint)
    finally:
        if collects:
            gc.enable()
    try:
        yield from _Reporter(search, request, outcome).answers()
    finally:
        seconds = max(time.process_time() - started, 1e-6)
        outcome.statistics["SolverSolveTime"] = round(seconds, 6)
        outcome.statistics["SolverMoves"] = search.walk.moves
        outcome.statistics["SolverMovesPerSecond"] = round(search.walk.moves / seconds)


class _Reporter:
    def __init__(self, search: Search, request: Request, outcome: Outcome) -> None:
        self._search, self._request, self._outcome = search, request, outcome
        model = search.walk.model
        self._incumbent = Incumbent([model.sign < 0], request, outcome)
        self._ends = model.least
        """The only proof that it can have is an objective at the end of its range."""
        if model.levels and model.least[0] not in (model.levels[0].lo, -model.levels[0].hi):
            self._incumbent.raise_lower(0, model.least[0])
        self._cost_told: float = inf

    def answers(self) -> Iterator[Answer]:
        search, request = self._search, self._request
        due = gained_at = time.monotonic()
        moves_at_gain = 0
        for _ in search.run():
            if (now := time.monotonic()) < due and not request.expired():
                continue
            if search.walk.best_cost < self._cost_told:
                yield from self._best()
                gained_at, moves_at_gain = now, search.walk.moves
                # Whoever takes the answer checks it, which must not take most of the time.
                taken = time.monotonic()
                due = taken + max(TUNING.report_seconds, TUNING.report_ratio * (taken - now))
            if (news := request.news().best) is not None and self._incumbent.keep(news):
                search.start_from(news.cells)
            has_stalled = now - gained_at > TUNING.patience_seconds or (
                search.walk.moves - moves_at_gain > TUNING.patience_moves * search.walk.size
            )
            if self._is_finished() or request.expired() or (has_stalled and not request.deadline):
                break
        yield from self._best()
        self._outcome.timed_out = not self._is_finished()
        self._outcome.complete = bool(self._ends) and self._is_finished()

    def _best(self) -> Iterator[Answer]:
        walk = self._search.walk
        if walk.best is not None and walk.best_cost < self._cost_told:
            self._cost_told = walk.best_cost
            answer = walk.model.answer(walk.best[:], walk.state.is_live)
            if self._ends:
                self._incumbent.offer(answer)
                yield from self._incumbent.improvements()
            elif self._incumbent.keep(answer):
                yield answer

    def _is_finished(self) -> bool:
        return self._incumbent.best is not None and self._incumbent.costs == self._ends
