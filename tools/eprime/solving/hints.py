"""`--hint`: reading a whole or partial solution, and starting a search from it."""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.solving.checking import Checker, describe
from eprime.solving.hint_values import MisfitError, cells_of
from eprime.solving.interface import Interface
from eprime.solving.lettings import read_lettings
from eprime.solving.solver import Solver
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.semantics.notation import NO_LEGEND, Legend
from eprime_dialects.support.errors import ModelError, Position
from eprime_dialects.support.legend import legend_of
from eprime_frontend.source import Source
from eprime_solvers.protocol import Answer, News, Outcome, Request


class Hint(NamedTuple):
    """Values of `find`s by name, and where each is written."""

    values: Mapping[str, object]
    places: Mapping[str, Position | None] = {}
    legend: Legend = NO_LEGEND
    """For values that still hold names and decimals."""


def read_hint(driver: Driver, source: Source | Mapping[str, object], model: ModuleOp) -> Hint:
    """From a solution or parameter file of any format. In JSON, null leaves a cell open."""
    if isinstance(source, Mapping):
        return Hint(source, legend=legend_of(model))
    if source.name.lower().endswith(".json") and "null" in source.text:
        return _json_hint(source)._replace(legend=legend_of(model))
    values, places, _ = read_lettings(driver, source, model, is_partial=True)
    return Hint(values, places)


def _json_hint(source: Source) -> Hint:
    import json

    try:
        values = json.loads(source.text)
    except json.JSONDecodeError as error:
        where = Position(source.name, error.lineno, error.colno)
        raise ModelError(f"this is not JSON: {error.msg}", where) from None
    except (ValueError, RecursionError):
        values = None
    start = Position(source.name, 1, 1)
    if not isinstance(values, dict):
        raise ModelError('expected an object such as {"x": [3, null]}', start)
    return Hint(values, dict.fromkeys(values, start))


def hinted_cells(hint: Hint, finds: Mapping[str, Shape], driver: Driver) -> list[int | None]:
    """The hint laid out as `Answer.cells`. What does not fit is left open, with a warning."""
    warn = driver.reporter.warn
    for name in hint.values:
        if name not in finds:
            warn(f"the hint names {name}, which is no find of the model", hint.places.get(name))
    cells: list[int | None] = []
    for name, shape in finds.items():
        where = hint.places.get(name)
        try:
            own = list(cells_of(hint.values.get(name), shape.indices, hint.legend.of(name)))
        except MisfitError:
            warn(f"the hint for {name} is ignored: it has the wrong shape or type", where)
            own = [None] * shape.size
        if outside := {cell for cell in own if cell is not None and cell not in shape.base}:
            warn(f"the hint for {name} has {min(outside)}, which is outside {shape.base}", where)
            own = [None if cell in outside else cell for cell in own]
        cells += own
    return cells


def hinted_solution(
    cells: Sequence[int | None], interface: Interface, checker: Checker, driver: Driver
) -> Answer | None:
    """The hint as a checked answer, if it is a whole solution. If it is whole but wrong, warn."""
    given = [cell for cell in cells if cell is not None]
    if len(given) < len(cells):
        return None
    assignment = interface.read(Answer(given)).assignment
    for violation in checker.evaluator.violations(assignment):
        advice = "It only guides the search."
        driver.reporter.warn(
            describe(violation, interface.legend, "hint"), violation.position, advice
        )
        return None
    return Answer(given, checker.evaluator.objective(assignment) or ())


def improve_on(
    start: Answer, solver: Solver, request: Request, outcome: Outcome, what: str = "the hint"
) -> Generator[Answer, None, None]:
    """Yield a known solution, and under an objective whatever the solver then finds."""
    yield start
    if not solver.interface.optimises:
        return
    is_matched = False

    def news() -> News:
        nonlocal is_matched
        is_matched = True  # From here on the solver's proof covers the start.
        return News(start)

    with closing(solver.solve(replace(request, news=news), outcome)) as answers:
        for answer in answers:
            is_matched |= not solver.interface.is_better(start.objective, answer.objective)
            yield answer
    if outcome.complete and not is_matched:
        outcome.complete, outcome.bound = False, None
        request.warn(f"The solver's proof is discarded: {what} is a solution that contradicts it.")
