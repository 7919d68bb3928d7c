"""What a back end accepts, as data."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Capabilities:
    """Every back end takes the connectives, `in`, sums, comparisons and products."""

    native: frozenset[str]
    """The other functions and global constraints that it takes, by their names in the IR, such as
    "max" and "alldiff"; a global only as a top-level constraint. All else is decomposed."""
    reified: frozenset[str] = frozenset()
    """The globals that it also takes under a connective."""
    division: str = "floor"
    """How `div` and `mod` round: "floor", or "natural" when it is only right for a dividend
    of at least 0 and a divisor of at least 1 (as in solvers that truncate)."""
    max_int: int | None = None
    """The largest magnitude of any value, bound or partial sum, also inside a global."""
    max_total: int | None = None
    """The most that the magnitudes of all variables may add up to."""
    needs_goal: bool = False
    """Whether it can only optimise one variable: see `flat.goal`."""
    prefers_literals: bool = False
    """Whether it reasons best on sums of literals, as a solver with a linear relaxation does."""
    prefers_choices: bool = False
    """Whether it is best given one integer for 0/1 variables of which one is 1, as moves are."""
    linear: bool = False
    """Whether it takes nothing but linear constraints. `native` is then what is linearised."""
    moves: bool = False
    """Whether it searches by moves, and so wants the structure marked and the model loose."""
    soft_objective: bool = False
    """Whether it takes the objective as soft clauses, as a MaxSAT solver does."""
    pairwise_alldiff: bool = False
    """Whether an `alldiff` that is decomposed must become disequalities."""
    logic: str | None = None
    """The SMT logic that its arithmetic must be restricted to: "QF_IDL" or "QF_LIA"."""
    largest_count: int | None = None
    """Under "QF_IDL", the largest bound on a count of Booleans that it takes as it is."""
    named_subterms: bool = False
    """Whether each nested expression of the `unrolled` dialect should get a variable."""
