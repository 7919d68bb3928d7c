"""Minion's format, and what Minion takes natively."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

from eprime_backends.common.flat_emitter import FlatEmitter
from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.readout import Translation
from eprime_backends.minion.emitter import minion_file
from eprime_backends.minion.variables import MAX_INT
from eprime_dialects.support.capabilities import Capabilities


@dataclass(frozen=True)
class MinionFormat(FlatEmitter):
    """Without `bound_vars`, no variable is BOUND."""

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

    bound_vars: bool = True

    @classmethod
    def from_options(cls, options: object) -> Self:
        is_discrete = getattr(options, "no_bound_vars", False)
        return replace(super().from_options(options), bound_vars=not is_discrete)

    def translate(self, model: FlatModel) -> Translation:
        file = minion_file(model, self.bound_vars)
        return Translation(file.text, file.readout, file.variables, file.constraints)
