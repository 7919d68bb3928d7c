"""Runs each file under tests/filecheck through lit."""

import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent / "filecheck"
FILES = sorted(
    path.relative_to(ROOT).as_posix()
    for path in ROOT.rglob("*")
    if path.suffix in (".mlir", ".eprime") and "Inputs" not in path.parts
)


@pytest.mark.parametrize("name", FILES)
def test_filecheck(name, tmp_path):
    command = ["lit", "-j1", "--verbose", f"--param=output={tmp_path}", str(ROOT / name)]
    lit = subprocess.run(command, capture_output=True, text=True, check=False)
    if "UNSUPPORTED: eprime" in lit.stdout:
        lines = (ROOT / name).read_text().splitlines()
        pytest.skip(next(line[line.index("REQUIRES") :] for line in lines if "REQUIRES" in line))
    assert lit.returncode == 0, lit.stdout + lit.stderr
