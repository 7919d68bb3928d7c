"""Files that a release wrote must open in every later one. Add folders; never edit these."""

import json
from pathlib import Path

import pytest

STORED = Path(__file__).parent
IR = sorted(STORED.glob("v*/*.mlir"))
SYMBOLS = sorted(STORED.glob("v*/*.aux"))
HEADER = "language ESSENCE' 1.0\n"


def _name(path):
    return f"{path.parent.name}/{path.name}"


def test_every_dialect_and_kind_of_symbol_file_is_stored():
    assert {path.stem for path in IR} == {"eprime", "unrolled", "flat", "sat"}
    backends = {json.loads(path.read_text())["backend"] for path in SYMBOLS}
    assert backends >= {"sat", "maxsat", "smt", "minion", "gecode", "minizinc"}


@pytest.mark.parametrize("path", IR, ids=_name)
def test_stored_ir_keeps_its_optimum(run_translate, path):
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    assert run_translate(path, "-maxsat", "-o", "in.wcnf", "--symbols", "aux").status == 0
    with RC2(WCNF(from_file="in.wcnf")) as solver:
        Path("out").write_text(f"s OPTIMUM FOUND\nv {' '.join(map(str, solver.compute()))}\n")
    best = "letting b be true\nletting i be 2\nletting x be [-2, 3, 7;int(0..2)]\n"
    assert run_translate("--symbols", "aux", "--solver-output", "out").out.startswith(HEADER + best)


@pytest.mark.parametrize("path", SYMBOLS, ids=_name)
def test_stored_symbols_read_a_solver_s_output(run_translate, path):
    finished = run_translate("--symbols", path, "--solver-output", path.with_suffix(".out"))
    solution = "letting b be true\nletting fixed be 4\nletting x be [-5, 7;int(0..1)]\n"
    assert finished == (0, HEADER + solution + "\n----------\n", "")


def test_stored_names_and_decimals_come_back(run_translate):
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    folder = STORED / "names-v3"
    best = HEADER + 'letting share be [Bo: 0.25, "Zoë M": 0.75]\nletting who be "Zoë M"\n'
    saved = run_translate(
        "--symbols", folder / "maxsat.aux", "--solver-output", folder / "maxsat.out"
    )
    assert saved.out.startswith(best)
    for path in (folder / "eprime.mlir", folder / "flat.mlir"):
        assert run_translate(path, "-maxsat", "-o", "in.wcnf", "--symbols", "aux").status == 0
        with RC2(WCNF(from_file="in.wcnf")) as solver:
            Path("out").write_text(f"s OPTIMUM FOUND\nv {' '.join(map(str, solver.compute()))}\n")
        assert run_translate("--symbols", "aux", "--solver-output", "out").out.startswith(best)
