"""The code of each value: looked up, staged by the handler of its op, and folded if constant."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple, TypeAlias

from xdsl.ir import Operation

from eprime_dialects import eprime
from eprime_dialects.eprime import kind_of, operator_of
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import BOOLEAN, Operator
from eprime_dialects.semantics.matrix import Matrix, Shape, UndefinedError
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import EprimeError
from eprime_passes.unroll.code import INT64_MAX, INT64_MIN, Code, Program, combine, literal
from eprime_passes.unroll.decisions import Decisions
from eprime_passes.unroll.loops import Loop, Nest, Test
from eprime_passes.unroll.matrix_runtime import MatrixRuntime, rectangle
from eprime_passes.unroll.runtime import Runtime
from eprime_passes.unroll.undefined import Guards, NotYetError, Place

Handlers: TypeAlias = Mapping[Operator | type[Op], Callable[["Stager", Any], Code]]
"""The function that stages each operator, and each other class of op. Its code may be undefined
even if it is Boolean."""


class Language(NamedTuple):
    """How every expression is staged."""

    handlers: Handlers
    boolean: Callable[[Stager, Value, bool], Code]
    """Code for a Boolean, or for its negation, that is never undefined."""
    tests: Callable[[Stager, Value, bool], list[Test]]
    """A condition, or its negation, as conjuncts."""


class Stager:
    def __init__(self, language: Language, runtime: Runtime, keep_marks: bool) -> None:
        self.language = language
        self.runtime = runtime
        self.matrices = MatrixRuntime(runtime)
        self.builder = runtime.builder
        self.keep_marks = keep_marks
        self.program = Program({"guards": runtime.guards, "Undefined": UndefinedError})
        self.call = self.program.call
        decisions = Decisions()
        self.is_decisive = decisions.occur_in
        self.guards = Guards(decisions)
        self.codes: dict[Value, Code] = {}
        self._labels: dict[str, str] = {}
        """The model's name for each loop variable, outermost first."""

    def stage(self, value: Value) -> Code:
        return self.language.handlers[operator_of(value) or type(value.op)](self, value.op)

    def code(self, value: Value) -> Code:
        code = self.codes.get(value)
        if code is None:
            if kind_of(value) == BOOLEAN:
                code = self.language.boolean(self, value, False)
            else:
                code = self.finish(self.stage(value))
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

    def converted(self, value: Value, result: Value) -> Code:
        """Code for a part of a result: a Boolean becomes an integer if the result has integers."""
        is_converted = not kind_of(result).is_bool and not kind_of(value).rank
        return self.integer(value) if is_converted else self.code(value)

    def constant(self, value: Value) -> Code:
        """Code for something that must not depend on decision variables."""
        code = self.integer(value) if kind_of(value) == BOOLEAN else self.code(value)
        return self.checked_constant(code, value.op) if code.symbolic else code

    def checked_constant(self, code: Code, op: Op) -> Code:
        text = self.call(self.runtime.constant, code, self.where(op))
        return combine(text, [code], symbolic=False, risky=True)

    def apply(self, function: Callable[..., object], *args: Code, **facts: Any) -> Code:
        """A call of one of our functions."""
        return combine(self.call(function, *args), args, **facts)

    def where(self, op: Op) -> str:
        return self.program.bind(op.location)

    def use(self, op: Op, parts: Sequence[Code]) -> str:
        """The `Use` of a partial op that has these operands."""
        variables = [name for name in self._labels if any(name in part.free for part in parts)]
        source = op.args[0].op
        while operator_of(source.value) is Operator.SUBRANGE:
            source = source.args[0].op
        place = Place(
            op.location,
            source.label.data if isinstance(source, eprime.NamedOp) else "",
            tuple([self._labels[name] for name in variables]),
            op.value in self.guards.guarded,
        )
        return f"({self.program.bind(place)}, {', '.join(variables)})"

    def may_warn(self, op: Op) -> bool:
        """Whether this op gets a warning if it is undefined."""
        return self.runtime.warnings.of_possible or op.value not in self.guards.guarded

    def observed(self, matrix: Code, op: Op) -> str:
        """The text of a matrix whose index values matter to this op."""
        if not matrix.sliced:
            return matrix.text
        return self.call(self.matrices.observe, matrix, self.where(op))

    def finish(self, code: Code) -> Code:
        """Run code that reads no loop variable now, so that its value is known."""
        if code.free or code.guarded or code.known is not None or code.symbolic:
            return self.program.shallow(code)
        return self.run_now(code)

    def run_now(self, code: Code) -> Code:
        runtime = self.runtime
        mark = len(runtime.guards)
        runtime.warnings.is_folding = True
        try:
            return self.known(self.program.evaluate(code.text), code.symbolic, code.sliced)
        except (UndefinedError, NotYetError, EprimeError):
            # It may sit in a branch that is never taken.
            del runtime.guards[mark:]
            return self.program.shallow(code._replace(risky=True))
        finally:
            runtime.warnings.is_folding = False

    def known(self, thing: object, symbolic: bool = False, sliced: bool = False) -> Code:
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

    def loops(self, op: eprime.ComprehensionOp) -> list[Loop]:
        """The loops of a comprehension. This brings their variables into scope."""
        loops = []
        for generator in op.generators:
            domain = self.constant(generator.domain)
            if generator.value not in self.codes:
                name = self.program.fresh("v")
                self._labels[name] = generator.label.data
                self.codes[generator.value] = Code(
                    name, frozenset([name]), lo=domain.lo, hi=domain.hi, indices=domain.indices
                )
            variable = self.codes[generator.value].text
            where, outer = self.where(generator), self._variables_around(generator)
            loops.append(Loop(variable, generator.label.data, domain, where, outer))
        return loops

    def _variables_around(self, generator: Op) -> frozenset[str]:
        earlier: list[Op] = []
        inner: Operation = generator
        while isinstance(op := inner.parent_op(), eprime.ComprehensionOp):
            earlier += takewhile(lambda each: each is not generator, op.generators)
            inner = op
        scalars = [each.value for each in earlier if not kind_of(each.value).rank]
        return frozenset(self.codes[value].text for value in scalars if value in self.codes)

    def extend(self, nest: Nest, op: eprime.ComprehensionOp) -> Value:
        """Add a comprehension's loops and conditions to a nest, and return its element."""
        for loop in self.loops(op):
            nest.add_loop(loop)
        for condition in op.conditions:
            for test in self.language.tests(self, condition, False):
                nest.add_test(test)
        return op.element

    def nested(
        self, nest: Nest, body: Sequence[str], parts: Sequence[Code]
    ) -> tuple[list[str], Code]:
        """The lines that run this body in this nest, and what is known of them."""
        code = nest.around(parts)
        return nest.lines(self.program, self.runtime, body, code.symbolic and not code.free), code

    def generator(
        self, nest: Nest, body: Sequence[str], parts: Sequence[Code], stored: bool
    ) -> Code:
        """A call of a Python generator that runs this body in this nest."""
        lines, code = self.nested(nest, body, parts)
        if stored and (steps := nest.certain_steps()) > 1000:
            lines.insert(
                0, self.call(self.runtime.limits.expect_items, str(steps), nest.loops[0].where)
            )
        return code._replace(text=self.program.function(code.free, lines))
