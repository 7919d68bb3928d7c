"""Objective against time, for the anytime search and for bisection, on the models in this folder.

Run it on a quiet machine: python benchmarks/anytime/run.py [--plot FILE] [MODEL...]
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from instances import INSTANCES

EPRIME = str(Path(sys.executable).with_name("eprime"))
SEARCHES = {"anytime": [], "bisect": ["-opt-strategy", "bisect"]}
FOUND = "While optimising, found value: "

Trace = list[tuple[float, int]]
"""The seconds since the start of the process, and the objective, of each improvement."""


def trace(name: str, flags: list[str], seconds: float) -> Trace:
    with tempfile.TemporaryDirectory() as scratch:
        data = Path(scratch, "data.json")
        data.write_text(json.dumps(INSTANCES[name](Random(1))))
        command = [EPRIME, str(Path(__file__).with_name(f"{name}.eprime")), str(data), "-sat"]
        command += ["-run-solver", "--total-timelimit", str(seconds), *flags]
        started = time.perf_counter()
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as process:
            found = [
                (time.perf_counter() - started, int(line.removeprefix(FOUND)))
                for line in process.stdout or ()
                if line.startswith(FOUND)
            ]
    if process.returncode and found:  # Without a solution, it may have timed out in translation.
        raise SystemExit(f"This failed: {' '.join(command)}")
    return found


def plot(traces: dict[str, dict[str, Trace]], seconds: float, path: Path) -> None:
    from matplotlib.figure import Figure

    rows = -(-len(traces) // 3)
    figure = Figure(figsize=(9, 2.6 * rows), layout="constrained")
    for place, (name, by_search) in enumerate(traces.items(), 1):
        axes = figure.add_subplot(rows, 3, place)
        for search, points in by_search.items():
            points = points + [(seconds, value) for _, value in points[-1:]]
            axes.step([at for at, _ in points], [v for _, v in points], where="post", label=search)
        model = Path(__file__).with_name(f"{name}.eprime").read_text()
        goal = "maximising" if "maximising" in model else "minimising"
        axes.set(title=f"{name} ({goal})", xlabel="seconds", xlim=(0, seconds))
    figure.axes[0].legend()
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help=f"of {', '.join(INSTANCES)} (default: all)")
    parser.add_argument("--seconds", type=float, default=10, help="for each run")
    parser.add_argument("--plot", type=Path, help="draw objective against time in this file")
    args = parser.parse_args()
    if unknown := set(args.models) - set(INSTANCES):
        parser.error(f"no such model: {min(unknown)}")
    traces = {}
    for name in args.models or INSTANCES:
        traces[name] = {key: trace(name, flags, args.seconds) for key, flags in SEARCHES.items()}
        ends = [f"{key} {found[-1][1] if found else 'none'}" for key, found in traces[name].items()]
        print(f"{name:12}", *ends, sep="  ", flush=True)
    if args.plot:
        plot(traces, args.seconds, args.plot)


if __name__ == "__main__":
    main()
