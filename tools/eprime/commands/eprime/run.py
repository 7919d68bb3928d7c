"""What `eprime` does: translate a model to a file, and solve it if asked to."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping

from xdsl.dialects.builtin import ModuleOp

from eprime.commands.common.files import (
    OutputFiles,
    base_name,
    check_outputs,
    input_paths,
    warn_of_older_solutions,
    warn_of_unwritten_inputs,
)
from eprime.commands.common.session import Interrupted, Session
from eprime.compile.pipeline import pipeline_text
from eprime.compile.runtime import TimeLimitError
from eprime_backends.common.files import atomic_write
from eprime_dialects.support.errors import ClauseLimitError, EprimeError, UsageError


def run(session: Session) -> int:
    options, driver = session.options, session.driver
    inspects = options.print_pipeline or options.check_solution or options.explain
    if options.features and (inspects or options.param_to_json or options.mode != "Normal"):
        raise UsageError("--features goes with translating, solving or --check-only")
    if options.relax and (inspects or options.check_only or options.mode != "Normal"):
        raise UsageError("--relax only goes with solving")
    if options.mode == "ReadSolution":
        from eprime.commands.common.saved_output import read_solution_mode

        return read_solution_mode(session)
    if options.param_to_json:
        from eprime.commands.eprime.inspecting import parameters_to_json

        return parameters_to_json(session)
    if options.print_pipeline:
        with driver.translating():
            module = driver.load_files(allow_unbound=True) if options.models else None
            steps = driver.pipeline(module)
        for spec in steps:
            driver.registry.make_pass(spec)
        session.write(pipeline_text(steps) + "\n")
        return 0
    if not options.models:
        raise UsageError("No model was given", hint="For command line help, use the -help flag.")
    if options.check_only or options.check_solution:
        from eprime.commands.eprime.inspecting import check_model, check_solution

        path = options.check_solution
        return check_solution(session, path) if path else check_model(session)
    if options.explain:
        return _explain(session)
    return _translate_and_solve(session)


def _explain(session: Session) -> int:
    from eprime.commands.eprime.explaining import explain

    if session.options.portfolio or session.options.profile:
        raise UsageError("--explain cannot be combined with --portfolio or --profile")
    with session.driver.translating():
        module = session.driver.load_files()
    return explain(session, module)


def _translate_and_solve(session: Session) -> int:
    options, driver = session.options, session.driver
    if not options.no_progress and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        from eprime.commands.common.progress import Progress

        session.progress = Progress(session.started)
        driver.callbacks.append(session.progress.between_passes)
        driver.reporter.on_progress = session.progress.within_statement
    profile = None
    if options.profile:
        from eprime.commands.eprime.profiling import Profile

        driver.callbacks.append(profile := Profile(session))
    pass_statistics = session.collect_statistics()
    files = _output_files(session)
    try:
        try:
            with driver.translating():
                module = driver.load_files()
                paths = files.paths(solving=options.run_solver)
                check_outputs(filter(None, [*paths, options.features]), input_paths(options))
                if options.features:
                    from eprime.commands.eprime.inspecting import write_features

                    write_features(session, module, options.features)
                search = relaxation = None
                if options.relax:
                    from eprime.analysis.relaxing import Relaxation

                    relaxation = Relaxation(driver, module)
                    module = relaxation.module
                elif options.run_solver:
                    from eprime.solving.preparing import prepare_search

                    search = prepare_search(driver, module)
                else:
                    driver.lower(module)
                sizes = _write_translation(session, module, files)
        finally:
            if profile and (profile.counts or driver.reporter.unroll_seconds):
                profile.show()  # It is most useful when a limit has ended the translation.
        session.show_statistics(pass_statistics)
        if relaxation is not None:
            from eprime.commands.eprime.relaxing import relax

            relax(session, relaxation, files)
            return 0
        if search is not None:
            from eprime.commands.eprime.solving import solve

            search.outcome.statistics.update(sizes)
            solve(session, search, files)
            return 0
    except (TimeLimitError, ClauseLimitError, Interrupted) as error:
        return _give_up(session, files, error)
    if options.json:
        from eprime.solving.search import translation_statistics

        statistics = {**translation_statistics(driver), **sizes}
        session.write_json(type="result", status="translated", statistics=statistics)
    elif not options.backends and sys.stdout.isatty():
        session.say("To solve the model and see the answer, add --solve.")
    return 0


def _output_files(session: Session) -> OutputFiles:
    options, suffix, keeps_input = session.options, None, False
    if not options.uses_portfolio:
        target = session.driver.target
        suffix, keeps_input = target.suffix, target.keeps_input
    warn_of_unwritten_inputs(options, suffix, session.reporter)
    return OutputFiles.named_by(options, suffix, keeps_input=keeps_input)


def _write_translation(session: Session, module: ModuleOp, files: OutputFiles) -> Mapping[str, int]:
    """Write the solver's input if it is wanted, and return its sizes if so."""
    options = session.options
    if options.verbose:
        from eprime.compile.ir_text import print_ir

        session.end_progress()
        print_ir(module, sys.stderr if options.json else sys.stdout)
    if options.uses_portfolio:
        return {}
    target = session.driver.target
    kind = target.file_kind
    if files.solver_input is None:
        # Savile Row writes and then deletes this file; scripts wait for the line.
        if kind != "file" and not (options.show == "pretty" or options.json or options.solve):
            session.say(f"Created output {kind} {base_name(options)}{target.suffix}")
        return {}
    with atomic_write(files.solver_input) as file:
        target.emit(session.driver.context, module, file)
    if files.symbols:
        from eprime.solving.symbols import symbols_text

        with atomic_write(files.symbols) as file:
            file.write(symbols_text(module, target))
    if kind != "SAT file" or options.run_solver or sys.stdout.isatty():
        session.say(f"Created output {kind} {files.solver_input}")
    return target.sizes(module)


def _give_up(session: Session, files: OutputFiles, error: BaseException) -> int:
    """Report a translation that a limit or a signal ended, in the words that scripts look for."""
    from eprime.commands.common.showing import write_info
    from eprime.solving.search import translation_statistics

    statistics = translation_statistics(session.driver)
    clause_out = isinstance(error, ClauseLimitError)
    statistics["SavileRowClauseOut" if clause_out else "SavileRowTimeOut"] = 1
    if clause_out:
        session.say("ERROR: Reached CNF clause limit.")
        last_words = "Failed when writing SAT encoding to file."
    else:
        last_words = "Savile Row timed out." if isinstance(error, EprimeError) else "Interrupted."
    session.write(f"ERROR: {last_words}\n", sys.stderr)
    if files.solution:
        warn_of_older_solutions(files.solution, (), session.reporter)
    check_outputs(filter(None, [files.info, files.page]), input_paths(session.options))
    if files.page:
        from eprime.answers.result import Result
        from eprime.commands.eprime.reports import write_page

        write_page(
            session, Result("unknown", [], statistics, session.reporter.warnings), files.page
        )
    write_info(session, files.info, statistics)
    if session.options.json:
        session.write_json(type="result", status="unknown", statistics=statistics)
    return 1
