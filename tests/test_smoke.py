"""One use of each dependency. `make lowest` runs these with the oldest allowed versions."""

from pathlib import Path

import pytest

import eprime
from eprime.commands.batch import main as batch

pytestmark = pytest.mark.installed

MODEL = """
find x : matrix indexed by [int(1..3)] of int(1..9)
maximising sum(x)
such that allDiff(x), x[1] * x[2] * x[3] <= 30
"""


def needing(flags, *names):
    return pytest.param(flags, marks=pytest.mark.needs(*names))


@pytest.mark.parametrize(
    "flags",
    [
        *("-sat", "-maxsat", "-sat -sat-family kissat", "-sat -sat-family glucose"),
        needing("-sat -S2", "igraph"),
        needing("--cp-sat", "ortools"),
        needing("-smt -z3", "z3"),
        needing("-smt -boolector", "bitwuzla"),
        needing("-smt -smt-lia -yices2", "yices-smt2"),
    ],
)
def test_a_solver_finds_the_optimum(flags):
    result = eprime.solve(MODEL, flags=flags)
    assert (result.status, result.objective) == ("optimal", 13)


def test_printed_ir_is_read_again(run_opt, run_translate):
    Path("m.eprime").write_text(MODEL)
    assert run_opt("m.eprime", "-p", "to-flat", "-o", "m.mlir").status == 0
    assert run_translate("m.mlir", "-minion").out.startswith("MINION 3")


@pytest.mark.needs("distributed", "matplotlib", "scipy")
def test_a_batch_runs_on_a_cluster_and_is_reported(tmp_path, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.chdir(tmp_path)
    Path("m.eprime").write_text(MODEL)
    configs = ["--config", "a=-sat", "--config", "b=-maxsat"]
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, processes=False, **loopback) as cluster:
        words = ["m.eprime", *configs, "--scheduler", cluster.scheduler_address, "--html", "r.html"]
        assert batch(words) == 0
    assert "optimal 13" in Path("r.html").read_text()
