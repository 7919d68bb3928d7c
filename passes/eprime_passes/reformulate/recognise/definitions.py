"""Variables that only name an expression, replaced by it so that other rules can see it."""

from __future__ import annotations

from collections import Counter

from eprime_dialects.semantics.bounds import terms_span
from eprime_dialects.semantics.relations import EQ
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import (
    CompareOp,
    CumulativeOp,
    IffOp,
    InOp,
    LookupOp,
    NotOp,
    RequireOp,
    SumOp,
    VarOp,
)
from eprime_passes.reformulate.recognise.model import Model, Recogniser
from eprime_passes.reformulate.recognise.readings import (
    as_linear,
    as_test,
    difference_in,
    is_binary,
    is_integer_variable,
)
from eprime_passes.rewriting.interner import Term


def _define(model: Model, variable: Value, term: Term, constraint: RequireOp) -> None:
    model.definitions[variable] = term
    model.replace([constraint], model.build.member(term, variable.domain))


class InlineTest(Recogniser):
    """require(b <-> x = 3)  →  x = 3 for b; likewise for a comparison of integer variables."""

    def recognise(self, model: Model) -> None:
        equivalences = [(constraint, op, True) for constraint, op in model.required(IffOp)]
        for constraint, negation in model.required(NotOp):
            if type(op := negation.operand.op) is IffOp:
                equivalences.append((constraint, op, False))
        for constraint, op, holds in equivalences:
            for name, meaning in (op.args, op.args[::-1]):
                test = as_test(name)
                if not test or not is_binary(test.variable) or test.variable in model.definitions:
                    continue
                is_plain = type(meaning.op) in (InOp, CompareOp) and len(meaning.op.args) <= 3
                if is_plain and all(map(is_integer_variable, meaning.op.args)):
                    is_same = holds == bool(test.values.lo)
                    term = meaning if is_same else model.build.negate(meaning)
                    _define(model, test.variable, term, constraint)


class InlineLookup(Recogniser):
    """require(d = [4, 9, 6][x])  →  [4, 9, 6][x] for d."""

    def recognise(self, model: Model) -> None:
        indices: set[Value] = set()
        for constraint, op in model.required(CompareOp):
            if op.relation.data != EQ or len(op.args) != 2:
                continue
            name, entry = op.args if type(op.args[0].op) is VarOp else op.args[::-1]
            if type(name.op) is not VarOp or type(entry.op) is not LookupOp or name.is_bool:
                continue
            index = entry.op.args[0]
            variables = index.op.args if type(index.op) is SumOp else (index,)
            if any(type(x.op) is not VarOp or x in model.definitions for x in variables):
                continue
            (linear,) = as_linear(op.value)
            sign = linear.weights[name]
            if abs(sign) != 1 or name in indices or name in variables or name in model.definitions:
                continue
            term = model.build.sum([(-sign * linear.weights[entry], entry)], sign * linear.bound)
            if len(variables) == 1 or model.build.member(term, name.domain) is True:
                indices.update(variables)
                _define(model, name, term, constraint)


class InlineEnd(Recogniser):
    """require(end = start + d)  →  start + d for end, where d is never negative.

    Only for tasks that are compared under a connective or share a resource, and not along a chain
    of such equations, where the sums would grow.
    """

    def recognise(self, model: Model) -> None:
        found = []
        uses: Counter[Value] = Counter()
        for constraint, op in model.required(CompareOp):
            if op.relation.data == EQ and len(op.args) <= 4 and (times := difference_in(op)):
                (linear,) = as_linear(op.value)
                rest = linear.without(*times)
                least, most = terms_span(rest)
                inputs = {x for _, term in rest for x in term.op.args or (term,)}
                if any(type(x.op) is not VarOp for x in inputs):
                    continue
                uses.update({*times, *inputs})
                if least >= linear.bound:
                    found.append((constraint, times[0], times[1], linear))
                elif most <= linear.bound:
                    found.append((constraint, times[1], times[0], linear.times(-1)))
        compared = _compared(model) if found else set()
        for constraint, start, end, linear in found:
            is_free = uses[end] == 1 and all(end not in x.op.args for x in linear.weights)
            if is_free and (start in compared or end in compared):
                term = model.build.sum(linear.without(end), -linear.bound)
                _define(model, end, term, constraint)


def _compared(model: Model) -> set[Value]:
    """The operands of resources, and of the comparisons that are not top-level constraints."""
    top_level = {op for _, op in model.required(CompareOp)}
    kinds = (CompareOp, InOp, CumulativeOp)
    return {arg for op in model.ops if type(op) in kinds and op not in top_level for arg in op.args}
