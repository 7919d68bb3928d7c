"""The MaxSAT back end."""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from typing import IO, Any

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.protocol import Answer, Backend, Outcome, Request
from eprime_backends.sat.capabilities import SAT_CAPABILITIES
from eprime_backends.sat.dimacs import penalties, write_wcnf
from eprime_backends.sat.problem import Problem, Reading


class MaxSatBackend(Backend):
    """Writes WCNF, header-less unless `classic`, and solves with `binary` or the embedded RC2."""

    suffix = ".dimacs"
    dialect = "sat"
    capabilities = SAT_CAPABILITIES

    def __init__(self, binary: str | None = None, classic: bool = False) -> None:
        self.binary = binary
        self.classic = classic

    def emit(self, module: ModuleOp, output: IO[str]) -> Mapping[str, int]:
        return write_wcnf(Problem(module), output, self.classic)

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        problem = Problem(module)
        clauses = problem.clauses + len(penalties(problem))
        outcome.statistics.update(SATVars=problem.variables, SATClauses=clauses, SolverMemOut=0)
        if self.binary:
            yield from self._solve_externally(self.binary, problem, request, outcome)
            return
        from eprime_backends.sat.embedded import EmbeddedSolver
        from eprime_backends.sat.search import search
        from eprime_backends.sat.solver_options import absorb_options

        request, seed = absorb_options(request, 0)
        with closing(EmbeddedSolver("cadical", problem, seed, request, outcome)) as solver:
            if problem.objectives:
                from eprime_backends.sat.core_guided import minimise

                yield from minimise(solver, problem, request, outcome)
            else:
                yield from search(solver, problem, "bisect", request, outcome)

    def symbols(self, module: ModuleOp) -> dict[str, Any]:
        return Problem(module).to_json()

    def read_output(self, symbols: dict[str, Any], text: str, outcome: Outcome) -> Iterator[Answer]:
        from eprime_backends.sat.replies import read_saved

        return read_saved(Reading.from_json(symbols), text, outcome, maxsat=True)

    def _solve_externally(
        self, name: str, problem: Problem, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        from eprime_backends.common.files import scratch_folder
        from eprime_backends.common.process import require_binary
        from eprime_backends.sat import external
        from eprime_backends.sat.replies import model_of
        from eprime_backends.sat.search import results, search

        binary = require_binary(name, advice="Leave -satsolver-bin out to use the embedded RC2.")
        # python-sat's own script prints no solution unless it is asked to.
        verbose = ["-vv"] if os.path.basename(binary) == "rc2.py" else []
        program = external.Program([binary, *verbose, *request.solver_options], maxsat=True)
        if not problem.objectives:
            with closing(external.HardClausesSolver(program, problem, request, outcome)) as solver:
                solver.classic = self.classic
                yield from search(solver, problem, "bisect", request, outcome)
            return
        with scratch_folder() as folder:
            path = os.path.join(folder, "problem.wcnf")
            with external.scratch_file(path, "w") as stream:
                write_wcnf(problem, stream, self.classic)
            reply = external.run(program, path, request, outcome)
        outcome.complete = reply.status in ("optimal", "unsat")
        outcome.timed_out = not outcome.complete
        yield from results(problem, (model_of(x, problem.variables) for x in reply.assignments))
