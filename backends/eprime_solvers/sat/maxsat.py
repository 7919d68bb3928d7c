"""The MaxSAT back end."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Any, Self

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.sat.format import WcnfFormat, wcnf_sizes
from eprime_backends.sat.problem import Problem, Reading
from eprime_solvers.protocol import Answer, Backend, Outcome, Request


@dataclass(frozen=True)
class MaxSatBackend(WcnfFormat, Backend):
    """Solves with `binary` or the anytime search."""

    keeps_input = False

    binary: str | None = None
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

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        problem = Problem(module)
        outcome.statistics.update(wcnf_sizes(problem), SolverMemOut=0)
        if self.binary:
            from eprime_solvers.sat.external.solve import solve_wcnf

            yield from solve_wcnf(self.binary, self.classic, problem, request, outcome)
            return
        from eprime_solvers.sat.in_process import solve_embedded

        yield from solve_embedded(None, None, self.seed, problem, request, outcome)

    def read_output(self, symbols: dict[str, Any], text: str, outcome: Outcome) -> Iterator[Answer]:
        from eprime_solvers.sat.replies import read_saved

        return read_saved(Reading.from_json(symbols), text, outcome, maxsat=True)
