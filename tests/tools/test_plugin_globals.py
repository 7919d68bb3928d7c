"""A global constraint from a plug-in, as in examples/plugin/increasing.py."""

import os
import subprocess
from functools import partial
from pathlib import Path

import pytest

import eprime

pytestmark = pytest.mark.installed

EXAMPLES = Path(__file__).parents[2] / "examples" / "plugin"
PLUGIN = (EXAMPLES / "increasing.py").read_text(encoding="utf-8")
MODEL = (EXAMPLES / "increasing.eprime").read_text(encoding="utf-8")
SOLVE = ("m.eprime", "--plugin", "p.py", "-sat", "-run-solver", "-solutions-to-stdout-one-line")
VALIDATE = ("m.eprime", "--plugin", "p.py", "--validate", "-o", "out.mlir", "-p")


@pytest.fixture
def files(tmp_path):
    def write(model=MODEL, old="", new=""):
        assert old in PLUGIN
        (tmp_path / "p.py").write_text(PLUGIN.replace(old, new), encoding="utf-8")
        (tmp_path / "m.eprime").write_text(model, encoding="utf-8")

    return write


@pytest.mark.parametrize(
    ("call", "count"), [("increasing", 2), ("!increasing", 178), ("false -> increasing", 180)]
)
@pytest.mark.parametrize("level", ["-O0", "-O3"])
def test_solutions_under_any_connective(files, run_eprime, call, count, level):
    files(MODEL.replace("increasing", call))
    finished = run_eprime(*SOLVE, level, "-S0", "-all-solutions")
    assert finished.out.count("letting start") == count


def test_other_runs_do_not_see_it(files, run_eprime):
    files()
    assert run_eprime(*SOLVE).status == 0
    assert "increasing is not a function" in run_eprime("m.eprime", "-sat").err


def test_calls_are_checked_against_the_parameters(files, run_eprime):
    files(MODEL.replace("start, 2", "start, start[1]"))
    assert "argument 2 of increasing cannot depend on" in run_eprime(*SOLVE).err


def test_the_propagator_filters_domains(files, run_opt):
    files()
    finished = run_opt(
        "m.eprime", "--plugin", "p.py", "-p", "eprime-unroll,unrolled-filter-domains"
    )
    assert 'label="start[1]" : !unrolled.int<8 to 9>' in finished.out


def test_solution_checking_catches_a_weak_decomposition(files, run_eprime):
    files(MODEL, "[(1, a)], gap", "[(1, a)], 0")
    finished = run_eprime(*SOLVE, "-O0", "-all-solutions")
    assert finished.status != 0
    assert "m.eprime:5:5" in finished.err


@pytest.mark.parametrize(
    ("old", "new"), [("[(1, a)], gap", "[(1, a)], gap + 1"), ("lo[a] + gap", "lo[a] + gap + 1")]
)
def test_validation_catches_lost_solutions(files, run_opt, old, new):
    files(MODEL, old, new)
    finished = run_opt(*VALIDATE, "eprime-unroll,unrolled-filter-domains")
    assert finished.status != 0
    assert "lost" in finished.err


def test_an_explanation_names_it(files, run_eprime):
    files(MODEL + ", start[2] != 11, start[1] != 3")
    finished = run_eprime("m.eprime", "--plugin", "p.py", "--explain")
    assert "increasing(start, 2)" in finished.out + finished.err


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('"increasing"', '"gcc"', "taken by a built-in"),
        ('"increasing"', '"max"', "taken by a built-in"),
        ('"ints"', '"vector"', "has the type 'vector'"),
        ("def holds", "def hold", "needs a `holds` method"),
        ("return build.and_", "build.and_", "must return a Boolean term"),
        ("a + gap <= b", "a + gap <= c", "NameError"),
    ],
)
def test_mistakes_in_the_plug_in(files, run_eprime, old, new, complaint):
    files(MODEL, old, new)
    finished = run_eprime(*SOLVE, "-O0")
    assert finished.status != 0
    assert complaint in finished.err
    assert "Traceback" not in finished.err


def test_an_installed_package_needs_no_flag(files, tmp_path, monkeypatch):
    files(
        MODEL, "class Incr", "from xdsl.universe import Universe\nUNIVERSE = Universe()\nclass Incr"
    )
    record = tmp_path / "p-1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: p\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text("[xdsl.universe]\np = p:UNIVERSE\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    run = partial(subprocess.check_output, cwd=tmp_path, text=True)
    assert "letting start" in run(["eprime", "m.eprime", *SOLVE[3:]])
    run(["eprime-opt", "m.eprime", "-p", "eprime-unroll", "-o", "m.mlir"])
    assert "unrolled.global" not in run(["eprime-opt", "m.mlir", "-p", "unrolled-decompose"])


def test_two_runs_each_keep_their_own_constraint_of_one_name(tmp_path):
    model = "find x, y : int(1..2) such that increasing([x, y], 1)"
    falling = PLUGIN.replace("pairwise(items)", "pairwise(items[::-1])")
    (tmp_path / "up.py").write_text(PLUGIN)
    (tmp_path / "down.py").write_text(falling)
    rising = eprime.solutions(model, sat=True, O0=True, plugin=tmp_path / "up.py")
    instance = eprime.Instance(model, O0=True, plugin=tmp_path / "up.py")
    program = eprime.load(model, O0=True, plugin=tmp_path / "up.py")
    assert eprime.solve(model, sat=True, O0=True, plugin=tmp_path / "down.py")["x"] == 2
    assert [each["x"] for each in rising] == [1]
    assert instance.solve("increasing([x, y], 1)")["x"] == program.solve()["x"] == 1
    program.run("eprime-unroll")
    with pytest.raises(eprime.ModelError, match="no global constraint named increasing"):
        eprime.load(str(program)).solve()


def test_a_sibling_is_read_again_for_each_run(tmp_path):
    model = "find x, y : int(1..2) such that increasing([x, y], 1)"
    (tmp_path / "p.py").write_text("import order_rules\n")
    for step, first in (("+1", 1), ("-1", 2)):
        text = PLUGIN.replace("pairwise(items)", f"pairwise(items[::{step}])")
        (tmp_path / "order_rules.py").write_text(text)
        assert eprime.solve(model, sat=True, O0=True, plugin=tmp_path / "p.py")["x"] == first
