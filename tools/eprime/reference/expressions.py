"""Turning expressions into closures, under the relational semantics.

An undefined value is an `UndefinedError` on its way up to the nearest Boolean, which is then false.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, product
from typing import NamedTuple, TypeVar

from eprime.reference.functions import PARTIAL, STRICT, Datum, MisuseError, flatten, slice_of
from eprime.reference.global_constraints import meaning_of
from eprime_dialects import eprime
from eprime_dialects.eprime import operator_of
from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.eprime_types import BOOLEAN, Operator
from eprime_dialects.semantics.matrix import Constant, Matrix, Shape, UndefinedError
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import ModelError

T = TypeVar("T")
Run = Callable[[], Datum]
Steps = Callable[[], Iterable[None]]
DECISIONS = 1
"""The bit of `Closure.names` for all decision variables. Each enclosing generator has its own."""


class Closure(NamedTuple):
    run: Run
    names: int = 0
    partial: bool = False
    """Whether it may be undefined."""


class Generator(NamedTuple):
    op: eprime.GeneratorOp
    cell: list[Constant]
    """Holds the current value."""
    bit: int


class Loop(NamedTuple):
    generators: list[Generator]
    conditions: list[Value]
    element: Value


def values_of(domain: Domain | Shape) -> Iterable[Constant]:
    """In ascending order."""
    if isinstance(domain, Shape):
        cells = product(values_of(domain.base) if domain.size else (), repeat=domain.size)
        return (domain.fill(iter(choice)) for choice in cells)
    if domain.is_bool:
        return (False, True)
    return chain.from_iterable(range(low, high + 1) for low, high in domain)


def is_finite(domain: Domain | Shape) -> bool:
    parts = (*domain.indices, domain.base) if isinstance(domain, Shape) else (domain,)
    return all(part.is_finite for part in parts)


class Expressions:
    """The closure of every value. Ops are added in their order."""

    def __init__(self) -> None:
        self.closures: dict[Value, Closure] = {}
        self.loops: dict[Value, Loop] = {}
        self._next_bit = DECISIONS << 1

    def add(self, op: Op) -> None:
        closure = self._closure(op)
        if closure.partial and eprime.kind_of(op.value) == BOOLEAN:
            closure = Closure(_false_if_undefined(closure.run), closure.names)
        self.closures[op.value] = closure

    def _closure(self, op: Op) -> Closure:
        if isinstance(op, eprime.ConstantOp | eprime.DomainOp):
            (constant,) = op.data
            return Closure(lambda: constant)
        if isinstance(op, eprime.UnboundOp):
            raise ModelError(f"the parameter {op.label.data} has no value", op.location)
        args = [self.closures[arg] for arg in op.args]
        runs = [arg.run for arg in args]
        names, partial = _joined(args)
        if isinstance(op, eprime.ApplyOp):
            return Closure(self._apply(op, runs), names, partial or op.function.data in PARTIAL)
        if isinstance(op, eprime.CallOp):
            meaning = meaning_of(op.constraint.data)
            if meaning is None:
                message = f"there is no global constraint named {op.constraint.data}"
                raise ModelError(message, op.location)
            return Closure(_applied(op, meaning, runs), names, partial)
        if isinstance(op, eprime.IndexOp):
            return Closure(_index(runs[0], runs[1:], op.free.data), names, True)
        if isinstance(op, eprime.FlattenOp):
            return Closure(
                lambda: flatten(expect(Matrix, runs[0]()), op.levels.data), names, partial
            )
        if isinstance(op, eprime.MatrixOp):
            index = runs.pop() if op.indexed.data else None
            return Closure(_matrix(op, lambda: [run() for run in runs], index), names, partial)
        if isinstance(op, eprime.ComprehensionOp):
            return self._comprehension(op, args)
        raise ModelError(f"{op.name} cannot be evaluated here", op.location)

    def _apply(self, op: eprime.ApplyOp, runs: list[Run]) -> Run:
        name, first, last = op.function.data, runs[0], runs[-1]
        if name is Operator.IMPLIES:
            return lambda: not first() or last()
        if name in (Operator.AND, Operator.OR):
            return _all_of(runs) if name is Operator.AND else _any_of(runs)
        if name is Operator.IF_THEN_ELSE:
            return lambda: runs[1]() if first() else last()
        if name is Operator.CATCH_UNDEF:
            return _caught(first, last)
        is_quantifier = name in (Operator.FORALL, Operator.EXISTS)
        if is_quantifier and (quick := self._quantifier(op.arguments[0], name)):
            return quick
        if len(runs) == 2 and name in (Operator.ADD, Operator.MUL):
            return _applied(op, operator.add if name is Operator.ADD else operator.mul, runs)
        return _applied(op, STRICT[name], runs)

    def _comprehension(self, op: eprime.ComprehensionOp, index: list[Closure]) -> Closure:
        outer_bits = self._next_bit
        generators, conditions = [], []
        for inner in op.body.block.ops:
            if isinstance(inner, eprime.GeneratorOp):
                generators.append(generator := Generator(inner, [0], self._next_bit))
                self.closures[inner.value] = Closure(read(generator.cell), generator.bit)
                self._next_bit <<= 1
            elif isinstance(inner, eprime.ConditionOp):
                conditions.append(inner.condition)
            elif isinstance(inner, Op) and not isinstance(inner, eprime.YieldOp):
                self.add(inner)
        self._next_bit = outer_bits
        loop = self.loops[op.value] = Loop(generators, conditions, op.element)
        steps, element = self.steps(loop), self.closures[loop.element].run
        used = [*(generator.op.domain for generator in generators), *conditions, loop.element]
        names, partial = _joined([*index, *(self.closures[value] for value in used)])
        run = _matrix(op, lambda: [element() for _ in steps()], index[0].run if index else None)
        return Closure(run, names & (outer_bits - 1), partial)

    def _quantifier(self, vector: Value, name: Operator) -> Run | None:
        """`and` or `or` of a comprehension, which stops as soon as the answer is known."""
        loop = self.loops.get(vector)
        if loop is None or vector.op.args:
            return None
        element = self.closures[loop.element].run
        if name is Operator.FORALL:
            is_guarded = operator_of(loop.element) is Operator.IMPLIES
            guards = self._conjuncts(loop.element.op.args[0]) if is_guarded else []
            steps = self.steps(loop, guards)
            return lambda: all(element() for _ in steps())
        if self._last_partial(loop) > 0:  # A domain still to come can make it all false.
            return None
        witnesses = loop._replace(conditions=[*loop.conditions, *self._conjuncts(loop.element)])
        steps = self.steps(witnesses)
        return lambda: any(True for _ in steps())

    def _conjuncts(self, value: Value) -> list[Value]:
        if operator_of(value) is not Operator.AND:
            return [value]
        return [part for arg in value.op.args for part in self._conjuncts(arg)]

    def _last_partial(self, loop: Loop) -> int:
        domains = [self.closures[generator.op.domain] for generator in loop.generators]
        return max((at for at, domain in enumerate(domains) if domain.partial), default=-1)

    def steps(self, loop: Loop, guards: Sequence[Value] = ()) -> Steps:
        """Gives the generators each combination of values that meets the conditions.

        It may also skip those for which one of `guards` is false. Tests keep their order, and each
        is made as soon as its names have values and no domain that may be undefined is left.
        """
        innermost = len(loop.generators)
        tests: list[list[Run]] = [[] for _ in range(innermost + 1)]
        level = self._last_partial(loop) + 1
        for at, value in enumerate([*loop.conditions, *guards]):
            test = self.closures[value]
            needed = [k + 1 for k, each in enumerate(loop.generators) if test.names & each.bit]
            level = max([level, *needed])
            if level < innermost or at < len(loop.conditions):
                tests[level].append(test.run)
        at_start = _all_of(tests[0])
        steps: Steps = lambda: [None] if at_start() else []  # noqa: E731
        for generator, after in zip(loop.generators, tests[1:], strict=True):
            steps = _nested(steps, generator, self.closures[generator.op.domain].run, after)
        return steps


def expect(kind: type[T], value: Datum) -> T:
    """The value, which the types of the IR promise to be of this kind."""
    assert isinstance(value, kind)
    return value


def read(cell: list[Constant]) -> Run:
    return lambda: cell[0]


def _applied(op: eprime.ModelOp, function: Callable[..., Datum], runs: Sequence[Run]) -> Run:
    first, last = (runs[0], runs[-1]) if len(runs) == 2 else (None, None)

    def apply() -> Datum:
        try:
            if first and last:
                return function(first(), last())
            return function(*[run() for run in runs])
        except MisuseError as error:
            raise ModelError(str(error), op.location) from None

    return apply


def _joined(closures: Sequence[Closure]) -> tuple[int, bool]:
    names, partial = 0, False
    for closure in closures:
        names |= closure.names
        partial |= closure.partial
    return names, partial


def _nested(outer: Steps, generator: Generator, domain: Run, tests: list[Run]) -> Steps:
    cell, test = generator.cell, _all_of(tests) if tests else None

    def steps() -> Iterator[None]:
        for _ in outer():
            values = domain()
            assert isinstance(values, Domain | Shape)
            if not is_finite(values):
                raise ModelError("this domain must be finite", generator.op.location)
            for value in values_of(values):
                cell[0] = value
                if test is None or test():
                    yield None

    return steps


def _false_if_undefined(run: Run) -> Run:
    def boolean() -> Datum:
        try:
            return run()
        except UndefinedError:
            return False

    return boolean


def _caught(run: Run, default: Run) -> Run:
    def caught() -> Datum:
        fallback = default()
        try:
            return run()
        except UndefinedError:
            return fallback

    return caught


def _all_of(runs: Sequence[Run]) -> Run:
    def conjunction() -> bool:
        for run in runs:  # noqa: SIM110 (twice as fast as `all` on the usual two or three)
            if not run():
                return False
        return True

    return runs[0] if len(runs) == 1 else conjunction


def _any_of(runs: Sequence[Run]) -> Run:
    def disjunction() -> bool:
        for run in runs:  # noqa: SIM110
            if run():
                return True
        return False

    return disjunction


def _index(matrix: Run, indices: Sequence[Run], free: tuple[int, ...]) -> Run:
    def element() -> Datum:
        item = matrix()
        for index in indices:
            assert type(item) is Matrix
            item = item.at[expect(int, index())]
        return item

    def sliced() -> Datum:
        fixed = iter([expect(int, index()) for index in indices])
        rank = len(free) + len(indices)
        places = [None if at in free else next(fixed) for at in range(rank)]
        return slice_of(expect(Matrix, matrix()), places)

    return sliced if free else element


def _matrix(op: Op, items: Callable[[], list[Datum]], index: Run | None) -> Run:
    if index is None:
        return lambda: Matrix(items())

    def indexed() -> Matrix:
        cells, domain = items(), expect(Domain, index())
        is_open = bool(domain) and domain.lo > -INFINITY and domain.hi == INFINITY
        if is_open and isinstance(op, eprime.ComprehensionOp):
            numbers = chain.from_iterable(range(low, high + 1) for low, high in domain)
            domain = Domain.of_values(islice(numbers, len(cells)))
        if domain.size != len(cells):
            raise ModelError(f"the index domain does not have {len(cells)} values", op.location)
        return Matrix(cells, domain)

    return indexed
