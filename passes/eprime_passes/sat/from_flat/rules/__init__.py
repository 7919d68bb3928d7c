"""The rules of `flat-to-sat`. Of two for the same op, the first is tried first.

A rule "by values" or "by bounds" is unary, and declines an op that the budget cannot afford.
"""

from __future__ import annotations

from collections.abc import Callable

from xdsl.pattern_rewriter import RewritePattern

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
from eprime_passes.sat.from_flat.translation import Translation

RuleMaker = Callable[[Translation], RewritePattern]

CONSTRAINT_RULES: tuple[RuleMaker, ...] = (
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

VARIABLE_RULES: tuple[RuleMaker, ...] = (
    variables.BinaryVariable,
    variables.DirectVariable,
    variables.DirectAndBinaryVariable,
    variables.OrderVariable,
)
