"""What `-solver-options` means to python-sat's solvers, which have no command line."""

from __future__ import annotations

import re
import time
from dataclasses import replace

from eprime_dialects.support.errors import UsageError
from eprime_solvers.protocol import Request

_TIME_LIMITS = ("t", "T", "time", "timeout", "timelimit", "time-limit", "cpulimit", "cpu-lim")
_SEEDS = ("seed", "rnd-seed")


def absorb_options(request: Request, seed: int) -> tuple[Request, int]:
    """The request with a time limit among its options as its deadline, and the seed to use."""
    deadline = request.deadline
    words = iter(request.solver_options)
    for word in words:
        name, equals, text = word.lstrip("-").partition("=")
        if not word.startswith("-") or name not in _TIME_LIMITS + _SEEDS:
            raise UsageError(
                f"the embedded solver has no option {word}",
                hint="It takes --time=SECONDS and --seed=N. Name a solver with -satsolver-bin "
                "to pass it options of its own.",
            )
        text = text if equals else next(words, "")
        if not re.fullmatch(
            r"-?[0-9]{1,100}" if name in _SEEDS else r"[0-9]{1,18}(\.[0-9]*)?", text
        ):
            raise UsageError(f"the solver option {word} needs a number, not '{text}'")
        if name in _SEEDS:
            seed = int(text)
        elif float(text):
            limit = time.monotonic() + float(text)
            deadline = limit if deadline is None else min(deadline, limit)
    return replace(request, deadline=deadline, solver_options=()), seed
