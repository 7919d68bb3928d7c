"""Refusing a text that will not fit in memory at once, and not after a minute of parsing."""

from __future__ import annotations

import re

from eprime_dialects.support.errors import LimitError
from eprime_frontend.source import Locator

_STRIDE, _SAMPLE = 1 << 16, 1 << 9
"""Each stretch of so many characters is judged by its first few."""
_COPIES = 4
"""Of the text itself."""

_ENDLESS_WORD = (r"\w{500}", 100_000)
_NUMBER = r"-?\d+"
_ESSENCE = (
    (r"\$.*", 0),
    (rf";\s*int\({_NUMBER}\.\.{_NUMBER}\)", 100),
    (rf"{_NUMBER}\.\d+\s*[,\]]", 350),
    (rf"(?:{_NUMBER}|true|false)\s*[,\]]", 150),
    (r"\[", 250),
    (r"[\],]", 0),
)
_COSTS = {
    ".csv": ((r'"[^"\n]*"', 100), (r"\n", 500), (r"[,;\t|]", 130), (r"\d\.\d|[^\W\d]+", 120)),
    ".json": ((r'"[^"\n]*"', 300), (r"[\[{]", 250), (r"[,:]", 150), (r"\.", 200)),
    ".dzn": (
        *((r"%.*", 0), (r"\b(?:true|false)\b", 0), (r"\{", 1000), (r"[\[|]", 250)),
        *((r",", 150), (r"[^\W\d]\w*|[+*:.]", 450)),
    ),
    "param": (*_ESSENCE, (r"\w+|\S", 700)),
    "": (*_ESSENCE, (r"\w+|\.\.|[<>!]=|->|/\\|\\/|\S", 1400)),
}
"""By the ending of a file: patterns, each taken out in turn, and the bytes that a match needs.

These are the peaks that were measured through a whole translation, rounded up.
"""
_MOST_PER_CHARACTER = 1400 + _COPIES


def memory_left(locator: Locator, allowed: int) -> int:
    """What will be left of `allowed` bytes once this text is read. If nothing, it is an error."""
    source = locator.source
    if len(source.text) * _MOST_PER_CHARACTER < allowed // 16:
        return allowed
    costs = next(costs for ending, costs in _COSTS.items() if source.has_ending(ending))
    left = allowed - _COPIES * len(source.text)
    for start in range(0, len(source.text), _STRIDE):
        sample = source.text[start : start + _SAMPLE]
        scale = min(_STRIDE, len(source.text) - start) / len(sample)
        for pattern, cost in (_ENDLESS_WORD, *costs):
            sample, count = re.subn(pattern, " ", sample)
            left -= int(count * cost * scale)
        if left < 0:
            raise LimitError(
                f"this file is too large: up to here, it needs the {allowed >> 20:,} MB of memory "
                "that are left",
                locator.position(start, start + 1),
                "make the instance smaller, or raise the limit with --max-memory",
            )
    return left
