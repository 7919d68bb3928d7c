"""`eprime.solve`, `solutions` and `translate`, and their use in a notebook."""

import asyncio
import gc
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path

import pytest

import eprime

EXAMPLES = Path(__file__).parents[2] / "examples"
QUEENS = EXAMPLES / "queens.eprime"
PAIR = "given n : int(1..9) where n > 1 find x, y : int(1..n) such that x < y"
ENDLESS = """find x : int(1..3) such that
    forAll i, j, k : int(1..1200) . (i * j + j * k + k * i) % 7919 = 8000 - i % 2 -> x = i"""
PIGEONS = """find hole : matrix indexed by [int(1..16)] of int(1..15)
    such that forAll a, b : int(1..16) . a < b -> hole[a] != hole[b]"""


def test_importing_the_package_is_cheap():
    script = "import sys, eprime; print(any(name.startswith('xdsl') for name in sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
    assert all(getattr(eprime, name).__name__ == name for name in eprime.__all__)


def test_values_are_plain():
    result = eprime.solve(
        """given M : matrix indexed by [int(0..1), int(1..2)] of int given flag : bool
        find N : matrix indexed by [int(0..1), int(1..2)] of int(-9..9) find b : bool
        such that b = flag, forAll i : int(0..1) . forAll j : int(1..2) . N[i, j] = -M[i, j]""",
        {"M": [[1, 2], [3, 4]], "flag": True},
        sat=True,
    )
    assert (result.status, result.objective) == ("satisfiable", None)
    assert result.values == {"N": [[-1, -2], [-3, -4]], "b": True}
    assert result["b"] is True
    assert "letting b be true" in result.solutions[0].text
    assert result.statistics["SolverSatisfiable"] == 1


def test_parameters_come_in_any_form(tmp_path):
    (tmp_path / "p.param").write_text("letting n be 2")
    (tmp_path / "p.json").write_text('{"n": 2}')
    for given in ({"n": 2}, "letting n be 2", tmp_path / "p.param", str(tmp_path / "p.json")):
        assert eprime.solve(PAIR, given, flags="-sat").values == {"x": 1, "y": 2}


def test_a_path_may_end_in_capitals():
    with pytest.raises(eprime.UsageError, match="ABSENT"):
        eprime.solve(PAIR, "ABSENT.PARAM", sat=True)


def test_the_columns_of_a_table_are_parameters():
    pandas = pytest.importorskip("pandas")
    model = "given w : matrix indexed by [int(1..n)] of int find t : int(0..9) such that t = sum(w)"
    assert eprime.solve(model, pandas.DataFrame({"w": [2, 3]}), sat=True)["t"] == 5


def test_numpy_arrays():
    numpy = pytest.importorskip("numpy")
    weights = numpy.array([4, 5, 6])
    given = {"items": numpy.int64(3), "capacity": 10, "weight": weights, "value": weights * 2}
    result = eprime.solve(EXAMPLES / "knapsack.eprime", given, sat=True)
    assert (result.status, result.objective, result["take"]) == ("optimal", 20, [True, False, True])


def test_no_solution():
    result = eprime.solve(QUEENS, {"n": 3}, sat=True)
    assert (result.status, result.values, result.solutions) == ("unsatisfiable", {}, [])
    with pytest.raises(KeyError, match="unsatisfiable"):
        result["queen"]


def test_enumeration_keeps_every_solution_by_default():
    model = "find x, y : int(1..3) such that x > 1"
    assert len(list(eprime.solutions(model, sat=True))) == 6
    assert len(eprime.solve(model, sat=True, all_solutions=True).solutions) == 6
    assert len(list(eprime.solutions(model, sat=True, num_solutions=4))) == 4


def test_solutions_are_lazy():
    endless = eprime.solutions(
        "find x : matrix indexed by [int(1..40)] of int(1..9) such that", sat=True
    )
    assert len({tuple(solution["x"]) for solution in islice(endless, 5)}) == 5
    endless.close()


def test_solutions_improve_under_an_objective():
    model = "find x, y : int(1..9) minimising [-x, y] such that x + y >= 12"
    found = [solution.objective for solution in eprime.solutions(model, sat=True)]
    assert found == sorted(found, reverse=True)
    assert found[-1] == [-9, 3]


def test_translate():
    assert eprime.translate(PAIR, {"n": 3}).startswith("MINION 3")
    assert "p cnf" in eprime.translate(PAIR, {"n": 3}, sat=True)


def test_errors_carry_diagnostics():
    with pytest.raises(eprime.ModelError) as caught:
        eprime.solve("find x : int(1..3)\nsuch that x = why", sat=True)
    assert caught.value.diagnostic.position[:3] == ("<model>", 2, 15)
    assert "such that x = why" in caught.value.__notes__[0]
    with pytest.raises(eprime.WhereError):
        eprime.solutions(PAIR, {"n": 1}, sat=True)
    with pytest.raises(eprime.UsageError, match="absent"):
        eprime.solve("absent.eprime")
    with pytest.raises(eprime.UsageError, match="not an option of Python"):
        eprime.solve(PAIR, {"n": 2}, out_prefix="x")
    with pytest.raises(eprime.UsageError) as caught:
        eprime.solve(PAIR, {"n": 2}, all_solution=True)
    assert caught.value.diagnostic.hint == "Did you mean all_solutions?"


def test_warnings_reach_the_caller():
    with pytest.warns(eprime.EprimeWarning, match="no effect") as caught:
        result = eprime.solve(PAIR, {"n": 2}, sat=True, smt_lia=True)
    assert caught[0].filename == __file__
    assert len(result.warnings) == 1


def test_time_limits_work_in_a_thread():
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(eprime.solve, ENDLESS, sat=True, timelimit=0.2).result()
        assert (result.status, result.statistics["SavileRowTimeOut"]) == ("unknown", 1)
        with pytest.raises(eprime.TimeLimitError):
            pool.submit(eprime.translate, ENDLESS, timelimit=0.2).result()
        with pytest.raises(eprime.TimeLimitError):
            pool.submit(
                lambda: list(eprime.solutions(PIGEONS, flags="-sat -O0", total_timelimit=1))
            ).result()
        assert pool.submit(eprime.solve, PAIR, {"n": 2}, sat=True, timelimit=99).result()["y"] == 2


def test_nothing_is_left_behind_by_threads_or_errors(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    before = gc.isenabled(), sys.getrecursionlimit()

    def count(n):
        return len(list(eprime.solutions(QUEENS, {"n": n}, sat=True)))

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(count, [4, 5, 6, 3])) == [2, 10, 4, 0]
    eprime.solve(QUEENS, {"n": 4})
    with pytest.raises(eprime.ModelError):
        eprime.solve("find", sat=True)
    assert (gc.isenabled(), sys.getrecursionlimit()) == before
    assert os.listdir() == []
    assert capfd.readouterr() == ("", "")


def test_inside_a_running_event_loop():
    async def main():
        return eprime.solve(PAIR, {"n": 2}, sat=True)["y"]

    assert asyncio.run(main()) == 2


def test_html_has_tables_and_escapes_text(tmp_path):
    path = tmp_path / "<b>.eprime"
    path.write_text(
        "find M : matrix indexed by [int(5..6), bool] of int(0..1) such that 1 / M[5, true] = 1"
    )
    html = eprime.solve(path, sat=True, Wundef=True)._repr_html_()
    assert "<tr><th></th><th>false</th><th>true</th></tr></thead><tbody><tr><th>5</th>" in html
    assert "&lt;b&gt;.eprime" in html
    assert "<b>" not in html


@pytest.mark.needs("ipykernel", "jupyter_client")
@pytest.mark.installed
def test_in_a_real_jupyter_kernel(tmp_path, monkeypatch):
    from jupyter_client.manager import start_new_kernel

    for name in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(name, str(tmp_path))
    manager, client = start_new_kernel(startup_timeout=120)

    def run(cell):
        messages = []
        client.execute_interactive(cell, output_hook=messages.append, timeout=120)
        kinds = ("execute_result", "error")
        return next((each["content"] for each in messages if each["msg_type"] in kinds), None)

    try:
        shown = run(f"import eprime\neprime.solve({str(QUEENS)!r}, {{'n': 4}}, sat=True)")["data"]
        assert "<h3>queen</h3>" in shown["text/html"]
        assert run("%load_ext eprime\nn = 2") is None
        shown = run(f"%%eprime\n{PAIR}")["data"]
        assert shown["text/plain"] == "Result(status='satisfiable', values={'x': 1, 'y': 2})"
        failure = run("%%eprime -sat\nfind x : bool such that why")["traceback"]
        assert failure[0].startswith("ERROR: <model>:1:25: ")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
