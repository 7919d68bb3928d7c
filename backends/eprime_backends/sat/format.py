"""The formats of SAT and MaxSAT solvers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Emitter
from eprime_backends.sat.capabilities import MAXSAT_CAPABILITIES, SAT_CAPABILITIES
from eprime_backends.sat.dimacs import penalties, write_cnf, write_wcnf
from eprime_backends.sat.problem import Problem


@dataclass(frozen=True)
class DimacsFormat(Emitter):
    name = "sat"
    suffix = ".dimacs"
    dialect = "sat"
    capabilities = SAT_CAPABILITIES
    file_kind = "SAT file"

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        write_cnf(self.translated(module, Problem, anew=True), output)

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        return self.translated(module, Problem).sizes()

    def symbols(self, module: ModuleOp) -> dict[str, object]:
        return Problem(module).to_json()


@dataclass(frozen=True)
class WcnfFormat(DimacsFormat):
    """It has no header unless `classic`."""

    name = "maxsat"
    capabilities = MAXSAT_CAPABILITIES

    classic: bool = False

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        write_wcnf(self.translated(module, Problem, anew=True), output, self.classic)

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        return wcnf_sizes(self.translated(module, Problem))


def wcnf_sizes(problem: Problem) -> dict[str, int]:
    return {"SATVars": problem.variables, "SATClauses": problem.clauses + len(penalties(problem))}
