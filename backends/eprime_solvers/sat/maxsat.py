"""The MaxSAT back end."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass
from typing import IO, Any, Self

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.sat.capabilities import MAXSAT_CAPABILITIES
from eprime_backends.sat.dimacs import penalties, write_wcnf
from eprime_backends.sat.problem import Problem, Reading
from eprime_solvers.protocol import Answer, Backend, Outcome, Request


@dataclass(frozen=True)
class MaxSatBackend(Backend):
    """Writes WCNF, header-less unless `classic`, and solves with `binary` or the anytime search."""

    name = "maxsat"
    suffix = ".dimacs"
    dialect = "sat"
    capabilities = MAXSAT_CAPABILITIES
    file_kind = "SAT file"
    keeps_input = False

    binary: str | None = None
    classic: bool = False
    seed: int = 0

    @classmethod
    def from_options(cls, options: Any) -> Self:
        binary = None if options.interactive_solver else options.satsolver_bin
        return cls(binary=binary, classic=options.classic_wcnf, seed=options.seed)

    @property
    def searches_anytime(self) -> bool:
        return not self.binary

    @property
    def takes_hint(self) -> bool:
        return not self.binary

    @property
    def takes_news(self) -> bool:
        return not self.binary

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        write_wcnf(self.translated(module, Problem, anew=True), output, self.classic)

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        return _sizes(self.translated(module, Problem))

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        problem = Problem(module)
        outcome.statistics.update(_sizes(problem), SolverMemOut=0)
        if self.binary:
            from eprime_solvers.sat.external.solve import solve_wcnf

            yield from solve_wcnf(self.binary, self.classic, problem, request, outcome)
            return
        from eprime_solvers.sat.in_process import solve_embedded

        yield from solve_embedded(None, None, self.seed, problem, request, outcome)

    def symbols(self, module: ModuleOp) -> dict[str, Any]:
        return Problem(module).to_json()

    def read_output(self, symbols: dict[str, Any], text: str, outcome: Outcome) -> Iterator[Answer]:
        from eprime_backends.sat.replies import read_saved

        return read_saved(Reading.from_json(symbols), text, outcome, maxsat=True)


def _sizes(problem: Problem) -> dict[str, int]:
    return {"SATVars": problem.variables, "SATClauses": problem.clauses + len(penalties(problem))}
