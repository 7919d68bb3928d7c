"""From nested expressions to variables and primitive constraints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import gcd

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block
from xdsl.passes import ModulePass

from eprime_dialects import flat, unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import dismantle, ops_of
from eprime_passes.lower.flatten.flattener import Flattener
from eprime_passes.lower.flatten.functions import FlatInserter
from eprime_passes.rewriting.sweep import check_unrolled

_LARGE_OBJECTIVE = 2**27
"""Up to here every solver can hold the objective as it is, and prints its true value."""


@dataclass(frozen=True)
class FlattenPass(ModulePass):
    """Give each nested expression a variable, and a constraint that defines it.

    require(x*y + z <= 9 or b)  →  mul(x, y, p), not b -> p + z <= 9

    With `half_reify`, a Boolean that can only help by being true merely implies its expression,
    so that a solution may have several assignments of the new variables. With `goal`, the
    objective also gets a single variable, which leaves out a large constant or common factor. An
    instance with a false constraint keeps only that, and no variables. Keeps the solution set.
    """

    name = "unrolled-flatten"
    half_reify: bool = False
    goal: bool = False

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        ops = ops_of(op)
        op.attributes.pop(unrolled.UNSHARED, None)
        old_block = op.body.detach_block(op.body.block)
        op.body.add_block(block := Block())
        statements = [each for each in ops if not each.maybe_value]
        if any(type(each) is unrolled.RequireOp and not each.condition.hi for each in statements):
            self._refuted(statements, FlatInserter(block))
            return
        flattener = Flattener(ops, block, self.half_reify)
        for variable in ops:
            if type(variable) is unrolled.VarOp:
                flattener.declare(variable)
        absorbed = [
            flattener.absorb(each.condition) if type(each) is unrolled.RequireOp else None
            for each in statements
        ]
        for each in statements:
            if type(each) is unrolled.HintOp:
                flattener.limit(each.operand, each.values.data)
        # From here on an old op is freed with its last user, and new ops take its memory.
        dismantle(old_block)
        del ops
        statements.reverse()
        for function in absorbed:
            statement = statements.pop()
            flattener.out.location = statement.location
            if function is not None:
                flattener.value(function)
            elif type(statement) is unrolled.RequireOp:
                flattener.require(statement.condition)
            elif type(statement) is unrolled.ObjectiveOp:
                self._objective(flattener, statement)
            elif type(statement) is not unrolled.HintOp:
                _copy(statement, flattener.values(statement.args), flattener.out)

    def _objective(self, flattener: Flattener, op: unrolled.ObjectiveOp) -> None:
        out, maximise = flattener.out, op.maximise.data
        levels = []
        for level in op.terms:
            if self.goal:
                variable, scale, constant = _scaled_down(flattener, level)
                levels.append(variable)
                out.emit(flat.ObjectiveOp, (variable,), ((scale,), constant, maximise))
            else:
                terms, coeffs, constant = flattener.linear_form(level)
                out.emit(flat.ObjectiveOp, terms, (coeffs, constant, maximise))
        if self.goal:
            out.emit(flat.GoalOp, (_goal(levels, out),), (maximise,))

    def _refuted(self, statements: Sequence[Op], out: FlatInserter) -> None:
        """There is no solution to read back, so any constant can stand for each cell."""
        for op in statements:
            out.location = op.location
            if isinstance(op, unrolled.RequireOp):
                if not op.condition.hi:
                    out.emit(flat.OrOp, (), (flat.HOLDS,))
            elif isinstance(op, unrolled.ObjectiveOp):
                levels = [out.constant(level.lo) for level in op.terms]
                for level in levels:
                    out.emit(flat.ObjectiveOp, (level,), ((1,), 0, op.maximise.data))
                if self.goal:
                    out.emit(flat.GoalOp, (_goal(levels, out),), (op.maximise.data,))
            elif not isinstance(op, unrolled.HintOp):
                _copy(op, [out.constant(arg.lo) for arg in op.args], out)


def _copy(statement: Op, args: Sequence[Value], out: FlatInserter) -> None:
    target = flat.FindOp if type(statement) is unrolled.FindOp else flat.SearchOp
    out.emit_with(target, args, statement.properties.copy())


def _scaled_down(flattener: Flattener, level: Value) -> tuple[Value, int, int]:
    """10^12 + 1000*x + 3000*y  →  a variable for x + 3*y, the scale 1000, and the constant."""
    op = level.op
    if isinstance(op, unrolled.SumOp) and bounds.size_of(level) > _LARGE_OBJECTIVE:
        scale, constant = gcd(*op.coeffs.data), op.constant.data
        domain = flattener.limits.get(level, level.domain)
        least = domain.lo + (constant - domain.lo) % scale
        steps = (domain.hi - least) // scale
        if 0 < 2 * steps <= bounds.size_of(level):
            variable = flattener.out.variable(Domain.interval(0, steps))
            coeffs = [coeff // scale for coeff in op.coeffs.data]
            terms = flattener.values(op.terms)
            flattener.out.equate(coeffs, terms, (constant - least) // scale, variable)
            return variable, scale, least
    return flattener.value(level), 1, 0


def _goal(levels: list[Value], out: FlatInserter) -> Value:
    """One integer variable in which a step of any level outweighs all later levels."""
    if len(levels) == 1 and type(levels[0].op) is flat.VarOp and not levels[0].is_bool:
        return levels[0]
    weights, span = [], 1
    for level in reversed(levels):
        weights.append(span)
        span *= level.hi - level.lo + 1
    weights.reverse()
    least, _ = bounds.linear_span(weights, levels)
    goal = out.variable(Domain.interval(0, span - 1))
    out.equate(weights, levels, -least, goal)
    return goal
