"""The cores that this machine offers."""

from __future__ import annotations

import math
from contextlib import suppress

from eprime.compile.system_files import control_groups, system_file
from eprime_solvers.processes import usable_cores


def local_cores() -> int:
    """How many cores this process can keep busy, within the quota of its container."""
    cores = len(usable_cores())
    for group in control_groups():
        with suppress(ValueError, ZeroDivisionError):  # The quota may be "max".
            quota, period = map(int, system_file(f"{group}/cpu.max").split())
            cores = min(cores, math.ceil(quota / period))
    return max(cores, 1)
