"""Generated models as trees of text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Tree(NamedTuple):
    """Text and subtrees. With a `separator` they are a list."""

    type: str
    parts: tuple[object, ...]
    separator: str = ""

    def __str__(self) -> str:
        return self.separator.join(map(str, self.parts))


def phrase(type_: str, template: str, *holes: object) -> Tree:
    """The template with a subtree or a value in place of each `#`."""
    texts = template.split("#")
    parts = [part for pair in zip(texts, (*holes, ""), strict=True) for part in pair]
    return Tree(type_, tuple(part for part in parts if part != ""))


def listing(items: Iterable[object], separator: str = ", ") -> Tree:
    return Tree("list", tuple(items), separator)
