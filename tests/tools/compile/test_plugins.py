"""Other people's passes and encodings, from a file and from an installed package."""

import os
import re
import subprocess
from pathlib import Path

import pytest

import eprime

MODEL = "find x : matrix indexed by [int(1..8)] of int(1..8) such that allDiff(x), x[1] = x[2] + 7"
DROP = '''
from dataclasses import dataclass
from xdsl.passes import ModulePass

@dataclass(frozen=True)
class DropPass(ModulePass):
    """Forgets every constraint."""

    name = "drop"
    crash: bool = False

    def apply(self, ctx, op):
        if self.crash:
            1 / 0
        for each in list(op.ops):
            if each.name.endswith(".require"):
                op.body.block.erase_op(each)
'''
ENCODING = """
from itertools import combinations
from eprime_passes.sat.encodings.base import AmoEncoding

class Twice(AmoEncoding):
    name = "twice"

    def at_most_one(self, cnf, literals):
        for a, b in 2 * list(combinations(literals, 2)):
            cnf.add(-a, -b)
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("m.eprime").write_text(MODEL)
    Path("drop.py").write_text(DROP)
    Path("twice.py").write_text(ENCODING)


def test_a_pass_from_a_file_changes_the_output(run_opt):
    added = {"plugin": "drop.py", "add_pass": "drop", "after": "eprime-unroll"}
    assert len(eprime.translate(MODEL, sat=True, **added)) < len(eprime.translate(MODEL, sat=True))
    assert "require" not in run_opt("m.eprime", "--plugin", "drop.py", "-p", "to-unrolled,drop").out
    assert "drop{crash=false}\n    Forgets" in run_opt("--plugin", "drop.py", "--list-passes").out
    with pytest.raises(eprime.UsageError, match="no pass named drop"):
        eprime.translate(MODEL, add_pass="drop")


@pytest.mark.parametrize("side", ["--after", "--before"])
def test_the_check_catches_an_unsound_pass(run_eprime, side):
    words = f"m.eprime -sat -run-solver --plugin drop.py --add-pass drop {side} eprime-unroll"
    status, _, err = run_eprime(*words.split())
    assert status == 1
    assert "ERROR: m.eprime:1:" in err
    assert "Internal error: the solution breaks this" in err
    assert not os.path.exists("m.eprime.solution")
    assert run_eprime(*words.split(), "--check", "none").status == 0


def test_an_encoding_from_a_file():
    settings = {"sat": True, "O0": True, "plugin": "twice.py", "sat_amo": "twice"}
    pairwise = eprime.translate(MODEL, flags="-sat -O0 -sat-amo-pairwise")
    assert len(eprime.translate(MODEL, **settings)) > len(pairwise)
    assert eprime.solve(MODEL, **settings)["x"][:2] == [8, 1]
    with pytest.raises(eprime.UsageError, match="twice"):
        eprime.translate(MODEL, sat=True, sat_amo="twice")


@pytest.mark.parametrize(
    ("code", "complaint"),
    [
        (DROP, "bad.py:14:13: The plug-in pass drop failed: ZeroDivisionError"),
        ("import absent_module", "bad.py:1:1: The plug-in bad.py failed: ModuleNotFoundError"),
        ("def f(:", "SyntaxError"),
        ("x = 1", "defines no pass"),
        (DROP.replace('"drop"', '"eprime-unroll"'), "already exists"),
        (DROP.replace("crash: bool", "other: bool"), "Bad options in drop{crash=true}"),
    ],
)
def test_a_faulty_plugin_is_blamed(run_eprime, code, complaint):
    Path("bad.py").write_text(code)
    status, _, err = run_eprime("m.eprime", "--plugin", "bad.py", "--add-pass", "drop{crash=true}")
    assert status == 1
    assert complaint in err


def test_an_installed_package_is_found_by_its_entry_point(run_eprime, monkeypatch, tmp_path):
    Path("dropper.py").write_text(
        DROP
        + ENCODING
        + "from xdsl.universe import Universe\n"
        + "from eprime_passes.sat.encodings import register_encoding\n"
        + "register_encoding('installed', Twice)\n"
        + "UNIVERSE = Universe(all_passes={'drop': lambda: DropPass})\n"
    )
    record = Path("dropper-1.0.dist-info")
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: dropper\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text("[xdsl.universe]\ndropper = dropper:UNIVERSE\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    command = ["eprime-translate", "m.eprime", "-sat", "-O0"]
    sizes = [
        len(subprocess.check_output([*command, *flags]))
        for flags in (["--add-pass", "drop"], [], ["--sat-amo", "installed"])
    ]
    assert sizes[0] < sizes[1] < sizes[2]


def test_xdsl_opt_sees_our_dialects_and_passes(run_opt):
    run_opt("m.eprime", "-o", "m.mlir")
    printed = subprocess.check_output(["xdsl-opt", "m.mlir", "-p", "eprime-unroll"], text=True)
    assert "unrolled.alldiff" in printed


def placed(run_eprime, dialect, *words):
    Path("drop.py").write_text(DROP.replace("    crash:", f"    DIALECT = {dialect!r}\n    crash:"))
    return run_eprime("m.eprime", "--plugin", "drop.py", "--add-pass", "drop", *words)


@pytest.mark.parametrize(
    ("dialect", "neighbours"),
    [
        ("eprime", r"^drop,eprime-unroll"),
        ("unrolled", r",drop,unrolled-decompose"),
        ("flat", r"unrolled-flatten[^,]*,drop,flat-"),
        ("sat", r"flat-to-sat[^,]*,drop,sat-"),
    ],
)
def test_a_pass_goes_to_its_dialect(run_eprime, dialect, neighbours):
    assert re.search(neighbours, placed(run_eprime, dialect, "-sat", "--print-pipeline").out)


@pytest.mark.parametrize(
    ("dialect", "words", "complaint"),
    [
        ("flat", "-sat --after eprime-unroll", "but after eprime-unroll the IR is in unrolled"),
        ("sat", "-minion", "the sat dialect, which this run never has"),
        ("cnf", "-sat", "which is not a dialect"),
    ],
)
def test_a_misplaced_pass_is_refused(run_eprime, dialect, words, complaint):
    finished = placed(run_eprime, dialect, *words.split())
    assert finished.status == 1
    assert complaint in finished.err


def test_a_pass_with_no_dialect_that_does_nothing_is_warned_about(run_eprime):
    words = "m.eprime -sat --plugin drop.py --add-pass drop --after unrolled-flatten"
    assert "drop changed nothing in the flat dialect" in run_eprime(*words.split()).err


def test_each_plugin_imports_its_own_siblings(run_opt):
    for folder in ("one", "two"):
        Path(folder).mkdir()
        Path(folder, "parts.py").write_text(DROP.replace('"drop"', f'"drop-{folder}"'))
        Path(folder, "main.py").write_text("from parts import DropPass\n")
    words = "m.eprime --plugin one/main.py --plugin two/main.py -p drop-one,drop-two{crash=true}"
    assert "two/parts.py:14:13: The plug-in pass drop-two failed" in run_opt(*words.split()).err


@pytest.mark.parametrize("stage", ["simplify", "cse", "aggregate", "decompose", "absent"])
def test_a_rule_joins_a_built_in_stage(run_eprime, stage):
    Path("rule.py").write_text(
        "from eprime.rewriting import ExpressionPattern, unrolled\n"
        "class Forget(ExpressionPattern[unrolled.RequireOp]):\n"
        f"    STAGE = {stage!r}\n"
        "    def rewrite(self, op, build):\n"
        "        return True\n"
    )
    finished = run_eprime("m.eprime", "-sat", "--plugin", "rule.py", "--stats")
    if stage == "absent":
        assert "The stages are: simplify" in finished.err
    else:
        name = {"simplify": "delete-vars"}.get(stage, stage)
        assert re.search(rf"-{name} .*\n(  .*\n)*  Forget fired", finished.err)


def test_a_class_takes_its_parameters_later(run_opt):
    Path("c.eprime").write_text("given n : int(1..) find x : int(1..n) such that x > 2")
    assert run_opt("c.eprime", "-o", "class.mlir").status == 0
    words = ("-params", "letting n = 5", "-p", "eprime-unroll")
    assert run_opt("class.mlir", *words) == run_opt("c.eprime", *words)
    assert "wrong type" in run_opt("class.mlir", "-params", "letting n = [5]").err
    assert "n has no value" in run_opt("class.mlir", "-p", "eprime-unroll").err


def test_a_registered_encoding_ends_with_its_run(run_eprime):
    call = "from eprime.encodings import register_encoding\nregister_encoding('mine', Twice)\n"
    Path("mine.py").write_text(DROP + ENCODING + call)
    assert run_eprime("m.eprime", "-sat", "--sat-amo", "mine", "--plugin", "mine.py").status == 0
    assert "no amo encoding 'mine'" in run_eprime("m.eprime", "-sat", "--sat-amo", "mine").err


def test_a_late_import_finds_the_sibling_of_its_own_plugin(run_eprime):
    for folder in ("first", "second"):
        Path(folder).mkdir()
        Path(folder, "late_words.py").write_text(f"WORD = 'from {folder}'")
        late = "\n    def apply(self, ctx, op):\n        import late_words\n"
        late += "        print(late_words.WORD)\n"
        plugin = DROP + "@dataclass(frozen=True)\nclass Late(ModulePass):\n    name = 'late'" + late
        Path(folder, "p.py").write_text(plugin)
        out = run_eprime("m.eprime", "--plugin", f"{folder}/p.py", "--add-pass", "late").out
        assert f"from {folder}" in out
