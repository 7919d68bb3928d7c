"""From a loaded model to a search, with one solver or with a portfolio."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.solving.choices import uses_portfolio
from eprime.solving.search import Search
from eprime.solving.solver import SingleBackend, Solver

if TYPE_CHECKING:
    from eprime.solving.lettings import Lettings


def prepare_search(driver: Driver, module: ModuleOp, hint: Lettings | None = None) -> Search:
    """Lower the module in place, as far as all of its solvers agree. Call it while translating."""
    if hint is None and driver.options.hint:
        from eprime.solving.hints import read_hint

        hint = read_hint(driver, driver.read_file(driver.options.hint), module)
    solver: Solver
    if uses_portfolio(driver.options):
        from eprime.solving.portfolio.portfolio import prepare_portfolio

        solver = prepare_portfolio(driver, module)
    else:
        if driver.options.threads and not driver.target.takes_threads:
            driver.reporter.warn(f"--threads has no effect with -{driver.target.name}.")
        driver.lower(module)
        solver = SingleBackend(driver, module)
    return Search(driver, solver, hint)
