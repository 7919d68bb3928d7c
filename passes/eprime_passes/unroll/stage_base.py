"""Staging: turning the `eprime` ops of one statement into Python that builds `unrolled` ops.

Earlier statements have been run by then, so their values are constants here. That gives bounds
on most integers, which lets the code leave out checks for overflow and undefinedness.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

from eprime_dialects import eprime
from eprime_dialects.base import Op
from eprime_dialects.domain import Domain
from eprime_dialects.eprime import kind_of
from eprime_dialects.eprime_types import BOOLEAN
from eprime_dialects.errors import EprimeError
from eprime_dialects.matrix import Matrix, Shape, UndefinedError
from eprime_dialects.scalars import Value
from eprime_passes.unroll.code import INT64_MAX, INT64_MIN, Code, Program, combine, literal
from eprime_passes.unroll.loops import Loop, Nest, Test
from eprime_passes.unroll.matrices import rectangle

_SHAPE_ONLY = ("length", "indexOf")
_LOOP_PARTS = (eprime.GeneratorOp, eprime.ConditionOp, eprime.YieldOp)


def function_of(value: Value) -> str:
    """The function that an `eprime.apply` op applies; empty for any other op."""
    op = value.op
    return op.function.data if isinstance(op, eprime.ApplyOp) else ""


class StagerBase(ABC):
    """Names, constants and loop headers."""

    def __init__(self, program: Program, keep_marks: bool, warn_undefined: bool) -> None:
        self.program = program
        self.keep_marks = keep_marks
        self.warn_undefined = warn_undefined
        self.codes: dict[Value, Code] = {}
        self._decisive: dict[Value, bool] = {}

    @abstractmethod
    def boolean(self, value: Value, negated: bool = False) -> Code:
        """Code for a Boolean or its negation. It is never undefined."""

    @abstractmethod
    def stage(self, value: Value) -> Code:
        """Code for what any op other than a name makes. It may be undefined even if Boolean."""

    @abstractmethod
    def tests(self, value: Value, negated: bool) -> list[Test]:
        """A condition, as conjuncts."""

    def code(self, value: Value) -> Code:
        code = self.codes.get(value)
        if code is None:
            is_boolean = kind_of(value) == BOOLEAN
            code = self.boolean(value) if is_boolean else self.finish(self.stage(value))
            self.codes[value] = code
        return code

    def integer(self, value: Value) -> Code:
        """Code for a scalar that gives no Python `bool` for a constant."""
        code = self.code(value)
        if not kind_of(value).is_bool or code.symbolic:
            return code
        if code.known is not None:
            return literal(int(code.known))
        return code._replace(text=f"(+{code.text})", lo=0, hi=1)

    def constant(self, value: Value) -> Code:
        """Code for something that must not depend on decision variables."""
        code = self.integer(value) if kind_of(value) == BOOLEAN else self.code(value)
        if not code.symbolic:
            return code
        text = f"constant({code.text}, {self.where(value.op)})"
        return combine(text, [code], symbolic=False, risky=True)

    def where(self, op: Op) -> str:
        return self.program.bind(op.location)

    def finish(self, code: Code) -> Code:
        """Run code that reads no loop variable now, so that its value is known."""
        if code.free or code.guarded or code.known is not None or code.symbolic:
            return self.program.shallow(code)
        return self.run_now(code)

    def run_now(self, code: Code) -> Code:
        try:
            return self.known(self.program.evaluate(code.text), code.symbolic, code.sliced)
        except (UndefinedError, EprimeError):
            # It may sit in a branch that is never taken.
            return self.program.shallow(code._replace(risky=True))

    def known(self, thing: Any, symbolic: bool = False, sliced: bool = False) -> Code:
        if isinstance(thing, int):
            return literal(thing)
        code = Code(self.program.bind(thing), symbolic=symbolic, sliced=sliced, known=thing)
        if isinstance(thing, Matrix):
            code = code._replace(indices=rectangle(thing))
            cells = [] if symbolic else thing.cells()
            return code._replace(lo=int(min(cells)), hi=int(max(cells))) if cells else code
        if isinstance(thing, Shape):
            code, thing = code._replace(indices=thing.indices), thing.base
        elif isinstance(thing, Domain) and len(thing) == 1 and thing.is_finite:
            code = code._replace(ends=None if thing.is_bool else (str(thing.lo), str(thing.hi)))
        if isinstance(thing, Domain) and thing:
            return code._replace(lo=max(thing.lo, INT64_MIN), hi=min(thing.hi, INT64_MAX))
        return code

    def is_decisive(self, value: Value) -> bool:
        """Whether a decision variable occurs in the expression."""
        found = self._decisive.get(value)
        if found is None:
            op = value.op
            if isinstance(op, eprime.NamedOp):
                found = type(op) is eprime.FindOp
            elif function_of(value) in _SHAPE_ONLY and type(op.args[0].op) is eprime.FindOp:
                found = False
            else:
                operands = list(op.args)
                if isinstance(op, eprime.ComprehensionOp):
                    operands += [i.args[0] for i in op.body.ops if isinstance(i, _LOOP_PARTS)]
                found = True in [self.is_decisive(operand) for operand in operands]
            self._decisive[value] = found
        return found

    def generators(self, op: eprime.ComprehensionOp) -> list[Loop]:
        """The loops of a comprehension. This brings their variables into scope."""
        loops = []
        for generator in op.body.ops:
            if isinstance(generator, eprime.GeneratorOp):
                domain = self.constant(generator.args[0])
                if generator.value not in self.codes:
                    name = self.program.fresh("v")
                    self.codes[generator.value] = Code(
                        name, frozenset([name]), lo=domain.lo, hi=domain.hi, indices=domain.indices
                    )
                variable = self.codes[generator.value].text
                loops.append(Loop(variable, generator.label.data, domain, self.where(generator)))
        return loops

    def extend(self, nest: Nest, op: eprime.ComprehensionOp) -> Value:
        """Add a comprehension's loops and conditions to a nest, and return its element."""
        for loop in self.generators(op):
            nest.add_loop(loop)
        for condition in op.body.ops:
            if isinstance(condition, eprime.ConditionOp):
                for test in self.tests(condition.args[0], False):
                    nest.add_test(test)
        last = op.body.block.last_op
        assert isinstance(last, eprime.YieldOp)
        return last.args[0]
