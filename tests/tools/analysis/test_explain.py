"""`--explain` and `--profile`."""

import json
import re
from decimal import Decimal
from pathlib import Path

import pytest

import eprime

SUDOKU = """\
given clue : matrix indexed by [int(1..9), int(1..9)] of int(0..9)
letting Nine be domain int(1..9)
find grid : matrix indexed by [Nine, Nine] of Nine
such that
forAll row, col : Nine . clue[row, col] > 0 -> grid[row, col] = clue[row, col],
forAll row : Nine . allDiff(grid[row, ..]),
forAll col : Nine . allDiff(grid[.., col]),
forAll top, left : int(1, 4, 7) . allDiff([grid[top + r, left + c] | r, c : int(0..2)])
"""


def conflict(run_eprime, model, *flags):
    Path("m.eprime").write_text(model)
    finished = run_eprime("m.eprime", "--explain", "--json", *flags)
    assert finished.status == 0, finished.out
    events = [json.loads(line) for line in finished.out.splitlines()]
    return next((event for event in events if event["type"] == "conflict"), None)


@pytest.mark.parametrize("column", [2, 9], ids=["same box", "other box"])
def test_two_equal_clues_in_a_row(run_eprime, column):
    full = [[(3 * (r % 3) + r // 3 + c) % 9 + 1 for c in range(9)] for r in range(9)]
    clues = [[v * ((r + c) % 2 == 0) for c, v in enumerate(row)] for r, row in enumerate(full)]
    clues[2][column - 1] = clues[2][0]
    found = conflict(run_eprime, SUDOKU, "-params", f"letting clue = {clues}")
    assert found["minimal"]
    assert [(item["line"], item["values"]) for item in found["constraints"]] == [
        (5, {"row": 3, "col": 1}),
        (5, {"row": 3, "col": column}),
        (6, {"row": 3}),
    ]


def test_instances_of_a_line_are_grouped_and_show_their_data(run_eprime):
    Path("m.eprime").write_text(SUDOKU)
    clues = [[0] * 9 for _ in range(9)]
    clues[2][0] = clues[2][8] = 7
    lines = run_eprime("m.eprime", "--explain", "-params", f"letting clue = {clues}").out
    assert [line.strip() for line in lines.splitlines()[1:]] == [
        "line 5, 2 times",
        SUDOKU.splitlines()[4],
        "with row = 3, col = 1, where clue[3, 1] = 7",
        "with row = 3, col = 9, where clue[3, 9] = 7",
        "line 6, with row = 3",
        SUDOKU.splitlines()[5],
    ]


def test_the_data_of_inner_loops_and_slices_is_shown(run_eprime):
    model = """letting need = [[4, 5], [6, 7]] letting most = 3 find x : int(1..9) such that
        forAll i : int(2..2) . (sum j : int(1..2) . need[i, j] * x) + min(need[.., i]) <= most"""
    (found,) = conflict(run_eprime, model)["constraints"]
    assert found["data"] == {"need[2, 1]": 6, "need[2, 2]": 7, "need[.., 2]": [5, 7], "most": 3}


def test_no_constraint_of_the_set_can_be_left_out(run_eprime):
    head = "find a, b, c, d : int(1..4) such that\n"
    lines = [
        "a != d",
        "a < b",
        "a < b /\\ c > 1",
        "b < c",
        "a + d >= 3",
        "c < d",
        "d < 4",
        "b != 4",
    ]
    found = conflict(run_eprime, head + ",\n".join(lines))
    chosen = [lines[item["line"] - 2] for item in found["constraints"]]

    def status(constraints):
        return eprime.solve(head + ",".join(constraints), flags="-sat").status

    assert status(chosen) == "unsatisfiable"
    for left_out in chosen:
        assert status([each for each in chosen if each != left_out]) == "satisfiable"


def test_a_satisfiable_instance_has_no_conflict(run_eprime):
    assert conflict(run_eprime, "find x : int(1..3) minimising x such that x > 1") is None


def test_a_set_is_not_called_minimal_when_time_runs_out(monkeypatch):
    from eprime_solvers.protocol import Request

    calls = iter([False])
    monkeypatch.setattr(Request, "expired", lambda _: next(calls, True))
    found = eprime.explain("find x : int(1..3) such that x > 2, x < 2")
    assert (len(found.constraints), found.minimal) == (2, False)


WARD = """\
letting DAY be domain int(1..10)
letting PERSON be domain int(1..9)
find duty : matrix indexed by [PERSON, DAY] of int(0..2)
such that
    $ nobody works two nights running
    forAll p : PERSON . forAll d : int(2..10) . duty[p, d - 1] = 2 -> duty[p, d] != 2,
    $ each duty
    $ has three people
    forAll d : DAY . forAll k : int(1..2) .
        (sum p : PERSON . duty[p, d] = k) >= 3,

    $ not about any constraint

    forAll p : PERSON . (sum d : DAY . duty[p, d] > 0) < 7 $ contracts
"""


def test_a_shortage_is_explained_by_counting():
    assert [
        line.strip() for line in str(eprime.explain(WARD, total_timelimit=100)).splitlines()
    ] == [
        "The instance has no solution. These 28 constraints conflict, and none can be left out:",
        "each duty has three people (line 9), 19 times",
        "forAll d : DAY . forAll k : int(1..2) .",
        "(sum p : PERSON . duty[p, d] = k) >= 3,",
        "with d = 1..9, k = {1, 2}",
        "with d = 10, k = 1",
        "Together they need at least 57.",
        "contracts (line 14), 9 times",
        WARD.splitlines()[-1].strip(),
        "with p = 1..9",
        "Together they allow at most 54.",
    ]


def test_an_explanation_has_names_and_decimals():
    model = """letting CREW be new type enum {Ada, "Ben Roy"} letting fee be [1.5, 2.25; CREW]
        find paid : matrix indexed by [CREW] of decimal(2, 0..9) such that
        forAll c : CREW . paid[c] >= fee[c],
        sum(paid) <= 3.7"""
    found = eprime.explain(model)
    assert [(each.values, each.data) for each in found.constraints] == [
        ({"c": "Ada"}, {"fee[Ada]": Decimal("1.5")}),
        ({"c": "Ben Roy"}, {"fee[Ben Roy]": Decimal("2.25")}),
        ({}, {}),
    ]
    assert "with c = Ben Roy, where fee[Ben Roy] = 2.25" in str(found)


RUNAWAY = """\
find x : matrix indexed by [int(1..40)] of int(1..40)
such that
x[1] != 3,
forAll i, j : int(1..40) . i < j -> x[i] + i != x[j] + j,
x[2] < x[3]
"""


def test_the_runaway_line_comes_first(run_eprime):
    Path("m.eprime").write_text(RUNAWAY)
    table = run_eprime("m.eprime", "-sat", "--profile").err.splitlines()
    assert table[1].split()[:2] == ["4", "780"]
    clauses = sum(int(row[32:45].replace(",", "")) for row in table[1:])
    declared = re.search(r"p cnf \d+ (\d+)", Path("m.eprime.dimacs").read_text())
    assert clauses == int(declared[1]) - 1  # The clause that makes variable 1 true has no line.


def test_a_run_that_hits_a_limit_is_profiled(run_eprime):
    Path("m.eprime").write_text(RUNAWAY)
    finished = run_eprime("m.eprime", "--profile", "--max-size", "700")
    assert finished.status == 1
    assert finished.err.splitlines()[1].split()[0] == "4"
