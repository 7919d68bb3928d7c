"""The formats of mixed-integer programs, and what the linearisation takes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Emitter
from eprime_backends.lp.precision import Magnitudes
from eprime_backends.lp.program import Program
from eprime_backends.lp.text import lp_lines, mps_lines
from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.context import reporter_of


@dataclass(frozen=True)
class LpFormat(Emitter):
    """An LP file, or with the suffix `.mps` an MPS file."""

    dialect = "flat"
    suffix = ".lp"
    capabilities = Capabilities(
        native=frozenset({"alldiff", "table", "circuit", "element", "lookup", "min", "max", "abs"}),
        prefers_literals=True,
        linear=True,
    )

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        program, warn = self.translated(module, Program, anew=True), reporter_of(ctx).warn
        if len(program.reading.levels) > 1:
            warn(
                "The file only optimises the first level of the objective. "
                "With -run-solver, the levels are optimised one after the other."
            )
        if doubt := Magnitudes.of(program).doubt:
            warn(f"A solver may get this file wrong: {doubt}.")
        lines = mps_lines(program) if self.suffix == ".mps" else lp_lines(program)
        output.writelines(f"{line}\n" for line in lines)

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        program = self.translated(module, Program)
        return {
            "MIPColumns": len(program.variables),
            "MIPRows": len(program.rows),
            "MIPNonzeros": sum(len(row.columns) for row in program.rows),
        }
