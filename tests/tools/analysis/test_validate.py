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


@pytest.mark.parametrize("name", ["pumps.eprime", "zero_product.py", "zero_product.mlir"])
def test_the_tutorial_shows_the_example_files(name):
    tutorial = (ROOT / "docs/writing-a-pass.md").read_text(encoding="utf-8")
    assert (ROOT / "examples/plugin" / name).read_text(encoding="utf-8") in tutorial


def test_the_reference_is_current():
    on_disk = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert on_disk == reference_text(), "run `make reference`"
