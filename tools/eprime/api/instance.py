"""An instance that is compiled once and solved many times. See docs/guide/python-api.md."""

from __future__ import annotations

from collections.abc import Generator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from typing import NamedTuple, TypeAlias

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.arg_spec import ArgSpec

from eprime.answers.result import Result
from eprime.api.calls import (
    Flags,
    Parameters,
    Text,
    data_given,
    options_given,
    reporting,
    source_given,
)
from eprime.api.program import for_sat_by_default
from eprime.compile.driver import Driver
from eprime.compile.runtime import TimeLimitError
from eprime.options.settings import Options
from eprime.solving import hint_values
from eprime.solving.checking import Checker
from eprime.solving.interface import Found, Interface
from eprime.solving.restriction import Restriction
from eprime.solving.search import Search
from eprime_dialects import eprime, flat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import IntArray
from eprime_dialects.semantics.domain import INTEGERS, Domain
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, ops_of, remove
from eprime_dialects.support.errors import InternalError, UsageError
from eprime_passes.sat.joining import cells_of, post_module, post_value, variables_of, with_clauses
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

Condition: TypeAlias = str | Mapping[str, object]
"""Constraints in Essence Prime, or values of `find`s by name, with None for a free cell."""

_STATEMENTS = (eprime.RequireOp, eprime.ObjectiveOp, eprime.SearchOp)


class _Addition(NamedTuple):
    """The clauses of one condition, and what a solution is checked against."""

    clauses: IntArray
    variables: int
    """How many variables exist after it."""
    checker: Checker | None
    values: Mapping[int, int]
    """By position among all cells."""


class Instance:
    """A model and its parameters, compiled to CNF with all their solutions.

    The arguments are those of `eprime.solve`. A time limit applies to each call.
    """

    def __init__(
        self, model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: object
    ) -> None:
        self._driver = driver = Driver(_checked(options_given(flags, options)), solving=True)
        self._added: list[_Addition] = []
        with reporting(driver), driver.translating():
            if driver.target.dialect != "sat":
                raise UsageError(f"An Instance needs -sat or -maxsat, not -{driver.target.name}")
            for loss in driver.losses:
                raise UsageError(
                    f"An Instance must keep every solution, and {loss.culprit} may not"
                )
            self._text = source_given(driver, model, "<model>")
            self._data = [
                deepcopy(dict(part) if isinstance(part, Mapping) else part)
                for part in data_given(driver, parameters)
            ]
            self._module = driver.load(self._text, self._data)
            self._statement_count = len(_statements(self._module))
            driver.lower(self._module, _steps(driver, self._module))
        self._interface = Interface.of(self._module)
        self._cells = cells_of(self._module)

    def add(self, condition: Condition) -> None:
        """Make a condition hold in all later calls of `solve`."""
        driver = self._driver.anew(solving=True)
        with reporting(driver), driver.translating():
            self._added.append(self._addition(driver, condition, self._added))

    def solve(self, *assumptions: Condition, solutions: int | None = 1) -> Result:
        """Solve under conditions that hold for this call only. `solutions=None` asks for all."""
        if solutions is not None and not (isinstance(solutions, int) and solutions > 0):
            raise UsageError(f"solutions must be a positive number or None, not {solutions!r}")
        driver = self._driver.anew(self._driver.options.changed(solutions=solutions), solving=True)
        additions = list(self._added)
        with reporting(driver), suppress(TimeLimitError):
            with driver.translating():
                for condition in assumptions:
                    additions.append(self._addition(driver, condition, additions))
                clauses = [each.clauses for each in additions]
                module = with_clauses(self._module, clauses, self._variables(additions))
            checked = additions if driver.options.check != "none" else []
            search = Search(driver, _Joined(self._driver.target, module, self._interface, checked))
            return Result.of(search, search.run())
        return Result.untranslated(driver)

    def _variables(self, additions: Sequence[_Addition]) -> int:
        return additions[-1].variables if additions else variables_of(self._module)

    def _addition(
        self, driver: Driver, condition: Condition, earlier: Sequence[_Addition]
    ) -> _Addition:
        cnf = Cnf(self._variables(earlier))
        if isinstance(condition, str):
            checker = self._post_text(driver, cnf, condition)
            return _Addition(cnf.take(), cnf.variables, checker, {})
        if not isinstance(condition, Mapping):
            raise UsageError(f"Expected text or a mapping, not {type(condition).__name__}")
        values = _values_by_position(condition, self._interface)
        for position, value in values.items():
            post_value(cnf, self._cells[position], value)
        return _Addition(cnf.take(), cnf.variables, None, values)

    def _post_text(self, driver: Driver, cnf: Cnf, text: str) -> Checker:
        """Compile the constraints under the model's declarations, and none of its own."""
        # The caller keeps the time limit, and added passes are meant for the whole model.
        side = driver.variant(driver.options.changed(total_timelimit=0, placements=[]))
        side.target = self._driver.target
        whole = f"{self._text.text}\nsuch that\n{text}"
        source = side.read_text(whole, "<model and condition>")
        module = side.load(source, self._data)
        side.reporter.warnings.clear()  # Those of the model have been given.
        for op in _statements(module)[: self._statement_count]:
            remove(op)
        steps = _steps(side, module)
        at = [step.name for step in steps].index("flat-to-sat")
        side.lower(module, steps[:at])
        positions = _keep_constrained_cells(module)
        side.run_passes(steps[at:], module)
        post_module(cnf, module, [self._cells[position] for position in positions])
        driver.reporter.warnings += side.reporter.warnings
        return Checker(side)


class _Joined:
    """The solver of one call. The search checks the model, and this checks the conditions."""

    takes_hint = True
    checks_solutions = False

    def __init__(
        self, backend: Backend, module: ModuleOp, interface: Interface, checked: list[_Addition]
    ) -> None:
        self.name = f"-{backend.name}"
        self.interface = interface
        self._backend, self._module, self._unchecked = backend, module, checked

    def solve(
        self, request: Request, outcome: Outcome, restriction: Restriction | None = None
    ) -> Generator[Answer, None, None]:
        answers = self._backend.solve(self._module, request, outcome)
        try:
            for answer in answers:
                self._check(answer)
                yield answer
        finally:
            answers.close()

    def _check(self, answer: Answer) -> None:
        for addition in self._unchecked:
            if addition.checker:
                addition.checker.require(Found(self.interface.read(answer).assignment))
            if any(answer.cells[at] != value for at, value in addition.values.items()):
                raise InternalError("Internal error: a solution lacks a value that was assumed")
        if not self.interface.optimises:
            self._unchecked = []


def _checked(options: Options) -> Options:
    drops = options.remove_redundant_vars or options.var_sym_breaking
    if drops or (options.was_given("symmetry_level") and options.symmetry_level):
        raise UsageError("An Instance must keep every solution, since a condition may need any")
    if options.was_given("solutions"):
        raise UsageError("The number of solutions is an argument of Instance.solve")
    if options.optimal_set or options.hint or options.confirm or options.streamline:
        raise UsageError(
            "An Instance takes no --all-optimal, --pareto, --hint, --confirm or --streamline"
        )
    options.symmetry_level = 0
    return for_sat_by_default(options)


def _statements(module: ModuleOp) -> list[Op]:
    return [op for op in ops_of(module) if isinstance(op, _STATEMENTS)]


def _steps(driver: Driver, module: ModuleOp) -> list[ArgSpec]:
    """The pipeline, with cells in the encodings that `joining` can read."""
    return [
        ArgSpec(step.name, {**step.parameters, "direct": (False,)})
        if step.name == "flat-to-sat"
        else step
        for step in driver.pipeline(module)
    ]


def _keep_constrained_cells(module: ModuleOp) -> list[int]:
    """Leave one `flat.find`, of the cells that are not free. Returns their positions."""
    finds = [op for op in ops_of(module) if isinstance(op, flat.FindOp)]
    cells = [(cell, op.shape.data.base) for op in finds for cell in op.cells]
    kept = {at: cell for at, (cell, domain) in enumerate(cells) if not _is_free(cell, domain)}
    for op in finds:
        remove(op)
    shape = Shape((Domain.interval(1, len(kept)),), INTEGERS)
    Inserter(module.body.block).emit(flat.FindOp, list(kept.values()), ("cells", shape))
    return list(kept)


def _is_free(cell: Value, declared: Domain) -> bool:
    return isinstance(cell.op, flat.VarOp) and cell.domain == declared and cell.has_one_use()


def _values_by_position(given: Mapping[str, object], interface: Interface) -> dict[int, int]:
    finds = interface.finds
    if unknown := [name for name in given if name not in finds]:
        raise UsageError(f"The model has no find {unknown[0]}", hint=f"It has {', '.join(finds)}.")
    cells: list[int | None] = []
    for name, shape in finds.items():
        try:
            cells += hint_values.cells_of(
                given.get(name), shape.indices, interface.legend.of(name), whole=True
            )
        except hint_values.MisfitError:
            sizes = " by ".join(str(index.size) for index in shape.indices)
            wanted = f"a list of {sizes}, or a dict by index" if sizes else "an integer or a name"
            raise UsageError(f"{name} needs {wanted}, not {given[name]!r:.60}") from None
    return {at: cell for at, cell in enumerate(cells) if cell is not None}
