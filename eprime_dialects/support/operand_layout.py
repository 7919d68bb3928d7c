"""Where the named operands of an op lie in its list of operands. `operands` declares them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

T = TypeVar("T")

ONE, OPTIONAL, LIST = "one", "optional", "list"


class Declared(property):
    """One declaration. It is a property because IRDL refuses any other kind of class attribute."""

    def __init__(
        self,
        form: str,
        least: int = 0,
        size: Callable[..., int] | None = None,
        last: bool = False,
    ) -> None:
        self.form, self.least, self.size, self.last = form, least, size, last


class Layout:
    """Where each named operand of an op class lies in the op's `scope`."""

    def __init__(self, cls: type) -> None:
        declared: dict[str, Declared] = {}
        for base in reversed(cls.__mro__):
            if "LAYOUT" in vars(base):
                declared.update(vars(base)["LAYOUT"].own)
        self.own = {name: item for name, item in vars(cls).items() if isinstance(item, Declared)}
        declared.update(self.own)
        self.names = tuple(sorted(declared, key=lambda name: declared[name].last))
        self._parts = [declared[name] for name in self.names]
        self._sharing = sum(part.form != ONE and part.size is None for part in self._parts)

    def _lengths(self, op: object, count: int) -> list[int]:
        stated = [self._stated_length(op, part) for part in self._parts]
        share = (count - sum(filter(None, stated))) // (self._sharing or 1)
        return [share if length is None else length for length in stated]

    @staticmethod
    def _stated_length(op: object, part: Declared) -> int | None:
        if part.size is None:
            return 1 if part.form == ONE else None
        return int(part.size(op))

    def fits(self, op: object, count: int) -> bool:
        """Whether the op can have this many operands."""
        lengths = self._lengths(op, count)
        return sum(lengths) == count and all(
            part.least <= length and (part.form != OPTIONAL or length <= 1)
            for part, length in zip(self._parts, lengths, strict=True)
        )

    def split(self, op: object, items: Sequence[T]) -> list[T | Sequence[T] | None]:
        """Items that stand for the op's operands, grouped as those are, one entry per name."""
        groups: list[T | Sequence[T] | None] = []
        at = 0
        for part, length in zip(self._parts, self._lengths(op, len(items)), strict=True):
            if part.form == LIST:
                groups.append(items[at : at + length])
            else:
                groups.append(items[at] if length else None)
            at += length
        return groups

    def accessor(self, name: str, scope: property, has_control: bool) -> property:
        """A property that reads one name, by a plain index or slice where its place is fixed."""
        at = self.names.index(name)
        forms = [part.form for part in self._parts]
        leading = all(form == ONE for form in forms[:at])
        trailing = all(form == ONE for form in forms[at + 1 :])
        after = len(forms) - at - 1
        if forms[at] == ONE and leading:
            return property(lambda op: op.args[at])
        if forms[at] == ONE and trailing and not has_control:
            return property(lambda op: op.args[-1 - after])
        if forms == [LIST]:
            return scope
        if forms[at] == LIST and leading and trailing:
            return property(lambda op: op.scope[at : -after or None])
        return property(lambda op: self.split(op, op.scope)[at])
