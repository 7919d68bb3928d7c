"""From a loaded model to a search: the one place that chooses between one solver and many."""

from __future__ import annotations

from typing import TYPE_CHECKING

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.options.flags import GROUPS
from eprime.options.settings import Options
from eprime.solving.search import Search
from eprime.solving.solver import SingleBackend, Solver

if TYPE_CHECKING:
    from eprime.solving.lettings import Lettings

_SOLVER_SETTINGS = {flag.sets for flag in GROUPS["Solvers"]} | {"solver_options", "opt_strategy"}


def uses_portfolio(options: Options) -> bool:
    """`--solve` chooses the solvers, unless the user has named a back end or a solver's option."""
    names_solver = options.backends or any(flag.sets in _SOLVER_SETTINGS for flag in options.given)
    return options.portfolio or (options.solve and not names_solver)


def keep_solutions(options: Options) -> None:
    """Whoever asks for several solutions expects none to be dropped, unless they say so."""
    wants_several = options.solutions != 1 or options.optimal_set == "all-optimal"
    if wants_several and not options.was_given("symmetry_level"):
        options.symmetry_level = 0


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
