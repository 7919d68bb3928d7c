"""The Essence Prime that is written has the solutions of the model that it came from."""

import random
import subprocess
from pathlib import Path

import pytest

import eprime
from eprime.analysis.generated.models import PARAMETERS, ModelGenerator


def answers(text, parameters, flags):
    if "imising" in text:
        return eprime.solve(text, parameters, flags=flags).objective
    found = [
        repr([one[name] for name in one if "aux" not in name])
        for one in eprime.solutions(text, parameters, flags=flags)
    ]
    return len(found) if "branching" in text else sorted(found)


@pytest.mark.parametrize("level", ["-O0", "-O3"])
def test_generated_models_keep_their_answers(level):
    for seed in range(25):
        model = str(ModelGenerator(random.Random(f"{level}{seed}").randrange).model())
        written = eprime.translate(model, PARAMETERS, flags=f"--essence-prime -S0 {level}")
        expected = answers(model, PARAMETERS, "-sat")
        assert answers(written, None, "-sat --strict") == expected, f"{model}\n{written}"


def test_shared_expressions_do_not_blow_up():
    lettings = [f"letting e{n + 1} be |e{n} - x| * (e{n} % 3) % 7" for n in range(30)]
    model = "\n".join(["find x, e0 : int(0..6)", *lettings, "such that e30 = 2"])
    assert len(eprime.translate(model, flags="--essence-prime -O1")) < 10_000


@pytest.mark.needs("savilerow", "minion")
def test_savile_row_reads_it(run_eprime):
    Path("m.eprime").write_text("find x, y : int(-2..2) such that x ** y = 1 \\/ x / y = 2")
    assert run_eprime("m.eprime", "--essence-prime", "-O0", "-S0").status == 0
    words = [
        "m.eprime.unrolled.eprime",
        "-S0",
        "-run-solver",
        "-all-solutions",
        "-solutions-to-stdout",
    ]
    done = subprocess.run(["savilerow", *words], capture_output=True, text=True, check=True)
    assert done.stdout.count("----------") == len(list(eprime.solutions("m.eprime", sat=True)))


def test_it_has_no_solver():
    with pytest.raises(eprime.UsageError, match="no solver"):
        eprime.solve("find x : bool such that x", flags="--essence-prime")
