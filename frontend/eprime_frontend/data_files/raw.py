"""Data as the readers of all formats hand it on, before it is matched with a model's types.

Apart from these classes, it is numbers, text, lists, mappings, and NumPy's and pandas' arrays.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from eprime_dialects.semantics.domain import Domain
from eprime_frontend.syntax import Node

_NUMBER = re.compile(r"[-+]?[0-9.,]*")
_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\0-\x1f\x7f-\x9f]")


@dataclass(slots=True)
class Datum:
    """The value that a file gives to a name. It is a `mistake` if it could not be read."""

    name: Node
    value: object
    place: Node
    is_implied: bool = False
    """Whether it is only a column that may list an enum's members, if nothing else does."""


@dataclass(frozen=True, slots=True)
class Word:
    """A name in a file, at or after the offset `start`."""

    text: str
    start: int
    number: int | None = None
    """Its position in an enum that the file itself declares."""


@dataclass(slots=True)
class Indexed:
    """Items that come with their own indices."""

    indices: Domain
    items: Sequence[object]


@dataclass(slots=True)
class Keyed:
    """Items that come with labels, in any order. Unlike in a mapping, a label can repeat."""

    labels: Sequence[object]
    items: Sequence[object]


@dataclass(eq=False)
class Key:
    """A column, or a header, whose cells may say what the rows or columns are about."""

    heading: str
    labels: Sequence[str]
    starts: Sequence[int] = ()
    """Where in the file each label's row starts."""
    is_edge: bool = False
    """Whether it is the first column, or an index of pandas."""
    is_used: bool = False

    @cached_property
    def is_text(self) -> bool:
        return not all(map(_NUMBER.fullmatch, self.labels))

    def word(self, row: int) -> Word | str:
        return Word(self.labels[row], self.starts[row]) if self.starts else self.labels[row]


@dataclass(slots=True)
class Table:
    """A value for each row of a table, or with `across` a list of values for each row.

    For a matrix that is indexed by integers alone, the one item is the whole matrix.
    """

    keys: Sequence[Key]
    items: Sequence[object]
    across: Key | None = None


@dataclass(slots=True)
class Unreadable:
    """Stands for a part of a file that is no value. It is an error only if the model needs it."""

    problem: str
    """It ends the sentence "the value of x ..."."""


class DataError(Exception):
    """`problem` ends the sentence "the value of x ...". `trail` has the words that lead to it."""

    def __init__(self, problem: str, hint: str | None = None, *trail: object) -> None:
        self.problem = problem
        self.hint = hint
        self.trail = trail


def label_text(label: object) -> str:
    """A name on one line, with no control characters. It is empty for a missing one."""
    if isinstance(label, Word):
        label = label.text
    if not isinstance(label, str):
        if is_missing(label):
            return ""
        is_whole = isinstance(label, float) and label.is_integer()
        text = str(label).removesuffix(".0" if is_whole else " 00:00:00")
        return text.lower() if isinstance(label, bool) else text
    return " ".join((label if label.isprintable() else _CONTROLS.sub(" ", label)).split())


def is_missing(value: object) -> bool:
    """None, NaN, and the `NA` and `NaT` of pandas."""
    if isinstance(value, float):
        return value != value
    return value is None or type(value).__name__ in ("NAType", "NaTType")
