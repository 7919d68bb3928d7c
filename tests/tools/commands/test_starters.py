"""`eprime-opt --new KIND NAME`."""

import subprocess
from pathlib import Path

import pytest

from eprime.commands.opt.new_plugin import kinds

pytestmark = pytest.mark.installed


def test_every_starter_passes_its_own_test(run_opt):
    for kind in kinds():
        assert run_opt("--new", kind, f"my-{kind}").status == 0
    folders = [f"my-{kind}" for kind in kinds()]
    lit = subprocess.run(["lit", "-j1", "-v", *folders], capture_output=True, text=True)
    assert lit.returncode == 0, lit.stdout
    assert lit.stdout.count("PASS: ") == len(folders) == 8


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["pass", "mine"], "The kinds are: "),
        (["rewrite"], "takes a kind and a name"),
        (["rewrite", "../mine"], "cannot be the name"),
        (["rewrite", "cse"], "is taken"),
        (["global", "table"], "is taken"),
        (["rewrite", "there"], "Cannot make the folder there"),
    ],
)
def test_bad_requests_write_nothing(run_opt, words, complaint):
    Path("there").mkdir()
    finished = run_opt("--new", *words)
    assert finished.status == 1
    assert complaint in finished.err
    assert list(Path().rglob("*")) == [Path("there")]
