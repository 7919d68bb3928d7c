"""What the functions and classes of the Python API share: their arguments and errors."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from xdsl.dialects.builtin import ModuleOp

from eprime.answers.result import EprimeWarning
from eprime.compile.driver import Driver
from eprime.options.flags import PYTHON
from eprime.options.settings import Options, parse_options, split_words
from eprime_dialects.support.errors import EprimeError, UsageError
from eprime_frontend.source import MODEL_ENDINGS, PARAMETER_ENDINGS, Source

Text: TypeAlias = str | os.PathLike[str]
"""Essence Prime text, or the path of a file that holds it."""
Data: TypeAlias = Mapping[str, object] | Text
"""Values by name, or a table of pandas with a column for each, or a file or its text."""
Parameters: TypeAlias = Data | Sequence[Data] | None
Flags: TypeAlias = str | Sequence[str]

_FILE_ENDINGS = (*MODEL_ENDINGS, *PARAMETER_ENDINGS)


def options_given(flags: Flags, keywords: Mapping[str, object]) -> Options:
    return parse_options(split_words(flags) if isinstance(flags, str) else flags, PYTHON, keywords)


def load_given(
    driver: Driver, model: Text, parameters: Parameters, allow_unbound: bool = False
) -> ModuleOp:
    source = source_given(driver, model, "<model>")
    return driver.load(source, data_given(driver, parameters), allow_unbound=allow_unbound)


def data_given(driver: Driver, parameters: Parameters) -> list[object]:
    """Mappings and tables as they are, and a `Source` for each text or path."""
    if parameters is None:
        return []
    parts = parameters if isinstance(parameters, list | tuple) else [parameters]
    names = (
        ["<parameters>"]
        if len(parts) == 1
        else [f"<parameters {at + 1}>" for at in range(len(parts))]
    )
    return [
        part if hasattr(part, "items") else source_given(driver, part, name)
        for part, name in zip(parts, names, strict=True)
    ]


def hint_given(driver: Driver, hint: Parameters) -> Source | Mapping[str, object] | None:
    if hint is None:
        return None
    values = named_values(hint)
    return source_given(driver, hint, "<hint>") if values is None else values


def named_values(given: object) -> dict[str, object] | None:
    """The items of a mapping, or the columns of a pandas table."""
    return dict(given.items()) if hasattr(given, "items") else None


def source_given(driver: Driver, text: object, name: str) -> Source:
    if isinstance(text, os.PathLike):
        return driver.read_file(os.fspath(text))
    if not isinstance(text, str):
        raise UsageError(f"Expected text or a path for {name}, not {type(text).__name__}")
    if "\n" not in text and (text.lower().endswith(_FILE_ENDINGS) or os.path.isfile(text)):
        return driver.read_file(text)
    return driver.read_text(text, name)


@contextmanager
def reporting(driver: Driver) -> Iterator[None]:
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
