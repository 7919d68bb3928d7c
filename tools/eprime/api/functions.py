"""The functions of the Python API."""

from __future__ import annotations

import io
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from typing import TYPE_CHECKING

from eprime.answers.result import Result, Solution
from eprime.api.calls import (
    Flags,
    Parameters,
    Text,
    hint_given,
    load_given,
    options_given,
    reporting,
    source_given,
)
from eprime.compile.driver import Driver
from eprime.compile.runtime import TimeLimitError
from eprime.options.settings import Options
from eprime.solving.preparing import prepare_search
from eprime_dialects.eprime import UnboundOp
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UsageError

if TYPE_CHECKING:
    from eprime.analysis.explanation import Explanation
    from eprime.analysis.line_costs import LineCost


def solve(
    model: Text,
    parameters: Parameters = None,
    *,
    flags: Flags = (),
    hint: Parameters = None,
    relax: bool | str | int | Sequence[str | int] = False,
    **options: object,
) -> Result:
    """Solve a model: find one solution, the best one, or as many as the options ask for.

    `parameters` maps each `given` to an int, a bool, nested lists or a NumPy array, or is a
    parameter file or its text. Options are those of the command line, as words in `flags`
    (`"-sat -O3"`) or as keywords (`sat=True, total_timelimit=10`). Unless they name a back end
    or a solver's option, all cores work on it as under `--solve`. `hint` is a whole or partial
    solution to start from, in any form that `parameters` can have. With `relax`, the result
    has the `plan` that breaks the fewest constraints. It is True, or names those that may break.
    """
    options["relax" if isinstance(relax, bool) else "relax_only"] = relax
    settings = options_given(flags, options)
    settings.solve = True
    driver = Driver(settings, solving=True)
    with reporting(driver), suppress(TimeLimitError):
        with driver.translating():
            module = load_given(driver, model, parameters)
            relaxation = None
            if settings.relax:
                from eprime.analysis.relaxing import Relaxation

                relaxation = Relaxation(driver, module, hint_given(driver, hint))
            else:
                search = prepare_search(driver, module, hint_given(driver, hint))
        if relaxation is not None:
            return relaxation.result(relaxation.search.run())
        return Result.of(search, search.run())
    return Result.untranslated(driver)


def solutions(
    model: Text,
    parameters: Parameters = None,
    *,
    flags: Flags = (),
    hint: Parameters = None,
    **options: object,
) -> Generator[Solution, None, None]:
    """Every solution, each as it is found; under an objective, each one better than the last.

    The model is compiled at once, and the solver runs as the iterator is advanced. Closing the
    iterator stops the solver. If time runs out before the end, it raises `TimeLimitError`.
    """
    settings = options_given(flags, options)
    counted = settings.was_given("solutions")
    if not counted:
        settings.solutions = None
    settings.keep_solutions()
    driver = Driver(settings, solving=True)
    with reporting(driver), driver.translating():
        module = load_given(driver, model, parameters)
        search = prepare_search(driver, module, hint_given(driver, hint))
    if search.interface.optimises and not counted:
        settings.solutions = 1

    def lazily() -> Generator[Solution, None, None]:
        with reporting(driver), closing(search.run()) as stream:
            for found in stream:
                yield Solution(found, search.interface)
        if not (search.finished or search.reached_gap):
            raise TimeLimitError("The solver stopped before the search was finished")

    driver.reporter.warnings.clear()
    return lazily()


def translate(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: object
) -> str:
    """The input for the chosen back end's solver (by default Minion's), as text."""
    driver = Driver(options_given(flags, options))
    if driver.options.run_solver:
        raise UsageError("translate runs no solver", hint="Call solve instead.")
    output = io.StringIO()
    with reporting(driver), driver.translating():
        module = load_given(driver, model, parameters)
        driver.lower(module)
        driver.target.emit(driver.context, module, output)
    return output.getvalue()


def explain(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: object
) -> Explanation | None:
    """A minimal set of constraints that conflict, or None if the instance has a solution."""
    from eprime.analysis import explanation

    driver = Driver(options_given(flags, options))
    with reporting(driver):
        with driver.translating():
            module = load_given(driver, model, parameters)
        return explanation.explain(driver, module)


def profile(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: object
) -> list[LineCost]:
    """What each source line costs to translate, the dearest first."""
    from eprime.analysis.line_costs import Profiler

    driver = Driver(options_given(flags, options))
    driver.callbacks.append(profiler := Profiler(driver))
    with reporting(driver), driver.translating():
        driver.lower(load_given(driver, model, parameters))
    return profiler.costs()


def parameter_names(model: Text) -> list[str]:
    """The names that a model declares with `given`."""
    driver = Driver(Options())
    with reporting(driver), driver.translating():
        module = driver.load(source_given(driver, model, "<model>"), allow_unbound=True)
        driver.reporter.warnings.clear()
    return [op.label.data for op in ops_of(module) if isinstance(op, UnboundOp)]
