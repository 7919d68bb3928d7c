"""Decimals are exact: generated models against brute force in fractions, and what is refused."""

import operator
import os
import random
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest

import eprime
from eprime_dialects.support.errors import ModelError
from eprime_frontend.diagnostics import render

FINDS = """find x : decimal(1, -0.3..0.4) find y : decimal(2, 0.25, 0.5..0.52, 1)
find k : int(0..2) letting V be [x, y, k] letting W be [0.5, -2, 1.25; int(0..2)]
letting T be [[1, 2], [1.5, 1]] letting U be [i * x | i : int(0..2); int(0..2)]"""
DOMAINS = (
    [Fraction(tenths, 10) for tenths in range(-3, 5)],
    [Fraction(cents, 100) for cents in (25, 50, 51, 52, 100)],
    range(3),
)
W = [Fraction(1, 2), Fraction(-2), Fraction(5, 4)]
LEAVES = {
    "x": lambda x, y, k: x,
    "y": lambda x, y, k: y,
    "k": lambda x, y, k: k,
    "W[k]": lambda x, y, k: W[k],
    "V[k + 1]": lambda x, y, k: (x, y, k)[k],
    "(if true then U else W)[k]": lambda x, y, k: k * x,
    "sum(cat(U, W))": lambda x, y, k: 3 * x + sum(W),
    "(sum t : decimal(1, 0.9..1.1) . t * k)": lambda x, y, k: 3 * k,
    "cat([[W[k] * i | i : int(1..2)]], [[0.0625, y]])[1, 2]": lambda x, y, k: 2 * W[k],
    "sum(cat(T[2, ..], [0.125]))": lambda x, y, k: Fraction("2.625"),
    "count(V, 0.5)": lambda x, y, k: [x, y, k].count(W[0]),
}
NUMBERS = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "min({}, {})": min,
    "max([{}, {}])": max,
    "|{} - {}|": lambda a, b: abs(a - b),
    "({} / 0.8 + {} * 1.0 / -4)": lambda a, b: a / Fraction("0.8") - Fraction(b, 4),
    "(({}) ** 2 - {})": lambda a, b: a**2 - b,
    "({} % 0.3 + {})": lambda a, b: a % Fraction("0.3") + b,
    "product([{}, {}])": operator.mul,
    "(if k = 1 then {} else {})": None,
}
TESTS = {
    "{} = {}": operator.eq,
    "{} != {}": operator.ne,
    "{} < {}": operator.lt,
    "{} >= {}": operator.ge,
    "{} + {} in int(0..2)": lambda a, b: a + b in (0, 1, 2),
    "{} in {{0.5, 1, 0.25}} \\/ {} in decimal(1, 0.1..)": lambda a, b: (
        a in (0.5, 1, 0.25) or (b > 0 and b * 10 == int(b * 10))
    ),
    "allDiff([{}, {}, 0.5])": lambda a, b: len({a, b, W[0]}) == 3,
    "[{}, 1] <lex [{}, 1.5]": operator.le,
    "disjunctive([{}, {}], [1, 0.25])": lambda a, b: a + 1 <= b or b + Fraction(1, 4) <= a,
}


def number(rng, depth):
    """The text of an expression, and its value as a function of the variables."""
    if depth and rng.random() < 0.7:
        return combined(rng, NUMBERS, depth - 1)
    if rng.random() < 0.3:
        text = rng.choice(["0.5", "-1.25", "2", "0.125", "3.0", "0.10"])
        return text, lambda *_: Fraction(text)
    return rng.choice(list(LEAVES.items()))


def combined(rng, forms, depth):
    form, function = rng.choice(list(forms.items()))
    (left, first), (right, second) = number(rng, depth), number(rng, depth)
    if function is None:
        return form.format(left, right), lambda *v: first(*v) if v[2] == 1 else second(*v)
    return form.format(left, right), lambda *v: function(first(*v), second(*v))


@pytest.mark.parametrize("seed", range(int(os.environ.get("DECIMAL_MODELS", "40"))))
def test_a_generated_model_has_the_answers_of_exact_fractions(seed):
    rng = random.Random(seed)
    (constraint, holds), (goal, cost) = combined(rng, TESTS, 1), number(rng, 1)
    expected = {values for values in product(*DOMAINS) if holds(*values)}
    listed = eprime.solutions(f"{FINDS} such that {constraint}", flags="-sat")
    assert {tuple(Fraction(each[name]) for name in "xyk") for each in listed} == expected
    best = eprime.solve(f"{FINDS} minimising {goal} such that {constraint}", flags="-sat")
    assert best.objective == min((cost(*values) for values in expected), default=None)


def test_answers_and_bounds_are_decimals():
    model = "find x : decimal(2, 0..9) find n : int(0..9) maximising [x, n] such that 3 * x <= 1"
    result = eprime.solve(model, flags="-sat")
    assert repr((result["x"], result.bound)) == "(Decimal('0.33'), Decimal('0.33'))"
    assert result.objective == [Decimal("0.33"), 9]
    assert "While optimising, found value: 0.33" in result.messages
    assert result.statistics["ObjectiveValue"] == "[0.33, 9]"


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("such that x / 3 = 1", "may have no exact result"),
        ("such that k / x = 1", "may have no exact result"),
        ("such that x ** k = 1", "may have no exact result"),
        ("such that 2 ** x = 1", "may have no exact result"),
        ("such that 1 / 0.0 = x", "divides by zero"),
        ("such that product(U) = 1", "known number of factors"),
        ("such that W[x] = 1", "an index cannot be a decimal"),
        ("such that factorial(0.5) = 1", "a decimal, where a number is needed"),
        ("such that x in {0..0.5}", "decimal(2, 0..7.5)"),
        ("such that y ** 10 = 1", "more than 18 decimal places"),
        ("such that x = 922337203685477580.75", "64 bits"),
        ("letting a : decimal(1) = 0.25", "at most 1 decimal place"),
        ("letting a : int = 0.5", "only whole numbers"),
        ("find z : decimal(1, 0..0.25)", "this has 0.25"),
        ("find z : decimal(2)", "needs bounds"),
        ("find z : decimal(k)", "a plain number of places"),
        ("find z : decimal(2) intersect int(0..9)", "only whole numbers"),
        ("find z : matrix [{0.5}] of bool", "cannot be indexed by decimals"),
    ],
)
def test_nothing_is_rounded(statement, words):
    with pytest.raises(ModelError) as caught:
        eprime.translate(f"{FINDS}\n{statement}")
    assert caught.value.diagnostic.position.line == 4
    assert words in render(caught.value.diagnostic, {})


def test_constants_with_an_exact_result_may_be_divided():
    model = "given n : int letting a : decimal(1) = 7.5 / n * 1.2 find x : {a}"
    assert eprime.solve(model, {"n": 3}, flags="-sat")["x"] == 3
