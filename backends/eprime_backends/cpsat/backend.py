"""The back end for OR-Tools' CP-SAT as a Python package."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterable, Iterator, Sequence

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.readout import Readout, Row
from eprime_backends.common.text_backend import FlatBackend, ReplyError, Translation
from eprime_backends.cpsat.emitter import translate
from eprime_backends.protocol import Outcome, Request
from eprime_dialects.capabilities import DECOMPOSABLE, Capabilities


class CpSatBackend(FlatBackend):
    """Its file is a `CpModelProto`, and a saved output is a `CpSolverResponse`, both as text."""

    suffix = ".pbtxt"
    capabilities = Capabilities(
        native=DECOMPOSABLE - {"alldiff_except", "gcc", "lex", "count", "pow"},
        reified=frozenset({"table"}),
        division="natural",
        max_int=2**60,
        needs_goal=True,
    )

    def translate(self, model: FlatModel, excluded: Sequence[Row] = ()) -> Translation:
        return translate(model, excluded)

    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        from eprime_backends.cpsat.runner import solve

        return solve(translation, limit, request, outcome)

    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        text = "\n".join(lines)
        found = re.search(r"\bstatus:\s*(\w+)", text)
        status = found[1] if found else "UNKNOWN" if "wall_time:" in text else None
        outcome.complete = status == "INFEASIBLE" or (status == "OPTIMAL" and readout.has_goal)
        outcome.timed_out = status == "UNKNOWN" or (status == "FEASIBLE" and readout.has_goal)
        if status in ("OPTIMAL", "FEASIBLE"):
            fields = re.findall(r"\bsolution:\s*(\[[^\]]*\]|-?\d+)", text)
            values = re.findall(r"-?\d{1,19}", " ".join(fields))
            if any(int(column) >= len(values) for column in readout.columns):
                raise ReplyError("gave a solution with too few values")
            yield [int(values[int(column)]) for column in readout.columns]
