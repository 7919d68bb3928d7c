"""The functions of the Python API for studying passes. See docs/extending/a-study.md."""

from __future__ import annotations

from collections.abc import Callable

from xdsl.passes import ModulePass

from eprime.api.calls import (
    Flags,
    Parameters,
    Text,
    load_given,
    options_given,
    reporting,
    source_given,
)
from eprime.compile.driver import Driver
from eprime.compile.pipeline import parse_steps
from eprime_dialects.support.errors import UsageError


def features(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: object
) -> dict[str, int | float]:
    """Numbers that describe the instance, as `--features` writes them."""
    from eprime.analysis.features import features_of

    driver = Driver(options_given(flags, options))
    with reporting(driver), driver.translating():
        return features_of(driver, load_given(driver, model, parameters))


def reduce(
    model: Text,
    parameters: Parameters = None,
    *,
    passes: str | list[str | ModulePass] = "to-backend",
    test: Callable[[str], object] | None = None,
    flags: Flags = (),
    **options: object,
) -> str | None:
    """A short model, data included, on which one of the `passes` is unsound or crashes as it does
    on this one. None if none fails.

    With `test`, which receives the text of a model, it is one for which that gives the same.
    """
    from eprime.analysis.reducer import Reducer, failure_of, with_data
    from eprime.analysis.validation import Validator

    if test and passes != "to-backend":
        raise UsageError("reduce takes `passes` or `test`, not both")
    steps = [
        step
        for each in ([passes] if isinstance(passes, str) else passes)
        for step in (parse_steps(each) if isinstance(each, str) else [each])
    ]
    driver = Driver(options_given(flags, options))
    with reporting(driver):
        with driver.translating():
            module = load_given(driver, model, parameters)
            text = with_data(source_given(driver, model, "<model>").text, module)
            failure = None if test else failure_of(driver, module, steps, Validator(driver))
        reducer = Reducer(driver)
        if test:
            return reducer.while_alike(text, test)
        if not failure and (hidden := reducer.hidden_failure(text, steps)):
            text, failure, _ = hidden
        return reducer.while_failing(text, steps, failure)[0] if failure else None
