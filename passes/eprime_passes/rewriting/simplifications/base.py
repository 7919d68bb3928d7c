"""The two forms of a simplification rule. Both keep the solution set."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from eprime_dialects.support.base import Op
from eprime_passes.rewriting.builder import FOLDS, Builder
from eprime_passes.rewriting.expression_patterns import ExpressionPattern, OpT
from eprime_passes.rewriting.interner import Term, terms_of

SIMPLIFICATIONS: list[type[ExpressionPattern]] = []
"""Every rule of either form, in the order of definition."""


class Fold(ExpressionPattern[OpT]):
    """An identity that the builder tries on the parts of an op, so that the op is never made.

    The static method `fold(build, operands..., fields...)` gives a simpler term, or None. The
    builder tries the rules for a class of op in the order of their definition.
    """

    OPERAND: ClassVar[tuple[type[Op], ...]] = ()
    """For an op of one operand: the rule only applies if one of these made that operand."""
    fold: ClassVar[Callable[..., Term | None]]

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        if "fold" in vars(cls):
            SIMPLIFICATIONS.append(cls)
            for matched in cls.MATCHES:
                keys: list[Any] = [(matched, operand) for operand in cls.OPERAND]
                for key in keys or [matched]:
                    FOLDS[key].append(cls)

    def arguments(self, op: OpT) -> Sequence[Any] | None:
        """What the builder would have passed to `fold` for this op; None if it would not ask."""
        if self.OPERAND:
            return (*op.args, *op.data) if isinstance(op.args[0].op, self.OPERAND) else None
        return (*op.split(terms_of(op.args)), *op.data)

    def rewrite(self, op: OpT, build: Builder) -> Term | None:
        arguments = self.arguments(op)
        return None if arguments is None else type(self).fold(build, *arguments)


class NormalForm(ExpressionPattern[OpT]):
    """A step that the builder takes on every op of a class, as it reads the operands."""

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        SIMPLIFICATIONS.append(cls)

    @abstractmethod
    def is_needed(self, op: OpT) -> bool: ...

    def rewrite(self, op: OpT, build: Builder) -> Term | None:
        return build.remake(op, op.args) if self.is_needed(op) else None
