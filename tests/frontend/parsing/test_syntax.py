"""What the grammar accepts, and how it groups."""

import pytest

import eprime
from eprime.compile.runtime import compiling
from eprime.reference import Evaluator
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import LimitError
from eprime_frontend.model import load_lettings, load_model
from eprime_frontend.source import Source


def value_of(expression):
    module = load_lettings(Source("p", f"letting v = {expression}"))
    module.verify()
    return Evaluator(module).lettings["v"]


@pytest.mark.parametrize(
    ("expression", "shown"),
    [
        ("-2 ** 2 ** 3", "-256"),
        ("(-2) ** 2", "4"),
        ("-7 / 2", "-4"),
        ("100 / 5 / 2 * 3 % 7", "2"),
        ("1 - 2 - 3 + 4 - -1", "1"),
        ("1 - (2 - 3)", "2"),
        ("!true ** 0 = 1", "False"),
        ("!false = 2", "False"),
        ("1 <- 2", "False"),
        ("true \\/ true xor true", "True"),
        ("true xor true /\\ false", "True"),
        ("true xor true xor true", "True"),
        ("true \\/ false => false", "False"),
        ("false <=> false", "True"),
        ("1 = 1 in int(0)", "False"),
        ("2 * sum i : int(1..2) . i + 1", "10"),
        ("! exists i : bool . false \\/ i", "False"),
        ("forAll i, j : int(1..2) . i + j > 1", "True"),
        ("[|i - 2| | i : int(-1..2), |i| > 0]", "[3, 1, 0; int(1..3)]"),
        ("||-3| - 5|", "2"),
        ("[i + j | i, j : int(0..1), i <= j; int(0, 3, 7..)]", "[0, 1, 2; int(0,3,7)]"),
        ("[1 | 2 > 3]", "[; int()]"),
        ("[1, 2, 3,][3]", "3"),
        ("[1, true]", "[1, 1; int(1..2)]"),
        ("[[true], [2]]", "[[1; int(1)], [2; int(1)]; int(1..2)]"),
        ("[4, 5; bool]", "[4, 5; bool]"),
        ("[4, 5; int(3, 1)][1]", "4"),
        ("[4, 5; int(0..2 - 1)][1]", "5"),
        ("[; int(1..0)]", "[; int()]"),
        ("[1, $ one\n -2 $ ]\n]", "[1, -2; int(1..2)]"),
        ("[1 - 2, - 3]", "[-1, -3; int(1..2)]"),
        ("[[1, 2; int(0..1)], [3]; int(5..6)][5, 0]", "1"),
        ("[[1, 2], [3, 4][..]][2, 1]", "3"),
        ("[[1, 2][2], 7]", "[2, 7; int(1..2)]"),
        ("and([[], [true]][1, ..])", "True"),
        ("flatten([[], [[1, 2]]])", "[1, 2; int(1..2)]"),
        ("and([] : `matrix indexed by [int()] of bool`)", "True"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("{1, 4..6}", "int(1,4..6)"),
        ("int(1..5) - int(2) - int(4) union int(9)", "int(1,3,5,9)"),
        ("int(1) union int(2) intersect int(3)", "int(1)"),
        ("int([3, 1], int(7), true..2)", "int(1..3,7)"),
        ("bool union bool", "bool"),
        ("bool union int(3)", "int(0..1,3)"),
        ("int(bool)", "int(0..1)"),
        ("int(..0, 2 + 3..)", "int(..0,5..)"),
        ("int(1) subset int(1..2)", "True"),
        ("[int(1..2) supset int(1), int(1) supset int(1)]", "[True, False; int(1..2)]"),
        ("[int(1) supsetEq int(1), int() supsetEq int(1)]", "[True, False; int(1..2)]"),
        ("{1, 2,}", "int(1..2)"),
        ("list()", "[; int()]"),
        ("{i * j | i, j : int(1..3), i <= j}", "int(1..4,6,9)"),
        ("{|i| | i : int(-2..2), |i| > 0} - {1 | true}", "int(2)"),
        ("{i | i : bool, false}", "int()"),
        ("[i | i : {2 * j | j : bool}; {j + 5 | j : bool}]", "[0, 2; int(5..6)]"),
        ("4 in {i * i | i : int(1..3)}", "True"),
    ],
)
def test_the_value_of_an_expression(expression, shown):
    assert repr(value_of(expression)) == shown


@pytest.mark.parametrize(
    "model",
    [
        "language ESSENCE' 1.0 find x : int(1..3) such that x > 2",
        "$ first\nlanguage essence 1.3\nfind x : int(1..3) such that x > 2, $ last",
        "find x : int(1..3) such that x > 1 such that x != 2",
        "find x : int(1..3) maximizing x such that",
        "find x : int(1..3) maximising x",
        "find x : {i + 1 | i : int(1..5), i * i = 4}",
        "find x : int(1..3) maximising x heuristic sdf branching on [x] such that",
        "letting D = int(3) letting E be domain D find x : E such that",
        "letting M : matrix [int(0..1)] of int(1..9) = [3, 4] find x : {M[0]} such that",
        "letting D be matrix indexed by [bool] of int(1) find m : D find x : {3} such that",
        "find m : matrix [int(3)] of matrix [bool] of int(1) find x : indexOf(m) such that",
        "find m : matrix [int(1..3)] of int(1) find x : int(length(m)) such that",
        "letting of be 1 letting be be 2 letting xor = of + be find x : {xor} such that",
        "find x, on, heuristic : int(3) such that heuristic = on, xor([x = on])",
    ],
)
def test_a_way_to_write_a_model(model):
    assert eprime.solve(model, flags="-sat -O0")["x"] == 3


def test_a_literal_is_one_op():
    text = "letting v = [[[1, -2], []], [[true; int(0)]], []; int(2..4)]"
    names = [op.name for op in ops_of(load_lettings(Source("p", text)))]
    assert names == ["eprime.constant", "eprime.letting"]


def test_a_long_sum_is_one_op():
    text = "find x : int(0..1) such that 0 = " + " + ".join(["x"] * 20_000)
    assert max(len(op.args) for op in ops_of(load_model(Source("m", text)))) == 20_000


def test_deep_brackets_are_solved():
    model = f"find x : int(0..3) such that {'(' * 500}x{' + 1)' * 500} = 502"
    assert eprime.solve(model, flags="-sat")["x"] == 2


@pytest.mark.parametrize(
    "deep",
    ["(" * 100_000, "[" * 100_000, "-" * 9000 + "x", "x" + "/x" * 9000],
    ids=lambda text: text[:4],
)
def test_nesting_is_limited(deep):
    with compiling(), pytest.raises(LimitError, match=r"m:2:\d+: .*more than 2,000 deep"):
        load_model(Source("m", f"find x : int(0..1) such that\n0 = {deep}"))


def test_a_short_stack_is_no_crash():
    with pytest.raises(LimitError):
        load_model(Source("m", f"such that {'!' * 20_000}true"), max_depth=1_000_000)
