"""Named operands: `op.index`, `op.items`, `op.capacity`.

An op class declares its operands in order, as it does its fields:

    class Element(ScalarOp):
        index = operand()
        items = operand_list(least=1)

Each name becomes a quick accessor, and the declarations together say how many operands the op
takes. xDSL's own `operand_def` cannot do this job: a `flat` op inherits its operands from the
signature that it shares with its `unrolled` twin and adds one at the end, and lists of unequal
length would need a segment-size attribute on every op.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

if TYPE_CHECKING:
    from eprime_dialects.scalars import Value

T = TypeVar("T")

_ONE, _OPTIONAL, _LIST = "one", "optional", "list"


class _Declared(property):
    """One declaration. It is a property because IRDL refuses any other kind of class attribute."""

    def __init__(
        self,
        form: str,
        least: int = 0,
        size: Callable[[Any], Any] | None = None,
        last: bool = False,
    ) -> None:
        self.form, self.least, self.size, self.last = form, least, size, last


def operand(*, last: bool = False) -> Value:
    """One operand. With `last`, it follows the operands that subclasses declare."""
    return cast("Value", _Declared(_ONE, last=last))


def optional_operand(present: Callable[[Any], bool] | None = None) -> Value | None:
    """One operand or `None`. Beside a list, `present(op)` must say whether it is there."""
    return cast("Value", _Declared(_OPTIONAL, size=present))


def operand_list(least: int = 0, length: Callable[[Any], int] | None = None) -> tuple[Value, ...]:
    """`length(op)` operands. Lists without a `length` share the remaining operands equally."""
    return cast("tuple[Value, ...]", _Declared(_LIST, least, length))


class Layout:
    """Where each named operand of an op class lies in the op's `scope`."""

    def __init__(self, cls: type) -> None:
        declared: dict[str, _Declared] = {}
        for base in reversed(cls.__mro__):
            if "LAYOUT" in vars(base):
                declared.update(vars(base)["LAYOUT"].own)
        self.own = {name: item for name, item in vars(cls).items() if isinstance(item, _Declared)}
        declared.update(self.own)
        self.names = tuple(sorted(declared, key=lambda name: declared[name].last))
        self._parts = [declared[name] for name in self.names]
        self._singles = sum(part.form == _ONE for part in self._parts)
        self._sharing = sum(part.form != _ONE and part.size is None for part in self._parts)

    def _lengths(self, op: Any, count: int) -> list[int]:
        stated = [self._stated_length(op, part) for part in self._parts]
        share = (count - sum(filter(None, stated))) // (self._sharing or 1)
        return [share if length is None else length for length in stated]

    @staticmethod
    def _stated_length(op: Any, part: _Declared) -> int | None:
        if part.size is None:
            return 1 if part.form == _ONE else None
        return int(part.size(op))

    def fits(self, op: Any, count: int) -> bool:
        """Whether the op can have this many operands."""
        lengths = self._lengths(op, count)
        return sum(lengths) == count and all(
            part.least <= length and (part.form != _OPTIONAL or length <= 1)
            for part, length in zip(self._parts, lengths, strict=True)
        )

    def split(self, op: Any, items: Sequence[T]) -> list[Any]:
        """Items that stand for the op's operands, grouped as those are, one entry per name."""
        groups: list[Any] = []
        at = 0
        for part, length in zip(self._parts, self._lengths(op, len(items)), strict=True):
            if part.form == _LIST:
                groups.append(items[at : at + length])
            else:
                groups.append(items[at] if length else None)
            at += length
        return groups

    def accessor(self, name: str, scope: property, has_control: bool) -> property:
        """A property that reads one name, by a plain index or slice where its place is fixed."""
        at = self.names.index(name)
        forms = [part.form for part in self._parts]
        leading = all(form == _ONE for form in forms[:at])
        trailing = all(form == _ONE for form in forms[at + 1 :])
        after = len(forms) - at - 1
        if forms[at] == _ONE and leading:
            return property(lambda op: op.args[at])
        if forms[at] == _ONE and trailing and not has_control:
            return property(lambda op: op.args[-1 - after])
        if forms == [_LIST]:
            return scope
        if forms[at] == _LIST and leading and trailing:
            return property(lambda op: op.scope[at : -after or None])
        return property(lambda op: self.split(op, op.scope)[at])
