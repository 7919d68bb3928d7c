"""Named operands: `op.index`, `op.items`, `op.capacity`.

An op class declares its operands in order, as it does its fields:

    class Element(ScalarOp):
        index = operand()
        items = operand_list(least=1)

Each name becomes a quick accessor, and the declarations together say how many operands the op
takes. xDSL's own `operand_def` cannot do this job: a `flat` op inherits its operands from the
signature that it shares with its `unrolled` counterpart and adds one at the end, and lists of
unequal length would need a segment-size attribute on every op.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from eprime_dialects.support.base import Value
from eprime_dialects.support.operand_layout import LIST, ONE, OPTIONAL, Declared


def operand(*, last: bool = False) -> Value:
    """One operand. With `last`, it follows the operands that subclasses declare."""
    return cast("Value", Declared(ONE, last=last))


def optional_operand(present: Callable[..., bool] | None = None) -> Value | None:
    """One operand or `None`. Beside a list, `present(op)` must say whether it is there."""
    return cast("Value", Declared(OPTIONAL, size=present))


def operand_list(least: int = 0, length: Callable[..., int] | None = None) -> tuple[Value, ...]:
    """`length(op)` operands. Lists without a `length` share the remaining operands equally."""
    return cast("tuple[Value, ...]", Declared(LIST, least, length))
