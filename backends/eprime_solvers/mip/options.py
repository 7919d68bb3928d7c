"""HiGHS's options: ours, and those of `-solver-options`."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypeAlias

from eprime_dialects.support.errors import UsageError
from eprime_solvers.common.seeds import seed_in_range

Settings: TypeAlias = dict[str, str]

_OURS = {
    "mip_rel_gap": "0",  # With its default, 0.0001, "optimal" is no proof.
    "mip_abs_gap": "0.5",  # Every objective is an integer.
    "mip_feasibility_tolerance": "1e-7",
}
_UNSAFE = re.compile(r".*_tolerance|.*_matrix_value|infinite_.*|objective_bound|solve_relaxation")
"""With these, HiGHS would answer another question, or one that the limits on numbers do not fit."""


def settings_for(seed: int, threads: int | None, words: Sequence[str]) -> Settings:
    settings = {**_OURS, "random_seed": str(seed_in_range(seed)), "threads": str(threads or 1)}
    if threads and threads > 1:
        settings["parallel"] = "on"
    rest = iter(words)
    for word in rest:
        name, equals, value = word.lstrip("-").partition("=")
        if _UNSAFE.fullmatch(name):
            raise UsageError(f"the solver option {name} could make HiGHS's verdicts wrong")
        settings[name] = value if equals else next(rest, "")
    return settings
