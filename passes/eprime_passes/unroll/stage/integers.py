"""Staging the operators and functions whose result is a number."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import eprime
from eprime_dialects.eprime import ApplyOp
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.operators import OPERATORS
from eprime_passes.unroll.code import INT64_MAX, INT64_MIN, Code, combine, literal, texts
from eprime_passes.unroll.loops import Nest
from eprime_passes.unroll.stage.stager import Handlers, Stager
from eprime_passes.unroll.stage.sums import LONGEST_CHAIN, ONE, pairs

_MOST_TERMS = 1 << 36
"""No sum that can be unrolled has more terms."""


def _span(operator: str, args: Sequence[Code], *data: object) -> tuple[int, int]:
    return OPERATORS[operator](*data).span([(arg.lo, max(arg.lo, arg.hi)) for arg in args])


def _exact(stager: Stager, op: ApplyOp, text: str, parts: Sequence[Code], lo: int, hi: int) -> Code:
    """Arithmetic on constants, checked for overflow unless its bounds rule that out."""
    if lo < INT64_MIN or hi > INT64_MAX:
        checked = stager.call(stager.runtime.checked, text, stager.where(op))
        return combine(checked, parts, risky=True, lo=max(lo, INT64_MIN), hi=min(hi, INT64_MAX))
    code = combine(text, parts, lo=lo, hi=hi)
    is_certain = lo == hi and not (code.partial or code.guarded or code.risky)
    return literal(lo) if is_certain else code


def _integers(stager: Stager, op: ApplyOp) -> list[Code]:
    return [stager.integer(arg) for arg in op.arguments]


def _linear(stager: Stager, op: ApplyOp) -> Code:
    items = pairs(stager, op.value, ONE)
    return combine(stager.call(stager.builder.sum, f"[{texts(items)}]"), items, symbolic=True)


def _add(stager: Stager, op: ApplyOp) -> Code:
    if stager.is_decisive(op.value):
        return _linear(stager, op)
    args = _integers(stager, op)
    text = " + ".join([arg.text for arg in args])
    text = f"({text})" if len(args) <= LONGEST_CHAIN else f"sum([{texts(args)}])"
    return _exact(stager, op, text, args, *_span("sum", args, [1] * len(args), 0))


def _neg(stager: Stager, op: ApplyOp) -> Code:
    if stager.is_decisive(op.value):
        return _linear(stager, op)
    (arg,) = _integers(stager, op)
    return _exact(stager, op, f"(-{arg.text})", [arg], *_span("sum", [arg], [-1], 0))


def _sum(stager: Stager, op: ApplyOp) -> Code:
    if stager.is_decisive(op.value):
        return _linear(stager, op)
    (vector,) = op.arguments
    if isinstance(vector.op, eprime.ComprehensionOp) and not vector.op.index_domain:
        nest = Nest()
        item = stager.integer(stager.extend(nest, vector.op))
        code = stager.generator(nest, [f"yield {item.text}"], [item], stored=False)
        text = f"sum({code.text})"
    else:
        item = code = stager.code(vector)
        text = f"sum({code.text}.items)"
    lo, hi = min(item.lo, 0) * _MOST_TERMS, max(item.hi, 0) * _MOST_TERMS
    return _exact(stager, op, text, [code], lo, hi)


def _mul(stager: Stager, op: ApplyOp) -> Code:
    if sum(map(stager.is_decisive, op.arguments)) == 1 and len(op.arguments) <= LONGEST_CHAIN:
        return _linear(stager, op)
    args = _integers(stager, op)
    if len(args) > LONGEST_CHAIN or any(arg.symbolic for arg in args):
        return _multiplied(stager, op, f"[{texts(args)}]", args)
    text = f"({' * '.join([arg.text for arg in args])})"
    return _exact(stager, op, text, args, *_span("product", args))


def _product(stager: Stager, op: ApplyOp) -> Code:
    vector = stager.code(op.arguments[0])
    return _multiplied(stager, op, f"{vector.text}.items", [vector])


def _multiplied(stager: Stager, op: ApplyOp, factors: str, parts: Sequence[Code]) -> Code:
    if any(part.symbolic for part in parts):
        return combine(stager.call(stager.builder.product, factors), parts)
    text = stager.call(stager.runtime.product, factors, stager.where(op))
    return combine(text, parts, risky=True)


def _abs(stager: Stager, op: ApplyOp) -> Code:
    (arg,) = _integers(stager, op)
    if arg.symbolic:
        return stager.apply(stager.builder.abs, arg)
    return _exact(stager, op, f"abs({arg.text})", [arg], *_span("abs", [arg]))


def _to_int(stager: Stager, op: ApplyOp) -> Code:
    return stager.integer(op.arguments[0])


def _divide(stager: Stager, op: ApplyOp) -> Code:
    """`/` and `%`."""
    left, right = args = _integers(stager, op)
    is_div, is_constant = op.function.data is Operator.DIV, not (left.symbolic or right.symbolic)
    is_total = not right.symbolic and not right.lo <= 0 <= right.hi
    span = _span("div" if is_div else "mod", args)
    if is_constant and is_total:
        return _exact(
            stager, op, f"({left.text} {'//' if is_div else '%'} {right.text})", args, *span
        )
    function = stager.runtime.div if is_div else stager.runtime.mod
    code = combine(stager.call(function, left, right, stager.use(op, [right])), args)
    if is_constant and is_div:
        code = _exact(stager, op, code.text, [code._replace(partial=True)], *span)
    return code if is_total else code._replace(partial=True, guarded=code.guarded or right.symbolic)


def _pow(stager: Stager, op: ApplyOp) -> Code:
    left, right = args = _integers(stager, op)
    symbolic = left.symbolic or right.symbolic
    is_total = not right.symbolic and right.lo > 0
    if not symbolic and is_total and right.lo == right.hi <= 64:
        is_square = right.known == 2 and left.text.isalnum()
        text = f"{left.text} * {left.text}" if is_square else f"{left.text} ** {right.text}"
        return _exact(stager, op, f"({text})", args, *_span("pow", args))
    function = stager.runtime.power if symbolic else stager.runtime.constant_power
    code = combine(stager.call(function, left, right, stager.use(op, args)), args, risky=True)
    return code if is_total else code._replace(partial=True, guarded=code.guarded or symbolic)


def _factorial(stager: Stager, op: ApplyOp) -> Code:
    arg = stager.constant(op.arguments[0])
    text = stager.call(stager.runtime.factorial, arg, stager.use(op, [arg]))
    return combine(text, [arg], partial=True)


def _popcount(stager: Stager, op: ApplyOp) -> Code:
    return stager.apply(stager.runtime.popcount, stager.constant(op.arguments[0]), lo=0, hi=64)


def _extreme(stager: Stager, op: ApplyOp) -> Code:
    """`min` and `max`."""
    vector, is_min = stager.code(op.arguments[0]), op.function.data is Operator.MIN
    pick = "min" if is_min else "max"
    if vector.symbolic:
        pick = stager.program.bind(stager.builder.min if is_min else stager.builder.max)
    text = stager.call(stager.runtime.extreme, pick, vector, stager.use(op, [vector]))
    code = combine(text, [vector], lo=vector.lo, hi=vector.hi)
    return code if vector.indices and vector.indices[0] else code._replace(partial=True)


def _length(stager: Stager, op: ApplyOp) -> Code:
    vector = stager.code(op.arguments[0])
    return combine(f"len({vector.text}.items)", [vector], symbolic=False, lo=0)


def _matrix_and_integer(stager: Stager, op: ApplyOp) -> tuple[Code, Code]:
    matrix, number = op.arguments
    return stager.code(matrix), stager.integer(number)


def _count(stager: Stager, op: ApplyOp) -> Code:
    vector, target = args = _matrix_and_integer(stager, op)
    return combine(stager.call(stager.builder.count, f"{vector.text}.items", target), args, lo=0)


def _extent(stager: Stager, op: ApplyOp) -> Code:
    return stager.apply(stager.matrices.extent, *_matrix_and_integer(stager, op), lo=0)


def _element_id(stager: Stager, op: ApplyOp) -> Code:
    vector, index = args = _matrix_and_integer(stager, op)
    text = stager.call(stager.matrices.element_id, stager.observed(vector, op), index)
    return combine(text, args)


HANDLERS: Handlers = {
    Operator.ADD: _add,
    Operator.NEG: _neg,
    Operator.SUM: _sum,
    Operator.MUL: _mul,
    Operator.PRODUCT: _product,
    Operator.ABS: _abs,
    Operator.TO_INT: _to_int,
    Operator.DIV: _divide,
    Operator.MOD: _divide,
    Operator.POW: _pow,
    Operator.FACTORIAL: _factorial,
    Operator.POPCOUNT: _popcount,
    Operator.MIN: _extreme,
    Operator.MAX: _extreme,
    Operator.LENGTH: _length,
    Operator.COUNT: _count,
    Operator.EXTENT: _extent,
    Operator.ELEMENT_ID: _element_id,
}
