"""The back end `--local-search`."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from math import inf
from typing import IO, NoReturn

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.printer import Printer

from eprime_dialects import unrolled
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import current_extensions
from eprime_dialects.support.global_arguments import Checkable
from eprime_solvers.local_search.evaluation.global_violations import NATIVE
from eprime_solvers.local_search.search import Search
from eprime_solvers.local_search.tuning import TUNING
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

_FUNCTIONS = frozenset({"count", "element", "lookup", "min", "max", "abs", "pow", "div", "mod"})


@dataclass(frozen=True)
class LocalSearchBackend(Backend):
    """Its input is the IR itself, with the structure marked."""

    name = "local-search"
    suffix = ".mlir"
    dialect = "unrolled"
    keeps_input = False
    takes_hint = takes_news = True

    seed: int = 0

    @property
    def capabilities(self) -> Capabilities:
        added = current_extensions().of_kind(Checkable)
        constraints = NATIVE | {each.name for each in added if each.is_measured_whole()}
        return Capabilities(_FUNCTIONS | constraints, constraints, moves=True, prefers_choices=True)

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        Printer(stream=output).print_op(module)
        output.write("\n")

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        ops = ops_of(module)
        if request.solver_options:
            raise UsageError("--local-search takes no -solver-options")
        if request.solutions != 1 and unrolled.ObjectiveOp not in map(type, ops):
            hint = "Use -sat or --solve to list solutions."
            raise UsageError("--local-search looks for one solution only", hint=hint)
        if any(isinstance(op, unrolled.RequireOp) and op.condition.hi < 1 for op in ops):
            outcome.complete = True
            return
        started, search = time.process_time(), Search(module, self.seed, request.deadline)
        search.start_from(request.hint)
        try:
            yield from _Reporter(search, request, outcome).answers()
        finally:
            seconds = max(time.process_time() - started, 1e-6)
            outcome.statistics["SolverSolveTime"] = round(seconds, 6)
            outcome.statistics["SolverMoves"] = search.walk.moves
            outcome.statistics["SolverMovesPerSecond"] = round(search.walk.moves / seconds)

    def symbols(self, module: ModuleOp) -> NoReturn:
        raise UsageError("--local-search runs within eprime only, and so has no symbol file")

    def read_output(self, symbols: object, text: str, outcome: Outcome) -> NoReturn:
        raise UsageError("--local-search runs within eprime only, and so saves no output")


class _Reporter:
    """Passes on the search's best solution a few times a second, and takes in those of others."""

    def __init__(self, search: Search, request: Request, outcome: Outcome) -> None:
        self._search, self._request, self._outcome = search, request, outcome
        self._known: tuple[float, ...] = (inf,)
        """The best objective that the caller has, as numbers to minimise."""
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
                due = time.monotonic() + max(TUNING.report_seconds, 5 * (time.monotonic() - now))
                if self._is_finished():
                    return
            self._take_news()
            has_stalled = now - gained_at > TUNING.patience or (
                search.walk.moves - moves_at_gain > TUNING.moves_per_variable * search.walk.size
            )
            if request.expired() or (has_stalled and request.deadline is None):
                break
        yield from self._best()
        self._outcome.timed_out = not self._is_finished()

    def _best(self) -> Iterator[Answer]:
        walk = self._search.walk
        if walk.best is not None and walk.best_cost < self._cost_told:
            self._cost_told = walk.best_cost
            answer = walk.model.answer(walk.best[:], walk.state.is_live)
            if self._is_news(answer):
                yield answer

    def _is_news(self, answer: Answer) -> bool:
        signed = tuple(self._search.walk.model.sign * level for level in answer.objective)
        is_better, self._known = signed < self._known, min(signed, self._known)
        return is_better

    def _take_news(self) -> None:
        best = self._request.news().best
        if best is not None and self._is_news(best):
            self._search.start_from(best.cells)

    def _is_finished(self) -> bool:
        """The only proof that it has is an objective at the end of its range."""
        model = self._search.walk.model
        if self._known == (inf,):
            return False
        ends = tuple(level.lo if model.sign > 0 else -level.hi for level in model.levels)
        self._outcome.complete = bool(ends) and self._known == ends
        return self._known == ends
