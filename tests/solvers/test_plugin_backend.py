"""Back ends as xDSL targets, and one from a plug-in: examples/plugin/opb.py, solved by clasp."""

import runpy
import subprocess
from pathlib import Path

import pytest
from support.flat_cases import RandomModel, brute_force, solve, supported

import eprime

pytestmark = pytest.mark.installed

OPB = Path(__file__).parents[2] / "examples" / "plugin" / "opb.py"
MODEL = """find x : matrix indexed by [int(1..3)] of int(-2..1, 4) find b : bool
such that allDiff(x), b <-> x[1] * x[2] < x[3], |x[1]| != 1, x[2] % 2 = 0"""
needs_clasp = pytest.mark.needs("clasp")


@needs_clasp
def test_each_op_against_brute_force(tmp_path):
    backend = runpy.run_path(OPB)["OpbBackend"]()
    for name, mode in supported(backend.capabilities):
        model = RandomModel(f"{name} {mode}")
        model.constrain(name, mode)
        module = model.find()
        expected = {cells for cells, _ in brute_force(module)}
        answers, outcome = solve(backend, module, tmp_path, 4)
        found = {tuple(answer.cells) for answer in answers}
        assert found <= expected
        assert (len(found), outcome.complete) == (min(4, len(expected)), len(expected) < 4)


@needs_clasp
def test_the_same_solutions_and_optimum_as_by_sat():
    def answers(**options):
        every = eprime.solve(MODEL, flags="-S0 -all-solutions", **options).solutions
        best = eprime.solve(MODEL.replace("such", "maximising x[1] - x[3] such"), **options)
        return sorted((each["x"], each["b"]) for each in every), best.status, best.objective

    assert answers(plugin=OPB, opb=True) == answers(sat=True)


@needs_clasp
def test_saved_output_is_read_back(run_translate):
    Path("m.eprime").write_text("find x, y : int(-9..9) such that x * y = -35, x + y = 2, x < y")
    words = ("--plugin", OPB, "--symbols", "aux")
    assert run_translate("m.eprime", "--opb", "-O0", "-o", "m.opb", *words).status == 0
    Path("out").write_bytes(subprocess.run(["clasp", "m.opb"], capture_output=True).stdout)
    shown = run_translate("--solver-output", "out", *words).out
    assert "letting x be -5\nletting y be 7" in shown


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["--opb", "-sat"], "Two back ends were chosen: -sat and -opb"),
        (["--opb", "-run-solvr"], "Did you mean -run-solver?"),
        (["--backend", "opd"], "There is no back end named opd"),
        (["--backend", "opb{colour=1}"], "Bad settings in opb{colour=1}"),
        (["--backend", 'opb{binary="absent"}', "-run-solver"], "absent was not found"),
    ],
)
def test_mistakes_in_choosing_it(run_eprime, words, complaint):
    Path("m.eprime").write_text(MODEL)
    finished = run_eprime("m.eprime", "--plugin", OPB, *words)
    assert finished.status != 0
    assert complaint in finished.err


def test_a_back_end_that_lacks_a_part_is_refused(run_eprime):
    Path("m.eprime").write_text(MODEL)
    Path("half.py").write_text(OPB.read_text().replace("def parse", "def read"))
    assert "The back end opb lacks parse" in run_eprime("m.eprime", "--plugin", "half.py").err


def test_plain_xdsl_opt_emits_the_same(run_opt, run_translate):
    Path("m.eprime").write_text(MODEL)
    Path("m.mlir").write_text(run_opt("m.eprime", "-minion").out)
    command = ["xdsl-opt", "m.mlir", "-t", "minion{bound_vars=false}"]
    emitted = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert emitted == run_translate("m.eprime", "-minion", "-no-bound-vars").out
