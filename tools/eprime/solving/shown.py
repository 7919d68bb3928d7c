"""`--show`: the values that a model's lettings have in a solution."""

from __future__ import annotations

from eprime.compile.driver import Driver
from eprime.solving.checking import Checker
from eprime.solving.interface import Found
from eprime_dialects.eprime import DefineOp, FindOp, LettingOp, kind_of
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import UsageError


class Shown:
    """It refuses a wrong name at once, before any time goes into solving."""

    def __init__(self, driver: Driver, checker: Checker) -> None:
        self._driver, self._checker = driver, checker
        model = ops_of(driver.model) if driver.model else []
        named = {
            op.label.data: op
            for op in model
            if isinstance(op, DefineOp | LettingOp | FindOp) and not kind_of(op.value).is_domain
        }
        names = [name for text in driver.options.shown for name in text.replace(",", " ").split()]
        for name in names:
            if name not in named:
                from eprime_frontend.diagnostics import nearest

                close = nearest(name, named)
                advice = "It takes a letting that has no arguments and is no domain."
                hint = f"Did you mean {close}?" if close else advice
                raise UsageError(f"--show {name}: the model has no value of that name", hint=hint)
        self.ops = {name: named[name] for name in names if not isinstance(named[name], FindOp)}

    def added_to(self, found: Found) -> Found:
        with self._driver.compiling():
            values = self._checker.evaluator.values(found.assignment, self.ops)
        shown = {}
        for (name, op), value in zip(self.ops.items(), values, strict=True):
            if value is None:
                self._driver.reporter.warn(f"{name} is undefined in a solution", op.location)
            else:
                shown[name] = value
        return found._replace(shown=shown)
