"""The runners of Gecode, Chuffed, OR-Tools' FlatZinc program, any standard solver, and MiniZinc."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

from eprime_backends.common.readout import Readout, Row, Translation
from eprime_backends.flatzinc import flavours
from eprime_backends.flatzinc.format import FlatZincFormat, OrToolsFormat
from eprime_backends.minizinc.format import MiniZincFormat
from eprime_solvers.common.flat_backend import FlatBackend
from eprime_solvers.common.seeds import seed_options
from eprime_solvers.protocol import Outcome, Request

_INSTALL_GECODE = "Install Gecode (on Debian and Ubuntu, the package flatzinc)"
_INSTALL_MINIZINC = (
    "Install MiniZinc from https://www.minizinc.org (on Debian and Ubuntu, the packages minizinc "
    "and flatzinc), or use -sat, which needs no other program."
)


@dataclass(frozen=True)
class FlatZincBackend(FlatZincFormat, FlatBackend):
    """Standard predicates only. The back end for a known solver is this with another flavour."""

    option_names: ClassVar[Mapping[str, str]] = {"binary": "fzn_bin"}
    programs: ClassVar[tuple[str, ...]] = ("fzn-chuffed", "fzn-gecode")
    advice: ClassVar[str] = f"{_INSTALL_GECODE} or name any FlatZinc solver with -fzn-bin"

    def is_installed(self) -> bool:
        from eprime_solvers.processes.process import find_binary

        return self.binary is not None or find_binary(*self.programs) is not None

    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        from eprime_solvers.processes.process import require_binary

        advice = f"{self.advice}, or use -sat, which needs no other program."
        binary = require_binary(*([self.binary] if self.binary else self.programs), advice=advice)
        command = [binary, *self.options(binary, translation, limit, request)]
        yield from self.run_program(command, [], translation, request, outcome)

    def options(
        self, binary: str, translation: Translation, limit: int | None, request: Request
    ) -> list[str]:
        """The words between the program and the file."""
        if self.binary is None:
            known = {"fzn-chuffed": ChuffedBackend, "fzn-gecode": GecodeBackend}
            if solver := known.get(os.path.splitext(os.path.basename(binary))[0]):
                return solver(seed=self.seed).options(binary, translation, limit, request)
        # A program that we do not know gets no more options than it must.
        return [*solution_options(limit), *request.solver_options]

    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        from eprime_solvers.flatzinc.replies import parse_output

        return parse_output(lines, readout, outcome)


@dataclass(frozen=True)
class ChocoBackend(FlatZincBackend):
    name = "choco"
    programs = ("fzn-choco",)
    advice = "Get Choco from https://choco-solver.org or name it with -fzn-bin"


@dataclass(frozen=True)
class GecodeBackend(FlatZincBackend):
    name = "gecode"
    flavour = flavours.GECODE
    programs = ("fzn-gecode",)
    option_names: ClassVar = {"binary": "gecode_bin"}
    advice = f"{_INSTALL_GECODE} or name it with -gecode-bin"

    def options(
        self, binary: str, translation: Translation, limit: int | None, request: Request
    ) -> list[str]:
        seed = seed_options(self.seed, "-r", "{}")
        return [*solution_options(limit), "-s", *seed, *request.solver_options]


@dataclass(frozen=True)
class ChuffedBackend(FlatZincBackend):
    name = "chuffed"
    flavour = flavours.CHUFFED
    programs = ("fzn-chuffed",)
    option_names: ClassVar = {"binary": "chuffed_bin"}
    advice = (
        "Get Chuffed from https://github.com/chuffed/chuffed and put it on PATH or name it with "
        "-chuffed-bin"
    )

    def options(
        self, binary: str, translation: Translation, limit: int | None, request: Request
    ) -> list[str]:
        seed = seed_options(self.seed, "--rnd-seed", "{}")
        return [*solution_options(limit), "-s", "-f", *seed, *request.solver_options]


@dataclass(frozen=True)
class OrToolsBackend(OrToolsFormat, FlatZincBackend):
    programs = ("fzn-cp-sat", "fzn-ortools")
    option_names: ClassVar = {"binary": "or_tools_bin"}
    advice = "Leave out -or-tools-bin to solve in process with the Python package ortools"
    stand_in = "cp-sat"
    takes_threads = True

    def options(
        self, binary: str, translation: Translation, limit: int | None, request: Request
    ) -> list[str]:
        # It has no -n, so it is stopped when it has printed enough. It enumerates on one thread.
        words = [*([] if limit == 1 else ["-a"]), "-s", "-f", *seed_options(self.seed, "-r", "{}")]
        if request.threads and (limit == 1 or translation.readout.has_goal):
            words += ["-p", str(request.threads)]
        return words + _with_parameters(list(request.solver_options), translation.parameters)


@dataclass(frozen=True)
class MiniZincBackend(MiniZincFormat, FlatBackend):
    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        from eprime_solvers.processes.process import require_binary

        binary = require_binary(self.binary or "minizinc", advice=_INSTALL_MINIZINC)
        seed = seed_options(self.seed, "-r", "{}")
        command = [binary, *solution_options(limit), "-s", *seed, *request.solver_options]
        yield from self.run_program(command, [], translation, request, outcome)

    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        from eprime_solvers.flatzinc.replies import parse_output

        return parse_output(lines, readout, outcome, prefix="MZN")


def _with_parameters(words: list[str], parameters: Mapping[str, int]) -> list[str]:
    """The options of fzn-cp-sat with these parameters added. It only reads its last `--params`."""
    if not parameters:
        return words
    texts = []
    for word, following in pairwise([*words, ""]):
        option, equals, text = word.partition("=")
        if option in ("-params", "--params"):
            texts = [text if equals else following]
    texts += [
        f"{name}:{value}"
        for name, value in parameters.items()
        if not any(name in text for text in texts)
    ]
    return [*words, f"--params={' '.join(texts)}"]


def solution_options(limit: int | None) -> list[str]:
    """Under an objective there is no limit, and `-a` asks for each improvement."""
    if limit is None:
        return ["-a"]
    return [] if limit == 1 else ["-n", str(limit)]
