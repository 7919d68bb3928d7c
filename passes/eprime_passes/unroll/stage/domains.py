"""Staging the expressions whose value is a domain."""

from __future__ import annotations

from collections.abc import Callable

from eprime_dialects import eprime
from eprime_dialects.eprime import ApplyOp
from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.matrix import Shape
from eprime_passes.unroll.code import Code, combine, container
from eprime_passes.unroll.stage.stager import Handlers, Stager

_SET_OPERATIONS: dict[Operator, Callable[..., Domain]] = {
    Operator.UNION: Domain.union,
    Operator.INTERSECT: Domain.intersect,
    Operator.MINUS: Domain.minus,
}


def _interval(low: int, high: int | None = None) -> Domain:
    return Domain.interval(int(low), int(low if high is None else high))


def _shape(*domains: Domain) -> Shape:
    return Shape(domains[:-1], domains[-1])


def _constant(stager: Stager, op: eprime.DomainOp) -> Code:
    return stager.known(op.values.data)


def _range(stager: Stager, op: ApplyOp) -> Code:
    """`int(a..b)` and `int(a)`."""
    args = list(map(stager.constant, op.arguments))
    low, high = args[0], args[-1]
    # The ends of `int(a)` repeat the text of `a`, which must not grow with each level of nesting.
    ends = (low.text, high.text) if len(args) == 2 or low.depth < 3 else None
    return stager.apply(_interval, *args, lo=low.lo, hi=max(low.lo, high.hi), ends=ends)


def _open_range(stager: Stager, op: ApplyOp) -> Code:
    end, infinity = stager.constant(op.arguments[0]), stager.program.bind(INFINITY)
    ends = (end.text, infinity) if op.function.data is Operator.FROM else (f"-{infinity}", end.text)
    return combine(stager.call(_interval, *ends), [end])


def _set_operation(stager: Stager, op: ApplyOp) -> Code:
    args = list(map(stager.constant, op.arguments))
    return container(stager.call(_SET_OPERATIONS[op.function.data], *args), args, False)


def _to_set(stager: Stager, op: ApplyOp) -> Code:
    vector = stager.constant(op.arguments[0])
    return container(stager.call(Domain.of_values, f"{vector.text}.items"), [vector], False)


def _index_of(stager: Stager, op: ApplyOp) -> Code:
    matrix = stager.code(op.arguments[0])
    text = stager.call(Domain, f"{stager.observed(matrix, op)}.index")
    return combine(text, [matrix], symbolic=False)


def _matrix_domain(stager: Stager, op: ApplyOp) -> Code:
    return stager.apply(_shape, *map(stager.constant, op.arguments))


HANDLERS: Handlers = {
    eprime.DomainOp: _constant,
    Operator.RANGE: _range,
    Operator.SINGLE: _range,
    Operator.FROM: _open_range,
    Operator.UPTO: _open_range,
    **dict.fromkeys(_SET_OPERATIONS, _set_operation),
    Operator.TO_SET: _to_set,
    Operator.INDEX_OF: _index_of,
    Operator.MATRIX_DOMAIN: _matrix_domain,
}
