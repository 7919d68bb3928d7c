"""Staging a linear expression over decision variables as one list of terms."""

from __future__ import annotations

from eprime_dialects import eprime
from eprime_dialects.eprime import operator_of
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.interner import Term
from eprime_passes.unroll.code import Code, combine, literal
from eprime_passes.unroll.loops import Nest
from eprime_passes.unroll.stage.stager import Stager

LONGEST_CHAIN = 12
"""Python's compiler recurses on `a + b + ...`, so a longer sum or product is written as a list."""
LINEAR = (Operator.ADD, Operator.NEG, Operator.MUL, Operator.SUM)
ONE, MINUS_ONE = literal(1), literal(-1)


def pairs(stager: Stager, value: Value, coeff: Code) -> list[Code]:
    """Items of a Python list of (coefficient, term) pairs that add up to `coeff * value`.

    A comparison takes such a list directly, so the sums inside it are never built.
    """
    operator, args = operator_of(value), value.op.args
    if stager.is_decisive(value):
        if operator is Operator.TO_INT or (operator is Operator.ADD and coeff.known is not None):
            return [item for arg in args for item in pairs(stager, arg, coeff)]
        if operator is Operator.NEG:
            return pairs(stager, args[0], _times(MINUS_ONE, coeff))
        unknown = list(filter(stager.is_decisive, args)) if operator is Operator.MUL else ()
        if len(unknown) == 1:
            factors = [stager.integer(arg) for arg in args if arg is not unknown[0]]
            if len(factors) <= LONGEST_CHAIN:
                for factor in factors:
                    coeff = _times(coeff, factor)
                return pairs(stager, unknown[0], coeff)
        if operator is Operator.SUM and coeff.known is not None:
            return [_summed_pairs(stager, args[0], coeff)]
    term = stager.code(value)
    if coeff.known is None and term.depth > 1 and not (term.partial or term.guarded):
        # A term that is multiplied by 0 is not built.
        name = stager.program.fresh("c")
        return [combine(f"(({name} := {coeff.text}), {name} and {term.text})", [coeff, term])]
    return [combine(f"({coeff.text}, {term.text})", [coeff, term])]


def _times(left: Code, right: Code) -> Code:
    """A product of coefficients, which may pass 64 bits."""
    if left.known is not None and right.known is not None:
        return literal(left.known * right.known)
    if left.known == 1 or right.known == 1:
        return right if left.known == 1 else left
    return combine(f"({left.text} * {right.text})", [left, right])


def _summed_pairs(stager: Stager, vector: Value, coeff: Code) -> Code:
    op = vector.op
    if not isinstance(op, eprime.ComprehensionOp) or op.index_domain:
        code = stager.code(vector)
        return combine("*" + stager.call(_scaled, coeff, code), [code])
    nest = Nest()
    items = pairs(stager, stager.extend(nest, op), coeff)
    body = [
        f"yield from {item.text[1:]}" if item.text[0] == "*" else f"yield {item.text}"
        for item in items
    ]
    code = stager.generator(nest, body, items, stored=True)
    return code._replace(text="*" + code.text)


def _scaled(coeff: int, vector: Matrix) -> list[tuple[int, Term]]:
    return [(coeff, item) for item in vector.items]
