"""`eprime-opt --validate --generate N`: validating passes on random models."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from xdsl.dialects.builtin import ModuleOp

from eprime.analysis.generated.models import PARAMETERS, ModelGenerator
from eprime.analysis.generated.trees import Tree, shrink
from eprime.analysis.validation import ValidationError, Validator
from eprime.compile.driver import Driver
from eprime_dialects.support.errors import EprimeError, LimitError, UnsupportedError, UsageError

_NAME = "<generated model>"


def validate_on_generated(
    driver: Driver, count: int, run_passes: Callable[[ModuleOp], None]
) -> list[str]:
    """A verdict on each pass. A failure is raised, with the smallest model found that shows it."""
    validator = Validator(driver, lambda verdict: None)
    driver.callbacks.append(validator)
    driver.reporter.on_warning = None  # Random models deserve plenty.

    def failure(tree: Tree) -> EprimeError | None:
        module = driver.load(driver.read_text(str(tree), _NAME), (), PARAMETERS)
        try:
            run_passes(module)
        except (LimitError, UnsupportedError):
            pass
        except EprimeError as error:
            return error
        return None

    def still_fails(tree: Tree, kind: type[EprimeError]) -> bool:
        try:
            return type(failure(tree)) is kind
        except EprimeError:  # Shrinking made the model invalid.
            return False

    def smallest(tree: Tree, error: EprimeError) -> ValidationError:
        tree = shrink(tree, lambda candidate: still_fails(candidate, type(error)))
        fault = (failure(tree) or error).diagnostic
        model = "language ESSENCE' 1.0\n" + str(tree).strip()
        for name, value in PARAMETERS.items():
            model += f"\n$ letting {name} = {value}" * (f"given {name} " in model)
        message = f"{fault.message}\nin this model:\n{model}"
        return ValidationError(message, fault.position, fault.hint)

    for seed in range(driver.options.seed, driver.options.seed + count):
        tree = ModelGenerator(Random(seed).randrange).model()
        if error := failure(tree):
            if isinstance(error, UsageError) and error.diagnostic.position is None:
                raise error  # The pipeline is at fault, whatever the model.
            raise smallest(tree, error)
    return [
        f"{name} changed {changed} of {count} models, and is right on them"
        if changed
        else f"{name} changed none of {count} models, so they do not test it"
        for name, changed in validator.changes.items()
    ]
