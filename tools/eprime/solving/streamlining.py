"""`--streamline`: solving with extra constraints first. Only solutions come of that, no proof."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator
from contextlib import closing
from dataclasses import replace

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.compile.runtime import TimeLimitError
from eprime.solving.hints import improve_on
from eprime.solving.restriction import Restriction
from eprime.solving.solver import Solver
from eprime_dialects.support.errors import EprimeError
from eprime_solvers.protocol import Answer, News, Outcome, Request

_SECONDS_EACH = 10
"""Without a time limit. With one, the streamliners share half of it."""


class Streamlining:
    """The `plain` solver, after one that `prepare` makes for each of the driver's streamliners."""

    checks_solutions = False

    def __init__(
        self, driver: Driver, plain: Solver, prepare: Callable[[Driver, ModuleOp], Solver]
    ) -> None:
        self.name, self.interface, self.takes_hint = plain.name, plain.interface, plain.takes_hint
        self._driver, self._plain, self._prepare = driver, plain, prepare

    def solve(
        self, request: Request, outcome: Outcome, restriction: Restriction | None = None
    ) -> Generator[Answer, None, None]:
        if self._driver.options.optimal_set or request.solutions != 1:
            request.warn("--streamline has no effect when solutions are listed.")
            yield from self._plain.solve(request, outcome, restriction)
            return
        best = yield from self._streamlined(request, outcome)
        if best is None:
            answers = self._plain.solve(request, outcome)
        else:
            hinted = replace(request, hint=best.cells if self.takes_hint else None)
            answers = improve_on(best, self._plain, hinted, outcome, "a streamliner's answer")
        finder = outcome.statistics.get("FoundBy")
        with closing(answers):
            for answer in answers:
                if best is None or self.interface.is_better(answer.objective, best.objective):
                    if outcome.statistics.get("FoundBy") == finder:
                        outcome.statistics.pop("FoundBy", None)
                    yield answer
        self.name = self._plain.name

    def _streamlined(
        self, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, Answer | None]:
        """Yield better and better solutions, and return the last."""
        best: Answer | None = None
        streamliners, now = self._driver.streamliners, time.monotonic()
        halfway = request.deadline and (now + request.deadline) / 2
        for at, (name, module) in enumerate(streamliners.items()):
            if request.expired() or (best and not self.interface.optimises):
                break
            now = time.monotonic()
            seconds = (halfway - now) / (len(streamliners) - at) if halfway else _SECONDS_EACH
            own = replace(request, deadline=now + seconds, on_bound=lambda bound: None, news=News)
            with closing(self._answers(name, module, own)) as answers:
                for answer in answers:
                    if best is None or self.interface.is_better(answer.objective, best.objective):
                        best, outcome.statistics["FoundBy"] = answer, f"the streamliner {name}"
                        yield answer
        return best

    def _answers(
        self, name: str, module: ModuleOp, request: Request
    ) -> Generator[Answer, None, None]:
        assert request.deadline is not None
        limit = request.deadline - self._driver.started
        run = self._driver.variant(self._driver.options.changed(total_timelimit=limit))
        try:
            with run.until_stopped(), run.memory.enforced():
                solver = self._prepare(run, module.clone())
            yield from solver.solve(replace(request, say=lambda line: None), Outcome())
        except TimeLimitError:
            pass
        except EprimeError as error:
            fault = error.diagnostic
            message = f"The streamliner {name} is left out: {fault.message}"
            self._driver.reporter.warn(message, fault.position)
