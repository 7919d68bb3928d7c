"""The cores that this machine offers."""

from __future__ import annotations

import math
import os
from contextlib import suppress

from eprime.compile.system_files import control_groups, system_file


def _core_numbers() -> list[int]:
    """The cores on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def local_cores() -> int:
    """How many cores this process can keep busy, within the quota of its container."""
    cores = len(_core_numbers())
    for group in control_groups():
        with suppress(ValueError, ZeroDivisionError):  # The quota may be "max".
            quota, period = map(int, system_file(f"{group}/cpu.max").split())
            cores = min(cores, math.ceil(quota / period))
    return max(cores, 1)
