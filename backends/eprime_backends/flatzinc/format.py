"""The FlatZinc format. What each solver takes natively is in its flavour."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from eprime_backends.common.flat_emitter import FlatEmitter
from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.names import Namer
from eprime_backends.common.readout import Translation
from eprime_backends.cpsat.large_numbers import safe_parameters
from eprime_backends.flatzinc import flavours
from eprime_backends.flatzinc.emitter import translate
from eprime_backends.flatzinc.writer import Writer
from eprime_dialects.support.capabilities import Capabilities


@dataclass(frozen=True)
class FlatZincFormat(FlatEmitter):
    name = "flatzinc"
    suffix = ".fzn"
    flavour: ClassVar[flavours.Flavour] = flavours.STANDARD

    @property
    def capabilities(self) -> Capabilities:
        return self.flavour.capabilities

    def translate(self, model: FlatModel) -> Translation:
        return translate(model, Writer(self.flavour, Namer(flavours.KEYWORDS)))


@dataclass(frozen=True)
class OrToolsFormat(FlatZincFormat):
    name = "or-tools"
    flavour = flavours.OR_TOOLS

    def translate(self, model: FlatModel) -> Translation:
        # It enumerates the assignments of all variables, and not only of those that it prints.
        translation = super().translate(model)
        return translation._replace(may_repeat=True, parameters=safe_parameters(model))
