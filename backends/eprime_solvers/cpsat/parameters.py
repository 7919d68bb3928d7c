"""CP-SAT's parameters: the table of ours, and those that `-solver-options` asks for."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ortools.sat.python.cp_model_helper import SatParameters

from eprime_backends.common.readout import Translation
from eprime_dialects.support.errors import UsageError
from eprime_solvers.common.seeds import seed_in_range
from eprime_solvers.processes import usable_cores
from eprime_solvers.protocol import Request

# Tuning. Parameters are in the text form of protocol buffers; deterministic times are in about
# seconds.

_LEAST_WORKERS = 8
"""Each worker has another strategy. With eight, one has the full linear relaxation and one works
by cores, and bounds are far better even if all must share two cores."""
_LARGE_MODEL = 6_000_000
"""Characters. Each worker has a copy of the model, so on few cores a larger one gets `_FEW`."""
_FEW = ("default_lp", "no_lp", "max_lp")
"""The complete searches for a large model, or for one without a goal: it needs no bounds."""
_LOCAL_WORKERS = 2
"""Beside `_FEW`, for neighbourhood search. Without a goal, one looks for a first solution."""
_QUICK_PRESOLVE = """
    max_presolve_iterations: 2
    presolve_probing_deterministic_time_limit: 0.1
    probing_deterministic_time_limit: 0.1
    symmetry_detection_deterministic_time_limit: 0.05
"""
"""With the defaults, probing a model of many literals takes longer than solving it."""
COMPLETING_A_HINT = """
    fix_variables_to_their_hinted_value: true
    stop_after_first_solution: true
    enumerate_all_solutions: false
    log_search_progress: false
    num_workers: 1
    max_deterministic_time: 1
"""
"""For the short solve that gives the auxiliary variables their values under a hint."""

_ALWAYS = "catch_sigint_signal: false log_to_stdout: false absolute_gap_limit: 0"
"""The gap is a float, too coarse for large objectives."""
_RESERVED = re.compile(
    r"\b(enumerate_all_solutions|fix_variables_to_their_hinted_value|catch_sigint_signal)\b"
)
"""These would change what its replies mean."""
_CHOOSES_WORKERS = re.compile(r"\b(num_(search_)?workers|subsolvers|num_full_subsolvers)\b")
_OPTIONS: dict[str, tuple[str, float | None]] = {
    "t": ("max_time_in_seconds", 0.001),
    "time": ("max_time_in_seconds", 0.001),
    "time-limit": ("max_time_in_seconds", 0.001),
    "time_limit": ("max_time_in_seconds", 1),
    "p": ("num_workers", None),
    "parallel": ("num_workers", None),
    "threads": ("num_workers", None),
    "r": ("random_seed", None),
    "random-seed": ("random_seed", None),
    "fz_seed": ("random_seed", None),
}
"""The parameter behind each option of the FlatZinc program, and for a time its unit in seconds."""


def parameters_for(
    translation: Translation, enumerating: bool, seed: int, request: Request
) -> SatParameters:
    theirs = list(_from_options(request.solver_options))
    texts = [_ALWAYS, _QUICK_PRESOLVE]
    texts += [f"{name}: {value}" for name, value in translation.parameters.items()]
    if seed:
        texts.append(f"random_seed: {seed_in_range(seed)}")
    if not (enumerating or any(map(_CHOOSES_WORKERS.search, theirs))):
        texts.append(_workers(request.threads or len(usable_cores()), translation))
    texts += theirs
    if enumerating:  # It cannot with more workers.
        texts.append("enumerate_all_solutions: true num_workers: 1 num_search_workers: 0")
    parameters = SatParameters()
    for text in texts:
        if not parameters.merge_text_format(text):
            raise UsageError(
                f"CP-SAT cannot read the parameters '{text}'",
                hint="write NAME:VALUE, with the names of its sat_parameters.proto",
            )
    return parameters


def _from_options(words: Sequence[str]) -> Iterator[str]:
    """CP-SAT's parameters for the words of `-solver-options`."""
    rest = iter(words)
    for word in rest:
        option, equals, text = word.partition("=")
        name = option.lstrip("-")
        if word in ("-f", "--free_search", "--free-search"):
            continue  # it asks for what we always do
        if name == option or name not in (*_OPTIONS, "params"):
            raise UsageError(
                f"the solver option {option} is not available when CP-SAT runs in process",
                hint="it takes --params NAME:VALUE,..., -t MILLISECONDS, --time_limit SECONDS, "
                "-p WORKERS, -r SEED and -f",
            )
        text = text if equals else next(rest, "")
        if name == "params":
            if not text:
                raise UsageError(f"the solver option {option} needs NAME:VALUE")
            if reserved := _RESERVED.search(text):
                raise UsageError(f"CP-SAT's parameter {reserved[1]} is set by eprime alone")
            yield text
            continue
        parameter, unit = _OPTIONS[name]
        try:
            amount = int(text) if unit is None else float(text) * unit
        except ValueError:
            amount = -1
        if not 0 <= amount < 2**31:
            raise UsageError(f"the solver option {option} needs a number, not '{text}'")
        if amount or unit is None:  # a time of 0 means no limit
            yield f"{parameter}: {amount}"


def _workers(cores: int, translation: Translation) -> str:
    has_goal = translation.readout.has_goal
    complete = [*_FEW, "fixed"] if translation.has_branching else [*_FEW]
    few = len(complete) + (_LOCAL_WORKERS if has_goal else 1)
    if cores >= few or (has_goal and len(translation.text) < _LARGE_MODEL):
        # Our default order of branching is not worth a worker, as the modeller's is.
        ignored = [] if translation.has_branching else ["fixed"]
        return f"num_workers: {max(cores, _LEAST_WORKERS)} ignore_subsolvers: {ignored}"
    return f"num_workers: {few} num_full_subsolvers: {len(complete)} subsolvers: {complete}"
