"""From nested expressions to variables and primitive constraints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block
from xdsl.passes import ModulePass

from eprime_dialects import bounds, flat, unrolled
from eprime_dialects.base import Op
from eprime_dialects.blocks import ops_of, release, users_of
from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.flat import HOLDS, IFF, IMPLIES
from eprime_dialects.scalars import Value
from eprime_passes.lower.flatten.functions import FlatInserter
from eprime_passes.lower.flatten.polarity import MIXED, NEGATIVE, POSITIVE, polarities
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS
from eprime_passes.rewriting.sweep import check_unrolled

_FLAT_OPS = {cls.name: cls for cls in flat.Flat.operations if issubclass(cls, Op)}
FLAT_GLOBALS = {cls: _FLAT_OPS[cls.name.replace("unrolled.", "flat.")] for cls in GLOBAL_OPS}
_NEGATABLE = frozenset({unrolled.AndOp, unrolled.OrOp, unrolled.IffOp, unrolled.CompareOp})
_CONSTRAINTS = _NEGATABLE | frozenset(FLAT_GLOBALS)
_TRANSPARENT = (unrolled.NotOp, unrolled.MakeTableOp)


def _stripped(value: Value, negated: bool = False) -> tuple[Value, bool]:
    """A Boolean value without the `not`s and marks around it, and whether it is negated."""
    while isinstance(op := value.op, _TRANSPARENT):
        negated ^= type(op) is unrolled.NotOp
        value = op.operand
    return value, negated


def _is_function(value: Value) -> bool:
    return not value.is_bool and bool(value.op.args)


def _is_relied_on(value: Value) -> bool:
    tolerant = (unrolled.CompareOp, unrolled.InOp, unrolled.SumOp, unrolled.HintOp)
    return any(type(user) not in tolerant for user in users_of(value))


class _Flattener:
    """Flattens each expression when a constraint first needs it."""

    def __init__(self, ops: Sequence[Op], block: Block, half_reify: bool) -> None:
        self.out = FlatInserter(block)
        self.contexts = polarities(ops) if half_reify else {}
        self.done: dict[Value, Value] = {}
        self.limits: dict[Value, Domain] = {}
        """What hints and top-level tests leave of an integer expression's domain."""
        self.equals: dict[Value, Value] = {}
        """A variable that a top-level equation gives an integer expression as its result."""

    def declare(self, op: unrolled.VarOp) -> None:
        self.out.location = op.location
        variable = self.out.emit_with(flat.VarOp, (), op.properties.copy(), op.value.domain)
        self.done[op.value] = variable.value

    def limit(self, value: Value, values: Domain) -> bool:
        """Enforce `values` through the domain of the expression's variable, if that is possible."""
        if not _is_function(value) or value in self.equals:
            return False
        narrowed = self.limits.get(value, value.domain).intersect(values)
        if narrowed:
            self.limits[value] = narrowed
        return bool(narrowed)

    def absorb(self, constraint: Value) -> Value | None:
        """The integer expression whose definition will also enforce this constraint, if any."""
        op = constraint.op
        if type(op) is unrolled.InOp:
            return op.operand if self.limit(op.operand, op.values.data) else None
        if type(op) is unrolled.CompareOp and len(op.args) == 2 and op.data == ((1, -1), "eq", 0):
            variable, function = sorted(op.terms, key=_is_function)
            free = function not in self.equals and function not in self.limits
            # Other users may rely on the expression's type, as an `element` does for its index.
            if (
                free
                and _is_function(function)
                and type(variable.op) is unrolled.VarOp
                and (variable.domain.is_subset(function.domain) or not _is_relied_on(function))
            ):
                self.equals[function] = self.done[variable]
                return function
        return None

    def values(self, args: Sequence[Value]) -> list[Value]:
        done = self.done
        return [done.get(arg) or self.value(arg) for arg in args]

    def value(self, source: Value) -> Value:
        result = self.done.get(source)
        if result is None:
            op = source.op
            cls = type(op)
            if type(op) is unrolled.InOp:
                result = self.out.test(self.value(op.operand), op.values.data)
            elif cls in _CONSTRAINTS:
                result = self._reify(source)
            elif cls in _TRANSPARENT:
                result = self.literal(*_stripped(source))
            elif cls is unrolled.ConstOp:
                result = self.out.constant(source.lo)
            else:
                result = self._function(source)
            self.done[source] = result
        return result

    def literal(self, source: Value, negated: bool) -> Value:
        if not negated:
            return self.value(source)
        op = source.op
        if type(op) is unrolled.InOp:
            tested = self.value(op.operand)
            return self.out.test(tested, tested.domain.minus(op.values.data))
        return self.out.negation(self.value(source))

    def _function(self, source: Value) -> Value:
        op = source.op
        args = self.values(op.args)
        result = self.equals.get(source)
        if result is None:
            domain = self.limits.get(source, source.domain)
            if isinstance(op, unrolled.SumOp) and len(args) > 1:
                domains = [arg.domain for arg in args]
                sums = bounds.reachable_sums(op.coeffs.data, domains, op.constant.data)
                domain = (sums and domain.intersect(sums)) or domain
            is_fixed = domain.lo == domain.hi
            result = self.out.constant(domain.lo) if is_fixed else self.out.variable(domain)
        self.out.define(op, args, result)
        return result

    def _reify(self, source: Value) -> Value:
        context = self.contexts.get(source, MIXED)
        control = self.out.variable(BOOL)
        if context == NEGATIVE and type(source.op) in _NEGATABLE:
            self.post(source, True, IMPLIES, control)
            return self.out.negation(control)
        self.post(source, False, IMPLIES if context == POSITIVE else IFF, control)
        return control

    def _is_inlinable(self, value: Value) -> bool:
        """Whether this is a constraint with one user, which can post it with no variable."""
        return type(value.op) in _CONSTRAINTS and value.has_one_use() and value not in self.done

    def post(self, source: Value, negated: bool, mode: str, control: Value | None) -> None:
        """Post a constraint op, or its negation unless it is a global."""
        op = source.op
        cls = type(op)
        data: tuple[Any, ...] = ()
        if cls is unrolled.CompareOp:
            target: type[Op] = flat.LinearOp
            args = self.values(op.args)
            data = _opposite(*op.data) if negated else op.data
        elif type(op) is unrolled.IffOp:
            target = flat.IffOp
            args = [self.value(op.lhs), self.literal(op.rhs, negated)]
        elif cls in FLAT_GLOBALS:
            target, args, data = FLAT_GLOBALS[cls], self.values(op.args), op.data
        else:
            target = flat.OrOp if (cls is unrolled.OrOp) != negated else flat.AndOp
            operands: Sequence[Value] = op.args
            if target is flat.AndOp and mode == IMPLIES and not negated:
                operands = self._post_conjuncts(operands, control)
                if not operands:
                    return
            args = [self.literal(a, True) for a in operands] if negated else self.values(operands)
        if control is not None:
            args.append(control)
        self.out.emit(target, args, (*data, mode))

    def _post_conjuncts(self, conjuncts: Sequence[Value], control: Value | None) -> list[Value]:
        """b -> (C and l)  →  b -> C, b -> l. Returns the conjuncts that are still to be posted."""
        rest = []
        for conjunct in conjuncts:
            if self._is_inlinable(conjunct):
                self.post(conjunct, False, IMPLIES, control)
            else:
                rest.append(conjunct)
        return rest

    def require(self, constraint: Value, negated: bool = False) -> None:
        source, negated = _stripped(constraint, negated)
        cls = type(source.op)
        args = source.op.args
        if cls not in _CONSTRAINTS or (negated and cls not in _NEGATABLE):
            literal = self.literal(source, negated)
            if literal.lo == 0:
                self.out.emit(flat.OrOp, [literal] if literal.is_bool else [], (HOLDS,))
        elif cls is (unrolled.OrOp if negated else unrolled.AndOp):
            for arg in args:
                self.require(arg, negated)
        elif cls is unrolled.IffOp and self._equivalence(args, negated):
            pass
        elif not (cls is unrolled.OrOp and len(args) == 2 and self._implication(*args)):
            self.post(source, negated, HOLDS, None)

    def _implication(self, first: Value, second: Value) -> bool:
        """l or C  →  not l -> C."""
        for literal, constraint in ((first, second), (second, first)):
            if self._is_inlinable(constraint):
                control = self.literal(literal, True)
                if control.is_bool:
                    self.post(constraint, False, IMPLIES, control)
                    return True
        return False

    def _equivalence(self, args: Sequence[Value], negated: bool) -> bool:
        """l iff C  →  l controls C, for its other users too."""
        for literal, constraint in (args, reversed(args)):
            if type(constraint.op) in _CONSTRAINTS and constraint not in self.done:
                control = self.literal(literal, negated)
                if control.is_bool and constraint not in self.done:
                    self.post(constraint, False, IFF, control)
                    self.done[constraint] = control
                    return True
        return False

    def objective(self, op: unrolled.ObjectiveOp, with_goal: bool) -> None:
        maximise = op.maximise.data
        for level in op.terms:
            terms, data = [level], ((1,), 0)
            if isinstance(level.op, unrolled.SumOp) and not with_goal and level not in self.done:
                terms, data = list(level.op.terms), level.op.data
            self.out.emit(flat.ObjectiveOp, self.values(terms), (*data, maximise))
        if with_goal:
            self.out.emit(flat.GoalOp, (self._goal(self.values(op.terms)),), (maximise,))

    def _goal(self, levels: list[Value]) -> Value:
        """One integer variable in which a step of any level outweighs all later levels."""
        if len(levels) == 1 and type(levels[0].op) is flat.VarOp and not levels[0].is_bool:
            return levels[0]
        weights, span = [], 1
        for level in reversed(levels):
            weights.append(span)
            span *= level.hi - level.lo + 1
        weights.reverse()
        least, _ = bounds.linear_span(weights, levels)
        goal = self.out.variable(Domain.interval(0, span - 1))
        self.out.equate(weights, levels, -least, goal)
        return goal


def _opposite(coeffs: tuple[int, ...], relation: str, bound: int) -> tuple[Any, ...]:
    if relation == "le":
        return tuple([-coeff for coeff in coeffs]), "le", -bound - 1
    return coeffs, "ne" if relation == "eq" else "eq", bound


@dataclass(frozen=True)
class FlattenPass(ModulePass):
    """Give each nested expression a variable, and a constraint that defines it.

    require(x*y + z <= 9 or b)  →  mul(x, y, p), not b -> p + z <= 9

    With `half_reify`, a Boolean that can only help by being true merely implies its expression,
    so that a solution may have several assignments of the new variables. With `goal`, the
    objective also gets a single variable. Keeps the solution set.
    """

    name = "unrolled-flatten"
    half_reify: bool = False
    goal: bool = False

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        ops = ops_of(op)
        op.attributes.pop(unrolled.UNSHARED, None)
        op.body.detach_block(op.body.block)
        op.body.add_block(block := Block())
        flattener = _Flattener(ops, block, self.half_reify)
        for variable in ops:
            if type(variable) is unrolled.VarOp:
                flattener.declare(variable)
        statements = [statement for statement in ops if not statement.results]
        absorbed = {
            statement: flattener.absorb(statement.condition)
            for statement in statements
            if type(statement) is unrolled.RequireOp
        }
        for statement in statements:
            if type(statement) is unrolled.HintOp:
                flattener.limit(statement.operand, statement.values.data)
        for statement in statements:
            flattener.out.location = statement.location
            if (function := absorbed.get(statement)) is not None:
                flattener.value(function)
            else:
                self._flatten(flattener, statement)

    def _flatten(self, flattener: _Flattener, statement: Op) -> None:
        if type(statement) is unrolled.RequireOp:
            flattener.require(statement.condition)
        elif isinstance(statement, unrolled.ObjectiveOp):
            flattener.objective(statement, self.goal)
        elif type(statement) is not unrolled.HintOp:
            target = flat.FindOp if type(statement) is unrolled.FindOp else flat.SearchOp
            args = flattener.values(statement.args)
            if target is flat.FindOp:
                release(statement)  # It may have millions of operands, whose uses are large.
            flattener.out.emit_with(target, args, statement.properties.copy())
