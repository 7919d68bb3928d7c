"""Hints, bounds and gaps, sets of optimal solutions, and the check of a solution."""

import json
import os
from itertools import product
from pathlib import Path

import pytest

import eprime

ITEMS = """letting weight be [3, 4, 5, 2, 2] letting value be [4, 5, 6, 3, 3]
find take : matrix indexed by [int(1..5)] of bool
maximising sum i : int(1..5) . value[i] * take[i]
such that (sum i : int(1..5) . weight[i] * take[i]) <= 6"""
PIGEONS = """find hole : matrix indexed by [int(0..15)] of int(1..17) minimising 100 + max(hole)
    such that forAll a, b : int(0..15) . a < b -> hole[a] != hole[b]"""
SOLVERS = [
    "",
    "-sat",
    pytest.param("-minion", marks=pytest.mark.needs("minion")),
    pytest.param("--cp-sat", marks=pytest.mark.needs("ortools")),
]


def messages(result):
    return [warning.message for warning in result.warnings]


@pytest.mark.parametrize("flags", SOLVERS)
def test_all_optimal(flags):
    result = eprime.solve(ITEMS, flags=flags, all_optimal=True)
    assert (result.status, result.objective, result.warnings) == ("optimal", 8, [])
    taken = sorted([at + 1 for at in range(5) if each["take"][at]] for each in result.solutions)
    assert taken == [[2, 4], [2, 5]]
    assert len(eprime.solve(ITEMS, flags=flags, all_optimal=True, num_solutions=1).solutions) == 1


@pytest.mark.parametrize("flags", SOLVERS)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_pareto_front_is_that_of_brute_force(flags, sign):
    direction = "minimising" if sign == 1 else "maximising"
    model = f"find x, y : int(0..3) {direction} [x * x - y, 2 * y - x, x % 2] such that x != y"
    points = {(x * x - y, 2 * y - x, x % 2) for x, y in product(range(4), repeat=2) if x != y}

    def dominates(a, b):
        return a != b and all(sign * i <= sign * j for i, j in zip(a, b, strict=True))

    front = [list(b) for b in points if not any(dominates(a, b) for a in points)]
    result = eprime.solve(model, flags=flags, pareto=True)
    assert [each.objective for each in result.solutions] == sorted(front, reverse=sign < 0)
    assert result.status == "optimal" and len(front) > 2


def test_optimal_sets_need_an_objective_and_may_be_empty(run_eprime):
    with pytest.raises(eprime.UsageError, match="needs a model with an objective"):
        eprime.solve("find x : bool such that x", pareto=True)
    for goal in ("--pareto", "--all-optimal"):
        result = eprime.solve("find x : int(1..3) minimising x such that x > 3", flags=goal)
        assert result.status == "unsatisfiable"
    Path("m.eprime").write_text(ITEMS)
    assert "Solutions: 2\nObjective: 8\n" in run_eprime("m.eprime", "--all-optimal").out


@pytest.mark.parametrize("flags", SOLVERS)
def test_a_whole_hint_is_the_first_solution(flags):
    hint = {"take": [False, False, True, False, False]}
    found = [each.objective for each in eprime.solutions(ITEMS, flags=flags, hint=hint)]
    assert (found[0], found[-1]) == (6, 8) and found == sorted(set(found))
    best = eprime.solve(
        ITEMS, flags=flags, hint="letting take be [false, true, false, true, false]"
    )
    assert (best.status, best.solver, best.warnings) == ("optimal", "the hint", [])


@pytest.mark.parametrize("flags", SOLVERS[:2])
@pytest.mark.parametrize(
    ("hint", "complaint"),
    [
        ({"take": [True] * 5}, "the hint breaks this constraint"),
        ({"take": [True] * 6}, "the wrong shape"),
        ({"take": "yes"}, "the wrong shape"),
        ({"take": [7]}, "has 7, which is outside bool"),
        ({"leave": 1}, "no find of the model"),
    ],
)
def test_a_bad_hint_is_a_warning(flags, hint, complaint):
    result = eprime.solve(ITEMS, flags=flags, hint=hint)
    assert (result.status, result.objective) == ("optimal", 8)
    assert complaint in messages(result)[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("h.solution", "letting x be [7, 4; int(3, 5)]"),
        ("h.JSON", '{"x": [null, null, null, 7, null, 4]}'),
        ("h.json", '{"x": {"3": 7, "5": 4}}'),
    ],
)
def test_a_partial_hint_steers_the_search(run_eprime, name, text):
    Path("m.eprime").write_text(
        "find x : matrix indexed by [int(0..5)] of int(1..9) such that allDiff(x)"
    )
    Path(name).write_text(text)
    status, out, _ = run_eprime("m.eprime", "-sat", "--solve", "--hint", name, "--json")
    [x] = [line["values"]["x"] for line in map(json.loads, out.splitlines()) if "values" in line]
    assert (status, x[3], x[5]) == (0, 7, 4)


@pytest.mark.parametrize("flags", SOLVERS[:2])
def test_the_gap_ends_the_search(run_eprime, flags):
    Path("m.eprime").write_text(PIGEONS)
    words = ("m.eprime", "--solve", "-O0", "--gap", "20%", "--json", "-out-prefix", "o")
    status, out, _ = run_eprime(*words, *flags.split())
    lines = list(map(json.loads, out.splitlines()))
    best, bound, gap = (lines[-1][key] for key in ("objective", "bound", "gap"))
    assert (status, lines[-1]["status"]) == (0, "satisfiable")
    assert bound < 116 <= best and gap == (best - bound) / best <= 0.2
    assert any(f"best {best}, bound {bound}, gap" in line.get("message", "") for line in lines)
    assert [line for line in lines if line["type"] == "diagnostic"] == []
    assert f"ObjectiveBound:{bound}\n" in Path("o.info").read_text()
    assert "SolverTimeOut:0\n" in Path("o.info").read_text()


@pytest.mark.needs("minion")
def test_only_a_strict_improvement_replaces_the_best(run_eprime):
    """The stand-in prints Minion's real output with its solutions in the reverse order."""
    Path("m.eprime").write_text("find x, y : int(1..4) maximising x * y such that x != y")
    Path("reversing").write_text(
        "#!/bin/sh\nminion \"$@\" > all\ngrep '^Sol:' all | sort -r -n -k 4\ngrep -v '^Sol:' all\n"
    )
    os.chmod("reversing", 0o755)
    words = ("m.eprime", "-minion", "-O0", "-run-solver", "-save-symbols", "-out-prefix", "o")
    assert run_eprime(*words, "-minion-bin", "./reversing").status == 0
    assert "ObjectiveValue:12\n" in Path("o.info").read_text()
    rows = [line[4:] for line in Path("all").read_text().splitlines() if line.startswith("Sol:")]
    Path("table").write_text("".join(f"{row}\n" for row in [rows[-1], "1 2 2"]))
    saved = ("-mode", "ReadSolution", "-out-aux", "o.aux", "-minion-sol-file", "table")
    run_eprime(*saved, "-out-solution", "best")
    assert "with objective 12." in run_eprime("m.eprime", "--check-solution", "best").out


def test_a_failed_check_names_the_plugins(tmp_path):
    (plugin := tmp_path / "careless.py").write_text(
        "from dataclasses import dataclass\nfrom xdsl.passes import ModulePass\n"
        "@dataclass(frozen=True)\nclass Drop(ModulePass):\n    name = 'drop'\n"
        "    def apply(self, ctx, module):\n"
        "        [op.detach() for op in list(module.ops) if op.name == 'unrolled.require']\n"
    )
    with pytest.raises(eprime.InternalError) as caught:
        eprime.solve(ITEMS, sat=True, O0=True, plugin=plugin, add_pass="drop")
    assert caught.value.diagnostic.hint.startswith(f"The fault may lie in a plug-in: {plugin}.")


@pytest.mark.parametrize("flags", SOLVERS)
def test_an_answer_that_meets_its_bound_is_optimal(flags):
    result = eprime.solve("find x : int(1..9) minimising x", flags=flags, gap=0.01)
    assert (result.status, result.statistics["OptimumFound"]) == ("optimal", 1)


@pytest.mark.parametrize("mode", [["-sat", "-run-solver"], ["--portfolio"]])
def test_all_optimal_keeps_every_solution_in_every_mode(run_eprime, mode):
    Path("m.eprime").write_text("find x : int(1..3) find spare : bool minimising x")
    words = ("m.eprime", "--all-optimal", "-solutions-to-stdout-one-line", *mode)
    assert run_eprime(*words).out.count("Solution:") == 2
    assert "-remove-redundant-vars can remove" in run_eprime(*words, "-remove-redundant-vars").err


@pytest.mark.parametrize("mode", ["--solve", "--pretty", "--json"])
def test_a_time_out_does_not_read_as_no_solution(run_eprime, mode):
    Path("m.eprime").write_text(PIGEONS.replace("1..17", "1..15"))
    words = ("m.eprime", "-sat", "-O0", "-run-solver", mode, "--total-timelimit", "0.5")
    status, out, _ = run_eprime(*words)
    assert "No solution found" not in out
    assert status or "Time ran out before a solution was found" in out  # It may end in translating.
