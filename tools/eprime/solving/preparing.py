"""From a loaded model to a search, with one solver or with a portfolio."""

from __future__ import annotations

from collections.abc import Mapping

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.solving.search import Search
from eprime.solving.solver import SingleBackend, Solver
from eprime_dialects.support.errors import UsageError
from eprime_frontend.source import Source


def prepare_search(
    driver: Driver, module: ModuleOp, hint: Source | Mapping[str, object] | None = None
) -> Search:
    """Lower the module in place, as far as all of its solvers agree. Call it while translating.

    Every solve goes this way: inputs, `Driver.load`, this, `Search.run`, and `Result.of`.
    """
    options, start = driver.options, None
    if options.relax:
        raise UsageError("relax only goes with eprime.solve")
    if hint is None and options.hint:
        hint = driver.read_file(options.hint)
    if hint is not None:
        from eprime.solving.hints import read_hint

        if options.symmetry_level >= 2 or options.var_sym_breaking:
            driver.reporter.say("Symmetries are not broken, since that could exclude the hint.")
        options.hint = options.hint or "<hint>"  # The pipeline must know that there is one.
        start = read_hint(driver, hint, module)
    solver = _prepare_solver(driver, module)
    if driver.streamliners:
        from eprime.solving.streamlining import Streamlining

        solver = Streamlining(driver, solver, _prepare_solver)
    return Search(driver, solver, start)


def _prepare_solver(driver: Driver, module: ModuleOp) -> Solver:
    options = driver.options
    if options.uses_portfolio:
        from eprime.solving.portfolio.portfolio import prepare_portfolio

        solver = prepare_portfolio(driver, module)
        for flags in options.portfolio_configs:
            driver.losses += driver.variant(options.changed(flags)).losses
        return solver
    if options.threads and not driver.target.takes_threads:
        driver.reporter.warn(f"--threads has no effect with -{driver.target.name}.")
    driver.lower(module)
    return SingleBackend(driver, module)
