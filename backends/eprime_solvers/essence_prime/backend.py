"""The Essence Prime back end. It has no solver: its output is for people and other compilers."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import IO, Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.essence_prime.emitter import write_model
from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.errors import UsageError
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

_FUNCTIONS = frozenset({"count", "element", "lookup", "min", "max", "abs", "pow", "div", "mod"})
_NESTABLE = frozenset({"alldiff", "alldiff_except", "gcc", "table", "lex", "cumulative"})


@dataclass(frozen=True)
class EssencePrimeBackend(Backend):
    """Writes only what Savile Row also reads."""

    name = "essence-prime"
    suffix = ".unrolled.eprime"
    dialect = "unrolled"

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(_FUNCTIONS | _NESTABLE | {"circuit", "inverse"}, _NESTABLE)

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        write_model(module, output)

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        raise _no_solver()

    def symbols(self, module: ModuleOp) -> dict[str, Any]:
        raise _no_solver()

    def read_output(self, symbols: dict[str, Any], text: str, outcome: Outcome) -> Iterator[Answer]:
        raise _no_solver()


def _no_solver() -> UsageError:
    hint = "Give the model that it writes to eprime or Savile Row."
    return UsageError("--essence-prime has no solver, and so no symbol file", hint=hint)
