"""Staging Boolean expressions.

Negation is pushed inwards here, nested connectives of one kind are joined, and constant
operands are tested first, so that no op is built only to be thrown away.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from eprime_dialects import eprime
from eprime_dialects.base import Op
from eprime_dialects.eprime_types import SIGNATURES
from eprime_dialects.scalars import Value
from eprime_passes.unroll.code import Code, combine, indent, literal, texts
from eprime_passes.unroll.loops import MAX_LOOPS, Nest, Test
from eprime_passes.unroll.stage_base import function_of
from eprime_passes.unroll.stage_integers import ONE
from eprime_passes.unroll.stage_matrices import MatrixStager

_OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_RELATIONS = {"=": ("eq", 0), "!=": ("ne", 0), "<=": ("le", 0), "<": ("le", -1)}
_IS_CONJUNCTION = {"/\\": True, "and": True, "\\/": False, "or": False, "->": False}
_LINEAR = ("+", "neg", "*", "sum")
_MINUS_ONE = literal(-1)


class Part(NamedTuple):
    """An operand of a conjunction or disjunction."""

    value: Value
    negated: bool
    is_loop: bool = False
    """Whether the value is a comprehension, each element of which is an operand."""


Sink = Callable[[Code, Sequence[Nest]], list[str]]
"""The statements that hand over one operand, inside these nests."""


class Stager(MatrixStager):
    """Stages any expression."""

    def stage(self, value: Value) -> Code:
        op = value.op
        code = self.arithmetic(op) if isinstance(op, eprime.ApplyOp) else None
        return code or self.structure(value)

    def boolean(self, value: Value, negated: bool = False) -> Code:
        value, negated = self._stripped(value, negated)
        function = function_of(value)
        if value in self.codes:
            return self._negated(self.codes[value], negated)
        if function in _IS_CONJUNCTION:
            conjunction = _IS_CONJUNCTION[function] != negated
            parts = self.parts(value, negated, conjunction)
            if parts != [Part(value, negated)]:
                return self.finish(self._junction(parts, conjunction))
        if function in _OPPOSITE:
            code = self._comparison(value.op, _OPPOSITE[function] if negated else function)
        elif function and SIGNATURES[function].result is not None:
            assert isinstance(value.op, eprime.ApplyOp)
            code = self._negated(self._predicate(value.op), negated)
        else:
            code = self._negated(self.stage(value), negated)
        return self.finish(self._defined(code, negated)._replace(lo=0, hi=1))

    def _stripped(self, value: Value, negated: bool) -> tuple[Value, bool]:
        while (function := function_of(value)) == "!" or (
            function == "makeTable" and not self.keep_marks
        ):
            value, negated = value.op.args[0], negated != (function == "!")
        return value, negated

    @staticmethod
    def _negated(code: Code, negated: bool) -> Code:
        if not negated:
            return code
        if isinstance(code.known, int):
            return literal(not code.known)
        text = f"negate({code.text})" if code.symbolic else f"(not {code.text})"
        return combine(text, [code], lo=0, hi=1)

    def _defined(self, code: Code, negated: bool) -> Code:
        """The relational semantics: a Boolean with an undefined operand is false."""
        if not (code.partial or code.guarded):
            return code
        body = [f"try: return {code.text}", f"except Undefined: return {negated}"]
        if code.guarded:
            body = [
                "mark = len(guards)",
                f"try: return settle({code.text}, mark, {negated})",
                "except Undefined:",
                " del guards[mark:]",
                f" return {negated}",
            ]
        text = self.program.function(code.free, body)
        return Code(text, code.free, code.symbolic or code.guarded, risky=code.risky, depth=2)

    def _comparison(self, op: Op, operator: str) -> Code:
        left, right = op.args
        if operator in (">", ">="):
            left, right, operator = right, left, operator.replace(">", "<")
        if any(function_of(side) in _LINEAR and self.is_decisive(side) for side in op.args):
            items = self.pairs(left, ONE) + self.pairs(right, _MINUS_ONE)
            relation, bound = _RELATIONS[operator]
            return combine(
                f"compare([{texts(items)}], {relation!r}, {bound})", items, symbolic=True
            )
        sides = [self.integer(left), self.integer(right)]
        if sides[0].symbolic or sides[1].symbolic:
            name = "lt" if operator == "<" else _RELATIONS[operator][0]
            return combine(f"{name}({texts(sides)})", sides)
        return combine(f"({sides[0].text} {_python(operator)} {sides[1].text})", sides)

    def _predicate(self, op: eprime.ApplyOp) -> Code:
        """A Boolean function that is no comparison, and no junction that can be taken apart."""
        function = op.function.data
        words = SIGNATURES[function].words(len(op.args)) or ()
        args = [
            self.constant(arg) if word[0] == "!" else self.code(arg)
            for word, arg in zip(words, op.args, strict=True)
        ]
        first, last = args[0].text, args[-1].text
        symbolic = any(arg.symbolic for arg in args)
        if function == "<->":
            return combine(f"iff({first}, {last})" if symbolic else f"({first} == {last})", args)
        if function == "in":
            return combine(f"member({first}, {last})" if symbolic else f"({first} in {last})", args)
        if function in ("subset", "subsetEq"):
            return combine(f"{function.lower()}({first}, {last})", args)
        if function in ("and", "or"):
            return combine(f"{function}_({first}.items)", args)
        if function == "makeTable":
            return combine(f"make_table({first})", args)
        if function == "print":
            # `show` is a free variable so that this is not run while generating.
            code = combine(f"show({first})", args, symbolic=False, risky=True)
            return code._replace(free=code.free | {"show"})
        if function.endswith("lex"):
            first, last = (last, first) if function[0] == ">" else (first, last)
            return combine(f"lex({first}.items, {last}.items, {'=' not in function})", args)
        operands = texts(args)
        if function in ("circuit", "inverse"):
            operands = ", ".join([self.observed(arg, op) for arg in args])
        return combine(f"{function.lower()}({operands}, {self.where(op)})", args, risky=True)

    def parts(self, value: Value, negated: bool, conjunction: bool) -> list[Part]:
        """The value, or its negation, as the operands of a conjunction or a disjunction."""
        value, negated = self._stripped(value, negated)
        function, args = function_of(value), value.op.args
        if function not in _IS_CONJUNCTION or (_IS_CONJUNCTION[function] != negated) != conjunction:
            return [Part(value, negated)]
        if function == "->":
            premise = self.parts(args[0], not negated, conjunction)
            return premise + self.parts(args[1], negated, conjunction)
        if function in ("and", "or"):
            vector = args[0].op
            if isinstance(vector, eprime.ComprehensionOp) and self._streams(vector, function):
                return [Part(args[0], negated, True)]
            if not isinstance(vector, eprime.MatrixOp) or vector.indexed.data:
                return [Part(value, negated)]
            args = vector.args
        return [part for arg in args for part in self.parts(arg, negated, conjunction)]

    def _streams(self, op: eprime.ComprehensionOp, function: str) -> bool:
        """Whether elements can be used as they come, before all domains are known to be defined."""
        domains = [loop.domain for loop in self.generators(op)]
        if op.args or any(domain.guarded for domain in domains):
            return False
        return function == "and" or not any(domain.partial for domain in domains[1:])

    def _is_total(self, part: Part) -> bool:
        op = part.value.op
        assert isinstance(op, eprime.ComprehensionOp)
        return not any(loop.domain.partial for loop in self.generators(op))

    def tests(self, value: Value, negated: bool) -> list[Test]:
        found = []
        for part in self.parts(value, negated, True):
            code = self.operand(part, True)
            if code.symbolic:
                text = f"constant({code.text}, {self.where(value.op)})"
                found.append(Test(combine(text, [code], symbolic=False, risky=True)))
            elif (operator := function_of(part.value)) in _OPPOSITE:
                left, right = map(self.integer, part.value.op.args)
                operator = _OPPOSITE[operator] if part.negated else operator
                found.append(Test(code, (left, _python(operator), right)))
                if left.partial or right.partial:
                    found[-1] = Test(code)
            else:
                found.append(Test(code))
        return found

    def operand(self, part: Part, conjunction: bool) -> Code:
        if part.is_loop:
            return self.finish(self._junction([part], conjunction))
        return self.boolean(part.value, part.negated)

    def _junction(self, parts: Sequence[Part], conjunction: bool) -> Code:
        if not any(part.is_loop for part in parts):
            unknown = [part for part in parts if self.is_decisive(part.value)]
            if len(unknown) <= 1:
                codes = [self.operand(part, conjunction) for part in self._constants_first(parts)]
                text = (" and " if conjunction else " or ").join([code.text for code in codes])
                return combine(f"({text or conjunction})", codes, lo=0, hi=1)
        absorbing = not conjunction

        def collect(code: Code, nests: Sequence[Nest]) -> list[str]:
            if not code.symbolic:
                return [f"if {'not ' * conjunction}{code.text}: return {absorbing}"]
            return [
                f"t = {code.text}",
                f"if t is not {conjunction}:",
                f" if t is {absorbing}: return t",
                " found.append(t)",
            ]

        is_alone = len(parts) == 1
        lines, code = self.statements(parts, conjunction, collect, (), is_alone)
        if is_alone and code.partial:
            lines = ["try:", *indent(lines), f"except Undefined: return {parts[0].negated}"]
        result = f"{'and_' if conjunction else 'or_'}(found)" if code.symbolic else conjunction
        text = self.program.function(code.free, ["found = []", *lines, f"return {result}"])
        return Code(text, code.free, code.symbolic, risky=code.risky, depth=2, lo=0, hi=1)

    def _constants_first(self, parts: Sequence[Part]) -> list[Part]:
        return sorted(parts, key=lambda part: self.is_decisive(part.value))

    def statements(
        self,
        parts: Sequence[Part],
        conjunction: bool,
        sink: Sink,
        outer: Sequence[Nest],
        catches: bool = False,
    ) -> tuple[list[str], Code]:
        """Statements that give each operand to the sink, and what is known of them.

        Unless the caller `catches` undefinedness, a loop whose domain may be undefined is one
        operand.
        """
        lines: list[str] = []
        codes = []
        has_room = sum(min(len(nest.loops), MAX_LOOPS) + 1 for nest in outer) < MAX_LOOPS
        for part in self._constants_first(parts):
            if part.is_loop and has_room and (catches or self._is_total(part)):
                inner, code = self._loop(part, conjunction, sink, outer)
                lines += inner
            else:
                code = self.operand(part, conjunction)
                lines += sink(code, outer)
            codes.append(code)
        return lines or ["pass"], combine("", codes)

    def _loop(
        self, part: Part, conjunction: bool, sink: Sink, outer: Sequence[Nest]
    ) -> tuple[list[str], Code]:
        """forall i . c -> forall j . d -> e  →  one nest over i and j, with the tests c and d."""
        nest = Nest()
        while True:
            op = part.value.op
            assert isinstance(op, eprime.ComprehensionOp)
            element = self.extend(nest, op)
            body = self.parts(element, part.negated, conjunction)
            alternatives = self.parts(element, part.negated, not conjunction)
            escapes = [a for a in alternatives if not a.is_loop and not self.is_decisive(a.value)]
            rest = [a for a in alternatives if a not in escapes]
            if escapes and len(alternatives) > 1:
                if not rest:
                    rest.append(escapes.pop())
                for escape in escapes:
                    for test in self.tests(escape.value, escape.negated != conjunction):
                        nest.add_test(test)
                if len(rest) > 1 or rest[0].is_loop:
                    code = self.finish(self._junction(rest, not conjunction))
                    lines = sink(code, [*outer, nest])
                    return nest.lines(self.program, lines), nest.around([code])
                body = self.parts(rest[0].value, rest[0].negated, conjunction)
            if len(body) != 1 or not body[0].is_loop or not self._is_total(body[0]):
                lines, code = self.statements(body, conjunction, sink, [*outer, nest])
                return nest.lines(self.program, lines), nest.around([code])
            part = body[0]


def _python(operator: str) -> str:
    return "==" if operator == "=" else operator
