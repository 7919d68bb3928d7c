"""The names of a run's files, and which of them may be written."""

from __future__ import annotations

import os
import re
from collections.abc import Container, Iterable
from typing import NamedTuple

from eprime.options.flags import keyword_of
from eprime.options.settings import Options
from eprime_backends.common.files import is_readable_back
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import UsageError

_SOLVER_INPUT_FLAGS = {
    ".minion": "-out-minion",
    ".fzn": "-out-flatzinc",
    ".mzn": "-out-minizinc",
    ".dimacs": "-out-sat",
    ".smt2": "-out-smt",
}
_NAMED_BY_CONJURE = {".minion", ".dimacs", ".smt2", ".mzn"}
"""Conjure names these on every run, whichever back end it has chosen."""
_MOST_NAMES = 20


class OutputFiles(NamedTuple):
    """Each is None if this run does not write it."""

    solver_input: str | None
    solution: str | None
    info: str | None
    symbols: str | None
    page: str | None

    @staticmethod
    def named_by(options: Options, suffix: str | None, *, keeps_input: bool = False) -> OutputFiles:
        """`keeps_input` says whether `-run-solver` leaves the file with that suffix."""
        base = base_name(options)
        by_default = not options.solve or options.out_prefix is not None
        solver_input = None
        if suffix is not None:
            solver_input = _named_solver_inputs(options).get(suffix)
            # Symbols are no use without the file that they describe.
            if options.save_symbols or not options.run_solver or (keeps_input and by_default):
                solver_input = solver_input or base + suffix
        solution = None
        if options.run_solver and (options.show == "files" or options.solve):
            solution = options.out_solution
            is_saved = options.show == "files" or (options.solve and options.show == "pretty")
            if by_default and is_saved and not options.json:
                ending = (
                    "" if solution_format(options) == "essence" else f".{options.solution_format}"
                )
                solution = solution or f"{base}.solution{ending}"
        return OutputFiles(
            solver_input,
            solution,
            options.out_info or (f"{base}.info" if by_default else None),
            (options.out_aux or f"{base}.aux") if options.save_symbols else None,
            options.html if options.run_solver else None,
        )

    def paths(self, *, solving: bool) -> list[str]:
        paths = [self.solver_input, self.symbols, self.solution, self.page]
        if solving and self.info:
            paths += [self.info] if is_device(self.info) else [self.info, self.info + "r"]
        return [path for path in paths if path is not None]


def base_name(options: Options) -> str:
    return options.out_prefix or (options.parameter_files + options.models)[0]


def solution_format(options: Options) -> str:
    ending = os.path.splitext(options.out_solution or "")[1][1:].lower()
    return options.solution_format or (ending if ending in ("json", "csv") else "essence")


def warn_of_unwritten_inputs(options: Options, suffix: str | None, reporter: Reporter) -> None:
    """Warn of each solver input that is named, but is not the one with this suffix."""
    named = _named_solver_inputs(options)
    if named.keys() >= _NAMED_BY_CONJURE:
        return
    reason = f"the back end's input is a {suffix} file" if suffix else "no back end was named"
    for other, path in named.items():
        if other != suffix:
            reporter.warn(f"{_SOLVER_INPUT_FLAGS[other]} {path} is not written: {reason}.")


def numbered_name(path: str, number: int) -> str:
    return f"{path}.{number:06}"


def warn_of_older_solutions(path: str, written: Container[str], reporter: Reporter) -> None:
    """Name the files that look like solutions of this run, but that it has not written."""
    if is_device(path):
        return
    folder, name = os.path.split(path)
    try:
        siblings = os.listdir(folder or ".")
    except OSError:
        return
    pattern = re.compile(re.escape(name) + r"(\.[0-9]{6,})?")
    alike = sorted(
        path + match[1] if match[1] else path for match in map(pattern.fullmatch, siblings) if match
    )
    if older := [each for each in alike if each not in written]:
        if len(older) > _MOST_NAMES:
            older[_MOST_NAMES - 1 : -1] = [f"{len(older) - _MOST_NAMES} more"]
        subject = "This file is" if len(older) == 1 else "These files are"
        reporter.warn(f"{subject} from an earlier run, not from this one: {', '.join(older)}")


def _named_solver_inputs(options: Options) -> dict[str, str]:
    paths = {each: getattr(options, keyword_of(flag)) for each, flag in _SOLVER_INPUT_FLAGS.items()}
    return {suffix: path for suffix, path in paths.items() if path}


def input_paths(options: Options) -> list[str]:
    paths = [*options.models, *options.other_files, *options.parameter_files, *options.plugins]
    others = (options.solver_output, options.check_solution, options.hint)
    return paths + options.streamline + [path for path in others if path]


def check_outputs(paths: Iterable[str], inputs: Iterable[str]) -> None:
    """Refuse, before any work is done, files that cannot or must not be written."""
    seen = set()
    for path in paths:
        check_output(path, inputs)
        if not is_device(path):
            if (real := os.path.realpath(path)) in seen:
                raise UsageError(f"Two output files have the same name: {path}")
            seen.add(real)


def check_output(path: str, inputs: Iterable[str]) -> None:
    if os.path.isdir(path):
        raise UsageError(f"Cannot write {path}: it is a folder")
    if os.path.isfile(path):
        for other in inputs:
            if os.path.exists(other) and os.path.samefile(path, other):
                raise UsageError(f"Refusing to overwrite {path}: it is an input file")
    if is_device(path):
        return
    folder = os.path.dirname(path) or "."
    if not os.path.isdir(folder):
        raise UsageError(f"Cannot write {path}: the folder {folder} does not exist")
    if not os.access(folder, os.W_OK | os.X_OK):
        raise UsageError(f"Cannot write {path}: the folder {folder} is not writable")


def is_device(path: str) -> bool:
    """Whether it is something like /dev/null, a named pipe, or our own standard output."""
    return not is_readable_back(path) and not os.path.isdir(path)
