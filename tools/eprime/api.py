"""The functions of the Python API."""

from __future__ import annotations

import io
import os
import threading
import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any, TypeAlias

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.compile.runtime import TimeLimitError
from eprime.options.flags import PYTHON
from eprime.options.settings import Options, parse_options, split_words
from eprime.result import EprimeWarning, Result, Solution
from eprime.solving.choices import keep_solutions, uses_portfolio
from eprime.solving.preparing import prepare_search
from eprime.solving.search import Search, translation_statistics
from eprime_dialects.blocks import ops_of
from eprime_dialects.context import Reporter
from eprime_dialects.errors import EprimeError, UsageError
from eprime_frontend.source import MODEL_ENDINGS, PARAMETER_ENDINGS, Source

if TYPE_CHECKING:
    from eprime.analysis.explanation import Explanation
    from eprime.analysis.line_costs import LineCost

Text: TypeAlias = str | os.PathLike[str]
"""Essence Prime text, or the path of a file that holds it."""
Parameters: TypeAlias = Mapping[str, Any] | Text | None
Flags: TypeAlias = str | Sequence[str]

_FILE_ENDINGS = (*MODEL_ENDINGS, *PARAMETER_ENDINGS)


def solve(
    model: Text,
    parameters: Parameters = None,
    *,
    flags: Flags = (),
    hint: Parameters = None,
    **options: Any,
) -> Result:
    """Solve a model: find one solution, the best one, or as many as the options ask for.

    `parameters` maps each `given` to an int, a bool, nested lists or a NumPy array, or is a
    parameter file or its text. Options are those of the command line, as words in `flags`
    (`"-sat -O3"`) or as keywords (`sat=True, total_timelimit=10`). Unless they name a back end
    or a solver's option, all cores work on it as under `--solve`. `hint` is a whole or partial
    solution to start from, in any form that `parameters` can have.
    """
    settings = _options(flags, options)
    settings.solve = True
    keep_solutions(settings)
    if uses_portfolio(settings) and threading.active_count() > 1 and hasattr(os, "fork"):
        from eprime.solving.portfolio.forking import import_ahead

        import_ahead()
    messages: list[str] = []
    reporter = Reporter(on_message=messages.append)
    driver = Driver(settings, reporter, solving=True)
    with _reporting(driver):
        try:
            with driver.translating():
                search = _prepared(driver, model, parameters, hint)
            kept: list[Solution] = []
            for solution in _run(search):
                kept[0 if search.improves else len(kept) :] = [solution]
        except TimeLimitError:
            statistics = translation_statistics(driver) | {"SavileRowTimeOut": 1}
            return Result("unknown", [], statistics, reporter.warnings, messages)
    return Result(
        search.status,
        kept,
        search.statistics(),
        reporter.warnings,
        messages,
        search.bound,
        search.gap,
        None if search.status == "unknown" else search.finder,
    )


def solutions(
    model: Text,
    parameters: Parameters = None,
    *,
    flags: Flags = (),
    hint: Parameters = None,
    **options: Any,
) -> Generator[Solution, None, None]:
    """Every solution, each as it is found; under an objective, each one better than the last.

    The model is compiled at once, and the solver runs as the iterator is advanced. Closing the
    iterator stops the solver. If time runs out before the end, it raises `TimeLimitError`.
    """
    settings = _options(flags, options)
    counted = settings.was_given("solutions")
    if not counted:
        settings.solutions = None
    keep_solutions(settings)
    driver = Driver(settings, solving=True)
    with _reporting(driver), driver.translating():
        search = _prepared(driver, model, parameters, hint)
    if search.interface.optimises and not counted:
        settings.solutions = 1

    def lazily() -> Generator[Solution, None, None]:
        with _reporting(driver):
            yield from _run(search)
        if not (search.finished or search.reached_gap):
            raise TimeLimitError("The solver stopped before the search was finished")

    driver.reporter.warnings.clear()
    return lazily()


def translate(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: Any
) -> str:
    """The input for the chosen back end's solver (by default Minion's), as text."""
    driver = Driver(_options(flags, options))
    if driver.options.run_solver:
        raise UsageError("translate runs no solver", hint="Call solve instead.")
    output = io.StringIO()
    with _reporting(driver), driver.translating():
        module = _loaded(driver, model, parameters)
        driver.lower(module)
        driver.target.emit(driver.context, module, output)
    return output.getvalue()


def explain(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: Any
) -> Explanation | None:
    """A minimal set of constraints that conflict, or None if the instance has a solution."""
    from eprime.analysis import explanation

    driver = Driver(_options(flags, options))
    with _reporting(driver):
        with driver.translating():
            module = _loaded(driver, model, parameters)
        return explanation.explain(driver, module)


def profile(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: Any
) -> list[LineCost]:
    """What each source line costs to translate, the dearest first."""
    from eprime.analysis.line_costs import Profiler

    driver = Driver(_options(flags, options))
    driver.callbacks.append(profiler := Profiler(driver))
    with _reporting(driver), driver.translating():
        driver.lower(_loaded(driver, model, parameters))
    return profiler.costs()


def parameter_names(model: Text) -> list[str]:
    """The names that a model declares with `given`."""
    driver = Driver(Options())
    with _reporting(driver), driver.translating():
        module = driver.load(_source(driver, model, "<model>"), allow_unbound=True)
        driver.reporter.warnings.clear()
    return [op.label.data for op in ops_of(module) if op.name == "eprime.unbound"]


def _options(flags: Flags, keywords: Mapping[str, Any]) -> Options:
    return parse_options(split_words(flags) if isinstance(flags, str) else flags, PYTHON, keywords)


def _prepared(driver: Driver, model: Text, parameters: Parameters, hint: Parameters) -> Search:
    module = _loaded(driver, model, parameters)
    if hint is None:
        return prepare_search(driver, module)
    from eprime.solving.hints import read_hint
    from eprime.solving.lettings import Lettings

    if (values := _named_values(hint)) is not None:
        return prepare_search(driver, module, Lettings(values))
    return prepare_search(
        driver, module, read_hint(driver, _source(driver, hint, "<hint>"), module)
    )


def _loaded(driver: Driver, model: Text, parameters: Parameters) -> ModuleOp:
    source = _source(driver, model, "<model>")
    values = {} if parameters is None else _named_values(parameters)
    if values is not None:
        return driver.load(source, (), values)
    return driver.load(source, [_source(driver, parameters, "<parameters>")])


def _named_values(given: object) -> dict[str, Any] | None:
    """The items of a mapping, or the columns of a pandas table."""
    return dict(given.items()) if hasattr(given, "items") else None


def _source(driver: Driver, text: object, name: str) -> Source:
    if isinstance(text, os.PathLike):
        return driver.read_file(os.fspath(text))
    if not isinstance(text, str):
        raise UsageError(f"Expected text or a path for {name}, not {type(text).__name__}")
    if "\n" not in text and (text.lower().endswith(_FILE_ENDINGS) or os.path.isfile(text)):
        return driver.read_file(text)
    return driver.read_text(text, name)


def _run(search: Search) -> Iterator[Solution]:
    with closing(search.run()) as stream:
        for found in stream:
            yield Solution(found, search.interface.finds)


@contextmanager
def _reporting(driver: Driver) -> Iterator[None]:
    """Add the source line to an error, and hand warnings to `warnings` after a success."""
    try:
        yield
    except EprimeError as error:
        from eprime_frontend.diagnostics import render

        if detail := render(error.diagnostic, driver.sources).rstrip().partition("\n")[2]:
            error.add_note(detail)
        for other in error.others:
            error.add_note(render(other, driver.sources).rstrip())
        raise
    for warning in driver.reporter.warnings:
        warnings.warn(str(warning), EprimeWarning, stacklevel=4)
