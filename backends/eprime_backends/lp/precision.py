"""Whether a solver that computes in doubles can be believed on a program.

Such a solver takes anything within about a millionth of an integer for that integer. Times a large
coefficient that is a whole unit, and its presolve and its cuts then lose solutions.
"""

from __future__ import annotations

from typing import NamedTuple

from eprime_backends.lp.program import Program, Row


class Magnitudes(NamedTuple):
    """The largest numbers of a program, without their signs."""

    coefficient: int
    value: int
    """Of a variable."""
    row: int
    """The most that the terms and the bound of a row add up to."""
    objective: int
    """The same for a level of the objective, less its common factor."""

    @staticmethod
    def of(program: Program) -> Magnitudes:
        sizes = [max(variable.hi, -variable.lo) for variable in program.variables]
        coefficient = largest_row = objective = 0
        levels = [level.reduced() for level in program.reading.levels]
        # Each level is held at its optimum, by a row, while the later ones are optimised.
        held = [Row(level.columns, level.coeffs, False, 0) for level in levels[:-1]]
        for columns, coeffs, _, bound in (*program.rows, *held):
            row = abs(bound)
            for column, coeff in zip(columns, map(abs, coeffs), strict=True):
                row += coeff * sizes[column]
                if coeff > coefficient:
                    coefficient = coeff
            largest_row = max(largest_row, row)
        for columns, coeffs, _ in levels:
            level = sum(abs(c) * sizes[column] for column, c in zip(columns, coeffs, strict=True))
            objective = max(objective, level)
        return Magnitudes(coefficient, max(sizes, default=0), largest_row, objective)

    @property
    def allow_search(self) -> bool:
        """Whether it makes sense to look for solutions. Every sum is then exact in a double."""
        return all(size <= limit for size, limit in zip(self, _SEARCHED, strict=True))

    @property
    def doubt(self) -> str | None:
        """Why no verdict on the program counts as a proof, if that is so."""
        for size, limit, what in zip(self, _TRUSTED, _DESCRIPTIONS, strict=True):
            if size > limit:
                return f"{what} {size}, too large for proofs in floating point"
        return None


_SEARCHED = Magnitudes(coefficient=10**10, value=10**9, row=10**14, objective=10**15)
_TRUSTED = Magnitudes(coefficient=10**6, value=10**7, row=10**9, objective=10**10)
_DESCRIPTIONS = (
    "a linear constraint has the coefficient",
    "a variable can reach",
    "a linear constraint can add up to",
    "the objective can add up to",
)
