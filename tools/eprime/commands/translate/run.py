"""What `eprime-translate` does."""

from __future__ import annotations

from contextlib import redirect_stdout
from typing import IO

from xdsl.dialects.builtin import ModuleOp

from eprime.commands.common.files import check_output, input_paths
from eprime.commands.common.ir_input import (
    for_each_module,
    load_module,
    output_stream,
    read_file_or_stdin,
    read_input,
)
from eprime.commands.common.session import Session
from eprime.compile.pipeline import level_of, pipeline_text
from eprime_backends.common.files import atomic_write
from eprime_dialects.support.errors import UsageError


def run(session: Session) -> int:
    options, driver = session.options, session.driver
    if options.solver_output is not None:
        return _read_back(session, options.solver_output)
    if options.print_pipeline:
        with driver.translating():
            steps = driver.pipeline(load_module(session, read_input(session)))
        session.write(pipeline_text(steps) + "\n")
        return 0
    if options.out_aux:
        check_output(options.out_aux, input_paths(options))

    def translate(module: ModuleOp, output: IO[str]) -> None:
        if not options.backends and level_of(module) == "sat":
            options.backends.append("sat")
        driver.lower(module)
        driver.target.emit(driver.context, module, output)
        if options.out_aux:
            from eprime.solving.symbols import symbols_text

            with atomic_write(options.out_aux) as file:
                file.write(symbols_text(module, driver.target))

    for_each_module(session, translate)
    return 0


def _read_back(session: Session, path: str) -> int:
    from eprime.commands.common.saved_output import show_saved_output

    options = session.options
    if options.out_aux is None:
        raise UsageError("--solver-output needs --symbols, the symbol file of the translation")
    if options.models or options.other_files:
        raise UsageError("--solver-output takes no model: the symbol file has all that it needs")
    if options.show == "files":
        options.show = "text"
    text = read_file_or_stdin(session, path).text
    if options.output:
        check_output(options.output, [options.out_aux])
    with output_stream(session) as output, redirect_stdout(output):
        show_saved_output(session, options.out_aux, text, "")
    return 0
