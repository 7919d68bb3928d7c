"""Compare the throughput of eprime-batch with one worker and with two, on a quiet machine."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from measure import measure

MODEL = Path(__file__).resolve().parent / "models" / "lamps.eprime"
SIZES = range(400, 424, 2)
"""Even only: an odd n runs into the time limit, and waiting for a limit measures nothing."""


def main() -> None:
    batch = str(Path(sys.executable).with_name("eprime-batch"))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for n in SIZES:
            (scratch / f"{n}.param").write_text(f"letting n = {n}")
        command = [batch, str(MODEL), *(f"{n}.param" for n in SIZES), "--results", "out.jsonl"]
        command += ["--config", "sat=-sat"]
        one, two = (measure([*command, "--jobs", jobs], scratch, 1).seconds for jobs in "12")
    print(f"{len(SIZES)} jobs of {one / len(SIZES):.1f} s each")
    print(f"one worker {one:.1f} s, two workers {two:.1f} s: {one / two:.2f} times the throughput")


if __name__ == "__main__":
    main()
