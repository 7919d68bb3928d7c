"""The gap to the best known value, for each way in which this folder writes a problem.

python benchmarks/spellings/run.py DATA BEST [PROBLEM[/SPELLING]...] [--seconds S] -- FLAGS...

DATA has a file PROBLEM/data.json for each problem. BEST is a tab-separated table with the columns
`case` (the problem) and `best`. All the problems minimise.
"""

from __future__ import annotations

import argparse
import csv
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean
from typing import NamedTuple

EPRIME = str(Path(sys.executable).with_name("eprime"))
HERE = Path(__file__).parent


class Outcome(NamedTuple):
    objective: int | None
    proved: bool
    cpu_seconds: float
    megabytes: float


def solve(model: Path, data: Path, flags: list[str], seconds: float) -> Outcome:
    with tempfile.TemporaryDirectory() as scratch:
        command = [EPRIME, str(model), str(data), "-run-solver", "-out-prefix", f"{scratch}/out"]
        command += ["--total-timelimit", str(seconds), *flags]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, _, usage = os.wait4(process.pid, 0)
        report = Path(scratch, "out.info")
        lines = report.read_text().splitlines() if report.exists() else []
    info = {key: value for key, _, value in (line.partition(":") for line in lines)}
    return Outcome(
        int(info["ObjectiveValue"]) if "ObjectiveValue" in info else None,
        info.get("OptimumFound") == "1",
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / 1024,
    )


def main() -> None:
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("best", type=Path)
    parser.add_argument("prefixes", nargs="*", help="default: all")
    parser.add_argument("--seconds", type=float, default=30, help="for each run")
    args = parser.parse_intermixed_args(words[:split])
    with args.best.open() as table:
        best = {row["case"]: int(row["best"]) for row in csv.DictReader(table, delimiter="\t")}
    gaps: list[float] = []
    print(f"{'':28}{'best':>7}{'found':>8}{'gap':>8}{'CPU s':>7}{'MB':>6}")
    for model in sorted(HERE.glob("*/*.eprime")):
        problem, name = model.parent.name, f"{model.parent.name}/{model.stem}"
        if problem not in best or not name.startswith(tuple(args.prefixes) or ""):
            continue
        data = args.data / problem / "data.json"
        found, proved, cpu, megabytes = solve(model, data, words[split + 1 :], args.seconds)
        gaps.append(1 if found is None else (found - best[problem]) / max(found, 1))
        answer = f"{'-' if found is None else found}{'*' if proved else ' '}"
        row = f"{name:28}{best[problem]:7}{answer:>9}{gaps[-1]:7.3f}{cpu:7.1f}{megabytes:6.0f}"
        print(row, flush=True)
    if not gaps:
        parser.error("no spelling matches")
    print(f"{len(gaps)} spellings: mean gap {mean(gaps):.3f}, {gaps.count(1)} without an answer")


if __name__ == "__main__":
    main()
