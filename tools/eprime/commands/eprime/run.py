"""What `eprime` does: translate a model to a file, and solve it if asked to."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Mapping
from contextlib import closing

from xdsl.dialects.builtin import ModuleOp

from eprime.commands.common.files import OutputFiles, check_outputs, input_paths, is_device
from eprime.commands.common.session import Interrupted, Session
from eprime.commands.common.showing import SolutionWriter, minion_comments, write_info
from eprime.compile.pipeline import pipeline_text
from eprime.compile.runtime import TimeLimitError
from eprime.solving.search import Search, Statistics, objective_value, translation_statistics
from eprime_backends.common.files import atomic_write
from eprime_dialects.errors import ClauseLimitError, EprimeError, SolverError, UsageError


def run(session: Session) -> int:
    options, driver = session.options, session.driver
    if options.mode == "ReadSolution":
        from eprime.commands.common.saved_output import read_solution_mode

        return read_solution_mode(session)
    if options.param_to_json:
        from eprime.commands.eprime.inspecting import parameters_to_json

        return parameters_to_json(session)
    if options.print_pipeline:
        with driver.translating():
            steps = driver.pipeline(_load(session, allow_unbound=True) if options.models else None)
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
    if options.explain or options.portfolio:
        return _explain_or_race(session)
    return _translate_and_solve(session)


def _explain_or_race(session: Session) -> int:
    options = session.options
    if options.explain + options.portfolio + options.profile > 1:
        raise UsageError("Only one of --explain, --portfolio and --profile can be given")
    with session.driver.translating():
        module = _load(session)
    if options.explain:
        from eprime.commands.eprime.explaining import explain

        return explain(session, module)
    from eprime.commands.eprime.portfolio import race

    return race(session, module)


def _load(session: Session, *, allow_unbound: bool = False) -> ModuleOp:
    driver = session.driver
    model = driver.read_file(session.options.models[0])
    return driver.load(model, driver.read_parameters(), allow_unbound=allow_unbound)


def _translate_and_solve(session: Session) -> int:
    options, driver = session.options, session.driver
    if not options.no_progress and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        from eprime.commands.common.progress import Progress

        session.progress = Progress(session.started)
        driver.callbacks.append(session.progress.between_passes)
    profile = None
    if options.profile:
        from eprime.commands.eprime.profiling import Profile

        driver.callbacks.append(profile := Profile(session))
    pass_statistics = session.collect_statistics()
    files = OutputFiles.named_by(options, driver.target.suffix)
    try:
        with driver.translating():
            module = _load(session)
            check_outputs(_files_due(session, files), input_paths(options))
            driver.lower(module)
            sizes = _write_translation(session, module, files)
    except (TimeLimitError, ClauseLimitError, Interrupted) as error:
        return _give_up(session, files, error)
    finally:
        if profile and (profile.counts or driver.reporter.unroll_seconds):
            profile.show()  # A runaway line is most worth naming when the run did not end.
    session.show_statistics(pass_statistics)
    if options.run_solver:
        _solve(session, Search(driver, module), files, sizes)
    elif options.json:
        statistics = {**translation_statistics(driver), **(sizes or {})}
        session.write_json(type="result", status="translated", statistics=statistics)
    return 0


def _keeps_solver_input(session: Session) -> bool:
    options = session.options
    # Symbols are no use without the file that they describe.
    wanted = options.save_symbols or not options.run_solver
    return wanted or session.driver.target.keeps_input


def _files_due(session: Session, files: OutputFiles) -> list[str]:
    options = session.options
    paths = [files.solver_input] * _keeps_solver_input(session)
    paths += [files.symbols] * options.save_symbols
    if options.run_solver:
        paths += [files.info]
        paths += [files.info + "r"] * (not is_device(files.info))
        paths += [files.solution] * _writes_solution_files(session)
    return paths


def _writes_solution_files(session: Session) -> bool:
    options = session.options
    return options.show == "files" and (not options.json or options.out_solution is not None)


def _write_translation(
    session: Session, module: ModuleOp, files: OutputFiles
) -> Mapping[str, int] | None:
    """Write the solver's input if it is due now, and return its sizes if so."""
    options, target = session.options, session.driver.target
    if options.verbose:
        from eprime.compile.ir_text import print_ir

        session.end_progress()
        print_ir(module, sys.stderr if options.json else sys.stdout)
    sizes = None
    if _keeps_solver_input(session):
        with atomic_write(files.solver_input) as file:
            target.emit(session.driver.context, module, file)
        sizes = target.sizes(module)
    if options.save_symbols:
        from eprime.solving.symbols import symbols_text

        with atomic_write(files.symbols) as file:
            file.write(symbols_text(module, target))
    kind = target.file_kind
    if sizes is None:  # Savile Row writes and then deletes this file; scripts wait for the line.
        announces = kind != "file" and options.show != "pretty" and not options.json
    else:
        announces = kind != "SAT file" or options.run_solver or sys.stdout.isatty()
    if announces:
        session.say(f"Created output {kind} {files.solver_input}")
    return sizes


def _give_up(session: Session, files: OutputFiles, error: BaseException) -> int:
    """Report a translation that a limit or a signal ended, in the words that scripts look for."""
    statistics = translation_statistics(session.driver)
    clause_out = isinstance(error, ClauseLimitError)
    statistics["SavileRowClauseOut" if clause_out else "SavileRowTimeOut"] = 1
    if clause_out:
        session.say("ERROR: Reached CNF clause limit.")
        last_words = "Failed when writing SAT encoding to file."
    else:
        last_words = "Savile Row timed out." if isinstance(error, EprimeError) else "Interrupted."
    session.write(f"ERROR: {last_words}\n", sys.stderr)
    check_outputs([files.info], input_paths(session.options))
    _finish(session, files, "unknown", statistics)
    return 1


def _solve(
    session: Session,
    search: Search,
    files: OutputFiles,
    sizes: Mapping[str, int] | None,
) -> None:
    options, driver = session.options, session.driver
    if session.owns_process:  # A long search makes garbage; the IR is no part of it.
        gc.freeze()
        gc.enable()
    search.outcome.statistics.update(sizes or {})
    writer = SolutionWriter(
        session, search.interface.finds, files.solution, numbered=search.enumerates
    )
    also_files = options.json and _writes_solution_files(session)
    if progress := session.progress:
        progress.phase = "solving"
        search.on_bound = progress.set_bound
    if options.show == "pretty":
        search.say = lambda line: None
    session.on_signal = driver.stop.set
    try:
        with closing(search.run(None if sizes is None else files.solver_input)) as stream:
            for found in stream:
                if progress:
                    progress.set_found(search.count, objective_value(found.objective))
                if search.enumerates or options.json:
                    writer.write(found)
                if search.enumerates and also_files:
                    writer.write_file(found)
    except SolverError:
        # A signal sent to the whole process group also ends the solver, which is not its fault.
        if not session.signal:
            write_info(session, files.info, search.statistics())
            raise
        search.outcome.timed_out = True
        search.check_best()
    session.end_progress()
    statistics = search.statistics()
    if search.last and not search.enumerates:
        comments = minion_comments(statistics) if driver.target.name == "minion" else ()
        if also_files:
            writer.write_file(search.last, comments)
        elif not options.json:
            writer.write(search.last, comments)
    speaks = driver.target.file_kind != "file" or options.show == "pretty" or sys.stdout.isatty()
    if not search.count and speaks:
        session.say("No solution found.")
    if not search.finished:
        session.reporter.warn(f"The search was stopped early: {_what_is_open(search)}.")
    _finish(session, files, search.status, statistics)


def _what_is_open(search: Search) -> str:
    if not search.count:
        return "there may still be a solution"
    return f"there may be {'a better solution' if search.interface.optimises else 'more solutions'}"


def _finish(session: Session, files: OutputFiles, status: str, statistics: Statistics) -> None:
    write_info(session, files.info, statistics)
    if session.options.json:
        session.write_json(type="result", status=status, statistics=statistics)
