"""The meaning of what the unroller stages, through the embedded SAT solver."""

from itertools import product

import pytest
from support.unrolled_brute_force import solutions
from xdsl.context import Context
from xdsl.transforms.common_subexpression_elimination import CommonSubexpressionElimination
from xdsl.transforms.dead_code_elimination import DeadCodeElimination

import eprime
from eprime.reference import Evaluator
from eprime_dialects.semantics.eprime_types import Operator
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.rewriting.global_constraints import Signatures
from eprime_passes.unroll.stage.predicates import OPPOSITE
from eprime_passes.unroll.unroll import LANGUAGE, UnrollPass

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
    ("", "(if y = 0 then 1 else x / y) = 1", lambda x, y: y == 0 or x // y == 1),
    ("", "!((if x > 0 then 6 / y else x) >= 0)", lambda x, y: x < 0 or (x > 0 and y <= 0)),
    ("", "(if x > 1 then 1 / 0 else y) = 2", lambda x, y: x <= 1 and y == 2),
    ("", "if x < y then x = 0 else y / x = 1", lambda x, y: x == 0 if x < y else div(y, x) == 1),
    ("", "forall i : int(0..1) . x != (if i = 0 then y else 2 / i)", lambda x, y: x not in (y, 2)),
    (
        "",
        "forall i : int(0..1) . (if i = 0 then [x, y] else [y, 0])[1] > i",
        lambda x, y: x > 0 < y - 1,
    ),
    ("", "[x, y] = [1, 2; int(5, 7)]", lambda x, y: (x, y) == (1, 2)),
    ("", "[[x], [1]] != [[y], [y]]", lambda x, y: (x, y) != (1, 1)),
    ("", "[x, y] != [x] /\\ [6 / x] != [y]", lambda x, y: x != 0 and 6 // x != y),
    ("", "sum([1, x, y, 5][2..3]) = 4", lambda x, y: x + y == 4),
    (
        "",
        "exists i : int(0..4) . sum([x, y, 1][i..]) = 0 /\\ i != 4",
        lambda x, y: -1 in (y, x + y),
    ),
    ("", "sum([x, y][3..]) + sum([x, y][2..1]) + sum([x, y][..1]) = 2", lambda x, y: x == 2),
    ("", "!(sum([x, y][2..3]) = y)", lambda x, y: True),
    (M, "M[x, 3..][1] = y + 2", lambda x, y: TABLE.get((x, 3)) == y + 2),
    (M, "M[0..2, 1][y] = 6", lambda x, y: y == 2),
    (
        "| letting q = x / y letting r = q + q ",
        "r = 2 \\/ q = -1",
        lambda x, y: div(x, y) in (1, -1),
    ),
    ("| letting q = [x / y, 1 / 0] ", "!(q[1] = 1) /\\ x = 1", lambda x, y: x == 1),
    (
        "| letting b = x / y = 1 letting v = [6 / x, y] ",
        "!b /\\ v[2] = 2",
        lambda x, y: x in (-2, -1, 1) and y == 2,
    ),
]


def model_of(preamble, constraint):
    """The part of the preamble after a bar follows the `find`."""
    before, _, after = preamble.partition("|")
    return f"{before}{XY}{after}such that {constraint}"


@pytest.mark.filterwarnings("ignore::eprime.EprimeWarning")
@pytest.mark.parametrize("flags", ["-O0", "-O2"])
@pytest.mark.parametrize(("preamble", "constraint", "meaning"), MEANINGS)
def test_meaning(preamble, constraint, meaning, flags):
    expected = [pair for pair in product(RANGE, RANGE) if meaning(*pair)]
    assert pairs(model_of(preamble, constraint), flags) == expected


@pytest.mark.parametrize(("preamble", "constraint", "meaning"), MEANINGS)
def test_stock_cse_and_dce_keep_the_meaning(preamble, constraint, meaning):
    """The second copy of the constraint comes to share its operands with the first."""
    text = model_of(preamble, f"{constraint}, !!({constraint}) \\/ x = 99")
    module = load_model(Source("m", text), constraints=Signatures())
    count = len(list(module.walk()))
    CommonSubexpressionElimination().apply(Context(), module)
    DeadCodeElimination().apply(Context(), module)
    assert len(list(module.walk())) < count
    expected = [pair for pair in product(RANGE, RANGE) if meaning(*pair)]
    assert [(s["x"], s["y"]) for s in Evaluator(module).solutions()] == expected
    UnrollPass().apply(Context(), module)
    assert sorted(solutions(module)) == expected


def test_every_operator_can_be_staged():
    taken_apart = {Operator.NOT, Operator.AND, Operator.OR, Operator.IMPLIES, *OPPOSITE}
    assert set(Operator) - set(LANGUAGE.handlers) == taken_apart


def test_a_chain_of_named_expressions_is_built_once():
    chain = " ".join(f"letting a{k + 1} = max([a{k}, -a{k}])" for k in range(60))
    assert pairs(f"{XY}letting a0 = x {chain} such that a60 = 2, y = 0", "") == [(-2, 0), (2, 0)]


def test_a_fixed_variable_is_no_constant_that_can_overflow():
    model = "find m : matrix [int(1..2)] of int(0..2**40) such that m[1] = 2**40, {} > m[2]"
    for large in ("m[1] * m[1]", "m[1] ** 3", "product([m[1], m[1]])"):
        assert eprime.solve(model.format(large), flags="-sat")["m"][0] == 2**40


def test_print_shows_values_and_domains(run_eprime, tmp_path):
    (tmp_path / "m.eprime").write_text(
        f"letting D = int(1..3) letting S = matrix indexed by [D] of bool {XY}"
        "such that print(D), print(S), forall i : int(4..5) . print([i])"
    )
    lines = run_eprime("m.eprime", "-sat").out.splitlines()
    shape = "matrix indexed by [int(1..3)] of bool"
    assert lines[:4] == ["int(1..3)", shape, "[4; int(1)]", "[5; int(1)]"]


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
