"""Other programs read the LP and MPS files, and their answers are read back."""

import re
import subprocess
from pathlib import Path

import highspy
import pytest

import eprime

MODELS = {
    """find e1, free, inflow : int(-9..9) find pick : int(1..3)
       maximising e1 * free - [4, 9, 6][pick] + 100
       such that e1 + free + inflow = pick, allDiff([e1, free, inflow]), inflow >= 0""": 111,
    "find x : int(3..5) minimising 2 * x - 1": 5,
    "find x : int(1..1) minimising x + 6": 7,
    "find x : int(1..2) minimising x such that x > 2": None,
}


def written(model, kind, folder):
    path = folder / f"model.{kind}"
    path.write_text(eprime.translate(model, flags="--mip" if kind == "lp" else "--mps"))
    return str(path), -1 if kind == "mps" and "maximising" in model else 1


def highs_on(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    return highs


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_highs_reads_the_file(kind, tmp_path):
    for model, optimum in MODELS.items():
        path, sign = written(model, kind, tmp_path)
        highs = highs_on(path)
        is_solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        assert (sign * round(highs.getObjectiveValue()) if is_solved else None) == optimum


@pytest.mark.needs("glpsol")
@pytest.mark.parametrize(("kind", "flag"), [("lp", "--lp"), ("mps", "--freemps")])
def test_glpk_reads_the_file(kind, flag, tmp_path):
    for model, optimum in MODELS.items():
        path, sign = written(model, kind, tmp_path)
        subprocess.run(["glpsol", flag, path, "-o", tmp_path / "out"], check=True, timeout=60)
        found = re.search(r"INTEGER OPTIMAL\nObjective: .* = (\S+)", (tmp_path / "out").read_text())
        assert (found and sign * int(found[1])) == optimum


def test_a_file_with_large_numbers_comes_with_a_warning():
    model = "find x, y : int(0..10**12) such that x > y + 5 \\/ y > x + 5"
    with pytest.warns(eprime.EprimeWarning, match="A solver may get this file wrong"):
        eprime.translate(model, flags="--mip")


@pytest.fixture
def read_back(run_eprime):
    Path("m.eprime").write_text(
        "find x : int(1..4) find y : int(0..9) such that y <= [5, 7, 2, 0][x], y + x >= 6"
    )
    assert run_eprime("m.eprime", "--mip", "-O0", "-S0", "-save-symbols").status == 0

    def read(text):
        Path("saved").write_text(text)
        return run_eprime(
            *("-mode", "ReadSolution", "-out-aux", "m.eprime.aux", "-minion-sol-file", "saved"),
            "-solutions-to-stdout",
        )

    return read


def test_a_solution_file_of_highs_is_read_back(read_back):
    highs_on("m.eprime.lp").writeSolution("highs.sol", 0)
    x, y = map(
        int, re.findall(r"letting \w+ (?:be|=) (\d+)", read_back(Path("highs.sol").read_text()).out)
    )
    assert 6 - x <= y <= [5, 7, 2, 0][x - 1]


def test_columns_that_are_left_out_are_zero(read_back):
    said = read_back(
        "Optimal - objective value 0\n 0 x_y 7 0\n 1 x_x 2 0\n 2 x_aux1 1 0\n 5 constant 1 0\n"
    ).out
    assert re.findall(r"letting (\w+) (?:be|=) (\d+)", said) == [("x", "2"), ("y", "7")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("constant 1\nx_y 6.5\n", "not an exact integer"),
        ("constant 1\nx_other 1\n", "x_other"),
        ("hello\n", "neither a solution nor a verdict"),
    ],
)
def test_a_solution_file_that_does_not_fit_is_refused(read_back, text, words):
    done = read_back(text)
    assert done.status == 1 and words in done.err
