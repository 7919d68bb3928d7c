"""Choosing an SMT solver, and the command that starts it."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from typing import NamedTuple

from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.common.seeds import seed_in_range
from eprime_solvers.processes.process import SolverProcess, find_binary, require_binary
from eprime_solvers.protocol import Request

_PREFERRED = {
    "QF_BV": ("boolector", "yices2", "z3"),
    "QF_IDL": ("yices2", "z3"),
    "QF_LIA": ("yices2", "z3"),
    "QF_NIA": ("z3", "yices2"),
}
"""The solvers that support each logic. The first is its default."""
_TITLES = {"boolector": "Boolector", "yices2": "Yices", "z3": "Z3"}
_PROGRAMS = {"boolector": "boolector", "yices2": "yices-smt2", "z3": "z3"}
_EXTRAS = {"boolector": "smt", "yices2": "yices", "z3": "smt"}
_BOOLECTOR_TIME = re.compile(r"(?:^| )(?:-t|--time)[= ](\d+(?:\.\d+)?)(?= |$)")
_FIRST_INTERACTIVE_BOOLECTOR = 3


class Launch(NamedTuple):
    """How to run a solver."""

    command: list[str]
    interactive: bool = True
    """It answers commands on its standard input. Otherwise each question takes a run on a file."""
    assumes: bool = True
    """It has `check-sat-assuming`. Otherwise `push` and `pop` take its place."""
    preamble: str = ""
    seconds: float | None = None
    """A time limit among the user's options that is ours to enforce."""
    title: str = ""


class Choice(NamedTuple):
    """What the user asked for."""

    logic: str
    solver: str | None
    binary: str | None
    seed: int


def choose(choice: Choice, request: Request, repeatedly: bool) -> Launch:
    """The solver to run. `repeatedly` says that it may be asked more than one question."""
    choice = choice._replace(seed=seed_in_range(choice.seed))
    if choice.binary:
        binary = require_binary(choice.binary, advice="Check the path, or leave the flag out.")
        name = os.path.basename(binary).lower()
        solver = choice.solver or next((each for each in _TITLES if each.rstrip("2") in name), None)
    else:
        solver, binary = _installed(choice, request)
    if solver is None:
        return Launch([binary, *request.solver_options], interactive=False)
    if solver not in _PREFERRED[choice.logic]:
        request.warn(f"{_TITLES[solver]} does not support the logic {choice.logic}.")
    if solver == "z3":
        seeds = [f"{part}.random_seed={choice.seed}" for part in ("sat", "smt") if choice.seed]
        return Launch([binary, "-smt2", "-in", *seeds, *request.solver_options])
    if solver == "yices2":
        return Launch(
            [binary, *(["--incremental"] if repeatedly else []), *request.solver_options],
            assumes=choice.logic != "QF_NIA",
            preamble=f"(set-option :random-seed {choice.seed})\n" if choice.seed else "",
        )
    return _boolector(binary, choice, request, repeatedly)


def _installed(choice: Choice, request: Request) -> tuple[str, str]:
    """A solver and its binary, which is empty where Bitwuzla stands in for Boolector."""
    candidates = (choice.solver,) if choice.solver else _PREFERRED[choice.logic]
    wanted = candidates[0]
    for solver in candidates:
        binary = find_binary(_PROGRAMS[solver])
        if binary or (solver == "boolector" and find_spec("bitwuzla")):
            if solver != wanted:
                request.say(f"{_TITLES[wanted]} was not found, so {_TITLES[solver]} is used.")
            elif choice.solver and not binary:
                request.say("Boolector was not found, so its successor Bitwuzla is used.")
            return solver, binary or ""
    extra = _EXTRAS[wanted] if choice.solver else "smt"
    raise SolverError(
        f"the solver {_PROGRAMS[wanted]} was not found. Run pip install 'eprime[{extra}]', "
        f"name it with -{wanted}-bin, or use -sat, which needs no solver installed."
    )


def _boolector(binary: str, choice: Choice, request: Request, repeatedly: bool) -> Launch:
    options = [*([f"--seed={choice.seed}"] if choice.seed else []), *request.solver_options]
    if not binary:
        return _bitwuzla(options)
    if _major_version(binary, request) >= _FIRST_INTERACTIVE_BOOLECTOR:
        return Launch([binary, "--smt2", *(["--incremental"] if repeatedly else []), *options])
    if not choice.binary and find_spec("bitwuzla"):
        request.say(f"{binary} is an old Boolector, so its successor Bitwuzla is used.")
        return _bitwuzla(options)
    return Launch([binary, *options], interactive=False)


def _major_version(binary: str, request: Request) -> int:
    with SolverProcess([binary, "--version"], request) as process:
        version = re.match(r"\s*(\d+)\.\d", process.read_line() or "")
    return int(version[1]) if version else 0


def _bitwuzla(options: Sequence[str]) -> Launch:
    """Boolector's time limit is kept. All other options are Bitwuzla's own."""
    if not sys.executable:
        raise UsageError("Bitwuzla needs a Python interpreter to start; choose -z3 instead")
    words = " ".join(options)
    limits = [float(seconds) for seconds in _BOOLECTOR_TIME.findall(words)]
    program = os.path.join(os.path.dirname(__file__), "bitwuzla_main.py")
    command = [sys.executable, "-P", program, *_BOOLECTOR_TIME.sub("", words).split()]
    return Launch(command, seconds=(limits[-1] or None) if limits else None, title="bitwuzla")
