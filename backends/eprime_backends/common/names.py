"""Names for variables in solver files."""

from __future__ import annotations

import re
from collections.abc import Iterable

_OWN_NAME = re.compile(r"aux\d+")
_FOREIGN = re.compile(r"\W", re.ASCII)
_BOOLEAN_INDICES = {"false": "0", "true": "1"}


class Namer:
    """Turns `M[1,-7]` into `M_00001_n00007`, and numbers auxiliaries `aux0`, `aux1`, ...

    A name that is reserved, taken, or like an auxiliary's gets underscores at its end.
    """

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._taken = set(reserved)
        self._auxiliaries = 0
        self._stems: dict[str, str] = {}
        self._indices: dict[str, str] = {}

    def fresh(self) -> str:
        self._auxiliaries += 1
        return f"aux{self._auxiliaries - 1}"

    def of_label(self, label: str, suffix: str = "") -> str:
        if not label:
            return self.fresh()
        stem, bracket, indices = label.partition("[")
        name = self._stems.get(stem) or self._stem(stem)
        if bracket:
            for index in indices[:-1].split(","):
                name += self._indices.get(index) or self._index(index)
        name += suffix
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def _stem(self, stem: str) -> str:
        name = _FOREIGN.sub("_", stem)
        if not name[:1].isalpha() or name.startswith("X_INTRODUCED"):
            name = f"v{name}"
        self._stems[stem] = name = f"{name}_" if _OWN_NAME.fullmatch(name) else name
        return name

    def _index(self, index: str) -> str:
        text = index.strip()
        digits = _FOREIGN.sub("_", _BOOLEAN_INDICES.get(text, text).lstrip("-")).zfill(5)
        self._indices[index] = part = f"_n{digits}" if text.startswith("-") else f"_{digits}"
        return part
