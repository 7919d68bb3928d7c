"""What the formats for constraint solvers have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.readout import Translation
from eprime_backends.emitter import Emitter
from eprime_dialects.support.context import reporter_of


@dataclass(frozen=True)
class FlatEmitter(Emitter):
    """An emitter of the `flat` dialect. A subclass says how to write one question."""

    dialect = "flat"

    @abstractmethod
    def translate(self, model: FlatModel) -> Translation:
        """The solver's input for the model and its `question`."""

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        _, translation = self._model_and_file(module, anew=True)
        output.write(translation.text)
        if not translation.readout.is_whole_objective:
            reporter_of(ctx).warn(
                "The levels of the objective do not fit one variable, so the file only optimises "
                "the first. With -run-solver, they are optimised one after the other."
            )

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        _, translation = self._model_and_file(module)
        return {"FlatVars": translation.variables, "FlatConstraints": translation.constraints}

    def symbols(self, module: ModuleOp) -> dict[str, object]:
        return self._model_and_file(module)[1].readout._asdict()

    def _model_and_file(
        self, module: ModuleOp, expired: Callable[[], bool] = bool, anew: bool = False
    ) -> tuple[FlatModel, Translation]:
        def make(module: ModuleOp) -> tuple[FlatModel, Translation]:
            model = FlatModel(module)
            total = self.capabilities.max_total
            if total is not None and sum(v.hi - v.lo + abs(v.lo) for v in model.variables) > total:
                from eprime_backends.common.digits import with_digits

                model = with_digits(module, total)
            return model, self.translate(model.asked(model.question, expired))

        return self.translated(module, make, anew)
