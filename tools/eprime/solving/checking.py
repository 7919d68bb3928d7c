"""Holding an assignment against the source model, by the reference evaluator."""

from __future__ import annotations

from collections.abc import Mapping

from xdsl.dialects.builtin import ModuleOp

from eprime.reference import Evaluator, Violation
from eprime.solving.solution_text import value_text
from eprime_dialects.errors import InternalError
from eprime_dialects.matrix import Constant

_OUR_FAULT = "This is a bug in eprime or in the solver, not in the model. Please report it."


class Checker:
    def __init__(self, model: ModuleOp) -> None:
        self.evaluator = Evaluator(model)

    def require(self, assignment: Mapping[str, Constant], objective: tuple[int, ...]) -> None:
        """Refuse a solver's solution that is not one, or whose objective value is not its own."""
        for violation in self.evaluator.violations(assignment):
            raise InternalError(
                f"Internal error: {describe(violation)}",
                violation.position,
                _OUR_FAULT,
            )
        actual = tuple(self.evaluator.objective(assignment) or ())
        if actual != objective:
            raise InternalError(
                f"Internal error: the objective is {list(actual)}, "
                f"but the solver reported {list(objective)}",
                hint=_OUR_FAULT,
            )


def describe(violation: Violation) -> str:
    """What is wrong, as in `the solution breaks this constraint, with row = 3`."""
    if violation.reason:
        return f"in the solution, {violation.reason}"
    pairs = zip(violation.names, violation.values, strict=True)
    values = ", ".join(f"{name} = {value_text(value)}" for name, value in pairs).replace("\n", "")
    return "the solution breaks this constraint" + (f", with {values}" if values else "")
