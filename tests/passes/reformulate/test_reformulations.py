"""The reformulations from models to solvers: same answers, and the gain that each is for."""

import re
import sys
from itertools import permutations

import pytest

import eprime
from eprime_dialects.support.errors import UsageError

HEADER = "language ESSENCE' 1.0\n"
BACK_ENDS = ["-sat", pytest.param("-minion", marks=pytest.mark.needs("minion"))]

LATIN = """
find m : matrix indexed by [int(1..3), int(1..3)] of int(1..3)
such that forAll i, j, k : int(1..3) . j < k -> m[i,j] != m[i,k] /\\ m[j,i] != m[k,i]
"""
ROTA = """
find shift : matrix indexed by [int(1..5)] of int(1..3)
such that atmost(shift, [1, 2], [1, 2]), atleast(shift, [1, 2], [2, 3])
"""
CAGES = """
find x : matrix indexed by [int(1..6)] of int(1..6)
such that allDiff(x), x[1] + x[2] + x[3] = 9, x[2] + x[3] + x[4] >= 11
"""
HOPS = """
find at : matrix indexed by [int(1..4)] of int(0..8)
such that allDiff(at),
  forAll i : int(1..3) . |at[i] % 3 - at[i+1] % 3| * |at[i] / 3 - at[i+1] / 3| = 2
"""
OVERLAP = """
find a, b, c, d : int(0..2)
such that makeTable((a + b + c) % 2 = 0), makeTable(a * b != d)
"""
GRAPHS = """
find edge : matrix indexed by [int(1..3), int(1..3)] of bool
such that forAll i : int(1..3) . sum(edge[i,..]) <= 2 /\\ sum(edge[..,i]) <= 2
"""


def all_solutions(model, flags):
    return sorted(list(each.values()) for each in eprime.solutions(HEADER + model, flags=flags))


def minion_text(model, flags=""):
    return eprime.translate(HEADER + model, flags=f"-minion {flags}")


def attempts(model, flags="-minion"):
    flags += " -O1 -tabid -tab-diagnostics"
    return "\n".join(eprime.solve(HEADER + model, flags=flags).messages)


@pytest.mark.parametrize("back_end", BACK_ENDS)
@pytest.mark.parametrize("model", [LATIN, ROTA, CAGES, HOPS, OVERLAP], ids=range(5))
def test_the_solutions_stay(model, back_end):
    plain = all_solutions(model, "-sat -O0")
    assert plain
    for flags in ("-O3 -factor-encoding", "-active-ac-cse"):
        assert all_solutions(model, f"{back_end} {flags}") == plain


def test_disequalities_become_rows_and_columns():
    text = minion_text(LATIN)
    assert text.count("alldiff(") == 6 and "diseq" not in text


def test_the_boxes_of_a_sudoku_are_found_though_they_overlap_its_rows():
    model = """
    find m : matrix indexed by [int(0..80)] of int(1..9)
    such that forAll p, q : int(0..80) .
      p < q /\\ (p/9 = q/9 \\/ p%9 = q%9 \\/ (p/27 = q/27 /\\ p%9/3 = q%9/3)) -> m[p] != m[q]
    """
    text = minion_text(model, "-O1 -aggregate")
    assert text.count("alldiff(") == 27 and "diseq" not in text


def test_counts_become_one_gcc_only_where_the_solver_has_it():
    assert len(re.findall(r"gcc\w*\(", minion_text(ROTA))) == 1
    with_it, without = (
        eprime.translate(HEADER + ROTA, flags=f"-sat -O1 {flag}") for flag in ("-aggregate", "")
    )
    assert with_it == without


@pytest.mark.needs("minion")
def test_an_implied_sum_refutes_without_search():
    model = """
    find x : matrix indexed by [int(1..8)] of int(1..8)
    such that allDiff(x), x[1] + x[2] + x[3] + x[4] = 18, x[5] + x[6] + x[7] + x[8] = 17
    """
    plain, shared = (eprime.solve(HEADER + model, flags=f"-minion {f}") for f in ("", "-ac-cse"))
    assert plain.status == shared.status == "unsatisfiable"
    assert shared.statistics.get("SolverNodes", 0) <= 1 < plain.statistics["SolverNodes"]


def test_renamed_copies_share_a_search():
    said = attempts(HOPS, "-sat")
    assert said.count("duplicate variables, on") == 3
    assert said.count("tabulated, 16 tuples (cached)") == 2


@pytest.mark.parametrize(
    ("model", "outcome"),
    [
        ("find x, y : int(1..900) such that makeTable(x * y % 7 != 0)", "too many tuples"),
        ("find x, y, z : int(1..350) such that x*x*x + y*y*y = z*z*z", "too little progress"),
        ("find x, y, z : int(1..9000) such that x*x + y*y = z*z", "too many assignments"),
    ],
)
def test_hopeless_searches_are_given_up(model, outcome, run_eprime, tmp_path):
    (tmp_path / "m.eprime").write_text(HEADER + model)
    done = run_eprime("m.eprime", "-O1", "-tabid", "-tab-diagnostics")
    assert done.status == 0
    assert re.search(f"m.eprime:2:.*not tabulated, .*{outcome}", done.out)


def test_a_table_may_not_swamp_a_sat_encoding():
    model = "find x, y, z : int(1..9) such that makeTable(x + y != z)"
    assert "the SAT encoding would grow" in attempts(model, "-sat")
    assert "table(" in minion_text(model)


@pytest.mark.needs("igraph")
@pytest.mark.parametrize("back_end", BACK_ENDS)
def test_breaking_symmetry_keeps_each_class(back_end):
    def least_image(matrix):
        orders = list(permutations(range(3)))
        return min(
            tuple(each[row][column] for row in rows for column in columns)
            for each in (matrix, list(zip(*matrix, strict=True)))
            for rows in orders
            for columns in orders
        )

    every, kept = (all_solutions(GRAPHS, f"{back_end} {level}") for level in ("-S0", "-S2"))
    assert 4 * len(kept) < len(every)
    assert {least_image(m) for [m] in kept} == {least_image(m) for [m] in every}


@pytest.mark.needs("igraph")
def test_breaking_symmetry_keeps_the_optimum():
    model = "find x, y, z : int(1..5) maximising x - z such that x + y + z = 9"
    assert eprime.solve(HEADER + model, flags="-sat -S2").objective == 4
    assert len(all_solutions(model.replace("maximising x - z", ""), "-sat -S2")) == 5


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    with pytest.raises(UsageError, match="igraph") as raised:
        minion_text(GRAPHS, "-S2")
    assert "eprime[symmetry]" in raised.value.diagnostic.hint
