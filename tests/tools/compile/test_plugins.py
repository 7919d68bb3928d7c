"""Other people's passes and encodings, from a file and from an installed package."""

import os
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
