"""What the language has beyond Savile Row's, solved for real, and what `--strict` says to it."""

import pytest

import eprime
from eprime_dialects.support.errors import LimitError, ModelError

FINDS = """language ESSENCE' 1.0
find x : matrix indexed by [int(0..2)] of int(0..2) find b : bool
"""


def solutions(text):
    found = eprime.solutions(text, flags="-sat -S0")
    return sorted(repr(sorted(solution.items())) for solution in found)


SAME = [
    ("letting t be x[0] + x[1] such that t > 2, t < 4", "x[0] + x[1] = 3"),
    ("letting Y be [x[2], x[0]] such that Y[x[1]] = 2", "[x[2], x[0]][x[1]] = 2"),
    ("letting q be 2 / x[0] such that b = (q = 1), x[1] = 0", "b = (x[0] = 2), x[1] = 0"),
    ("letting unused be 2 / x[0] such that allDiff(x)", "allDiff(x)"),
    ("letting gap(i, j) be |x[i] - x[j]| such that gap(0, x[1]) = 2", "|x[0] - x[x[1]]| = 2"),
    ("letting twice(x) be 2 * x such that twice(1 + b) = x[0]", "!b, x[0] = 2"),
    ("letting all(M, D) be forall i : D . M[i] = i such that all(x, int(1..2))", "x[1]=1, x[2]=2"),
    (  # Neither `i` may be taken for the other.
        "letting rank(v) be sum i : int(0..2) . x[i] < v\n"
        "such that forall i : int(0..2) . rank(x[i]) = i",
        "x[0] = 0, x[1] = 1, x[2] = 2",
    ),
    ("letting one(unused) be 1 such that x[0] = one(sum i : bool . x[i] / 0)", "x[0] = 1"),
    ("letting upto(n) be int(0..n) such that forall i : upto(1) . x[i] = 1", "x[0] = 1, x[1] = 1"),
    ("letting max(p, q) be max([p, q]) + 1 such that max(x[0], 0) = 1", "x[0] = 0"),
    ("such that if b then x[0] = 1 else x[1] = 2", "b -> x[0] = 1, !b -> x[1] = 2"),
    ("such that (if x[0] = 0 then 2 else 2 / x[0]) = 2", "x[0] < 2"),
    ("such that x[0] = if (b) then 1 else if -x[1] < 0 then 2 else 0", "x[0] = b + 2*!b*(x[1]>0)"),
    ("such that if (exists i, j : bool . i != j) then b else if(true, false, true)", "b"),
    ("such that allDiff(if 1 > 2 then [1, 1] else x)", "allDiff(x)"),
    ("such that forAll i, j : int(0..2), i < j . x[i] < x[j]", "x[0] < x[1], x[1] < x[2]"),
    ("such that exists i : bool, j : int(i + 1..2), j > 1 . x[j] = i", "x[2] < 2"),
    ("such that (sum i : int(0..2), i != 1 . x[i]) = 4", "x[0] + x[2] = 4"),
    ("such that sum(x[1..2]) = 4, x[..1][1] = 1", "x[1] + x[2] = 4, x[0] = 1"),
    ("such that sum([x, x][2, 1..]) = 0, sum(x[2..1]) = 0", "x[1] + x[2] = 0"),
    ("such that b = (sum(x[1..3]) >= 0)", "!b"),
    ("such that x = [2, 0, 1]", "x[0] = 2, x[1] = 0, x[2] = 1"),
    ("such that [x, x] != [x, [1, 1, 1]]", "exists i : int(0..2) . x[i] != 1"),
    ("such that b = (x = [1, 1])", "!b"),
    ("such that nvalue(3, x)", "allDiff(x)"),
]


@pytest.mark.parametrize(("added", "plain"), SAME)
def test_an_addition_means_what_the_plain_model_does(added, plain):
    expected = solutions(f"{FINDS}such that {plain}")
    assert expected and solutions(FINDS + added) == expected
    with pytest.raises(ModelError, match="--strict refuses"):
        eprime.translate(FINDS + added, strict=True)
    assert eprime.translate(f"{FINDS}such that {plain}", flags="--strict -O0")


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("find b : bool such that b", "no header"),
        (FINDS, "no 'such that'"),
        (f"{FINDS}such that b such that b", "a second 'such that'"),
        (f"{FINDS}such that b,", "a comma after the last constraint"),
        (f"{FINDS}minimizing b such that", "minimizing"),
        (f"{FINDS}minimising b heuristic sdf such that", "a statement after the objective"),
    ],
)
def test_strict_refuses_the_layouts_that_savile_row_does(model, words):
    assert eprime.translate(model, flags="-O0")
    with pytest.raises(ModelError, match=f"--strict refuses .*{words}"):
        eprime.translate(model, strict=True)


@pytest.mark.parametrize(
    "model",
    [
        "find if, then, else : bool such that if xor then xor else, !if, !then, x = 3 * else",
        "letting if = 5 letting then = 2 such that x = if - then",
        "letting if = [3] letting then = 1 such that x = if [then]",
        "letting if = -4 such that x = sum([|if| - 1 | then : int(1)])",
        "letting else = 3 such that x = if(true, else, 0)",
        "letting then = 3 letting else = 1 such that x = if then > else then then else else",
        "letting regular = 1 letting nvalue = 2 letting supset = 0 such that x = regular + nvalue",
    ],
)
def test_the_new_words_are_still_names(model):
    assert eprime.solve(f"find x : int(1..9) {model}", flags="-sat -O0")["x"] == 3


def test_a_chain_of_lettings_is_not_expanded():
    chain = " ".join(f"letting t{n + 1} be t{n} + t{n}" for n in range(40))
    model = f"find t0 : int(0..3) {chain} such that t40 = {2 << 40}"
    assert eprime.solve(model, flags="-sat")["t0"] == 2


def test_calls_that_expand_exponentially_are_stopped():
    model = f"find x : bool letting d(a) be a + a\nsuch that 0 = {'d(' * 60}x{')' * 60}"
    with pytest.raises(LimitError, match=r"2:15: with this call, the lettings expand"):
        eprime.translate(model)


def test_a_warning_from_unrolling_names_the_call():
    model = f"{FINDS}letting after(i) be x[i + 1]\nsuch that after(0) = 1,\nafter(2) = 1"
    [warning] = eprime.solve(model, flags="-sat").warnings
    assert (warning.position.line, warning.position.call.line) == (3, 5)
    assert str(warning).endswith("(in the call at <model>:5:1)")
