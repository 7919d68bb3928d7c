"""Measure translation on our own models, beside Savile Row when `savilerow` is on PATH.

Run it on a quiet machine: python benchmarks/translation.py [--plot FILE] [SECTION...]
"""

from __future__ import annotations

import argparse
import random
import shutil
import sys
import tempfile
from pathlib import Path

from measure import Cost, measure

MODELS = Path(__file__).resolve().parent / "models"
EPRIME = str(Path(sys.executable).with_name("eprime"))
FAMILIES = {
    "queens": (50, 158),
    "latin": (50, 500),
    "rota": (100, 1000),
    "lamps": (100, 1000),
    "jobs": (300, 3000),
}
"""Two values of n for each model, the second giving about ten times the Minion output."""
SECTIONS = ("start-up", "guards", "parameters", "growth", "peer")


class Bench:
    def __init__(self, scratch: Path, repeats: int) -> None:
        self.scratch = scratch
        self.repeats = repeats
        self.peer = shutil.which("savilerow")

    def translate(self, tool: str, model: str, n: int | None, *flags: str) -> Cost:
        command = [tool, str(MODELS / f"{model}.eprime"), "-out-prefix", "out", *flags]
        if n is not None:
            command += ["-params", f"letting n = {n}"]
        return measure(command, self.scratch, self.repeats)

    def beside_peer(self, model: str, n: int | None, *flags: str) -> float | None:
        """Print our cost and Savile Row's, and return the ratio of the times."""
        ours = self.translate(EPRIME, model, n, *flags)
        line = f"  {model:9}{n or '':>6} {flags[0]:8}{ours.seconds:7.2f} s{ours.megabytes:6.0f} MB"
        ratio = None
        if self.peer:
            theirs = self.translate(self.peer, model, n, *flags)
            ratio = ours.seconds / theirs.seconds
            line += f"   Savile Row{theirs.seconds:7.2f} s{theirs.megabytes:6.0f} MB"
            line += f"   ratio {ratio:.2f}"
        print(line, flush=True)
        return ratio

    def start_up(self) -> None:
        imports = "import lark, xdsl.dialects.builtin, xdsl.passes, xdsl.pattern_rewriter"
        floor, ours = float("inf"), float("inf")
        for _ in range(10):
            floor = min(floor, measure([sys.executable, "-c", imports], self.scratch, 1).seconds)
            ours = min(ours, self.translate(EPRIME, "trivial", None, "-sat").seconds)
        print(f"  importing xDSL's core and lark {floor:.3f} s, a trivial model {ours:.3f} s")

    def parameters(self) -> None:
        numbers = random.Random(0).choices(range(1000), k=1_000_000)
        (self.scratch / "million.param").write_text(f"letting readings be {numbers}")
        self.beside_peer("readings", None, "-minion", "-in-param", "million.param")

    def growth(self) -> None:
        for model, sizes in FAMILIES.items():
            for level in ("-O2", "-O3"):
                small, large = (self.translate(EPRIME, model, n, "-minion", level) for n in sizes)
                seconds, megabytes, output = (b / a for a, b in zip(small, large, strict=True))
                print(
                    f"  {model:9}{level}  output x{output:<5.1f} time x{seconds:<5.1f}"
                    f" memory x{megabytes:<5.1f}({small.seconds:.2f} s to {large.seconds:.2f} s)",
                    flush=True,
                )

    def compare(self) -> dict[str, dict[str, float | None]]:
        """The smaller sizes only: Savile Row filters the larger queens for over ten minutes."""
        return {
            flag: {
                f"{model} {n}": self.beside_peer(model, n, flag)
                for model, (n, _) in FAMILIES.items()
            }
            for flag in ("-minion", "-sat")
        }


def plot(ratios: dict[str, dict[str, float | None]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    for offset, (flag, by_instance) in zip((-0.2, 0.2), ratios.items(), strict=True):
        places = [at + offset for at in range(len(by_instance))]
        axes.bar(places, [ratio or 0 for ratio in by_instance.values()], 0.4, label=flag)
        axes.set_xticks(range(len(by_instance)), [name.replace(" ", "\n") for name in by_instance])
    axes.axhline(1, color="black", linewidth=1)
    axes.set_ylabel("translation time, eprime / Savile Row")
    axes.legend()
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--repeats", type=int, default=3, help="runs, of which the best counts")
    parser.add_argument("--plot", type=Path, help="draw the peer section's ratios in this file")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(SECTIONS):
        parser.error(f"no such section: {min(unknown)}")
    sections = args.sections or SECTIONS
    if args.plot and not ("peer" in sections and shutil.which("savilerow")):
        parser.error("--plot needs the peer section, and savilerow on PATH")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), args.repeats)
        for section in sections:
            print(section, flush=True)
            if section == "start-up":
                bench.start_up()
            elif section == "guards":
                bench.beside_peer("triples", 200, "-minion")
            elif section == "parameters":
                bench.parameters()
            elif section == "growth":
                bench.growth()
            else:
                ratios = bench.compare()
                if args.plot:
                    plot(ratios, args.plot)


if __name__ == "__main__":
    main()
