"""What `eprime-opt` does."""

from __future__ import annotations

import dataclasses
import inspect
import textwrap
from collections.abc import Iterator
from typing import IO

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec

from eprime.commands.common.ir_input import for_each_module, load_module, read_input
from eprime.commands.common.session import Session
from eprime.commands.opt.trace import start_trace
from eprime.compile.driver import Driver
from eprime.compile.ir_text import print_ir
from eprime.compile.named_pipelines import NAMED_PIPELINES, expand, run_steps
from eprime.compile.pipeline import parse_steps, pipeline_text
from eprime.options.flags import FLAGS, GROUPS
from eprime_dialects.support.errors import UsageError

_PIPELINE_GROUPS = ("Back end", "Levels", "Reformulation", "SAT encoding", "SMT encoding")


def run(session: Session) -> int:
    options, driver = session.options, session.driver
    if options.list_passes:
        session.write("".join(_descriptions(driver)))
        return 0
    if options.new is not None:
        return _write_starter(session, options.new)
    steps = _requested_steps(session)
    if options.print_pipeline:
        has_input = options.models or options.other_files
        with driver.translating():
            module = load_module(session, read_input(session)) if has_input else None
        expanded = [one for spec in steps for one in expand(driver, spec, module)]
        session.write(pipeline_text(expanded) + "\n")
        return 0
    if options.generate or options.reduce or options.reduce_test:
        from eprime.commands.opt.reducing import generate, reduce

        return (generate if options.generate and not options.reduce_test else reduce)(
            session, steps
        )

    def show(module: ModuleOp, output: IO[str]) -> None:
        print_ir(
            module, output, locations=options.print_locations, generic=options.print_op_generic
        )

    def transform(module: ModuleOp, output: IO[str]) -> None:
        def show_before(_: object, module: ModuleOp, following: ModulePass | None) -> None:
            if following is not None:
                output.write(f"// IR before {following.name}:\n")
                show(module, output)

        callbacks = driver.callbacks
        if options.print_between_passes:
            driver.callbacks = [*callbacks[:1], show_before, *callbacks[1:]]
        try:
            run_steps(driver, steps, module)
        finally:
            driver.callbacks = callbacks
        show(module, output)

    if options.trace:
        start_trace(session)
    unrolls = any(spec.name in ("eprime-unroll", *NAMED_PIPELINES) for spec in steps)
    for_each_module(session, transform, allow_unbound=not (unrolls or options.validate))
    return 0


def _write_starter(session: Session, kind: str) -> int:
    from eprime.commands.opt.new_plugin import kinds, write_starter
    from eprime_dialects.semantics.eprime_types import SIGNATURES
    from eprime_passes.rewriting.global_constraints import global_names
    from eprime_passes.sat.encodings import encoding_names
    from eprime_solvers import all_backends

    options = session.options
    if len(options.other_files) != 1 or options.models or options.parameter_files:
        raise UsageError(
            "--new takes a kind and a name", hint=f"The kinds are: {', '.join(kinds())}."
        )
    taken = {
        "encoding": encoding_names("amo"),
        "global": [*global_names(), *SIGNATURES],
        "backend": [*all_backends(), *[flag.name.lstrip("-") for flag in FLAGS.values()]],
    }.get(kind, [*session.driver.registry.passes, *NAMED_PIPELINES])
    files = write_starter(kind, options.other_files[0], taken)
    session.write("".join(f"Created {path}\n" for path in files))
    session.write(f"Test it with: lit {files[0].parent}\n")
    return 0


def _requested_steps(session: Session) -> list[ArgSpec]:
    options = session.options
    steps = [spec for text in options.passes for spec in parse_steps(text)]
    configuring = [
        flag
        for flag in options.given
        if flag.sets in ("placements", "skip")
        or any(flag in GROUPS[title] for title in _PIPELINE_GROUPS)
    ]
    if not options.passes and (configuring or options.print_pipeline):
        return [ArgSpec("to-backend", {})]
    if not any(spec.name in NAMED_PIPELINES for spec in steps):
        unroll_settings = ("warn_undefined", "max_variables", "max_size", "max_steps")
        for flag in configuring + [flag for flag in options.given if flag.sets in unroll_settings]:
            session.reporter.warn(f"{flag.name} has no effect without a named pipeline.")
    if not options.backends and any(spec.name == "to-sat" for spec in steps):
        options.backends.append("sat")
    return steps


def _descriptions(driver: Driver) -> Iterator[str]:
    driver.registry.search_packages()
    for name in driver.registry.passes:
        pass_class = driver.registry.pass_class(name)
        settings = " ".join(map(setting_text, dataclasses.fields(pass_class)))
        yield f"{name}{{{settings}}}\n" if settings else f"{name}\n"
        yield textwrap.indent(inspect.getdoc(pass_class) or "", "    ") + "\n\n"
    for name, description in NAMED_PIPELINES.items():
        yield f"{name} (a named pipeline)\n    {description}\n\n"


def setting_text(field: dataclasses.Field[object]) -> str:
    default = field.default
    if default is dataclasses.MISSING or default is None or default == ():
        return field.name
    values = default if isinstance(default, tuple) else (default,)
    return str(ArgSpec("", {field.name: values}))[1:-1]
