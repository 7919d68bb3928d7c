"""The input and output that `eprime-opt` and `eprime-translate` share."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.commands.common.files import check_output, input_paths
from eprime.commands.common.session import Session
from eprime.compile.ir_text import parse_ir, verify_ir
from eprime_backends.common.files import atomic_write
from eprime_dialects.support.errors import EprimeError, InternalError, UsageError
from eprime_frontend.source import Source

_SEPARATOR = re.compile(r"(?m)^(?://|\$) -----[ \t]*$")


@contextmanager
def output_stream(session: Session) -> Iterator[IO[str]]:
    path = session.options.output
    if path is None or path == "-":
        yield sys.stdout
    else:
        check_output(path, input_paths(session.options))
        with atomic_write(path) as file:
            yield file


def for_each_module(
    session: Session, act: Callable[[ModuleOp, IO[str]], None], allow_unbound: bool = False
) -> None:
    """Load the input, or each part of it, and act on it; IR is verified unless that is off."""
    options, driver = session.options, session.driver
    if not options.disable_verify:
        driver.callbacks.append(_verify_after)
    if options.validate:
        from eprime.analysis.validation import Validator

        driver.callbacks.append(Validator(driver, driver.reporter.say))
    statistics = session.collect_statistics()
    with output_stream(session) as output, driver.translating():
        source = read_input(session)
        for at, part in enumerate(_parts(source) if options.split_input_file else [source]):
            if at:
                output.write("// -----\n")
            try:
                act(load_module(session, part, allow_unbound), output)
            except EprimeError as error:
                if not options.verify_diagnostics or isinstance(error, InternalError):
                    raise
                session.report(error.diagnostic, output)
        output.flush()
    session.show_statistics(statistics)


def read_input(session: Session) -> Source:
    options = session.options
    [path] = options.models + options.other_files or ["-"]
    return read_file_or_stdin(session, path)


def read_file_or_stdin(session: Session, path: str) -> Source:
    if path != "-":
        return session.driver.read_file(path)
    if sys.stdin is None or sys.stdin.isatty():
        raise UsageError("No input was given", hint="Name a file or pipe one in; -help says more.")
    try:
        return session.driver.read_text(sys.stdin.read(), "<stdin>")
    except UnicodeDecodeError:
        raise UsageError("Standard input is not text") from None


def load_module(session: Session, source: Source, allow_unbound: bool = False) -> ModuleOp:
    """With `allow_unbound`, a model that is given no parameters at all is the problem class."""
    options, driver = session.options, session.driver
    parameters = driver.read_parameters()
    if options.models:
        module = driver.load(source, parameters, allow_unbound=allow_unbound and not parameters)
    else:
        module = _load_ir(session, source, parameters)
    if not options.disable_verify:
        verify_ir(module)
    return module


def _load_ir(session: Session, source: Source, parameters: list[Source]) -> ModuleOp:
    if parameters and "eprime.unbound" not in source.text:
        raise UsageError(
            "Parameters go with a model, or with IR whose parameters are unbound",
            hint="Put -in-eprime before a model whose name does not end in .eprime.",
        )
    module = parse_ir(source, session.driver.registry)
    if parameters:
        session.driver.bind(module, parameters)
    return module


def _parts(source: Source) -> Iterator[Source]:
    """Each part keeps its line numbers."""
    lines_before = 0
    for text in _SEPARATOR.split(source.text):
        yield Source(source.name, "\n" * lines_before + text)
        lines_before += text.count("\n")


def _verify_after(previous: ModulePass | None, module: ModuleOp, _: ModulePass | None) -> None:
    if previous is not None:
        verify_ir(module, previous.name)
