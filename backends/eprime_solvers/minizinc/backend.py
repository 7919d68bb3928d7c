"""The MiniZinc back end: FlatZinc's items, with the global constraints of the standard library."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.names import Namer
from eprime_backends.common.readout import Readout, Row, Translation
from eprime_backends.flatzinc.emitter import translate
from eprime_backends.flatzinc.flavours import GECODE_MAX_INT, KEYWORDS, STANDARD_EXTREMES, Flavour
from eprime_backends.flatzinc.writer import Writer
from eprime_solvers.common.flat_backend import FlatBackend
from eprime_solvers.common.seeds import seed_options
from eprime_solvers.flatzinc.backend import solution_options
from eprime_solvers.protocol import Outcome, Request

_GLOBALS = {
    "alldiff": "alldifferent({0})",
    "gcc": "global_cardinality({0},{1},{2})",
    "table": "table({0},array2d({3},{1}))",
    "lex": "lex_lesseq({0},{1})",
    "lex_strict": "lex_less({0},{1})",
    "cumulative": "cumulative({0},{1},{2},{3})",
    "circuit": "circuit({0})",
    "inverse": "inverse({0},{1})",
    "subcircuit": "subcircuit({0})",
    "nvalue": "nvalue({0},{1})",
    "regular": "regular({0},{1},{2},array2d(1..{1},1..{2},{3}),{4},{5})",
    "bin_packing": "bin_packing_load({0},{1},{2})",
    "diffn": "diffn({0},{1},{2},{3})",
}
MINIZINC = Flavour(
    "MiniZinc",
    GECODE_MAX_INT,  # that of its default solver
    {**STANDARD_EXTREMES, "mod": "int_mod({0},{1},{2})", **_GLOBALS},
    "{control} -> {name}({arguments})",
    " :: domain",
    unrolls_time=True,
)
_ADVICE = (
    "Install MiniZinc from https://www.minizinc.org (on Debian and Ubuntu, the packages minizinc "
    "and flatzinc), or use -sat, which needs no other program."
)


class _MiniZincNamer(Namer):
    def of_label(self, label: str, suffix: str = "") -> str:
        # Keywords and the library's names are in lower case, and each version adds some.
        if not suffix and "[" not in label and len(label) > 1 and label[0].islower():
            suffix = "_"
        return super().of_label(label, suffix)


@dataclass(frozen=True)
class MiniZincBackend(FlatBackend):
    name = "minizinc"
    suffix = ".mzn"
    capabilities = MINIZINC.capabilities

    def translate(self, model: FlatModel) -> Translation:
        writer = Writer(MINIZINC, _MiniZincNamer(KEYWORDS))
        body = translate(model, writer, shown="add_to_output")
        # Including all of globals.mzn fails where a solver's library is older than MiniZinc.
        names = [template.partition("(")[0] for template in _GLOBALS.values()]
        includes = [f'include "{name}.mzn";\n' for name in names if f" {name}(" in body.text]
        nothing_shown = "" if body.readout.columns else "output [];\n"
        return body._replace(text="".join([*includes, body.text, nothing_shown]))

    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        from eprime_solvers.processes.process import require_binary

        binary = require_binary(self.binary or "minizinc", advice=_ADVICE)
        seed = seed_options(self.seed, "-r", "{}")
        command = [binary, *solution_options(limit), "-s", *seed, *request.solver_options]
        yield from self.run_program(command, [], translation, request, outcome)

    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        from eprime_backends.flatzinc.output import parse_output

        return parse_output(lines, readout, outcome, prefix="MZN")
