"""The back ends for Gecode, Chuffed, OR-Tools' FlatZinc program, and any standard solver."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator, Sequence

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.names import Namer
from eprime_backends.common.readout import Readout, Row
from eprime_backends.common.text_backend import FlatBackend, Translation
from eprime_backends.flatzinc.emitter import translate
from eprime_backends.flatzinc.flavours import FLAVOURS, KEYWORDS
from eprime_backends.flatzinc.writer import Writer
from eprime_backends.protocol import Outcome, Request

_BINARIES = {
    "gecode": ("fzn-gecode",),
    "chuffed": ("fzn-chuffed",),
    "or-tools": ("fzn-cp-sat", "fzn-ortools"),
    "flatzinc": ("fzn-chuffed", "fzn-gecode"),
}
_GECODE = "Install Gecode (on Debian and Ubuntu, the package flatzinc)"
_ADVICE = {
    "gecode": f"{_GECODE} or name it with -gecode-bin",
    "chuffed": "Get Chuffed from https://github.com/chuffed/chuffed and put it on PATH or name "
    "it with -chuffed-bin",
    "or-tools": "Leave out -or-tools-bin to solve in process with the Python package ortools",
    "flatzinc": f"{_GECODE} or name any FlatZinc solver with -fzn-bin",
}


def or_tools_binary(binary: str | None = None) -> str | None:
    """OR-Tools' FlatZinc program: the one named, found or not, else any that is installed."""
    if binary:
        return binary
    from eprime_backends.common.process import find_binary

    return find_binary(*_BINARIES["or-tools"])


class FlatZincBackend(FlatBackend):
    """`solver` is "gecode", "chuffed", "or-tools", or "flatzinc" for standard predicates only."""

    suffix = ".fzn"

    def __init__(self, solver: str = "flatzinc", binary: str | None = None) -> None:
        self.solver = solver
        self.binary = binary
        self.capabilities = FLAVOURS[solver].capabilities

    def translate(self, model: FlatModel, excluded: Sequence[Row] = ()) -> Translation:
        return translate(model, Writer(FLAVOURS[self.solver], Namer(KEYWORDS)), excluded)

    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        from eprime_backends.common.process import require_binary

        names = (self.binary,) if self.binary else _BINARIES[self.solver]
        advice = f"{_ADVICE[self.solver]}, or use -sat, which needs no other program."
        binary = require_binary(*names, advice=advice)
        options = solution_options(limit)
        # A program that we do not know gets no more options than it must.
        if self.solver != "flatzinc" or not self.binary:
            options.append("-s")
        is_chuffed = not self.binary and "chuffed" in os.path.basename(binary)
        if self.solver in ("chuffed", "or-tools") or is_chuffed:
            options.append("-f")
        command = [binary, *options, *request.solver_options]
        yield from self.run_program(command, [], translation, request, outcome)

    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        from eprime_backends.flatzinc.output import parse_output

        return parse_output(lines, readout.columns, outcome)


def solution_options(limit: int | None) -> list[str]:
    """Under an objective there is no limit, and `-a` asks for each improvement."""
    if limit is None:
        return ["-a"]
    return [] if limit == 1 else ["-n", str(limit)]
