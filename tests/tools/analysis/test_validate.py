"""`eprime-opt --validate`, the tutorial's files, and the generated reference."""

from pathlib import Path

import pytest

from eprime.commands.opt.reference_page import reference_text

ROOT = Path(__file__).parents[3]

MODEL = """
find x, y : int(0..4)
find unused : bool
maximising 2 * x - y
such that x * y <= 6, x != y \\/ x = 0
"""

PLUGIN = """
from dataclasses import dataclass
from xdsl.passes import ModulePass
from eprime.rewriting import ExpressionPattern, apply_rewrites, unrolled

def copy(build, value):
    twin = build.variable(value.domain)
    build.require(build.eq(twin, value))
    return twin

class Change(ExpressionPattern):
    MATCHES = (unrolled.{op},)
    def rewrite(self, op, build):
        return {replacement}

@dataclass(frozen=True)
class Pass(ModulePass):
    name = "change"
    KEEPS_SOLUTIONS = {keeps}
    def apply(self, ctx, module):
        apply_rewrites(ctx, module, [Change()])
"""


@pytest.mark.parametrize("flags", ["-sat -O3", "-minion", "-smt"])
def test_our_own_pipelines_validate(run_opt, flags):
    Path("m.eprime").write_text(MODEL)
    finished = run_opt("m.eprime", "--validate", *flags.split())
    assert finished.status == 0, finished.err
    assert "eprime-unroll kept all 34 solutions and the optimum 8" in finished.err
    assert "unrolled-remove-redundant-vars kept 17 of 34 solutions" in finished.err


@pytest.mark.parametrize(
    ("op", "replacement", "keeps", "complaint"),
    [
        ("OrOp", "True", True, "gained 4 solutions, such as:\nletting x be 1\nletting y be 1"),
        ("OrOp", "op.args[0]", True, "change lost"),
        ("OrOp", "False", False, "lost every solution"),
        ("CompareOp", "False", False, "lost every optimal solution, such as:\nletting x be 4"),
        ("SumOp", "op.args[0]", True, "changed the objective value"),
    ],
)
def test_an_unsound_pass_is_caught(run_opt, op, replacement, keeps, complaint):
    Path("m.eprime").write_text(MODEL)
    Path("p.py").write_text(PLUGIN.format(op=op, replacement=replacement, keeps=keeps))
    finished = run_opt("m.eprime", "--plugin", "p.py", "-p", "eprime-unroll,change", "--validate")
    assert finished.status == 1
    assert complaint in finished.err


QUEENS = """
find q : matrix indexed by [int(1..16)] of int(1..16)
such that allDiff(q), allDiff([q[i] + i | i : int(1..16)]), allDiff([q[i] - i | i : int(1..16)])
"""
RULER = """
find mark : matrix indexed by [int(1..9)] of int(0..81)
minimising mark[9]
such that mark[1] = 0, forAll i : int(1..8) . mark[i] < mark[i + 1],
    allDiff([mark[j] - mark[i] | i : int(1..9), j : int(1..9), i < j])
"""
PAIRS = "build.and_([build.{}(a, b) for i, a in enumerate(op.args) for b in op.args[:i]]{})"


def validate(run_opt, model, op, replacement, *words, keeps=True):
    Path("m.eprime").write_text(model)
    Path("p.py").write_text(PLUGIN.format(op=op, replacement=replacement, keeps=keeps))
    inputs = ["m.eprime"] * bool(model)
    return run_opt(*inputs, "--plugin", "p.py", "-p", "eprime-unroll,change", "--validate", *words)


@pytest.mark.parametrize(
    ("model", "replacement", "complaint"),
    [
        (QUEENS, PAIRS.format("ne", "[1:]"), "gained this solution"),
        (RULER, "build.alldiff(op.args[1:])", "gained this solution"),
        (RULER, "build.and_([build.alldiff(op.args), build.ne(op.args[-1], 1)])", "lost this"),
    ],
    ids=["queens", "weaker ruler", "stronger ruler"],
)
def test_a_fault_is_caught_among_many_solutions(run_opt, model, replacement, complaint):
    finished = validate(run_opt, model, "AllDiffOp", replacement, "--validate-time", "5")
    assert finished.status == 1
    assert f"The pass change {complaint}" in finished.err


def test_a_sound_rewrite_is_proved_without_listing_the_solutions(run_opt):
    model = "find x : matrix [int(1..9)] of int(1..20) such that allDiff(x)"
    finished = validate(run_opt, model, "AllDiffOp", PAIRS.format("ne", ""), "--validate-time", "3")
    assert "change kept all solutions, which are too many to count (a proof)" in finished.err


COPIED = "build.alldiff([copy(build, arg) for arg in op.args]{})"


def test_a_sample_is_not_called_a_proof(run_opt):
    finished = validate(run_opt, QUEENS, "AllDiffOp", COPIED.format(""), "--validate-time", "1")
    assert finished.status == 0, finished.err
    assert "change passed on a sample" in finished.err and "(a proof)" not in finished.err


def test_sampling_catches_a_fault_on_auxiliary_variables(run_opt):
    too_many = COPIED.format(" + [17]")
    finished = validate(run_opt, QUEENS, "AllDiffOp", too_many, "--validate-time", "3")
    assert "The pass change lost this solution" in finished.err


def test_optima_are_compared_where_solutions_may_be_dropped(run_opt):
    model = "find x : matrix [int(1..9)] of int(0..9) maximising x[1] such that allDiff(x)"
    no_nine = "build.and_([build.alldiff(op.args), *(build.le(a, 8) for a in op.args)])"
    finished = validate(run_opt, model, "AllDiffOp", no_nine, "--validate-time", "3", keeps=False)
    assert "lost every solution that is as good as this one" in finished.err


def test_a_pass_that_never_fires_is_not_called_right(run_opt):
    finished = validate(run_opt, MODEL, "LexOp", "True")
    assert "change changed nothing, so this instance does not test it" in finished.err


def test_a_failure_on_generated_models_is_shrunk(run_opt):
    finished = validate(run_opt, "", "AllDiffOp", PAIRS.format("ne", "[1:]"), "--generate", "500")
    assert finished.status == 1
    model = finished.err.partition("in this model:")[2]
    assert "find" in model and len(model) < 400, finished.err


def test_generated_models_say_how_often_a_pass_fired(run_opt):
    finished = validate(run_opt, "", "OrOp", "build.or_([*op.args, False])", "--generate", "10")
    assert "eprime-unroll changed 10 of 10 models, and is right on them" in finished.out


@pytest.mark.parametrize("name", ["pumps.eprime", "zero_product.py", "zero_product.mlir"])
def test_the_tutorial_shows_the_example_files(name):
    tutorial = (ROOT / "docs/extending/writing-a-pass.md").read_text(encoding="utf-8")
    assert (ROOT / "examples/plugin" / name).read_text(encoding="utf-8") in tutorial


def test_the_reference_is_current():
    on_disk = (ROOT / "docs/reference/ops-and-passes.md").read_text(encoding="utf-8")
    assert on_disk == reference_text(), "run `make reference`"
