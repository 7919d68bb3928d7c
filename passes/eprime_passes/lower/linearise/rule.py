"""What the rules of the linearisation have in common."""

from __future__ import annotations

from abc import abstractmethod
from typing import TypeVar

from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import flat
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import erase
from eprime_passes.lower.linearise.directions import AT_LEAST, AT_MOST
from eprime_passes.lower.linearise.forms import ONE, ZERO, Form
from eprime_passes.lower.linearise.model import LinearModel
from eprime_passes.rewriting.patterns import Pattern

OpT = TypeVar("OpT", bound=Op)


class Linearisation(Pattern[OpT]):
    """Replaces an op by rows. Its docstring writes `[x = v]` for the 0/1 form of that test."""

    def __init__(self, model: LinearModel) -> None:
        self.model, self.rows, self.survey = model, model.rows, model.survey

    def applies_to(self, op: OpT) -> bool:
        return True

    @abstractmethod
    def post(self, op: OpT) -> None: ...

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        if self.applies_to(op):
            self.rows.move_to(op, rewriter)
            self.post(op)
            erase(op, rewriter)

    def conditions(self, op: flat.ReifiableOp) -> tuple[Form, Form]:
        """When the constraint must hold, and when it must fail."""
        if op.control is None:
            return ONE, ZERO
        control, needed = self.model.form(op.control), self.survey.needed[op]
        return control if needed & AT_MOST else ZERO, 1 - control if needed & AT_LEAST else ZERO
