"""The MaxSAT back end."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import ClassVar

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.sat.format import WcnfFormat, wcnf_sizes
from eprime_backends.sat.problem import Problem, Reading
from eprime_solvers.protocol import Answer, Backend, Outcome, Request


@dataclass(frozen=True)
class MaxSatBackend(WcnfFormat, Backend):
    """Solves with `binary` or the anytime search."""

    keeps_input = False
    option_names: ClassVar = {
        "binary": "satsolver_bin",
        "interactive": "interactive_solver",
        "classic": "classic_wcnf",
    }

    binary: str | None = None
    interactive: bool = False
    seed: int = 0

    @property
    def searches_anytime(self) -> bool:
        return self.interactive or not self.binary

    takes_hint = takes_news = searches_anytime

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        problem = Problem(module)
        outcome.statistics.update(wcnf_sizes(problem), SolverMemOut=0)
        if self.binary and not self.interactive:
            from eprime_solvers.sat.external.solve import solve_wcnf

            yield from solve_wcnf(self.binary, self.classic, problem, request, outcome)
            return
        from eprime_solvers.sat.in_process import solve_embedded

        yield from solve_embedded(None, None, self.seed, problem, request, outcome)

    def read_output(
        self, symbols: dict[str, object], text: str, outcome: Outcome
    ) -> Iterator[Answer]:
        from eprime_solvers.sat.replies import read_saved

        return read_saved(Reading.from_json(symbols), text, outcome, maxsat=True)
