"""Python expressions over the network's nodes, as a shape and what fills it.

The text of a formula is ours alone: every number and table of the model is passed as data. So
all formulas of one shape share their compiled code.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

Values = list[int]
"""The value of each node."""

_PLACEHOLDER = re.compile(r"[$#]")


class Formula(NamedTuple):
    text: str
    """With `$` for each of `reads`, and `#` for each of `data`."""
    reads: tuple[int, ...]
    data: tuple[object, ...]
    lo: int
    hi: int
    indirect: tuple[int, ...] = ()
    """The nodes that it reads from `v` through its data."""
    depth: int = 0
    tests: int | None = None
    """For the formula "this node equals a value", that value."""

    @property
    def node(self) -> int | None:
        """The node, if the formula does nothing but read it."""
        return self.reads[0] if self.text == "$" else None

    @property
    def sources(self) -> Iterable[int]:
        return dict.fromkeys(self.reads + self.indirect)

    def evaluate(self, values: Values) -> int:
        return _evaluator(self.text)(values, *self.reads, *self.data)


def read(node: int, lo: int, hi: int) -> Formula:
    return Formula("$", (node,), (), lo, hi)


def constant(number: int) -> Formula:
    return Formula("#", (), (number,), number, number)


def datum(anything: object, indirect: Sequence[int] = ()) -> Formula:
    """A table or a function, as a part for `compose`."""
    return Formula("#", (), (anything,), 0, 0, tuple(indirect))


def compose(pattern: str, parts: Sequence[Formula], lo: int = 0, hi: int = 1) -> Formula:
    """Fill each `{}` with a part. `A` and `B` in the pattern are temporary names of its own."""
    reads: tuple[int, ...] = ()
    data: tuple[object, ...] = ()
    indirect: tuple[int, ...] = ()
    depth = 0
    for part in parts:
        reads += part.reads
        data += part.data
        indirect += part.indirect
        depth = max(depth, part.depth)
    if "A" in pattern:
        depth += 1
        pattern = pattern.replace("A", f"a{depth}").replace("B", f"b{depth}")
    text = pattern.format(*[part.text for part in parts])
    return Formula(text, reads, data, lo, hi, indirect, depth)


def larger(left: Formula, right: Formula) -> Formula:
    if left.lo >= right.hi or right.lo >= left.hi:
        return left if left.lo >= right.hi else right
    span = max(left.lo, right.lo), max(left.hi, right.hi)
    return compose("(A if (A := {}) > (B := {}) else B)", (left, right), *span)


def smaller(left: Formula, right: Formula) -> Formula:
    if left.hi <= right.lo or right.hi <= left.lo:
        return left if left.hi <= right.lo else right
    span = min(left.lo, right.lo), min(left.hi, right.hi)
    return compose("(A if (A := {}) < (B := {}) else B)", (left, right), *span)


def clamped(formula: Formula, lo: int, hi: int) -> Formula:
    if lo <= formula.lo and formula.hi <= hi:
        return formula
    return smaller(larger(formula, constant(lo)), constant(hi))


def span_of(pairs: Sequence[tuple[int, Formula]], offset: int) -> tuple[int, int]:
    lo = offset + sum(k * (term.lo if k > 0 else term.hi) for k, term in pairs)
    return lo, offset + sum(k * (term.hi if k > 0 else term.lo) for k, term in pairs)


def linear(pairs: Sequence[tuple[int, Formula]], offset: int = 0) -> Formula:
    if not pairs:
        return constant(offset)
    if len(pairs) == 1 and pairs[0][0] == 1 and not offset:
        return pairs[0][1]
    pattern, parts = "", []
    for k, term in sorted(pairs, key=lambda pair: pair[0] < 0):
        pattern += " + {}" if k == 1 else " - {}" if k == -1 else " + {} * {}"
        parts += [term] if abs(k) == 1 else [constant(k), term]
    if offset:
        pattern += " + {}"
        parts.append(constant(offset))
    return compose(f"({pattern.removeprefix(' + ')})", parts, *span_of(pairs, offset))


def fill(text: str, reads: Iterable[str], data: Iterable[str]) -> str:
    """The text as Python, with these expressions for its placeholders."""
    names = {"$": iter(reads), "#": iter(data)}
    return _PLACEHOLDER.sub(lambda found: next(names[found[0]]), text)


def parameters(text: str) -> tuple[list[str], list[str]]:
    """Names for the reads and for the data of a shape."""
    reads = [f"n{at}" for at in range(text.count("$"))]
    return reads, [f"d{at}" for at in range(text.count("#"))]


@cache
def _evaluator(text: str) -> Callable[..., int]:
    reads, data = parameters(text)
    body = fill(text, [f"v[{name}]" for name in reads], data)
    function: Callable[..., int] = eval(f"lambda {', '.join(['v', *reads, *data])}: {body}")
    return function
