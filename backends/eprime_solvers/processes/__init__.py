"""Starting, watching and ending child processes. None outlives its parent.

`forking` runs a function of ours in a child, and `process` runs a program.
"""

import os
import signal

POLL_SECONDS = 0.05
"""How long a wait for a child lasts before we look whether we should stop."""


def describe_exit(code: int) -> str:
    """How a process ended. A negative code is minus the signal that ended it."""
    if code >= 0:
        return f"ended with exit code {code}"
    guess = ", perhaps for lack of memory" if -code in (signal.SIGABRT, 9) else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){guess}"


def usable_cores() -> list[int]:
    """The cores on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))
