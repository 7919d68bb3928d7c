"""The pass that brings a `flat` module within a solver's integer range, or refuses it."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import flat
from eprime_dialects.semantics.scalars import IntType
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, ops_of, users_of
from eprime_dialects.support.context import Reporter, reporter_of
from eprime_passes.lower.bound_expressions.implied import ImpliedSpans, NoSolutionError
from eprime_passes.lower.fit_range.constants import DropLargeEntries, DropLargeRows, ListDivisors
from eprime_passes.lower.fit_range.refusals import check_value, refusal
from eprime_passes.lower.fit_range.sums import SeparateLevels, SplitSum, sum_fits
from eprime_passes.lower.flatten.flattener import FLAT_GLOBALS
from eprime_passes.rewriting.global_constraints import definition_of
from eprime_passes.rewriting.patterns import apply_patterns

_GLOBALS = frozenset(FLAT_GLOBALS.values()) - {flat.TableOp}
_WITH_NUMBERS = _GLOBALS | {flat.LookupOp, flat.ElementOp, flat.CountOp}
_WITH_CONSTANTS = frozenset({flat.TableOp, flat.LookupOp, flat.MulOp})
_WITHOUT_NUMBERS = frozenset({flat.OrOp, flat.AndOp, flat.IffOp, flat.NotOp})
_NUMBERS = frozenset({flat.VarOp, flat.ConstOp})


@dataclass(frozen=True)
class FitRangePass(ModulePass):
    """Makes every domain, constant and sum of magnitudes at most `max_int`, or refuses by name.

    3e9*x + 6e9*y <= 7e9  →  x + 2*y <= 2

    A variable that is too large takes the bounds that its constraints imply. A sum that is still
    too large is added up digit by digit, and constants that no variable can equal are dropped.
    The levels of an objective that do not fit in one goal are left apart. New variables are
    functions of the old. Keeps the solution set.
    """

    name = "flat-fit-range"
    max_int: int = 2**31 - 2

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        limit, ops = self.max_int, ops_of(op)
        goals = [each for each in ops if type(each) is flat.GoalOp]
        if apply_patterns(ctx, op, [SeparateLevels(limit)], goals):
            ops = ops_of(op)
        ops = [each for each in ops if type(each) not in _WITHOUT_NUMBERS]
        values = [each.value for each in ops if type(each) in _NUMBERS]
        large = [value for value in values if value.hi > limit or value.lo < -limit]
        _narrow(op, [value for value in large if value.lo != value.hi], reporter_of(ctx))
        for each in ops:
            if type(each) in _WITH_NUMBERS:
                self._check_numbers(each)
        suspects = [
            each
            for each in ops
            if type(each) in _WITH_CONSTANTS
            or (type(each) is flat.LinearOp and not sum_fits(each, limit))
        ]
        rules = (SplitSum, DropLargeRows, DropLargeEntries, ListDivisors)
        apply_patterns(ctx, op, [rule(limit) for rule in rules], suspects)
        for value in large:
            check_value(value, limit)

    def _check_numbers(self, op: Op) -> None:
        """`unrolled-decompose` has replaced such globals, unless the input was flat already."""
        if type(op) in _GLOBALS:
            definition = definition_of(op)
            number = definition.needs(*definition.arguments_of(op)).number
        else:
            number = max(abs(datum) for datum in op.data if type(datum) is int)
        if number > self.max_int:
            raise refusal(f"this constraint needs the number {number}", op, self.max_int)


def _narrow(module: ModuleOp, variables: list[Value], reporter: Reporter) -> None:
    """Give each variable the bounds that the constraints on them imply."""
    implied = ImpliedSpans()
    try:
        implied.propagate(list(dict.fromkeys(op for each in variables for op in users_of(each))))
    except NoSolutionError:  # Any one value will do.
        Inserter(module.body.block).emit(flat.OrOp, (), (flat.HOLDS,))
        implied.narrowed = {x: (min(chain(*x.domain), key=abs),) * 2 for x in variables}
    for variable in filter(implied.narrowed.__contains__, variables):
        variable.retype(IntType(variable.domain.clip(*implied[variable])))
        reporter.fire("NarrowVariable", variable.op.location)
