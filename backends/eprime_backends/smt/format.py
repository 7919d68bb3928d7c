"""The SMT-LIB 2 format, and what each logic takes natively."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Emitter
from eprime_backends.smt.cardinality import LARGEST_COUNT
from eprime_backends.smt.emitter import THEORIES, Translation
from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.errors import UsageError

_CHOICES = frozenset({"element", "lookup", "min", "max", "abs"})
"""What `ite` terms express."""
_NATIVE = {
    "QF_BV": _CHOICES | {"div", "mod"},
    "QF_NIA": _CHOICES | {"div", "mod"},
    "QF_LIA": _CHOICES,
    "QF_IDL": frozenset[str](),
}


@dataclass(frozen=True)
class SmtFormat(Emitter):
    """`alldiff` is "native" for `distinct`, "pairwise" for disequalities, or "default"."""

    name = "smt"
    suffix = ".smt2"
    dialect = "unrolled"
    file_kind = "SMT file"

    logic: str = "QF_BV"
    alldiff: str = "default"
    named_subterms: bool = False

    def __post_init__(self) -> None:
        if self.logic not in THEORIES:
            hint = f"choose {', '.join(THEORIES)}"
            raise UsageError(f"there is no logic '{self.logic}'", hint=hint)

    @property
    def capabilities(self) -> Capabilities:
        kept = frozenset({"alldiff"} if self.alldiff == "native" else ())
        return Capabilities(
            native=_NATIVE[self.logic] | kept,
            reified=kept,
            pairwise_alldiff=self.alldiff == "pairwise",
            logic=self.logic if self.logic in ("QF_IDL", "QF_LIA") else None,
            largest_count=LARGEST_COUNT if self.logic == "QF_IDL" else None,
            named_subterms=self.named_subterms,
        )

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        translation = self._translation(module, anew=True)
        output.write(translation.problem())
        if translation.levels:
            goal = "maximise" if translation.maximise else "minimise"
            names = [translation.numbers[v].text for v in translation.levels if v.lo != v.hi]
            output.write(f"; Any solution will do here. The model would {goal} {' '.join(names)}\n")
        output.write(f"(check-sat)\n{translation.columns.question()}(exit)\n")

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        """Under the keys that scripts written for Savile Row read."""
        script = self._translation(module).script
        return {"SATVars": script.variables, "SATClauses": script.assertions}

    def symbols(self, module: ModuleOp) -> dict[str, object]:
        return self._translation(module).columns._asdict()

    def _translation(
        self, module: ModuleOp, expired: Callable[[], bool] = bool, anew: bool = False
    ) -> Translation:
        return self.translated(module, lambda it: Translation(it, self.logic, expired), anew)
