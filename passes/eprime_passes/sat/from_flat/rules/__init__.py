"""The rules of `flat-to-sat`. Of two for the same op, the first is tried first.

A rule "by values" or "by bounds" is unary, and declines an op that the budget cannot afford.
"""

from __future__ import annotations

from typing import Any

from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.rules import (
    alldiff,
    arithmetic,
    element,
    extrema,
    lex,
    logic,
    lookup,
    sums,
    table,
    variables,
)

CONSTRAINT_RULES: tuple[type[SatRule[Any]], ...] = (
    logic.OrClauses,
    logic.AndClauses,
    logic.IffClauses,
    sums.LinearForms,
    sums.CountAsSum,
    sums.GccAsSums,
    arithmetic.BooleanProduct,
    arithmetic.FunctionByValues,
    arithmetic.ShiftAndAdd,
    arithmetic.DivisionByProduct,
    arithmetic.SquareAndMultiply,
    arithmetic.AbsByValues,
    arithmetic.AbsByBits,
    extrema.ExtremumByBounds,
    extrema.ExtremumByBits,
    lookup.LookupByCells,
    lookup.LookupByValues,
    element.ElementByValues,
    element.ElementByBits,
    alldiff.AllDiffByValues,
    alldiff.AllDiffByBits,
    lex.LexChain,
    table.TableOnLiterals,
)

VARIABLE_RULES: tuple[type[SatRule[Any]], ...] = (
    variables.BinaryVariable,
    variables.DirectVariable,
    variables.DirectAndBinaryVariable,
    variables.OrderVariable,
)
