"""Staging comparisons, global constraints and the other Booleans that are not taken apart."""

from __future__ import annotations

from eprime_dialects import eprime
from eprime_dialects.eprime import ApplyOp, kind_of, operator_of
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import PARAMETER_TESTS, Operator
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.global_constraints import definition_called
from eprime_passes.unroll.code import Code, combine, literal, texts
from eprime_passes.unroll.stage.stager import Handlers, Stager
from eprime_passes.unroll.stage.sums import LINEAR, MINUS_ONE, ONE, pairs

OPPOSITE = {
    Operator.EQ: Operator.NE,
    Operator.NE: Operator.EQ,
    Operator.LT: Operator.GE,
    Operator.LE: Operator.GT,
    Operator.GT: Operator.LE,
    Operator.GE: Operator.LT,
}
_SHORT = 4
"""The most terms of a comparison that is looked up before it is built."""
_MIRRORED = {
    Operator.GT: Operator.LT,
    Operator.GE: Operator.LE,
    Operator.LEX_GT: Operator.LEX_LT,
    Operator.LEX_GE: Operator.LEX_LE,
}
_RELATIONS = {
    Operator.EQ: (EQ, 0),
    Operator.NE: (NE, 0),
    Operator.LE: (LE, 0),
    Operator.LT: (LE, -1),
}


def python_operator(operator: Operator) -> str:
    return "==" if operator is Operator.EQ else operator.value


def negation(stager: Stager, code: Code) -> Code:
    if isinstance(code.known, int):
        return literal(not code.known)
    text = stager.call(stager.builder.negate, code) if code.symbolic else f"(not {code.text})"
    return combine(text, [code], lo=0, hi=1)


def comparison(stager: Stager, operator: Operator, left: Value, right: Value) -> Code:
    builder = stager.builder
    if operator in _MIRRORED:
        left, right, operator = right, left, _MIRRORED[operator]
    if any(operator_of(side) in LINEAR and stager.is_decisive(side) for side in (left, right)):
        items = pairs(stager, left, ONE) + pairs(stager, right, MINUS_ONE)
        relation = [stager.program.bind(_RELATIONS[operator][0]), str(_RELATIONS[operator][1])]
        if builder.share and len(items) <= _SHORT and all(item.text[0] != "*" for item in items):
            text = stager.call(stager.runtime.short_comparison, *relation, *items)
        else:
            text = stager.call(builder.compare, f"[{texts(items)}]", *relation)
        return combine(text, items, symbolic=True)
    first, second = sides = stager.integer(left), stager.integer(right)
    if first.symbolic or second.symbolic:
        relations = (builder.eq, builder.ne, builder.le, builder.lt)
        return stager.apply(dict(zip(_RELATIONS, relations, strict=True))[operator], *sides)
    return combine(f"({first.text} {python_operator(operator)} {second.text})", sides)


def _lex(stager: Stager, op: ApplyOp) -> Code:
    operator = op.function.data
    left, right = args = list(map(stager.code, op.arguments))
    if operator in _MIRRORED:
        left, right, operator = right, left, _MIRRORED[operator]
    vectors = f"{left.text}.items", f"{right.text}.items"
    text = stager.call(stager.builder.lex, *vectors, str(operator is Operator.LEX_LT))
    return combine(text, args)


def _matrices_equal(stager: Stager, op: ApplyOp) -> Code:
    code = stager.apply(stager.matrices.equal, *map(stager.code, op.arguments))
    return code if op.function.data is Operator.MATRIX_EQ else negation(stager, code)


def _iff(stager: Stager, op: ApplyOp) -> Code:
    left, right = args = list(map(stager.code, op.arguments))
    if left.symbolic or right.symbolic:
        return stager.apply(stager.builder.iff, left, right)
    return combine(f"({left.text} == {right.text})", args)


def _in(stager: Stager, op: ApplyOp) -> Code:
    tested, values = stager.code(op.arguments[0]), stager.constant(op.arguments[1])
    if tested.symbolic:
        return stager.apply(stager.builder.member, tested, values)
    return combine(f"({tested.text} in {values.text})", [tested, values])


def _is_proper_subset(left: Domain, right: Domain) -> bool:
    return left != right and left.is_subset(right)


def _subset(stager: Stager, op: ApplyOp) -> Code:
    test = _is_proper_subset if op.function.data is Operator.SUBSET else Domain.is_subset
    return stager.apply(test, *map(stager.constant, op.arguments))


def _of_vector(stager: Stager, op: ApplyOp) -> Code:
    """`and`, `or` and `xor` of a vector that has to be built first."""
    builder, vector = stager.builder, stager.code(op.arguments[0])
    functions = {Operator.FORALL: builder.and_, Operator.EXISTS: builder.or_}
    function = functions.get(op.function.data, builder.xor)
    return combine(stager.call(function, f"{vector.text}.items"), [vector])


def _make_table(stager: Stager, op: ApplyOp) -> Code:
    return stager.apply(stager.builder.make_table, stager.code(op.arguments[0]))


def _print(stager: Stager, op: ApplyOp) -> Code:
    show = stager.runtime.show
    code = stager.apply(show, stager.code(op.arguments[0]), symbolic=False, risky=True)
    # A free variable keeps this from being run while generating.
    return code._replace(free=code.free | {stager.program.bind(show)})


def _call(stager: Stager, op: eprime.CallOp) -> Code:
    name = op.constraint.data
    definition = definition_called(name, op.location)
    words = list(definition.parameters.values())
    if len(words) != len(op.arguments) or not all(
        PARAMETER_TESTS[word.lstrip("!")](kind_of(arg))
        for word, arg in zip(words, op.arguments, strict=True)
    ):
        raise ModelError(f"the arguments of {name} must be: {', '.join(words)}", op.location)
    args = [
        stager.constant(arg) if word[0] == "!" else stager.code(arg)
        for word, arg in zip(words, op.arguments, strict=True)
    ]
    operands = [stager.observed(arg, op) if definition.reads_indices else arg for arg in args]
    bound = stager.program.bind(definition)
    text = stager.call(stager.runtime.call, bound, stager.where(op), *operands)
    return combine(text, args, risky=True)


HANDLERS: Handlers = {
    **dict.fromkeys((Operator.LEX_LT, Operator.LEX_LE, Operator.LEX_GT, Operator.LEX_GE), _lex),
    **dict.fromkeys((Operator.FORALL, Operator.EXISTS, Operator.XOR), _of_vector),
    Operator.MATRIX_EQ: _matrices_equal,
    Operator.MATRIX_NE: _matrices_equal,
    Operator.IFF: _iff,
    Operator.IN: _in,
    Operator.SUBSET: _subset,
    Operator.SUBSET_EQ: _subset,
    Operator.MAKE_TABLE: _make_table,
    Operator.PRINT: _print,
    eprime.CallOp: _call,
}
