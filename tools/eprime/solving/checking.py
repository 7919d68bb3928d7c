"""Checking a solution against the source model, with the reference evaluator."""

from __future__ import annotations

import time
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING

from eprime.answers.text import value_text
from eprime.compile.driver import Driver
from eprime.compile.runtime import TimeLimitError
from eprime.solving.interface import Found, Interface
from eprime_dialects.semantics.notation import Legend
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import Diagnostic, InternalError
from eprime_solvers.protocol import Answer

if TYPE_CHECKING:
    from eprime.reference import Evaluator, Violation

OVERTIME_SECONDS = 0.4
"""How long a check may go on after the time limit or Ctrl-C."""
_QUICK_SECONDS = 0.02
"""Checks as quick as this are not worth a thread that watches the clock."""


class Checker:
    """Checks the solutions of a driver's model, once the driver has lowered it."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._evaluator: Evaluator | None = None
        self.last_seconds = 0.0
        """About how long the slowest of the recent checks took."""

    @property
    def evaluator(self) -> Evaluator:
        if self._evaluator is None:
            from eprime.reference import Evaluator

            assert self._driver.model is not None
            with self._driver.compiling():
                self._evaluator = Evaluator(self._driver.model)
        return self._evaluator

    def fault(self, found: Found) -> Diagnostic | None:
        """Why it is no solution, or has another objective value than it says; None if neither.

        A check that would hold up the end of the run is abandoned, with a warning.
        """
        driver, started = self._driver, time.monotonic()
        is_quick = 0 < self.last_seconds < _QUICK_SECONDS
        try:
            with driver.compiling() if is_quick else driver.until_stopped(OVERTIME_SECONDS):
                return self._first_fault(found)
        except TimeLimitError:
            driver.reporter.warn("The run ended before its last solution could be checked.")
            return None
        finally:
            self.last_seconds = max(time.monotonic() - started, 0.9 * self.last_seconds)

    def require(self, found: Found) -> None:
        if fault := self.fault(found):
            raise InternalError(f"Internal error: {fault.message}", fault.position, self.blame())

    def branching_values(self, interface: Interface, answer: Answer) -> Hashable | None:
        """The values of the `branching on` list, or None if the model has none."""
        if not self._may_branch:
            return None
        with self._driver.compiling():
            return self.evaluator.branching(interface.read(answer).assignment)

    @cached_property
    def _may_branch(self) -> bool:
        assert self._driver.model is not None
        return any(op.name == "eprime.search" for op in ops_of(self._driver.model))

    def _first_fault(self, found: Found) -> Diagnostic | None:
        for violation in self.evaluator.violations(found.assignment):
            return Diagnostic(describe(violation, self.evaluator.legend), violation.position)
        actual = list(self.evaluator.objective(found.assignment) or ())
        if actual != list(found.objective):
            return Diagnostic(
                f"the objective is {actual}, but the solver reported {list(found.objective)}"
            )
        return None

    def blame(self) -> str:
        if plugins := self._driver.registry.plugin_names:
            return (
                f"The fault may lie in a plug-in: {', '.join(plugins)}. If it also occurs "
                "without plug-ins, it is a bug in eprime or in the solver. Please report that."
            )
        return "This is a bug in eprime or in the solver, not in the model. Please report it."


def describe(violation: Violation, legend: Legend, subject: str = "solution") -> str:
    """What is wrong, as in `the solution breaks this constraint, with row = 3`."""
    if violation.reason:
        return f"in the {subject}, {violation.reason}"
    pairs = zip(violation.names, violation.values, strict=True)
    texts = [
        f"{name} = {value_text(value, None, legend.of_quantifier(name, violation.position))}"
        for name, value in pairs
    ]
    values = ", ".join(texts).replace("\n", "")
    return f"the {subject} breaks this constraint" + (f", with {values}" if values else "")
