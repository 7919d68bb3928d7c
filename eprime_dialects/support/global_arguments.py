"""The named arguments of `unrolled.global` and `flat.global`, which stand for any constraint."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeAlias

from eprime_dialects.support.attributes import LiteralAttr
from eprime_dialects.support.extensions import Extension

SCALAR, VECTOR, CONSTANT = "scalar", "vector", "constant"

Layout: TypeAlias = tuple[tuple[str, str, int | tuple[object, ...]], ...]
"""Each argument in order, as `(name, SCALAR, 1)` for one operand, `(name, VECTOR, n)` for the
next n operands, or `(name, CONSTANT, data)` for an integer or nested tuples of integers."""


class LayoutAttr(LiteralAttr[Layout]):
    name = "unrolled.layout"
    PATTERN: ClassVar[object] = [(str, str, int | tuple)]


class Checkable(Extension):
    """What local search needs of a global constraint. Its methods take the arguments' values."""

    holds: Callable[..., bool]

    def violation(self, *arguments: Any) -> int:
        """0 if it holds, and otherwise a positive number that grows with the changes needed."""
        return int(not self.holds(*arguments))

    @classmethod
    def is_measured_whole(cls) -> bool:
        """Whether `violation` serves better than the violations of a decomposition."""
        return cls.violation is not Checkable.violation


def operand_count(layout: Layout) -> int | None:
    """How many operands the arguments take, or None if the layout is malformed."""
    count = 0
    for _, kind, datum in layout:
        if kind == CONSTANT:
            continue
        if type(datum) is not int or datum < 0 or (kind != VECTOR and (kind, datum) != (SCALAR, 1)):
            return None
        count += datum
    return count


def names(layout: Layout) -> list[str]:
    return [name for name, _, _ in layout]


def split(layout: Layout, operands: Sequence[object]) -> tuple[object, ...]:
    """The arguments in order. `operands` are the op's own, or anything that stands for them."""
    arguments: list[object] = []
    at = 0
    for _, kind, datum in layout:
        if kind == CONSTANT or not isinstance(datum, int):
            arguments.append(datum)
        else:
            arguments.append(operands[at] if kind == SCALAR else operands[at : at + datum])
            at += datum
    return tuple(arguments)
