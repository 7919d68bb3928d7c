"""The Minion back end."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.readout import Readout, Row, Translation
from eprime_backends.minion.arithmetic import MAX_INT
from eprime_backends.minion.emitter import minion_file
from eprime_dialects.support.capabilities import Capabilities
from eprime_solvers.common.flat_backend import FlatBackend
from eprime_solvers.common.seeds import seed_options
from eprime_solvers.protocol import Outcome, Request

ADVICE = (
    "Get Minion from https://github.com/minion/minion and put it on PATH or name it with "
    "-minion-bin, or use -sat, which needs no other program."
)


@dataclass(frozen=True)
class MinionBackend(FlatBackend):
    """`preprocess` is Minion's level of that name; without `bound_vars`, no variable is BOUND."""

    name = "minion"
    suffix = ".minion"
    capabilities = Capabilities(
        native=frozenset(
            {"alldiff", "alldiff_except", "gcc", "table", "lex", "count", "element", "lookup"}
            | {"min", "max", "abs", "pow", "div", "mod"}
        ),
        reified=frozenset({"alldiff", "gcc", "table", "lex"}),
        max_int=MAX_INT,
        needs_goal=True,
    )

    preprocess: str = "SACBounds_limit"
    bound_vars: bool = True

    @classmethod
    def from_options(cls, options: Any) -> Self:
        return replace(super().from_options(options), bound_vars=not options.no_bound_vars)

    def is_installed(self) -> bool:
        from eprime_solvers.processes.process import find_binary

        return self.binary is not None or find_binary("minion") is not None

    def translate(self, model: FlatModel) -> Translation:
        file = minion_file(model, self.bound_vars)
        return Translation(file.text, file.readout, file.variables, file.constraints)

    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        from eprime_solvers.processes.process import require_binary

        options = ["-preprocess", self.preprocess, *seed_options(self.seed, "-randomseed", "{}")]
        if not translation.readout.has_goal and limit != 1:
            options += ["-findallsols"] if limit is None else ["-sollimit", str(limit)]
        # These only quieten Minion, and would hide what we read.
        options += [word for word in request.solver_options if word not in _QUIET]
        binary = require_binary(self.binary or "minion", advice=ADVICE)
        yield from self.run_program([binary], options, translation, request, outcome)

    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        from eprime_backends.minion.output import parse_output

        return parse_output(lines, len(readout.columns), readout.has_goal, outcome)


_QUIET = ("-noprintsols", "-printsolsonly")
