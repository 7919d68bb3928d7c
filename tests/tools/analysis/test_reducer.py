"""`eprime-opt --reduce`, and generated calls of a plug-in's global constraint."""

from pathlib import Path

import pytest

import eprime

EXAMPLES = Path(__file__).parents[3] / "examples"
PLUGIN = """
from dataclasses import dataclass
from xdsl.passes import ModulePass
from eprime.rewriting import ExpressionPattern, apply_rewrites, unrolled

class Change(ExpressionPattern):
    MATCHES = (unrolled.{op},)
    def rewrite(self, op, build):
        return {replacement}

@dataclass(frozen=True)
class Pass(ModulePass):
    name = "change"
    DIALECT = "unrolled"
    def apply(self, ctx, module):
        apply_rewrites(ctx, module, [Change()])
"""
PASSES = ["--plugin", "p.py", "-p", "eprime-unroll,change", "--validate"]
SHIFTS = """
given cost : matrix indexed by [int(0..last), int(1..3)] of int(0..)  $ `last` comes from the data
find shift : matrix indexed by [int(0..last)] of int(1..3)
such that (sum i : int(0..last) . cost[i, shift[i]]) <= 20, shift[0] % shift[last] = 1
"""


@pytest.mark.parametrize(
    ("model", "op", "replacement", "complaint"),
    [
        ("queens", "AllDiffOp", "build.alldiff(op.args[:-1])", "change gained"),
        ("knapsack", "SumOp", "op.args[0]", "change changed the objective"),
        ("sudoku", "AllDiffOp", "op.args[99]", "IndexError"),
    ],
)
def test_a_failure_is_reduced_to_a_few_lines(run_opt, model, op, replacement, complaint):
    Path("p.py").write_text(PLUGIN.format(op=op, replacement=replacement))
    files = [EXAMPLES / f"{model}.{ending}" for ending in ("eprime", "param")]
    reduced = run_opt(*files, *PASSES, "--validate-time", "2", "--reduce", "small.eprime")
    assert reduced.status == 1 and complaint in reduced.err
    assert len(Path("small.eprime").read_text()) < 200
    again = run_opt("small.eprime", *PASSES)
    assert again.status == 1 and complaint in again.err


def test_a_fault_that_another_constraint_hides_is_found(run_opt):
    Path("p.py").write_text(PLUGIN.format(op="AllDiffOp", replacement="True"))
    Path("m.eprime").write_text("find x, y, z : int(1..4) such that allDiff([x,y,z]), x < y, y < z")
    assert run_opt("m.eprime", *PASSES).status == 0
    reduced = run_opt("m.eprime", *PASSES, "--reduce", "small.eprime")
    assert reduced.status == 1 and "change fails with only the constraint allDiff" in reduced.err
    assert run_opt("small.eprime", *PASSES).status == 1


def test_data_is_reduced_with_the_model(tmp_path):
    (plugin := tmp_path / "p.py").write_text(PLUGIN.format(op="LookupOp", replacement="1 // 0"))
    data = {"cost": [[row + 1, 9, 4] for row in range(4)]}
    small = eprime.reduce(SHIFTS, data, passes="eprime-unroll,change", plugin=plugin)
    assert len(small) < 150 and "given" not in small
    assert eprime.reduce("find x : bool", passes="to-sat") is None


def test_names_and_decimals_are_written_into_the_model():
    model = """
    given FOOD new type enum
    given price : matrix indexed by [FOOD] of decimal(2)
    given best : FOOD
    find buy : matrix indexed by [FOOD] of int(0..3)
    such that (sum f : FOOD . price[f] * buy[f]) <= 9.5, buy[best] >= 1
    """
    data = {"price": {"rice": 1.25, "red beans": 2.5, "oil": 4}, "best": "red beans"}
    small = eprime.reduce(model, data, test=lambda text: "2.5" in text and "sum" in text)
    assert len(small) < 150 and "given" not in small and "2.5" in small


def test_a_command_can_be_the_test(run_opt):
    Path("m.eprime").write_text(SHIFTS)
    words = ["m.eprime", "-params", "letting cost = [[1, 2, 3], [4, 5, 6]]", "--reduce", "s.eprime"]
    assert "both for this model and" in run_opt(*words, "--reduce-test", "true").err
    assert not Path("s.eprime").exists()
    assert run_opt(*words, "--reduce-test", "grep -q %").status == 0
    assert Path("s.eprime").read_text() == "such that 0 % 0 = 0\n"


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["-p", "eprime-unroll", "--validate", "--reduce", "s.eprime"], 0, "No pass fails"),
        (["-p", "eprime-unroll", "--reduce", "m.eprime"], 1, "it is an input file"),
        (["-p", "unrolled-aggregate", "--reduce", "s.eprime"], 1, "works on the unrolled dialect"),
        (["--reduce", "s.eprime"], 1, "needs one test"),
        (["--reduce-test", "false"], 1, "--reduce FILE"),
    ],
)
def test_nothing_is_written_without_a_failure(run_opt, words, status, said):
    Path("m.eprime").write_text("find x : bool")
    finished = run_opt("m.eprime", *words)
    assert finished.status == status and said in finished.err
    assert [path.read_text() for path in Path().iterdir()] == ["find x : bool"]


GLOBAL = """
from eprime.constraints import GlobalConstraint

class Dot(GlobalConstraint):
    name = "dot"
    parameters = {{"items": "ints", "weights": "!ints", "most": "int", "on": "bool"}}
    def holds(self, items, weights, most, on):
        return not on or sum(a * b for a, b in zip(items, weights, strict=True)) <= most
    def decompose(self, site, items, weights, most, on):
        build = site.builder
        fits = build.le(build.sum(list(zip(weights, items))), most)
        {last}
"""


@pytest.mark.parametrize(
    ("last", "status", "said"),
    [
        ("return build.or_([build.negate(on), fits])", 0, "dot was called in"),
        # This one is right wherever the constraint must hold.
        ("build.require(build.or_([build.negate(on), fits])); return True", 1, "`holds`?"),
    ],
)
def test_generated_models_call_a_plug_in_s_global(run_opt, last, status, said):
    Path("dot.py").write_text(GLOBAL.format(last=last))
    finished = run_opt("--plugin", "dot.py", "-p", "eprime-unroll", "--generate", "16")
    assert finished.status == status and said in finished.out + finished.err
