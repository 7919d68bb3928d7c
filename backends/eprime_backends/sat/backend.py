"""The SAT back end."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from typing import IO, Any

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.protocol import Answer, Backend, Outcome, Request
from eprime_backends.sat.capabilities import SAT_CAPABILITIES
from eprime_backends.sat.dimacs import write_cnf
from eprime_backends.sat.problem import Problem, Reading
from eprime_dialects.errors import UsageError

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


class SatBackend(Backend):
    """Writes DIMACS, and solves with `binary`, the `family`'s program on PATH, or python-sat.

    `interactive` insists on an incremental solver in this process.
    """

    suffix = ".dimacs"
    dialect = "sat"
    capabilities = SAT_CAPABILITIES

    def __init__(
        self,
        family: str | None = None,
        binary: str | None = None,
        interactive: bool = False,
        strategy: str = "bisect",
        seed: int = 0,
    ) -> None:
        if family is not None and family not in FAMILIES:
            hint = f"choose from {', '.join(sorted(FAMILIES))}"
            raise UsageError(f"there is no SAT solver family '{family}'", hint=hint)
        self.family = family
        self.binary = binary
        self.interactive = interactive
        self.strategy = strategy
        self.seed = seed

    def emit(self, module: ModuleOp, output: IO[str]) -> Mapping[str, int]:
        return write_cnf(Problem(module), output)

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        problem = Problem(module)
        outcome.statistics.update(problem.sizes(), SolverMemOut=0)
        family = self.family or _family_of(self.binary)
        binary = self._find_binary(family, request)
        if binary or not (FAMILIES[family] or self.interactive):
            yield from self._solve_externally(family, binary, problem, request, outcome)
            return
        from eprime_backends.sat.embedded import EmbeddedSolver
        from eprime_backends.sat.search import search
        from eprime_backends.sat.solver_options import absorb_options

        if not FAMILIES[family]:
            request.warn(f"{family} cannot be used incrementally, so CaDiCaL takes its place.")
        request, seed = absorb_options(request, self.seed)
        engine = FAMILIES[family] or "cadical"
        with closing(EmbeddedSolver(engine, problem, seed, request, outcome)) as solver:
            yield from search(solver, problem, self.strategy, request, outcome)

    def symbols(self, module: ModuleOp) -> dict[str, Any]:
        return Problem(module).to_json()

    def read_output(self, symbols: dict[str, Any], text: str, outcome: Outcome) -> Iterator[Answer]:
        from eprime_backends.sat.replies import read_saved

        return read_saved(Reading.from_json(symbols), text, outcome)

    def _find_binary(self, family: str, request: Request) -> str | None:
        if self.interactive and self.binary:
            request.warn(f"{self.binary} is not run, as the interactive solver is embedded.")
        if self.interactive or not (self.family or self.binary):
            return None
        from eprime_backends.common.process import find_binary, require_binary

        if self.binary:
            return require_binary(self.binary, advice="Leave -satsolver-bin out to use python-sat.")
        return find_binary(*[f"{family}_release"] * family.endswith("_all"), family)

    def _solve_externally(
        self, family: str, binary: str | None, problem: Problem, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        from eprime_backends.sat import external
        from eprime_backends.sat.search import search
        from eprime_backends.sat.solver_options import absorb_options

        if binary:
            program = external.program_of(family, binary, self.seed, request.solver_options)
        else:
            request, seed = absorb_options(request, self.seed)
            program = external.python_sat_program(family, seed, request)
        with closing(external.ExternalSolver(program, problem, request, outcome)) as solver:
            if program.lists_all:
                yield from external.list_all(solver, problem, request, outcome)
            else:
                yield from search(solver, problem, self.strategy, request, outcome)


def _family_of(binary: str | None) -> str:
    """By the program's name. An unknown one is taken to follow the SAT competitions' format."""
    name = os.path.basename(binary or "").lower()
    return next((family for family in FAMILIES if name.startswith(family)), "cadical")
