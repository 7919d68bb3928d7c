"""Reading the values in a solution or parameter file, without a model's parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.reference import Evaluator
from eprime_dialects.eprime import FindOp, LettingOp, kind_of
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.semantics.notation import NO_LEGEND, Legend
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import Position, position_of
from eprime_dialects.support.legend import legend_of
from eprime_frontend.data_files.wanted import Wanted
from eprime_frontend.model import load_lettings
from eprime_frontend.source import MAX_DEPTH, Source
from eprime_passes.rewriting.global_constraints import Signatures


class Lettings(NamedTuple):
    """Values by name in their order, and where each is written."""

    values: Mapping[str, Constant]
    places: Mapping[str, Position | None]
    legend: Legend
    """That of the model, or without one that of the file."""


def read_lettings(
    driver: Driver, source: Source, model: ModuleOp | None = None, *, is_partial: bool = False
) -> Lettings:
    """CSV, names and decimals need the model whose `find`s the file gives values to."""
    legend = NO_LEGEND if model is None else legend_of(model)
    module = load_lettings(
        source,
        driver.options.max_depth or MAX_DEPTH,
        constraints=Signatures(driver.registry),
        wanted=None if model is None else _finds(driver, model),
        legend=legend,
        max_memory=driver.memory.limit,
        is_partial=is_partial,
    )
    driver.check_parameters(module)  # The evaluator enforces no limits of its own.
    values = Evaluator(module).lettings
    return Lettings(
        {name: value for name, value in values.items() if isinstance(value, int | Matrix)},
        {
            op.label.data: position_of(op.location)
            for op in ops_of(module)
            if isinstance(op, LettingOp)
        },
        legend if model is not None else legend_of(module),
    )


def _finds(driver: Driver, model: ModuleOp) -> dict[str, Wanted]:
    if legend := legend_of(model):
        driver.check_parameters(model)
        finds = Evaluator(model).finds
        return {name: Wanted.of(shape, legend.of(name)) for name, shape in finds.items()}
    return {
        op.label.data: Wanted(kind_of(op.value)) for op in ops_of(model) if isinstance(op, FindOp)
    }
