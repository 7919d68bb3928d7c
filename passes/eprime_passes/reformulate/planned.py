"""Rules whose rewrites are chosen together, by looking at the whole module."""

from __future__ import annotations

from abc import abstractmethod
from typing import Generic, TypeVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.unrolled import RequireOp
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.patterns import Pattern, apply_patterns

StepT = TypeVar("StepT")


class PlannedRule(Pattern[RequireOp], Generic[StepT]):
    """The constructor of a subclass fills `steps`: what to do at each of some constraints.

    New constraints go to the end of the module, where all that they use is defined.
    """

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.steps: dict[RequireOp, StepT] = {}

    @abstractmethod
    def carry_out(self, op: RequireOp, step: StepT, rewriter: PatternRewriter) -> None: ...

    def apply(self, op: RequireOp, rewriter: PatternRewriter) -> None:
        if op in self.steps:
            self.builder.rewriter, self.builder.location = rewriter, op.location
            self.carry_out(op, self.steps.pop(op), rewriter)

    def run(self, ctx: Context, module: ModuleOp) -> bool:
        """Carry out all steps, and say whether there were any."""
        return apply_patterns(ctx, module, [self], list(self.steps))
