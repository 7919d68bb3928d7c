"""Finding the member of an enum that a word stands for, and the likely one for a misspelt word."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property

from eprime_dialects.semantics.notation import Enumeration, cell_literal
from eprime_frontend.diagnostics import nearest
from eprime_frontend.source import plain_text

_MOST_LISTED = 8


def folded(word: str) -> str:
    """What `Max shifts`, `max_shifts` and `maxShifts` have in common."""
    if not word.isascii():
        word = unicodedata.normalize("NFKC", plain_text(word))
    # A spreadsheet's mark for text that looks like a formula is an apostrophe in front.
    return re.sub(r"(?<=\w)[\s_-]+(?=\w)", "", word.strip().removeprefix("'")).casefold()


def names_enum(heading: str, enum: str) -> bool:
    """Whether a heading such as `Nurse` or `Nurses` is meant for the enum `NURSE`."""
    return folded(heading).removesuffix("s") == folded(enum).removesuffix("s")


class Members:
    """`origin` says where they were listed, if not in the model."""

    def __init__(self, enum: Enumeration, origin: str | None = None) -> None:
        self.enum = enum
        self.origin = origin

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {member: number for number, member in enumerate(self.enum.members, 1)}

    @cached_property
    def _by_folding(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for member, number in self.numbers.items():
            key = folded(member)
            found[key] = None if key in found else number
        return found

    def number(self, word: str) -> int | None:
        """Case, spaces and underscores need not match, if only one member fits."""
        return self.numbers.get(word) or self._by_folding.get(folded(word))

    def hint(self, word: str, likely: Iterable[str] = ()) -> str:
        """For a word that is no member. `likely` are those to try first."""
        name, members = self.enum
        origin = f"{name} takes its names from {self.origin}" if self.origin else ""
        if near := nearest(word, likely, 0.5) or nearest(word, members, 0.6):
            return f"did you mean {cell_literal(near)}? {origin}".strip()
        listed = ", ".join(map(cell_literal, members[:_MOST_LISTED]))
        more = ", ..." if len(members) > _MOST_LISTED else ""
        return f"{origin or name + ' has the names'}: {listed}{more}"
