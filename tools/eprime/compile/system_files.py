"""Reading what Linux says about this machine. On other systems every file is empty."""

from __future__ import annotations

import os
from collections.abc import Iterator


def system_file(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return file.read().decode(errors="replace")
    except OSError:
        return ""


def control_groups() -> Iterator[str]:
    """The folders of our control group (version 2), and of each group above it."""
    for line in system_file("/proc/self/cgroup").splitlines():
        if line.startswith("0::"):
            parts = [part for part in line[3:].split("/") if part]
            for depth in range(len(parts), -1, -1):
                yield os.path.join("/sys/fs/cgroup", *parts[:depth])
