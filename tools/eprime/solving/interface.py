"""What an instance shows its user, and solutions in those terms."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects.semantics.matrix import Constant, Shape
from eprime_dialects.semantics.notation import NO_LEGEND, Legend
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import SolverError
from eprime_dialects.support.legend import legend_of
from eprime_dialects.support.signatures import Directed, Shown
from eprime_solvers.protocol import Answer


class Found(NamedTuple):
    """A solution in the model's terms."""

    assignment: dict[str, Constant]
    objective: tuple[int, ...] = ()
    shown: Mapping[str, Constant] = {}
    """The lettings that `--show` names."""


class Interface(NamedTuple):
    """The `find`s of an unrolled or lower module in their order, and whether it optimises."""

    finds: dict[str, Shape]
    optimises: bool
    maximises: bool | None = False
    """None when a symbol file does not say."""
    legend: Legend = NO_LEGEND

    @staticmethod
    def of(module: ModuleOp) -> Interface:
        finds, optimises, maximises = {}, False, False
        for op in ops_of(module):
            if isinstance(op, Shown):
                finds[op.label.data] = op.shape.data
            elif isinstance(op, Directed):
                optimises, maximises = True, op.maximise.data
        return Interface(finds, optimises, maximises, legend_of(module))

    def read(self, answer: Answer) -> Found:
        expected = sum(shape.size for shape in self.finds.values())
        if len(answer.cells) != expected:
            raise SolverError(f"A solution has {len(answer.cells)} values instead of {expected}")
        cells = iter(answer.cells)
        assignment = {
            name: shape.fill(map(bool if shape.base.is_bool else int, cells))
            for name, shape in self.finds.items()
        }
        return Found(assignment, tuple(answer.objective))

    def signed(self, number: int) -> int:
        """The cost of an objective value, or the value of a cost. A lower cost is better."""
        return -number if self.maximises else number

    def is_better(self, objective: Sequence[int], than: Sequence[int] | None) -> bool:
        """Whether it is a strict improvement. Anything improves on None."""
        return than is None or [*map(self.signed, objective)] < [*map(self.signed, than)]

    def meets(self, objective: Sequence[int], bound: int | None) -> bool:
        """Whether the bound proves it optimal. A bound says nothing about later levels."""
        return bound is not None and len(objective) == 1 and not self.is_better([bound], objective)


def relative_gap(value: int, bound: int) -> float:
    return abs(value - bound) / max(abs(value), abs(bound), 1)
