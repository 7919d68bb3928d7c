"""The base of a pass that chooses an encoding for each constraint."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import sat
from eprime_dialects.support.errors import UsageError
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, check_dialect
from eprime_passes.sat.encodings.base import Sum, sum_of


class EncodingChoice(ModulePass):
    """sat.pb ...  →  sat.pb ... encoding="mdd", and likewise for sat.amo and sat.table.

    Each method gives the name of an encoding, or None to leave the constraint as it is.
    Keeps the solution set.
    """

    DIALECT: ClassVar[str] = "sat"

    def for_sum(self, constraint: Sum) -> str | None:
        return None

    def for_amo(self, literals: Sequence[int]) -> str | None:
        return None

    def for_table(self, columns: Sequence[sat.Column], rows: Sequence[Sequence[int]]) -> str | None:
        return None

    def choose(self, op: sat.ConstraintOp) -> str | None:
        """Override this to see the whole op, with its place in the model."""
        if isinstance(op, sat.PbOp):
            return self.for_sum(sum_of(op))
        if isinstance(op, sat.AmoOp):
            return self.for_amo(op.literals.data)
        return self.for_table(op.columns.data, op.rows.data)

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_dialect(op, "sat", self.name)
        apply_patterns(ctx, op, [ChooseEncoding(self)])


class ChooseEncoding(Pattern[sat.ConstraintOp]):
    """sat.pb ...  →  sat.pb ... encoding=NAME, with the name that an `EncodingChoice` gives."""

    def __init__(self, choice: EncodingChoice) -> None:
        self._choice = choice

    def apply(self, op: sat.ConstraintOp, rewriter: PatternRewriter) -> None:
        name: object = self._choice.choose(op)
        if not isinstance(name, str | None):
            message = f"{self._choice.name} must choose an encoding by its name, not {name!r}"
            raise UsageError(message, op.location)
        if name is not None and name != op.encoding.data:
            op.set_field("encoding", name)
            rewriter.notify_op_modified(op)
