"""CP-SAT's parameters: ours, and those that `-solver-options` asks for."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence

from eprime_backends.common.readout import Translation
from eprime_dialects.support.errors import UsageError
from eprime_solvers.common.seeds import seed_in_range
from eprime_solvers.protocol import Request

Parameters = dict[str, float | str]
_QUICK_PRESOLVE: Parameters = {
    "max_presolve_iterations": 2,
    "presolve_probing_deterministic_time_limit": 0.1,
    "probing_deterministic_time_limit": 0.1,
    "symmetry_detection_deterministic_time_limit": 0.05,
}
"""With the defaults, probing a model of many literals takes longer than solving it."""
_COMPLETE_SEARCHES = {1: ["default_lp"], 2: ["default_lp", "no_lp"]}
"""For few cores. CP-SAT's own choice then leaves little time for its neighbourhood search."""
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


def _from_options(words: Sequence[str]) -> Parameters:
    """CP-SAT's parameters for the words of `-solver-options`."""
    parameters: Parameters = {}
    rest = iter(words)
    for word in rest:
        option, equals, text = word.partition("=")
        name = option.lstrip("-")
        if word in ("-f", "--free_search", "--free-search"):
            continue  # it asks for what we always do
        if name == option or name not in _OPTIONS:
            raise UsageError(
                f"the solver option {option} is not available when CP-SAT runs in process",
                hint="it takes -t MILLISECONDS, --time_limit SECONDS, -p THREADS, -r SEED and -f; "
                "for others, name the program fzn-cp-sat with -or-tools-bin",
            )
        text = text if equals else next(rest, "")
        parameter, unit = _OPTIONS[name]
        try:
            amount = int(text) if unit is None else float(text) * unit
        except ValueError:
            amount = -1
        if not 0 <= amount < 2**31:
            raise UsageError(f"the solver option {option} needs a number, not '{text}'")
        if amount or unit is None:  # a time of 0 means no limit
            parameters[parameter] = amount
    return parameters


def parameters_for(
    translation: Translation, enumerating: bool, seed: int, request: Request
) -> Parameters:
    parameters: Parameters = {
        "catch_sigint_signal": False,
        "absolute_gap_limit": 0.0,  # the gap is a float, too coarse for large objectives
        **_QUICK_PRESOLVE,
        **translation.parameters,
    }
    if seed:
        parameters["random_seed"] = seed_in_range(seed)
    parameters.update(_from_options(request.solver_options))
    if enumerating:
        parameters.update(enumerate_all_solutions=True, num_workers=1)  # it cannot with more
    elif "num_workers" not in parameters:
        parameters.update(_workers(request.threads or _cores(), translation))
    return parameters


def _workers(cores: int, translation: Translation) -> Parameters:
    """Each has another strategy, and a few of them are needed even if they must share cores."""
    if cores not in _COMPLETE_SEARCHES:
        return {"num_workers": max(cores, 4)}
    complete = _COMPLETE_SEARCHES[cores] + ["fixed"] * translation.has_branching
    local = cores if translation.readout.has_goal else 1
    names = ",".join(f'"{name}"' for name in complete)
    return {
        "num_workers": len(complete) + local,
        "num_full_subsolvers": len(complete),
        "subsolvers": f"[{names}]",
    }


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parameter_text(parameters: Mapping[str, float | str]) -> str:
    """In the text form of protocol buffers. A string is that form already."""
    return " ".join(
        f"{name}:{str(value).lower() if isinstance(value, bool) else value}"
        for name, value in parameters.items()
    )
