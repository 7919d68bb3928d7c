"""Starting from a hint on a solver that has no such notion: first ask for exactly its values."""

from __future__ import annotations

import time
from dataclasses import replace

from eprime_solvers.protocol import Request

_LONGEST_TRIAL = 10.0
_SHARE_OF_TIME = 0.25

NO_SOLUTION = "No solution with all the values of the hint was found."


def trial_request(request: Request) -> Request:
    """The request with the time that completing a partial hint may take."""
    now = time.monotonic()
    seconds = _LONGEST_TRIAL
    if request.deadline is not None:
        seconds = min(seconds, _SHARE_OF_TIME * (request.deadline - now))
    # A bound that holds under the hint's values says nothing about the model.
    return replace(request, deadline=now + seconds, on_bound=lambda bound: None)
