"""Each operator's value, generated code, bounds and operands' bounds agree."""

import random
from itertools import product

import pytest
from support.unrolled_brute_force import MEANINGS

from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.operators import OPERATORS

SHAPES = {
    "sum": (3, ((2, -3, 1), 4)),
    "product": (3, ()),
    "div": (2, ()),
    "mod": (2, ()),
    "pow": (2, ()),
    "abs": (1, ()),
    "min": (3, ()),
    "max": (3, ()),
    "element": (4, (1,)),
    "lookup": (1, (1, (7, -2, 5))),
    "count": (3, (1,)),
}


@pytest.mark.parametrize("name", SHAPES)
def test_an_operator_agrees_with_its_plain_definition(name):
    (arity, data), draw = SHAPES[name], random.Random(name)
    operator = OPERATORS[name](*data)
    for _ in range(40):
        spans = [tuple(sorted(draw.choices(range(-4, 6), k=2))) for _ in range(arity)]
        if name in ("element", "lookup"):
            spans[0] = tuple(sorted(draw.choices(range(1, 4), k=2)))
        least, most = operator.span(spans)
        domain = operator.domain([Domain.interval(*span) for span in spans])
        wanted = tuple(sorted(draw.choices(range(least, most + 1), k=2)))
        allowed = operator.operand_spans(wanted, spans)
        for row in product(*[range(low, high + 1) for low, high in spans]):
            value = MEANINGS[name](list(row), *data)
            assert operator.value(row) == value
            assert least <= value <= most
            assert value in domain
            if wanted[0] <= value <= wanted[1]:
                assert all(low <= x <= high for x, (low, high) in zip(row, allowed, strict=True))
        if operator.python:
            operands = [f"({each})" for each in row]
            assert eval(operator.python.format(*operands, operands=row, **vars(operator))) == value


def test_a_power_that_is_too_long_is_unbounded():
    wide = Domain.interval(1, 10**9)
    assert bounds.power(wide, wide) == Domain.interval(1, bounds.UNBOUNDED)
    assert bounds.is_unbounded(bounds.quotient(bounds.power(wide, wide), Domain.single(2**60)))
