"""Answers for people: grids, `--show`, `--tables`, pandas, and the page with its charts."""

import csv
import json
import pickle
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

import eprime

SQUARE = """find m : matrix indexed by [int(0..1), bool] of int(-2..-1)
letting rows be [sum(m[i, ..]) | i : int(0..1)]
letting total be sum(rows)
letting twice(i) be 2 * i
minimising total"""
SHOP = """letting JOB be domain int(1..3) letting STEP be domain int(1..2)
letting machine be [[1, 2], [2, 1], [1, 2]] letting takes be [[3, 2], [2, 4], [1, 1]]
find start, end : matrix indexed by [JOB, STEP] of int(0..13)
minimising max(flatten(end))
such that
    forAll j : JOB . forAll s : STEP . end[j, s] = start[j, s] + takes[j, s],
    forAll j : JOB . end[j, 1] <= start[j, 2],
"""
PAIRS = "forAll i, j : JOB, s, t : STEP, i < j"
SAME, OTHER = "machine[i, s] = machine[j, t]", "machine[i, s] != machine[j, t]"
ON_MACHINE = "j : JOB, s : STEP, machine[j, s] = k"


def table(path):
    return list(csv.reader(Path(path).read_text(encoding="utf-8-sig").splitlines()))


def bars(html):
    """The title of each bar of the Gantt chart."""
    charts = [ElementTree.fromstring(svg) for svg in re.findall("<svg.*?</svg>", html)]
    return sorted(title.text for chart in charts for title in chart.findall("g/title"))


def test_a_letting_is_shown_and_stays_out_of_the_solution_file(run_eprime):
    Path("m.eprime").write_text(SQUARE)
    words = ("m.eprime", "-sat", "--show", "rows,total")
    assert "rows = -4 -4\ntotal = -8\n" in run_eprime(*words, "--solve").out
    assert "total = -8" in run_eprime(*words, "-run-solver", "-out-solution", "s").out
    assert "total" not in Path("s").read_text()
    lines = map(json.loads, run_eprime(*words, "--solve", "--json").out.splitlines())
    assert [line["shown"] for line in lines if "shown" in line][-1]["total"] == -8
    result = eprime.solve(SQUARE, show=["rows", "total"])
    assert (result["rows"], list(result.values)) == ([-4, -4], ["m"])


@pytest.mark.parametrize(("name", "hint"), [("totl", "Did you mean total"), ("twice", "arguments")])
def test_a_wrong_name_to_show_is_refused(name, hint):
    with pytest.raises(eprime.UsageError) as caught:
        eprime.solve(SQUARE, show=name, sat=True)
    assert hint in caught.value.diagnostic.hint


def test_tables_have_their_indices_along_the_edges(run_eprime):
    Path("m.eprime").write_text(SQUARE)
    assert (
        run_eprime("m.eprime", "--solve", "-sat", "--show", "rows", "--tables", "a/b").status == 0
    )
    assert table("a/b/m.csv") == [["", "false", "true"], ["0", "-2", "-2"], ["1", "-2", "-2"]]
    assert table("a/b/rows.csv") == [["", "rows"], ["1", "-4"], ["2", "-4"]]
    Path("m.eprime").write_text("find c : matrix indexed by [int(1), int(2), int(3)] of bool")
    run_eprime("m.eprime", "--solve", "-sat", "-all-solutions", "--tables", "c")
    assert table("c/c.000002.csv")[0] == ["", "", "3"]


def test_a_table_never_replaces_an_input(run_eprime):
    Path("m.eprime").write_text("given n : int find x : matrix indexed by [int(1..n)] of bool")
    Path("x.csv").write_text("n\n2\n")
    words = ("m.eprime", "x.csv", "--solve", "-sat")
    assert "it is an input file" in run_eprime(*words, "--tables", ".").err
    assert "it is an input file" in run_eprime(*words, "--html", "x.csv").err
    assert "no writable folder" in run_eprime(*words, "--tables", "x.csv/sub").err
    assert Path("x.csv").read_text() == "n\n2\n"


@pytest.mark.needs("pandas")
def test_pandas_gets_the_indices_and_gives_them_back_as_a_hint():
    result = eprime.solve(SQUARE, show="rows", sat=True)
    assert result.to_pandas("m").loc[0, True] == -2
    assert result.to_pandas("rows").to_dict() == {1: -4, 2: -4}
    assert eprime.solve(SQUARE, hint={"m": result.to_pandas("m")}, sat=True).solver == "the hint"
    with pytest.raises(eprime.UsageError, match="no matrix named total"):
        result.to_pandas("total")


@pytest.mark.parametrize(
    ("constraint", "first"),
    [
        (f"forAll k : int(1..2) . disjunctive([start[j, s] | {ON_MACHINE}], "
         f"[takes[j, s] | {ON_MACHINE}])", "k = 1"),
        ("forAll k : int(1..2) . cumulative(flatten(start), flatten(takes), "
         "[toInt(machine[j, s] = k) | j : JOB, s : STEP], 1)", "k = 1"),
        (f"{PAIRS}, {SAME} . start[i, s] + takes[i, s] <= start[j, t] \\/ "
         "start[i, s] >= takes[j, t] + start[j, t]", "machine = 1"),
        (f"{PAIRS} . {SAME} -> end[i, s] <= start[j, t] \\/ end[j, t] <= start[i, s]",
         "machine = 1"),
        (f"{PAIRS} . {OTHER} \\/ start[j, t] - start[i, s] >= takes[i, s] \\/ "
         "start[j, t] + takes[j, t] - 1 < start[i, s]", "machine = 1"),
    ],
)  # fmt: skip
def test_tasks_are_charted_however_the_model_writes_them(constraint, first):
    result = eprime.solve(SHOP + constraint, sat=True)
    expected = [
        f"{j + 1}, {s + 1}: {result['start'][j][s]} to {result['end'][j][s]}"
        for j in range(3)
        for s in range(2)
    ]
    html = result._repr_html_()
    assert bars(html) == expected and f">{first}</text>" in html
    assert pickle.loads(pickle.dumps(result))._repr_html_() == html


def test_a_page_stands_alone_whatever_the_status(run_eprime):
    Path("<i>.eprime").write_text(SQUARE)
    words = ("<i>.eprime", "--solve", "-sat", "--html", "p.html")
    run_eprime(*words)
    page = Path("p.html").read_text()
    assert "<dd>optimal</dd>" in page and "The objective against time" in page and not bars(page)
    assert not re.search("<i>|http|src=|href=|<script|url\\(", page)
    Path("<i>.eprime").write_text(SQUARE + " such that total > 0")
    run_eprime(*words)
    assert "<dd>unsatisfiable</dd>" in Path("p.html").read_text()
