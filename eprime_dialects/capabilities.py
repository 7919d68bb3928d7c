"""What a back end accepts, as data."""

from __future__ import annotations

from dataclasses import dataclass

DECOMPOSABLE = frozenset(
    {"alldiff", "alldiff_except", "gcc", "table", "lex", "cumulative", "circuit", "inverse"}
    | {"count", "element", "lookup", "min", "max", "abs", "pow", "div", "mod"}
)
"""The `unrolled` ops that a back end may do without, by their names after the dot."""


@dataclass(frozen=True)
class Capabilities:
    """Every back end takes the connectives, `in`, sums, comparisons and products."""

    native: frozenset[str]
    """The members of `DECOMPOSABLE` that it takes; for a global, as a top-level constraint."""
    reified: frozenset[str] = frozenset()
    """The globals that it also takes under a connective."""
    division: str = "floor"
    """How `div` and `mod` round: "floor", or "natural" when it is only right for a dividend
    of at least 0 and a divisor of at least 1 (as in solvers that truncate)."""
    max_int: int | None = None
    """The largest magnitude of any value, bound or partial sum."""
    needs_goal: bool = False
    """Whether it can only optimise one variable: see `flat.goal`."""
