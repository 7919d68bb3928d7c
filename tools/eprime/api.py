"""`solve`, `solutions` and `translate`."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from typing import Any, TypeAlias

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.compile.runtime import TimeLimitError
from eprime.options.flags import PYTHON
from eprime.options.settings import Options, parse_options, split_words
from eprime.result import EprimeWarning, Result, Solution
from eprime.solving.search import Search, translation_statistics
from eprime_dialects.blocks import ops_of
from eprime_dialects.context import Reporter
from eprime_dialects.errors import EprimeError, UsageError
from eprime_frontend.source import Source

Text: TypeAlias = str | os.PathLike[str]
"""Essence Prime text, or the path of a file that holds it."""
Parameters: TypeAlias = Mapping[str, Any] | Text | None
Flags: TypeAlias = str | Sequence[str]

_FILE_ENDINGS = (".eprime", ".param", ".eprime-param", ".json")


def solve(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: Any
) -> Result:
    """Solve a model: find one solution, the best one, or as many as the options ask for.

    `parameters` maps each `given` to an int, a bool, nested lists or a NumPy array, or is a
    parameter file or its text. Options are those of the command line, as words in `flags`
    (`"-sat -O3"`) or as keywords (`sat=True, total_timelimit=10`).
    """
    messages: list[str] = []
    reporter = Reporter(on_message=messages.append)
    driver = Driver(_keeping_solutions(_options(flags, options)), reporter, solving=True)
    with _reporting(driver):
        try:
            with driver.translating():
                search = Search(driver, _lowered(driver, model, parameters))
        except TimeLimitError:
            statistics = translation_statistics(driver) | {"SavileRowTimeOut": 1}
            return Result("unknown", [], statistics, reporter.warnings, messages)
        found = list(_run(search))
    kept = found if search.enumerates else found[-1:]
    return Result(search.status, kept, search.statistics(), reporter.warnings, messages)


def solutions(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: Any
) -> Generator[Solution, None, None]:
    """Every solution, each as it is found; under an objective, each one better than the last.

    The model is compiled at once, and the solver runs as the iterator is advanced. Closing the
    iterator stops the solver. If time runs out before the end, it raises `TimeLimitError`.
    """
    settings = _options(flags, options)
    counted = settings.was_given("solutions")
    if not counted:
        settings.solutions = None
    driver = Driver(_keeping_solutions(settings), solving=True)
    with _reporting(driver), driver.translating():
        search = Search(driver, _lowered(driver, model, parameters))
    if search.interface.optimises and not counted:
        settings.solutions = 1

    def lazily() -> Generator[Solution, None, None]:
        with _reporting(driver):
            yield from _run(search)
        if not search.finished:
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
        module = _lowered(driver, model, parameters)
        driver.target.emit(driver.context, module, output)
    return output.getvalue()


def parameter_names(model: Text) -> list[str]:
    """The names that a model declares with `given`."""
    driver = Driver(Options())
    with _reporting(driver), driver.translating():
        module = driver.load(_source(driver, model, "<model>"), allow_unbound=True)
        driver.reporter.warnings.clear()
    return [op.label.data for op in ops_of(module) if op.name == "eprime.unbound"]


def _options(flags: Flags, keywords: Mapping[str, Any]) -> Options:
    return parse_options(split_words(flags) if isinstance(flags, str) else flags, PYTHON, keywords)


def _keeping_solutions(options: Options) -> Options:
    """Whoever asks for several solutions expects none to be dropped, unless they say so."""
    if options.solutions != 1 and not options.was_given("symmetry_level"):
        options.symmetry_level = 0
    return options


def _lowered(driver: Driver, model: Text, parameters: Parameters) -> ModuleOp:
    source = _source(driver, model, "<model>")
    if parameters is None or isinstance(parameters, Mapping):
        module = driver.load(source, (), parameters)
    else:
        module = driver.load(source, [_source(driver, parameters, "<parameters>")])
    driver.lower(module)
    return module


def _source(driver: Driver, text: Text, name: str) -> Source:
    if isinstance(text, os.PathLike):
        return driver.read_file(os.fspath(text))
    if not isinstance(text, str):
        raise UsageError(f"Expected text or a path for {name}, not {type(text).__name__}")
    if "\n" not in text and (text.endswith(_FILE_ENDINGS) or os.path.isfile(text)):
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
        raise
    for warning in driver.reporter.warnings:
        warnings.warn(str(warning), EprimeWarning, stacklevel=4)
