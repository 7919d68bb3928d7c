"""What `--solve` and Python's `solve` decide where the flags leave it open."""

from __future__ import annotations

from eprime.options.flags import GROUPS
from eprime.options.settings import Options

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
