"""The meaning of what the unroller stages, through the embedded SAT solver."""

from itertools import product

import pytest

import eprime

XY = "find x, y : int(-2..3) "
RANGE = range(-2, 4)


def pairs(model, flags):
    return sorted((s["x"], s["y"]) for s in eprime.solutions(model, flags=f"-sat {flags}"))


def div(a, b):
    return a // b if b else None


TABLE = {(0, 1): 4, (0, 3): 5, (2, 1): 6, (2, 3): 4}
M = "letting M = [[4, 5; int(1, 3)], [6, 4; int(1, 3)]; int(0, 2)] "
RAGGED = "letting R = [[7], [8, 7], []] "

MEANINGS = [
    ("", "x / y != 1", lambda x, y: y != 0 and x // y != 1),
    ("", "!(x / y = 1)", lambda x, y: div(x, y) != 1),
    ("", "0 * (x / y) = 0", lambda x, y: y != 0),
    ("", "x ** y >= 1", lambda x, y: y >= 0 and (x, y) != (0, 0) and x**y >= 1),
    ("", "catchUndef(x % y, 9) > 1", lambda x, y: y == 0 or x % y > 1),
    ("", "length([6 / x]) = 1 \\/ y = 3", lambda x, y: x != 0 or y == 3),
    ("", "elementId([3, 1], x) = y", lambda x, y: {1: 3, 2: 1}.get(x, x) == y),
    ("", "|x - y| != 2", lambda x, y: abs(x - y) != 2),
    ("", "|x - y| >= 2 xor x > 0", lambda x, y: (abs(x - y) >= 2) != (x > 0)),
    ("", "[x, y] <lex [1]", lambda x, y: x < 1),
    (M, "M[x, y] = 4", lambda x, y: TABLE.get((x, y)) == 4),
    (M, "!(M[x, y] = 4)", lambda x, y: TABLE.get((x, y)) != 4),
    (M, "sum(M[x, ..]) = 10", lambda x, y: x == 2),
    (RAGGED, "R[2, ..][y] = 7", lambda x, y: y == 2),
    ("letting S = [5, 6; int(-2, 1000)] ", "S[x] = 5", lambda x, y: x == -2),
    ("letting B = [true, false] ", "B[x] = false", lambda x, y: x != 1),
    ("", "!(forall i : int(1..1/0) . x = i)", lambda x, y: True),
    ("", "forall i : int(0..1) . exists j : int(1..1/i) . x >= j", lambda x, y: False),
    ("", "or([x = j | i : int(1, 0), j : int(1..1/i), i != 0])", lambda x, y: False),
    (
        "",
        "exists i, j : int(0..3) . i < j /\\ j = 2 * i /\\ x = i /\\ y = j",
        lambda *p: p == (1, 2),
    ),
    (
        "",
        "forall i : int(1..99) . (i < 3 /\\ 2 ** (i * 20) > 0) -> x != i",
        lambda x, y: not 0 < x < 3,
    ),
    ("", "(sum i : int(0..2) . (i != 1) * (x + i)) = y", lambda x, y: 2 * x + 2 == y),
    (
        "",
        "forall p : matrix indexed by [int(1..2)] of int(0..1) . allDiff(p) -> [x, y] >lex p",
        lambda x, y: (x, y) > (1, 0),
    ),
]


@pytest.mark.parametrize("flags", ["-O0", "-O2"])
@pytest.mark.parametrize(("preamble", "constraint", "meaning"), MEANINGS)
def test_meaning(preamble, constraint, meaning, flags):
    expected = [pair for pair in product(RANGE, RANGE) if meaning(*pair)]
    assert pairs(f"{preamble}{XY}such that {constraint}", flags) == expected


def test_a_fixed_variable_is_no_constant_that_can_overflow():
    model = "find m : matrix [int(1..2)] of int(0..2**40) such that m[1] = 2**40, {} > m[2]"
    for large in ("m[1] * m[1]", "m[1] ** 3", "product([m[1], m[1]])"):
        assert eprime.solve(model.format(large), flags="-sat")["m"][0] == 2**40


def test_more_loops_than_python_can_nest():
    names = [f"i{k}" for k in range(30)]
    loops = " ".join(f"forall {name} : int(1..1) ." for name in names)
    model = f"{XY}such that {loops} x = {' + '.join(names)} - 28 /\\ y = x"
    assert pairs(model, "") == [(2, 2)]


def test_alternating_quantifiers_nest_deeply():
    loops = " ".join(f"{('forall', 'exists')[k % 2]} i{k} : int(1..1) ." for k in range(40))
    assert pairs(f"{XY}such that {loops} x = i0 /\\ y = i39", "") == [(1, 1)]


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        ("letting a = 2 ** 62 + 2 ** 62\nfind x : bool such that x", "overflow"),
        ("find x : int(0..1)\nsuch that forall i : int(60..70) . x < 2 ** i", "overflow"),
        (f"{RAGGED}{XY}such that R[x, ..][y] = 7", "ragged"),
        (f"{XY}such that gcc([x, y], [1, 2], [1])", "one length"),
        (f"{XY}such that sum([i | i : int(1..3); int(1..2)]) = x", "index domain has 2"),
        (f"{XY}such that circuit([x, y; int(1, 3)])", "one range"),
    ],
)
def test_refusals(model, cause):
    with pytest.raises(eprime.ModelError, match=cause):
        eprime.translate(model)


def test_warns_only_when_the_indices_of_a_slice_matter():
    matrix = "find M : matrix indexed by [int(0..1), int(0..1)] of int(0..1) such that "
    with pytest.warns(eprime.EprimeWarning, match="count from 1"):
        result = eprime.solve(matrix + "M[0, ..][2] = 1, sum(flatten(M)) = 1", flags="-sat")
    assert result["M"] == [[0, 1], [0, 0]]
    assert not eprime.solve(matrix + "allDiff(M[0, ..])", flags="-sat").warnings
