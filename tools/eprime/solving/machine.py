"""What this machine offers: cores and memory. Only Linux tells all of it."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from contextlib import suppress


def core_numbers() -> list[int]:
    """The cores on which this process may run."""
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def local_cores() -> int:
    """How many cores this process can keep busy, within the quota of its container."""
    cores = len(core_numbers())
    for text in _cgroup_settings("cpu.max"):
        with suppress(ValueError, ZeroDivisionError):  # The quota may be "max".
            quota, period = map(int, text.split())
            cores = min(cores, math.ceil(quota / period))
    return max(cores, 1)


def free_memory() -> int | None:
    """How many more bytes the machine and its control groups can give, if that is known."""
    amounts = [
        int(line.split()[1]) << 10
        for line in _read("/proc/meminfo").splitlines()
        if line.startswith("MemAvailable:")
    ]
    limits, statistics = _cgroup_settings("memory.max"), _cgroup_settings("memory.stat")
    for limit, text in zip(limits, statistics, strict=True):
        if limit.strip().isdigit() and text.startswith("anon "):
            amounts.append(int(limit) - int(text.split()[1]))
    return min(amounts, default=None)


def resident_memory(process: int | str = "self") -> int:
    """The bytes of a process that are in memory; 0 if that is not known."""
    fields = _read(f"/proc/{process}/statm").split()
    return int(fields[1]) * os.sysconf("SC_PAGE_SIZE") if fields else 0


def _cgroup_settings(name: str) -> Iterator[str]:
    """That file of our control group (version 2), and of each group above it."""
    for line in _read("/proc/self/cgroup").splitlines():
        if line.startswith("0::"):
            parts = [part for part in line[3:].split("/") if part]
            for depth in range(len(parts), -1, -1):
                yield _read(os.path.join("/sys/fs/cgroup", *parts[:depth], name))


def _read(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read()
    except OSError:
        return ""
