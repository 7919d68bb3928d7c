"""A program as NumPy arrays of integers, against which points are checked exactly."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from eprime_backends.lp.program import Program, Sum

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
_DUAL_SCALE = 2**32


class Box(NamedTuple):
    """The bounds of each column."""

    lower: Integers
    upper: Integers

    def narrowed(self, column: int, lo: int, hi: int) -> Box:
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[column], upper[column] = lo, hi
        return Box(lower, upper)


class Matrix:
    """Its rows are stored one after the other. The program's `Magnitudes` must allow a search."""

    def __init__(self, program: Program) -> None:
        self.program = program
        rows = program.rows
        # HiGHS does not look at the rows of a model with no columns.
        spans = [(variable.lo, variable.hi) for variable in program.variables] or [(0, 0)]
        self.box = Box(*np.array(spans, np.int64).T.copy())
        self.starts = np.cumsum([0, *[len(row.columns) for row in rows]])
        self.columns = np.fromiter(chain.from_iterable([row.columns for row in rows]), np.int32)
        self.coeffs = np.fromiter(chain.from_iterable([row.coeffs for row in rows]), np.int64)
        self.bounds = np.array([row.bound for row in rows], np.int64)
        self.is_equation = np.array([row.is_equation for row in rows], bool)

    def solution_near(self, values: Floats | Integers) -> Integers | None:
        """The nearest integers, if they satisfy every row and bound."""
        values = np.rint(values[: len(self.box.lower)])
        if not ((self.box.lower <= values) & (values <= self.box.upper)).all():
            return None
        point = values.astype(np.int64)
        # The running total may wrap around, but its differences are still exact.
        totals = np.concatenate(([0], np.cumsum(self.coeffs * point[self.columns])))
        excess = np.diff(totals[self.starts]) - self.bounds
        return point if (excess <= 0).all() and not excess[self.is_equation].any() else None

    def costs(self, level: Sum) -> Integers:
        """What to minimise for this level of the objective."""
        costs = np.zeros(len(self.box.lower), np.int64)
        costs[list(level.columns)] = level.reduced().coeffs
        return -costs if self.program.maximise else costs

    def least(self, costs: Integers, duals: Floats, box: Box) -> tuple[int, list[int]]:
        """A bound on the cost of any solution in the box, and a multiple of the reduced costs.

        Whatever the duals are, the bound is right: it is worked out in exact integers, after
        Neumaier and Shcherbina. With no costs, a bound above 0 shows that there is no solution.
        """
        reduced = [cost * _DUAL_SCALE for cost in costs.tolist()]
        weights, total = np.rint(np.nan_to_num(duals * _DUAL_SCALE)), 0
        for at in np.where(self.is_equation, weights, weights < 0).nonzero()[0].tolist():
            row, weight = self.program.rows[at], int(weights[at])
            total += weight * row.bound
            for column, coeff in zip(row.columns, row.coeffs, strict=True):
                reduced[column] -= weight * coeff
        for cost, lo, hi in zip(reduced, box.lower.tolist(), box.upper.tolist(), strict=True):
            total += cost * (lo if cost > 0 else hi)
        return -(-total // _DUAL_SCALE), reduced

    def with_cells(self, numbers: Sequence[int | None]) -> Box:
        """The box in which the cells have these values, less those that they cannot have."""
        lower, upper = self.box.lower.copy(), self.box.upper.copy()
        for cell, number in zip(self.program.reading.cells, numbers, strict=True):
            if number is None or not cell.columns:
                continue
            columns, number = list(cell.columns), number - cell.constant
            if len(columns) == 1:
                if int(lower[columns[0]]) <= number <= int(upper[columns[0]]):
                    lower[columns] = upper[columns] = number
            elif not number or number in cell.coeffs:  # It has a 0/1 column for each value.
                lower[columns] = upper[columns] = [coeff == number for coeff in cell.coeffs]
        return Box(lower, upper)
