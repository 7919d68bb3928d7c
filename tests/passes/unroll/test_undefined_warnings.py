"""An expression that is certainly undefined gets one warning, unless it is behind a guard."""

import pytest

from eprime_dialects.support.context import CompileContext
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.rewriting.global_constraints import Signatures
from eprime_passes.unroll.unroll import UnrollPass

DECLARATIONS = """letting n = 4 letting D = [3, 0, 2, 1] letting B = [true, false]
find x : matrix indexed by [int(1..n)] of int(1..9)
find b : matrix indexed by [int(1..n)] of bool
find m : matrix indexed by [int(1..2), int(0..2)] of int(0..1)
such that
"""


def warnings(model):
    module, ctx = load_model(Source("m", model), constraints=Signatures()), CompileContext()
    UnrollPass(fix=True).apply(ctx, module)
    return [str(warning) for warning in ctx.reporter.warnings]


@pytest.mark.parametrize(
    ("constraint", "warning"),
    [
        ("forAll i : int(1..4) . x[i] < x[i+1]", "31: x[5] is outside int(1..4), with i = 4"),
        ("(sum i : int(0..3) . b[i]) = 2", "22: b[0] is outside int(1..4), with i = 0"),
        (
            "forAll i, j : int(1..9) . x[i+j] > 1",
            "27: x[5] is outside int(1..4), with i = 1, j = 4",
        ),
        ("forAll i : int(1..4) . i < n -> x[i+2] > 1", "33: x[5] is outside int(1..4), with i = 3"),
        ("exists i : int(1..5) . x[1] = D[i]", "31: D[5] is outside int(1..4), with i = 5"),
        ("forAll i : int(1..4) . x[i] / D[i] = 1", "24: this divides by zero, with i = 2"),
        ("b[1] /\\ x[0] = 1", "9: x[0] is outside int(1..4)"),
        ("b[1] <-> B[3]", "10: B[3] is outside int(1..2)"),
        ("m[1, 3] = 1", "1: m[1, 3] is outside int(0..2) in dimension 2"),
        ("allDiff(m[3, ..])", "9: m[3, ..] is outside int(1..2) in dimension 1"),
        ("D[x[1] + 9] = 1", "1: D[int(10..18)] is outside int(1..4)"),
        ("x[1] = min([x[i] | i : int(1..0)])", "8: the min of an empty matrix is undefined"),
        ("x[1] ** -1 = 1", "1: this has a negative exponent"),
        ("x[1] = factorial(-n)", "8: factorial(-4) is undefined"),
    ],
)
def test_one_warning_with_its_place_and_values(constraint, warning):
    assert warnings(DECLARATIONS + constraint) == [f"m:6:{warning}"]


@pytest.mark.parametrize(
    "constraint",
    [
        "forAll i : int(1..4) . i < n -> x[i] < x[i+1]",
        "forAll i : int(1..4) . x[i] < x[i+1] \\/ i = n",
        "forAll i : int(1..4) . b[i] -> x[i] < x[i+1]",
        "forAll i : int(1..4) . or([b[i], x[i] < x[i+1]])",
        "forAll i, j : int(1..4) . (i < j /\\ D[i+1] > 0) -> x[i] < x[j]",
        "exists i : int(1..4) . i < n /\\ x[i+1] = 1",
        "allDiff([x[i+1] | i : int(1..4), i < n])",
        "(sum i : int(1..4) . catchUndef(x[i+1], 0)) = 9",
        "(sum i : int(1..4) . (i < n) * B[i+1]) = x[1]",
        "n > 4 -> x[1] = D[5]",
        "n > 4 -> B[5]",
        "forAll i : int(5..n) . b[1] = B[5]",
        "D[x[1]] = 2, x[2] / m[1, 1] = 1",
        "!([] : `matrix indexed by [int()] of bool`)[x[1]]",
    ],
)
def test_no_warning_behind_a_guard(constraint):
    assert warnings(DECLARATIONS + constraint) == []


def test_an_empty_domain():
    model = "find x : int(3..1) find none : matrix indexed by [int(1..0)] of int() such that true"
    assert warnings(model) == ["m:1:6: the domain of x is empty, so there is no solution"]
