"""CP-SAT's format, and what CP-SAT takes natively."""

from __future__ import annotations

from dataclasses import dataclass

from eprime_backends.common.flat_emitter import FlatEmitter
from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.readout import Translation
from eprime_backends.cpsat.emitter import translate
from eprime_backends.cpsat.large_numbers import CP_SAT_MAX_TOTAL
from eprime_dialects.support.capabilities import Capabilities


@dataclass(frozen=True)
class CpSatFormat(FlatEmitter):
    """A `CpModelProto` as text."""

    name = "cp-sat"
    suffix = ".pbtxt"
    capabilities = Capabilities(
        native=frozenset(
            {"alldiff", "table", "cumulative", "circuit", "inverse", "element", "lookup"}
            | {"min", "max", "abs", "div", "mod", "subcircuit", "regular", "diffn", "disjunctive"}
        ),
        reified=frozenset({"table"}),
        division="natural",
        max_int=2**60,
        max_total=CP_SAT_MAX_TOTAL,
        needs_goal=True,
        prefers_literals=True,
    )

    def translate(self, model: FlatModel) -> Translation:
        return translate(model)
