"""Flattening constraints, and each expression when a constraint first needs it."""

from __future__ import annotations

from collections.abc import Sequence

from xdsl.ir import Block

from eprime_dialects import flat, unrolled
from eprime_dialects.flat import HOLDS, IFF, IMPLIES
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import EQ, Mode, opposite
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import users_of
from eprime_passes.lower.flatten.functions import FlatInserter
from eprime_passes.lower.flatten.polarity import MIXED, NEGATIVE, POSITIVE, polarities
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS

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


class Flattener:
    """What it knows of a value is listed by the value's rank, which does not keep that alive.

    Only the constructor and `absorb` read the uses of the `unrolled` values.
    """

    def __init__(self, ops: Sequence[Op], block: Block, half_reify: bool) -> None:
        self.out = FlatInserter(block)
        self.inlinable = bytearray(len(ops))
        """Whether it is a constraint with one user, which can post it with no variable."""
        for rank, op in enumerate(ops):
            if op.maybe_value:
                op.value.rank = rank
                if type(op) in _CONSTRAINTS and op.value.has_one_use():
                    self.inlinable[rank] = True
        self.contexts = polarities(ops) if half_reify else bytearray([MIXED]) * len(ops)
        self.done: list[Value | None] = [None] * len(ops)
        self.denials: list[Value | None] = [None] * len(ops)
        """For a constraint that can only harm by being true, a variable that makes it false."""
        self.limits: dict[Value, Domain] = {}
        """What hints and top-level tests leave of an integer expression's domain."""
        self.equals: dict[Value, Value] = {}
        """A variable that a top-level equation gives an integer expression as its result."""

    def declare(self, op: unrolled.VarOp) -> None:
        self.out.location = op.location
        variable = self.out.emit_with(flat.VarOp, (), op.properties.copy(), op.value.domain)
        self.done[op.value.rank] = variable.value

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
        if type(op) is unrolled.CompareOp and len(op.args) == 2 and op.data == ((1, -1), EQ, 0):
            variable, function = sorted(op.terms, key=_is_function)
            free = function not in self.equals and function not in self.limits
            # Other users may rely on the expression's type, as an `element` does for its index.
            if (
                free
                and _is_function(function)
                and type(variable.op) is unrolled.VarOp
                and (variable.domain.is_subset(function.domain) or not _is_relied_on(function))
            ):
                self.equals[function] = self.value(variable)
                return function
        return None

    def values(self, args: Sequence[Value]) -> list[Value]:
        done = self.done
        return [done[arg.rank] or self.value(arg) for arg in args]

    def value(self, source: Value) -> Value:
        result = self.done[source.rank]
        if result is None:
            op = source.op
            cls = type(op)
            if cls in _CONSTRAINTS:
                result = self._reify(source)
            elif type(op) is unrolled.InOp:
                result = self.out.test(self.value(op.operand), op.values.data)
            elif cls in _TRANSPARENT:
                result = self.literal(*_stripped(source))
            elif cls is unrolled.ConstOp:
                result = self.out.constant(source.lo)
            else:
                result = self._function(source)
            self.done[source.rank] = result
        return result

    def literal(self, source: Value, negated: bool) -> Value:
        if not negated:
            return self.value(source)
        op = source.op
        if type(op) is unrolled.InOp:
            tested = self.value(op.operand)
            return self.out.test(tested, tested.domain.minus(op.values.data))
        if self.contexts[source.rank] == NEGATIVE and type(op) in _NEGATABLE:
            return self._denial(source)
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
        context = self.contexts[source.rank]
        if context == NEGATIVE and type(source.op) in _NEGATABLE:
            return self.out.negation(self._denial(source))
        control = self.out.variable(BOOL)
        self.post(source, False, IMPLIES if context == POSITIVE else IFF, control)
        return control

    def _denial(self, source: Value) -> Value:
        control = self.denials[source.rank]
        if control is None:
            control = self.denials[source.rank] = self.out.variable(BOOL)
            self.inlinable[source.rank] = False
            self.post(source, True, IMPLIES, control)
        return control

    def _is_inlinable(self, value: Value) -> bool:
        return bool(self.inlinable[value.rank]) and not self.done[value.rank]

    def post(self, source: Value, negated: bool, mode: Mode, control: Value | None) -> None:
        """Post a constraint op, or its negation unless it is a global."""
        op = source.op
        cls = type(op)
        data: tuple[object, ...] = (mode,)
        if cls is unrolled.AndOp or cls is unrolled.OrOp:
            target: type[Op] = flat.OrOp if (cls is unrolled.OrOp) != negated else flat.AndOp
            if negated:
                args = [self.literal(item, True) for item in op.args]
            elif target is flat.OrOp or mode != IMPLIES:
                args = self.values(op.args)
            elif not (args := self._post_conjuncts(op.args, control)):
                return
        elif cls is unrolled.CompareOp:
            target, args = flat.LinearOp, self.values(op.args)
            data = (*(opposite(*op.data) if negated else op.data), mode)
        elif type(op) is unrolled.IffOp:
            target, args = flat.IffOp, [self.value(op.lhs), self.literal(op.rhs, negated)]
        else:
            target, args, data = FLAT_GLOBALS[cls], self.values(op.args), (*op.data, mode)
        if control is not None:
            args.append(control)
        self.out.emit(target, args, data)

    def _post_conjuncts(self, conjuncts: Sequence[Value], control: Value | None) -> list[Value]:
        """b -> (C and l)  →  b -> C, b -> l. Returns the literals that are still to be posted."""
        rest = []
        for conjunct in conjuncts:
            if self._is_inlinable(conjunct):
                self.post(conjunct, False, IMPLIES, control)
            else:
                rest.append(conjunct)
        return self.values(rest)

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
            if type(constraint.op) in _CONSTRAINTS and not self.done[constraint.rank]:
                control = self.literal(literal, negated)
                if control.is_bool and not self.done[constraint.rank]:
                    self.post(constraint, False, IFF, control)
                    self.done[constraint.rank] = control
                    return True
        return False

    def linear_form(self, source: Value) -> tuple[list[Value], tuple[int, ...], int]:
        """Terms, coefficients and a constant, with no variable for a sum that has none yet."""
        op = source.op
        if isinstance(op, unrolled.SumOp) and not self.done[source.rank]:
            return self.values(op.terms), op.coeffs.data, op.constant.data
        return [self.value(source)], (1,), 0
