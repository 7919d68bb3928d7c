"""The SAT back end."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import ClassVar

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.sat.format import DimacsFormat
from eprime_backends.sat.problem import Problem, Reading
from eprime_dialects.support.errors import UsageError
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

FAMILIES = {
    "nbc_minisat_all": "cadical",
    "bc_minisat_all": "cadical",
    "cadical": "cadical",
    "glucose": "glucose",
    "minisat": "minisat",
    "kissat": None,
    "lingeling": None,
}
"""Each family, with the incremental solver that stands in for it in this process, if any."""


@dataclass(frozen=True)
class SatBackend(DimacsFormat, Backend):
    """Solves with `binary`, the `family`'s program on PATH, or python-sat.

    `interactive` insists on an incremental solver in this process. Without a `strategy`, that
    optimises by the anytime search, and a program by bisection.
    """

    keeps_input = False
    option_names: ClassVar = {
        "family": "sat_family",
        "binary": "satsolver_bin",
        "interactive": "interactive_solver",
        "strategy": "opt_strategy",
    }

    family: str | None = None
    binary: str | None = None
    interactive: bool = False
    strategy: str | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.family is not None and self.family not in FAMILIES:
            hint = f"choose from {', '.join(sorted(FAMILIES))}"
            raise UsageError(f"there is no SAT solver family '{self.family}'", hint=hint)

    @property
    def searches_anytime(self) -> bool:
        is_named = bool(self.family or self.binary)
        return self.strategy is None and (self.interactive or not is_named)

    @property
    def takes_hint(self) -> bool:
        return True

    @property
    def takes_news(self) -> bool:
        return self.searches_anytime

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        problem = Problem(module)
        outcome.statistics.update(problem.sizes(), SolverMemOut=0)
        family = self.family or _family_of(self.binary)
        binary = self._find_binary(family, request)
        if binary or not (FAMILIES[family] or self.interactive):
            from eprime_solvers.sat.external.solve import solve_cnf

            yield from solve_cnf(
                family, binary, self.seed, self.strategy or "bisect", problem, request, outcome
            )
            return
        from eprime_solvers.sat.in_process import solve_embedded

        if not FAMILIES[family]:
            request.warn(f"{family} cannot be used incrementally, so CaDiCaL takes its place.")
        engine = self.family and (FAMILIES[family] or "cadical")
        yield from solve_embedded(engine, self.strategy, self.seed, problem, request, outcome)

    def read_output(
        self, symbols: dict[str, object], text: str, outcome: Outcome
    ) -> Iterator[Answer]:
        from eprime_solvers.sat.replies import read_saved

        return read_saved(Reading.from_json(symbols), text, outcome)

    def _find_binary(self, family: str, request: Request) -> str | None:
        if self.interactive and self.binary:
            request.warn(f"{self.binary} is not run, as the interactive solver is embedded.")
        if self.interactive or not (self.family or self.binary):
            return None
        from eprime_solvers.processes.process import find_binary, require_binary

        if self.binary:
            return require_binary(self.binary, advice="Leave -satsolver-bin out to use python-sat.")
        return find_binary(*([f"{family}_release"] if family.endswith("_all") else []), family)


def _family_of(binary: str | None) -> str:
    """By the program's name. An unknown one is taken to follow the SAT competitions' format."""
    name = os.path.basename(binary or "").lower()
    return next((family for family in FAMILIES if name.startswith(family)), "cadical")
