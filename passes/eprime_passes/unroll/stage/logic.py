"""Staging connectives and quantifiers.

Negation is pushed inwards here, nested connectives of one kind are joined, and constant
operands are tested first, so that no op is built only to be thrown away.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

from eprime_dialects import eprime
from eprime_dialects.eprime import operator_of
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.support.base import Value
from eprime_passes.unroll.code import Code, combine, indent
from eprime_passes.unroll.loops import MAX_LOOPS, Nest, Test
from eprime_passes.unroll.stage.predicates import OPPOSITE, comparison, negation, python_operator
from eprime_passes.unroll.stage.stager import Stager

_IS_CONJUNCTION: dict[Operator | None, bool] = {
    Operator.AND: True,
    Operator.FORALL: True,
    Operator.OR: False,
    Operator.EXISTS: False,
    Operator.IMPLIES: False,
}


class Part(NamedTuple):
    """An operand of a conjunction or disjunction."""

    value: Value
    negated: bool
    is_loop: bool = False
    """Whether the value is a comprehension, each element of which is an operand."""

    @property
    def loop(self) -> eprime.ComprehensionOp:
        return cast(eprime.ComprehensionOp, self.value.op)


Sink = Callable[[Code, Sequence[Nest]], list[str]]
"""The statements that hand over one operand, inside these nests."""


def boolean(stager: Stager, value: Value, negated: bool) -> Code:
    """Code for a Boolean, or for its negation, that is never undefined."""
    value, negated = _stripped(stager, value, negated)
    operator = operator_of(value)
    if value in stager.codes:
        return negation(stager, stager.codes[value]) if negated else stager.codes[value]
    if operator in _IS_CONJUNCTION:
        conjunction = _IS_CONJUNCTION[operator] != negated
        operands = parts(stager, value, negated, conjunction)
        if operands != [Part(value, negated)]:
            return stager.finish(_junction(stager, operands, conjunction))
    if operator in OPPOSITE:
        code = comparison(stager, OPPOSITE[operator] if negated else operator, *value.op.args)
    else:
        code = negation(stager, stager.stage(value)) if negated else stager.stage(value)
    return stager.finish(_false_if_undefined(stager, code, negated)._replace(lo=0, hi=1))


def _stripped(stager: Stager, value: Value, negated: bool) -> tuple[Value, bool]:
    while (operator := operator_of(value)) is Operator.NOT or (
        operator is Operator.MAKE_TABLE and not stager.keep_marks
    ):
        value, negated = value.op.args[0], negated != (operator is Operator.NOT)
    return value, negated


def _false_if_undefined(stager: Stager, code: Code, negated: bool) -> Code:
    """The relational semantics: a Boolean with an undefined operand is false."""
    if not (code.partial or code.guarded):
        return code
    body = [f"try: return {code.text}", f"except Undefined: return {negated}"]
    if code.guarded:
        body = [
            "mark = len(guards)",
            f"try: return {stager.call(stager.runtime.settle, code, 'mark', str(negated))}",
            "except Undefined:",
            " del guards[mark:]",
            f" return {negated}",
        ]
    text = stager.program.function(code.free, body)
    return Code(text, code.free, code.symbolic or code.guarded, risky=code.risky, depth=2)


def parts(stager: Stager, value: Value, negated: bool, conjunction: bool) -> list[Part]:
    """The value, or its negation, as the operands of a conjunction or a disjunction."""
    value, negated = _stripped(stager, value, negated)
    operator, args = operator_of(value), value.op.args
    if operator not in _IS_CONJUNCTION or (_IS_CONJUNCTION[operator] != negated) != conjunction:
        return [Part(value, negated)]
    if operator is Operator.IMPLIES:
        premise = parts(stager, args[0], not negated, conjunction)
        return premise + parts(stager, args[1], negated, conjunction)
    if operator in (Operator.FORALL, Operator.EXISTS):
        vector = args[0].op
        if isinstance(vector, eprime.ComprehensionOp) and _streams(stager, vector, operator):
            return [Part(args[0], negated, True)]
        if not isinstance(vector, eprime.MatrixOp) or vector.indexed.data:
            return [Part(value, negated)]
        args = vector.args
    return [part for arg in args for part in parts(stager, arg, negated, conjunction)]


def _streams(stager: Stager, op: eprime.ComprehensionOp, operator: Operator | None) -> bool:
    """Whether elements can be used as they come, before all domains are known to be defined."""
    domains = [loop.domain for loop in stager.loops(op)]
    if op.index_domain or any(domain.guarded for domain in domains):
        return False
    return operator is Operator.FORALL or not any(domain.partial for domain in domains[1:])


def _is_total(stager: Stager, part: Part) -> bool:
    return not any(loop.domain.partial for loop in stager.loops(part.loop))


def tests(stager: Stager, value: Value, negated: bool) -> list[Test]:
    """A condition, or its negation, as conjuncts."""
    found = []
    for part in parts(stager, value, negated, True):
        code, sides = _operand(stager, part, True), None
        if code.symbolic:
            code = stager.checked_constant(code, value.op)
        elif (operator := operator_of(part.value)) in OPPOSITE:
            left, right = map(stager.integer, part.value.op.args)
            if not (left.partial or right.partial):
                relation = python_operator(OPPOSITE[operator] if part.negated else operator)
                sides = left, relation, right
        found.append(Test(code, sides))
    return found


def _operand(stager: Stager, part: Part, conjunction: bool) -> Code:
    if part.is_loop:
        return stager.finish(_junction(stager, [part], conjunction))
    return boolean(stager, part.value, part.negated)


def _constants_first(stager: Stager, operands: Sequence[Part]) -> list[Part]:
    return sorted(operands, key=lambda part: stager.is_decisive(part.value))


def _junction(stager: Stager, operands: Sequence[Part], conjunction: bool) -> Code:
    has_loop = any(part.is_loop for part in operands)
    if not has_loop and sum(stager.is_decisive(part.value) for part in operands) <= 1:
        codes = [_operand(stager, part, conjunction) for part in _constants_first(stager, operands)]
        text = (" and " if conjunction else " or ").join([code.text for code in codes])
        return combine(f"({text or conjunction})", codes, lo=0, hi=1)
    absorbing = not conjunction

    def collect(code: Code, nests: Sequence[Nest]) -> list[str]:
        if not code.symbolic:
            return [f"if {'not ' if conjunction else ''}{code.text}: return {absorbing}"]
        return [
            f"t = {code.text}",
            f"if t is not {conjunction}:",
            f" if t is {absorbing}: return t",
            " found.append(t)",
        ]

    is_alone = len(operands) == 1
    lines, code = statements(stager, operands, conjunction, collect, (), is_alone)
    if is_alone and code.partial:
        lines = ["try:", *indent(lines), f"except Undefined: return {operands[0].negated}"]
    connect = stager.builder.and_ if conjunction else stager.builder.or_
    result = stager.call(connect, "found") if code.symbolic else conjunction
    text = stager.program.function(code.free, ["found = []", *lines, f"return {result}"])
    return Code(text, code.free, code.symbolic, risky=code.risky, depth=2, lo=0, hi=1)


def statements(
    stager: Stager,
    operands: Sequence[Part],
    conjunction: bool,
    sink: Sink,
    outer: Sequence[Nest],
    catches: bool = False,
) -> tuple[list[str], Code]:
    """Statements that give each operand to the sink, and what is known of them.

    Unless the caller `catches` undefinedness, a loop whose domain may be undefined is one operand.
    """
    lines: list[str] = []
    codes = []
    has_room = sum(min(len(nest.loops), MAX_LOOPS) + 1 for nest in outer) < MAX_LOOPS
    for part in _constants_first(stager, operands):
        search = _search(stager, part, conjunction) if part.is_loop else None
        if part.is_loop and not search and has_room and (catches or _is_total(stager, part)):
            inner, code = _loop(stager, part, conjunction, sink, outer)
            lines += inner
        else:
            code = search or _operand(stager, part, conjunction)
            lines += sink(code, outer)
        codes.append(code)
    return lines or ["pass"], combine("", codes)


def _search(stager: Stager, part: Part, conjunction: bool) -> Code | None:
    """exists k . a(i, k) or b(j, k)  →  (exists k . a(i, k)) or (exists k . b(j, k)).

    For an innermost loop over constants, if each piece can keep its result for the outer loops.
    """
    op = part.loop
    is_innermost = not any(isinstance(each, eprime.ComprehensionOp) for each in op.body.ops)
    if stager.is_decisive(part.value) or op.conditions or not is_innermost:
        return None
    loop, *others = stager.loops(op)
    if others or not loop.outer:
        return None
    body = parts(stager, op.element, part.negated, conjunction)
    deciding = [boolean(stager, each.value, each.negated != conjunction) for each in body]
    if not deciding or not all(map(loop.repeats, deciding)):
        return None
    lines, pieces = [], []
    for test in deciding:
        nest = Nest()
        nest.add_loop(loop)
        nest.add_test(Test(test))
        its_lines, piece = stager.nested(nest, [f"return {not conjunction}"], [])
        lines += its_lines
        pieces.append(piece)
    free = combine("", pieces).free
    text = stager.program.function(free, [*lines, f"return {conjunction}"])
    return Code(text, free, depth=2, lo=0, hi=1)


def _loop(
    stager: Stager, part: Part, conjunction: bool, sink: Sink, outer: Sequence[Nest]
) -> tuple[list[str], Code]:
    """forall i . c -> forall j . d -> e  →  one nest over i and j, with the tests c and d."""
    nest = Nest()
    while True:
        element = stager.extend(nest, part.loop)
        body = parts(stager, element, part.negated, conjunction)
        alternatives = parts(stager, element, part.negated, not conjunction)
        escapes = [a for a in alternatives if not a.is_loop and not stager.is_decisive(a.value)]
        rest = [a for a in alternatives if a not in escapes]
        if escapes and len(alternatives) > 1:
            if not rest:
                rest.append(escapes.pop())
            for escape in escapes:
                for test in tests(stager, escape.value, escape.negated != conjunction):
                    nest.add_test(test)
            if len(rest) > 1 or rest[0].is_loop:
                code = stager.finish(_junction(stager, rest, not conjunction))
                return stager.nested(nest, sink(code, [*outer, nest]), [code])
            body = parts(stager, rest[0].value, rest[0].negated, conjunction)
        if len(body) != 1 or not body[0].is_loop or not _is_total(stager, body[0]):
            lines, code = statements(stager, body, conjunction, sink, [*outer, nest])
            return stager.nested(nest, lines, [code])
        part = body[0]
