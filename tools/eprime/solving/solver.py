"""What answers a search: one back end in this process, or a portfolio of them."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Protocol

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.compile.pipeline import level_of
from eprime.compile.runtime import TimeLimitError
from eprime.solving.interface import Interface
from eprime.solving.restriction import Restriction, compile_again
from eprime_dialects.support.errors import ClauseLimitError, SolverError
from eprime_solvers import FALLBACK
from eprime_solvers.protocol import Answer, Outcome, Request


class Solver(Protocol):
    """A compiled instance, with the means to solve it."""

    name: str
    interface: Interface
    takes_hint: bool
    checks_solutions: bool
    """Whether it checks its answers against the model itself."""

    def solve(
        self, request: Request, outcome: Outcome, restriction: Restriction | None = None
    ) -> Generator[Answer, None, None]:
        """As `Backend.solve`."""


def finder_of(solver: Solver, outcome: Outcome) -> str:
    """Who found the last solution, or proved that there is none."""
    statistics = outcome.statistics
    return str(statistics.get("FoundBy") or statistics.get("PortfolioWinner") or solver.name)


class SingleBackend:
    """The driver's back end, and the module that the driver has lowered for it.

    If the back end ends in doubt, as one that computes in floating point may, SAT goes on.
    """

    checks_solutions = False

    def __init__(self, driver: Driver, module: ModuleOp) -> None:
        self._driver = driver
        self._module = module
        self.name = f"-{driver.target.name}"
        self.interface = Interface.of(module)
        self.takes_hint = driver.target.takes_hint

    def solve(
        self, request: Request, outcome: Outcome, restriction: Restriction | None = None
    ) -> Generator[Answer, None, None]:
        driver, best = self._driver, None
        module = self._module if restriction is None else None
        with closing(self._run(driver, module, request, outcome, restriction)) as answers:
            for best in answers:
                yield best
        if outcome.doubt is None:
            return
        if best is not None and not self.interface.optimises:
            raise SolverError(f"{outcome.doubt}, so solutions may be missing", hint="Use -sat.")
        request.warn(f"{self.name} cannot settle this: {outcome.doubt}. -sat takes over.")
        self.name, outcome.doubt, outcome.bound = "-sat", None, None
        exact = driver.variant(driver.options.changed(backends=[FALLBACK]))
        request = replace(request, solver_options=(), hint=best.cells if best else request.hint)
        yield from self._run(exact, None, request, outcome, restriction)

    def _run(
        self,
        driver: Driver,
        module: ModuleOp | None,
        request: Request,
        outcome: Outcome,
        restriction: Restriction | None,
    ) -> Generator[Answer, None, None]:
        """Without a `module`, the model is compiled again."""
        if restriction is None:
            request = with_narrowing(request, driver, self.interface)
        if module is None:
            try:
                module = compile_again(driver, restriction)
            except TimeLimitError:
                outcome.timed_out = True
                return
        yield from driver.target.solve(module, request, outcome)


def with_narrowing(request: Request, driver: Driver, interface: Interface) -> Request:
    """Let a back end that can use it have the instance compiled again under a bound."""
    is_whole = driver.model is not None and level_of(driver.model) in ("eprime", "unrolled")
    if not (is_whole and interface.optimises and driver.target.searches_anytime):
        return request

    def narrow(objective: Sequence[int]) -> ModuleOp | None:
        try:
            return compile_again(driver, Restriction(as_good_as=objective[0]))
        except (TimeLimitError, ClauseLimitError):  # Narrower integers may be put in unary.
            return None

    return replace(request, narrow=narrow)
