"""`eprime-opt --generate N`: validating passes on random models."""

from __future__ import annotations

from collections import Counter, deque
from random import Random

from xdsl.utils.arg_spec import ArgSpec

from eprime.analysis.generated.added_constraints import model_calling
from eprime.analysis.generated.choices import Choices
from eprime.analysis.generated.models import PARAMETERS, ModelGenerator
from eprime.analysis.reducer import Reducer, Steps, failure_of, with_data
from eprime.analysis.validation import ValidationError, Validator
from eprime.compile.driver import Driver
from eprime.constraints import GlobalConstraint
from eprime.reference import Evaluator
from eprime_dialects.support.errors import (
    EprimeError,
    LimitError,
    ModelError,
    UnsupportedError,
    UsageError,
)


def validate_on_generated(driver: Driver, count: int, steps: Steps, reducer: Reducer) -> list[str]:
    """A verdict on each pass. A failure is raised, with the smallest model found that shows it."""
    driver.registry.search_packages()
    added = driver.registry.of_kind(GlobalConstraint)
    if not (steps or added):
        raise UsageError("--generate needs passes to validate", hint="Name them with -p.")
    steps = steps or [ArgSpec("to-backend", {})]
    quiet = driver.variant(driver.options, solving=False)  # Random models deserve many warnings.
    validator = Validator(quiet)
    calls = Counter({constraint.name: 0 for constraint in added})
    for at in range(count):
        below = Random(driver.options.seed + at).randrange
        called = added[at // 2 % len(added)] if added and at % 2 == 0 else None
        if called:
            text = model_calling(Choices(below), called.name, called.parameters.values())
        else:
            text = "language ESSENCE' 1.0\n" + str(ModelGenerator(below).model())
        with quiet.translating():
            module = quiet.load(quiet.read_text(text, "<generated model>"), (), PARAMETERS)
            if called and not _has_meaning(Evaluator(module)):
                continue
            failure = failure_of(quiet, module.clone(), steps, validator)
            if failure is None:
                calls.update([called.name] if called else [])
                continue
            is_refused = (
                isinstance(failure.error, ModelError) and failure.pass_name == "eprime-unroll"
            )
            if (called and is_refused) or isinstance(failure.error, LimitError | UnsupportedError):
                continue
            text = with_data(text, module)
        text, failure = reducer.while_failing(text, steps, failure)
        if not isinstance(failure.error, EprimeError):
            failure.error.add_note(f"in the pass {failure.pass_name}, on the model: {text}")
            raise failure.error
        fault, hint = failure.error.diagnostic, failure.error.diagnostic.hint
        if called and called.name in text:
            hint = f"Do `decompose`, `fold` and `propagate` of {called.name} agree with `holds`?"
        raise ValidationError(
            f"{fault.message}\nin this model:\n{text}".strip(), fault.position, hint
        )
    return [
        *(
            f"{name} changed {changed} of {count} models, and is right on them"
            if changed
            else f"{name} changed none of {count} models, so they do not test it"
            for name, changed in validator.changes.items()
        ),
        *(
            f"{name} was called in {valid} of {count} models, and is right on them"
            if valid
            else f"{name} accepted none of the generated arguments, so they do not test it"
            for name, valid in calls.items()
        ),
    ]


def _has_meaning(evaluator: Evaluator) -> bool:
    """Whether `holds` accepts these arguments: its parameters do not say which lengths it needs."""
    try:
        deque(evaluator.solutions(), maxlen=0)
    except ModelError:
        return False
    return True
