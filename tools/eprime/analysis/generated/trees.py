"""Generated models as trees of text, and how to shrink one that shows a fault."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple


class Tree(NamedTuple):
    """Text and subtrees. With a `separator` they are a list, of which any may be dropped."""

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


_SIMPLEST = {"int": ("0", "1"), "bool": ("true", "false")}


def _below(tree: Tree) -> Iterator[Tree]:
    for part in tree.parts:
        if isinstance(part, Tree):
            yield part
            yield from _below(part)


def simpler(tree: Tree) -> Iterator[Tree]:
    """Trees that are one step simpler, the boldest steps first. Some are not valid models."""
    if tree.separator:
        for at in range(len(tree.parts)):
            yield tree._replace(parts=tree.parts[:at] + tree.parts[at + 1 :])
    elif str(tree) not in _SIMPLEST.get(tree.type, ()):
        yield from (Tree(tree.type, (text,)) for text in _SIMPLEST.get(tree.type, ()))
        yield from (inner for inner in _below(tree) if inner.type == tree.type)
    for at, part in enumerate(tree.parts):
        if isinstance(part, Tree):
            for smaller in simpler(part):
                yield tree._replace(parts=(*tree.parts[:at], smaller, *tree.parts[at + 1 :]))


def shrink(tree: Tree, still_fails: Callable[[Tree], bool], budget: int = 400) -> Tree:
    """A tree that `still_fails`, and none of whose simpler ones does, within a budget of tries."""
    tried = set()
    while True:
        for candidate in simpler(tree):
            if (text := str(candidate)) not in tried:
                tried.add(text)
                if len(tried) > budget:
                    return tree
                if still_fails(candidate):
                    tree = candidate
                    break
        else:
            return tree
