"""The MiniZinc format: FlatZinc's items, with the global constraints of the standard library."""

from __future__ import annotations

from dataclasses import dataclass

from eprime_backends.common.flat_emitter import FlatEmitter
from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.names import Namer
from eprime_backends.common.readout import Translation
from eprime_backends.flatzinc.emitter import translate
from eprime_backends.flatzinc.flavours import GECODE_MAX_INT, KEYWORDS, STANDARD_EXTREMES, Flavour
from eprime_backends.flatzinc.writer import Writer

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
    lists_holes=True,
)


class _MiniZincNamer(Namer):
    def of_label(self, label: str, suffix: str = "") -> str:
        # Keywords and the library's names are in lower case, and each version adds some.
        if not suffix and "[" not in label and len(label) > 1 and label[0].islower():
            suffix = "_"
        return super().of_label(label, suffix)


@dataclass(frozen=True)
class MiniZincFormat(FlatEmitter):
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
