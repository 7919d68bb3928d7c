"""The nodes of the syntax tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import INT
from eprime_frontend.units import MAX_PLACES


class Node:
    """A token, whose `value` is its text, or a phrase. `start` and `end` are offsets.

    `parsing.tree.TreeBuilder` says what the `value` and the `parts` of each phrase are.
    """

    __slots__ = ("bracketed", "depth", "end", "kind", "parts", "start", "value")

    def __init__(
        self, kind: str, value: Any = None, parts: Sequence[Node] = (), start: int = 0, end: int = 0
    ) -> None:
        self.kind = kind
        self.value = value
        self.parts: list[Node] = parts if isinstance(parts, list) else [*parts]
        self.start = start
        self.end = end
        self.bracketed = False
        self.depth = 0
        """How many phrases it starts with, each inside the last, as in `a / b / c`."""

    def integer(self) -> int | None:
        """The value, if this is a literal whole number."""
        is_plain = self.kind == "literal" and not self.value.units.cells
        return self.value.value if is_plain and self.value.kind == INT else None

    def places(self) -> int | None:
        """The 2 of `decimal(2, ...)`, if it is a plain number that is allowed."""
        places = self.parts[0].integer() if self.parts else None
        return places if places is not None and 0 <= places <= MAX_PLACES else None

    def literal_domain(self) -> Domain | None:
        is_domain = self.kind == "literal" and self.value.kind.is_domain
        return self.value.value if is_domain else None


def mistake(message: str, place: Node, hint: str | None = None) -> Node:
    """Stands for an expression that is known to be wrong. The checker reports it."""
    return Node("mistake", (message, hint), [place], place.start, place.end)
