"""Time and peak memory of whole processes."""

from __future__ import annotations

import os
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output_bytes: int


def measure(command: Sequence[str], scratch: Path, repeats: int) -> Cost:
    """The quickest of several runs. `output_bytes` is the size of the `out.*` files it wrote."""
    return min(_run(command, scratch) for _ in range(repeats))


def _run(command: Sequence[str], scratch: Path) -> Cost:
    started = time.perf_counter()
    with subprocess.Popen(command, cwd=scratch, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
    if status:
        raise SystemExit(f"This failed: {' '.join(command)}")
    written = 0
    for output in scratch.glob("out.*"):
        written += output.stat().st_size
        output.unlink()
    return Cost(seconds, usage.ru_maxrss / 1024, written)
