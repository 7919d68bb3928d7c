"""The names of a run's files, and which of them may be written."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import NamedTuple

from eprime.options.settings import Options
from eprime_backends.common.files import is_readable_back
from eprime_dialects.errors import UsageError


class OutputFiles(NamedTuple):
    solver_input: str
    solution: str
    info: str
    symbols: str

    @staticmethod
    def named_by(options: Options, suffix: str) -> OutputFiles:
        base = options.out_prefix or (options.parameter_files + options.models)[0]
        chosen = {
            ".minion": options.out_minion,
            ".fzn": options.out_flatzinc,
            ".mzn": options.out_minizinc,
            ".dimacs": options.out_sat,
            ".smt2": options.out_smt,
        }
        return OutputFiles(
            chosen.get(suffix) or base + suffix,
            options.out_solution or f"{base}.solution",
            options.out_info or f"{base}.info",
            options.out_aux or f"{base}.aux",
        )


def input_paths(options: Options) -> list[str]:
    paths = [*options.models, *options.other_files, *options.parameter_files, *options.plugins]
    return paths + [path for path in (options.solver_output, options.check_solution) if path]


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
