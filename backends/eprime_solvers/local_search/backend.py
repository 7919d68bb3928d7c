"""The back end `--local-search`."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from typing import IO, NoReturn

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.printer import Printer

from eprime_dialects import unrolled
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import current_extensions
from eprime_dialects.support.global_arguments import Checkable
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

_FUNCTIONS = frozenset({"count", "element", "lookup", "min", "max", "abs", "pow", "div", "mod"})
_GLOBALS = frozenset({"alldiff", "alldiff_except", "table", "lex", "circuit", "cumulative"})
"""The others are decomposed, which gives them violations that a move updates in part."""


@dataclass(frozen=True)
class LocalSearchBackend(Backend):
    """Its input is the IR itself, with the structure marked."""

    name = "local-search"
    suffix = ".mlir"
    dialect = "unrolled"
    keeps_input = False
    takes_hint = takes_news = checks_every_answer = True

    seed: int = 0

    @property
    def capabilities(self) -> Capabilities:
        added = current_extensions().of_kind(Checkable)
        constraints = _GLOBALS | {each.name for each in added if each.is_measured_whole()}
        return Capabilities(_FUNCTIONS | constraints, constraints, moves=True, prefers_choices=True)

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        Printer(stream=output).print_op(module)
        output.write("\n")

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        ops = ops_of(module)
        if request.solver_options:
            raise UsageError("--local-search takes no -solver-options")
        if request.solutions != 1 and unrolled.ObjectiveOp not in map(type, ops):
            hint = "Use -sat or --solve to list solutions."
            raise UsageError("--local-search looks for one solution only", hint=hint)
        if any(isinstance(op, unrolled.RequireOp) and op.condition.hi < 1 for op in ops):
            outcome.complete = True
            return
        from eprime_solvers.local_search.reporting import search_and_report

        yield from search_and_report(module, self.seed, request, outcome)

    def symbols(self, module: ModuleOp) -> NoReturn:
        raise UsageError("--local-search runs within eprime only, and so has no symbol file")

    def read_output(self, symbols: object, text: str, outcome: Outcome) -> NoReturn:
        raise UsageError("--local-search runs within eprime only, and so saves no output")
