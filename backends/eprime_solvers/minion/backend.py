"""The Minion back end."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass

from eprime_backends.common.readout import Readout, Row, Translation
from eprime_backends.minion.format import MinionFormat
from eprime_solvers.common.flat_backend import FlatBackend
from eprime_solvers.common.seeds import seed_options
from eprime_solvers.protocol import Outcome, Request

ADVICE = (
    "Get Minion from https://github.com/minion/minion and put it on PATH or name it with "
    "-minion-bin, or use -sat, which needs no other program."
)


@dataclass(frozen=True)
class MinionBackend(MinionFormat, FlatBackend):
    """`preprocess` is Minion's level of that name."""

    preprocess: str = "SACBounds_limit"

    def is_installed(self) -> bool:
        from eprime_solvers.processes.process import find_binary

        return self.binary is not None or find_binary("minion") is not None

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
        from eprime_solvers.minion.replies import parse_output

        return parse_output(lines, len(readout.columns), readout.has_goal, outcome)


_QUIET = ("-noprintsols", "-printsolsonly")
