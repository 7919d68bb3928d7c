"""Runs each file under tests/filecheck: through lit or, if it is plain, in this process."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest
from filecheck.main import main as filecheck

ROOT = Path(__file__).parent / "filecheck"
FILES = sorted(
    path.relative_to(ROOT).as_posix()
    for path in ROOT.rglob("*")
    if path.suffix in (".mlir", ".eprime") and "Inputs" not in path.parts
)
PLAIN = re.compile(r"eprime-opt %s ([^|&<>%\\]*)\| filecheck %s([^|&<>%\\]*)")
"""Starting lit and these two commands would take ten times as long as running them."""


@pytest.mark.parametrize("name", FILES)
def test_filecheck(name, tmp_path, run_opt):
    path = ROOT / name
    text = path.read_text(encoding="utf-8")
    runs = [PLAIN.fullmatch(line) for line in re.findall(r"RUN: (.*)", text)]
    if not runs or not all(runs) or "REQUIRES" in text:
        run_lit(path, tmp_path)
        return
    for flags, check_flags in (map(shlex.split, run.groups()) for run in runs):
        finished = run_opt(path, *flags)
        assert finished.status == 0, finished.err
        (output := tmp_path / "output").write_text(finished.out, encoding="utf-8")
        with pytest.raises(SystemExit) as checked:
            filecheck(["filecheck", str(path), "--input-file", str(output), *check_flags])
        assert checked.value.code == 0


def run_lit(path, tmp_path):
    command = ["lit", "-j1", "--verbose", f"--param=output={tmp_path}", str(path)]
    lit = subprocess.run(command, capture_output=True, text=True, check=False)
    if "UNSUPPORTED: eprime" in lit.stdout:
        pytest.skip(re.search(r"REQUIRES.*", path.read_text(encoding="utf-8"))[0])
    assert lit.returncode == 0, lit.stdout + lit.stderr
