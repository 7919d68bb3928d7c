"""The Essence Prime format. It has no solver: its output is for people and other compilers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import Emitter
from eprime_backends.essence_prime.emitter import write_model
from eprime_dialects.support.capabilities import Capabilities

_FUNCTIONS = frozenset({"count", "element", "lookup", "min", "max", "abs", "pow", "div", "mod"})
_NESTABLE = frozenset({"alldiff", "alldiff_except", "gcc", "table", "lex", "cumulative"})


@dataclass(frozen=True)
class EssencePrimeFormat(Emitter):
    """Writes only what Savile Row also reads."""

    name = "essence-prime"
    suffix = ".unrolled.eprime"
    dialect = "unrolled"

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(_FUNCTIONS | _NESTABLE | {"circuit", "inverse"}, _NESTABLE)

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        write_model(module, output)
