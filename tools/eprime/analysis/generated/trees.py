"""The text of generated models."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple


class Tree(NamedTuple):
    """The text of an expression or a statement, with its type."""

    type: str
    text: str

    def __str__(self) -> str:
        return self.text


def phrase(type_: str, template: str, *holes: object) -> Tree:
    """The template with a subtree or a value in place of each `#`."""
    pairs = zip(template.split("#"), (*holes, ""), strict=True)
    return Tree(type_, "".join(f"{text}{hole}" for text, hole in pairs))


def listing(items: Iterable[object], separator: str = ", ") -> Tree:
    return Tree("list", separator.join(map(str, items)))
