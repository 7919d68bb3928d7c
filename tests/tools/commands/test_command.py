"""The files, messages and modes of the `eprime` command."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"
PAIR = "given n : int(1..9)\nwhere n > 1\nfind x, y : int(1..n)\nsuch that x < y\n"
BEST = "find x, y : int(1..9)\nmaximising 2 * x + y\nsuch that x + y = 10, x < 9\n"
SOLVE = ("m.eprime", "-sat", "-run-solver")
HEADER = "language ESSENCE' 1.0\n"


@pytest.fixture(autouse=True)
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model(PAIR)
    Path("p.param").write_text("letting n be 3\n")


def model(text):
    Path("m.eprime").write_text(HEADER + text)


def made():
    return sorted(set(os.listdir()) - {"m.eprime", "p.param"})


def info(path):
    return dict(line.split(":") for line in Path(path).read_text().splitlines())


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.mark.parametrize(
    ("flag", "name", "message"),
    [
        ("-minion", "p.param.minion", "Created output file p.param.minion\n"),
        ("-gecode", "p.param.fzn", "Created output file p.param.fzn\n"),
        ("-or-tools", "p.param.fzn", "Created output file p.param.fzn\n"),
        ("-choco", "p.param.fzn", "Created output file p.param.fzn\n"),
        ("-minizinc", "p.param.mzn", "Created output file p.param.mzn\n"),
        ("-smt", "p.param.smt2", "Created output SMT file p.param.smt2\n"),
        ("-sat", "p.param.dimacs", ""),
        ("-maxsat", "p.param.dimacs", ""),
    ],
)
def test_default_file_names(run_eprime, flag, name, message):
    assert run_eprime("m.eprime", "p.param", flag) == (0, message, "")
    assert made() == [name]


def test_a_solved_run_leaves_a_solution_and_statistics(run_eprime):
    assert run_eprime(*SOLVE, "-params", "letting n = 2") == (
        0,
        "Created output SAT file m.eprime.dimacs\nCreated solution file m.eprime.solution\n"
        "Created information file m.eprime.info\n",
        "",
    )
    assert made() == ["m.eprime.info", "m.eprime.infor", "m.eprime.solution"]
    assert Path("m.eprime.solution").read_text() == HEADER + "letting x be 1\nletting y be 2\n"
    entries = info("m.eprime.info")
    assert (entries["SolverSatisfiable"], entries["SolverTimeOut"]) == ("1", "0")
    row = Path("m.eprime.infor").read_text().rstrip("\n").split("  ")
    assert len(row) == 21
    assert row[:5] == ['"m.eprime"', '"null"', "1", "0", "1"]
    assert row[15:17] == [entries["SATVars"], entries["SATClauses"]]


def test_several_solutions_are_numbered(run_eprime):
    assert run_eprime(*SOLVE, "p.param", "-all-solutions", "-S0", "-out-prefix", "o").err == ""
    assert made() == ["o.info", "o.infor", *[f"o.solution.00000{n}" for n in (1, 2, 3)]]
    assert "-S0" in run_eprime(*SOLVE, "p.param", "-all-solutions", "-solutions-to-null").err
    assert not any(name.startswith("p.param.solution") for name in made())


def test_older_solutions_are_named_and_left_alone(run_eprime):
    words = (*SOLVE, "p.param", "-S0", "-out-prefix", "o")
    run_eprime(*words, "-all-solutions")
    assert run_eprime(*words, "-num-solutions", "2").err == (
        "WARNING: This file is from an earlier run, not from this one: o.solution.000003\n"
    )
    assert "o.solution.000001, o.solution.000002, o.solution.000003" in run_eprime(*words).err
    model(PAIR + ", x > y")
    assert "not from this one: o.solution, o.solution.000001" in run_eprime(*words).err
    assert len([name for name in made() if "solution" in name]) == 4


@pytest.mark.parametrize(
    ("backend", "flag", "start"),
    [
        ("-sat", "-out-sat", "p cnf"),
        pytest.param("-smt", "-out-smt", "(check-sat)", marks=pytest.mark.needs("z3")),
    ],
)
def test_a_named_solver_input_is_kept(run_eprime, backend, flag, start):
    words = ("m.eprime", "p.param", backend, "-run-solver", *["-z3"] * (backend == "-smt"))
    assert run_eprime(*words, flag, "kept").err == ""
    assert start in Path("kept").read_text()
    assert "-out-minion other is not written" in run_eprime(*words, "-out-minion", "other").err
    assert f"{flag} no is not written" in run_eprime(*words[:2], "--solve", flag, "no").err


def test_solutions_as_json_and_csv(run_eprime):
    model(
        """find M : matrix indexed by [int(0..0), int(1..2)] of int(1..2) find b : bool
        such that M[0, 1] < M[0, 2]"""
    )
    run_eprime("m.eprime", "--solve", "-sat", "-out-solution", "s.JSON")
    assert json.loads(Path("s.JSON").read_text())["M"] == [[1, 2]]
    assert run_eprime("m.eprime", "--check-solution", "s.JSON").status == 0
    table = ['"M[0,1]","M[0,2]",b', "1,2,false", "1,2,true"]
    run_eprime(*SOLVE, "-S0", "-all-solutions", "--solution-format", "csv")
    assert sorted(Path("m.eprime.solution.csv").read_text().splitlines()) == table
    out = run_eprime("m.eprime", "--solve", "-all-solutions", "--solution-format", "csv").out
    assert sorted(out.splitlines()) == table


def test_a_terminal_is_told_of_solve_and_explain(run_eprime, monkeypatch):
    model("find x : int(1..3) such that x > 3")
    assert "--" not in run_eprime("m.eprime").out + run_eprime(*SOLVE).out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert "add --solve" in run_eprime("m.eprime").out
    assert "--solve" not in run_eprime("m.eprime", "-minion").out
    assert "No solution found. Add --explain" in run_eprime(*SOLVE).out


def test_the_layout_of_a_solution(run_eprime):
    model(
        """find z : int(-3)
        find B : matrix indexed by [bool] of bool
        find E : matrix indexed by [int(), int(1..2)] of int(1..3)
        find F : matrix indexed by [int(1..2), int()] of bool
        find T : matrix indexed by [int(-1..0), int(0, 5..6)] of int(4)
        such that !B[false], B[true]"""
    )
    assert run_eprime(*SOLVE, "-solutions-to-stdout").out.splitlines()[1:-1] == [
        "language ESSENCE' 1.0",
        "letting B be [false, true;bool]",
        "letting E be ([] : `matrix indexed by [int(),int(1..2)] of int(1..3)`)",
        "letting F be [([] : `matrix indexed by [int()] of bool`), ",
        "([] : `matrix indexed by [int()] of bool`)]",
        "letting T be [[4, 4, 4;int(0,5..6)], ",
        "[4, 4, 4;int(0,5..6)];int(-1..0)]",
        "letting z be -3",
        "",
        "----------",
    ]
    run_eprime(*SOLVE)
    assert run_eprime("m.eprime", "--check-solution", "m.eprime.solution").status == 0


def test_an_objective_gives_one_solution(run_eprime):
    model(BEST)
    status, out, err = run_eprime(*SOLVE, "-all-solutions", "-solutions-to-stdout-one-line")
    solutions = [line for line in out.splitlines() if line.startswith("Solution: ")]
    assert status == 0
    assert solutions == ["Solution: language ESSENCE' 1.0 letting x be 8 letting y be 2 "]
    assert "WARNING: Ignoring -all-solutions flag because it cannot be used with" in err
    assert info("m.eprime.info").items() >= {"ObjectiveValue": "18", "OptimumFound": "1"}.items()


def test_no_solution(run_eprime):
    model("find x : int(1..3) such that x > 3")
    status, out, _ = run_eprime(*SOLVE)
    assert status == 0
    assert "No solution found.\nCreated information file" in out
    assert info("m.eprime.info")["SolverSatisfiable"] == "0"


@pytest.mark.needs("minion")
def test_minion_is_the_default_and_its_solution_has_comments(run_eprime):
    assert run_eprime("m.eprime", "p.param", "-run-solver").status == 0
    assert "p.param.minion" in made()
    comments = Path("p.param.solution").read_text().splitlines()[1:5]
    assert [comment.partition(":")[0] for comment in comments] == [
        *("$ Minion SolverNodes", "$ Minion SolverTotalTime", "$ Minion SolverTimeOut"),
        "$ Savile Row TotalTime",
    ]


def test_without_minion_sat_solves(run_eprime, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, out, _ = run_eprime("m.eprime", "p.param", "-run-solver")
    assert status == 0
    assert out.startswith("Minion was not found, so the embedded SAT solver is used")
    assert "p.param.solution" in made()


def test_the_clause_limit(run_eprime):
    model("find x : matrix indexed by [int(1..9)] of int(1..9) such that allDiff(x)")
    assert run_eprime("m.eprime", "-sat", "-cnflimit", "50") == (
        1,
        "ERROR: Reached CNF clause limit.\nCreated information file m.eprime.info\n",
        "ERROR: Failed when writing SAT encoding to file.\n",
    )
    assert made() == ["m.eprime.info", "m.eprime.infor"]
    assert info("m.eprime.info")["SavileRowClauseOut"] == "1"


def test_undefinedness_is_warned_of_on_request(run_eprime):
    model("find x : int(0..3)\nsuch that 6 / x = 2")
    assert run_eprime("m.eprime", "-sat").err == ""
    assert run_eprime("m.eprime", "-sat", "-Wundef").err.startswith("WARNING: m.eprime:3:")


CONJURE = """-in-param p.param -in-eprime m.eprime -out-minion B.eprime-minion
    -out-sat B.eprime-dimacs -out-smt B.eprime-smt -out-aux B.eprime-aux -out-info B.eprime-info
    -out-minizinc B.eprime.mzn -run-solver -S0 -solutions-to-stdout-one-line -cgroups"""
CONJURE_SOLVERS = {
    "minion": "-minion",
    "fzn-gecode": "-gecode",
    "fzn-chuffed": "-chuffed",
    "ortools": "-or-tools",
    "z3": "-smt -smt-nested -smt-lia -smtsolver-bin z3 -z3",
    "yices-smt2": "-smt -smt-nested -smt-lia -smtsolver-bin yices-smt2 -yices2",
    "cadical": "-sat -sat-family cadical -satsolver-bin cadical",
    "kissat": "-sat -sat-family cadical -satsolver-bin kissat",
    "minisat": "-sat -sat-family minisat -satsolver-bin minisat",
}


@pytest.mark.parametrize(
    "solver", [pytest.param(name, marks=pytest.mark.needs(name)) for name in CONJURE_SOLVERS]
)
def test_conjures_arguments(run_eprime, solver):
    status, out, err = run_eprime(*f"{CONJURE} -all-solutions {CONJURE_SOLVERS[solver]}".split())
    assert (status, err) == (0, "")
    assert out.count("Solution: language ESSENCE' 1.0 letting x be ") == 3
    assert "ERROR" not in out
    entries = info("B.eprime-info")
    assert float(entries["SavileRowTotalTime"]) + float(entries["SolverTotalTime"]) > 0
    assert entries["SavileRowTimeOut"] == entries["SolverTimeOut"] == "0"


@pytest.mark.needs("minion")
def test_conjures_domain_enumeration(run_eprime):
    words = f"{CONJURE} -all-solutions -minion -O0 -preprocess None -timelimit 60000".split()
    status, out, err = run_eprime(*words, "-solver-options", "-cpulimit 60")
    assert (status, out.count("Solution: "), err) == (0, 3, "")


def test_conjure_sees_a_false_where(run_eprime):
    Path("p.param").write_text("letting n be 1")
    status, _, err = run_eprime(*f"{CONJURE} -num-solutions 1 -sat".split())
    assert status == 1
    assert "ERROR: In statement: where false" in err
    assert "m.eprime:3:" in err


def test_a_link_named_savilerow_works():
    os.symlink(shutil.which("eprime"), "savilerow")
    words = "-out-solution X -run-solver -all-solutions -preprocess None -S0 -sat"
    subprocess.run(["./savilerow", "m.eprime", "p.param", *words.split()], check=True)
    assert [name for name in made() if name[0] == "X"] == ["X.000001", "X.000002", "X.000003"]


@pytest.mark.needs("minion")
def test_read_solution_mode(run_eprime):
    run_eprime("m.eprime", "p.param", "-S0", "-save-symbols", "-out-prefix", "o")
    assert json.loads(Path("o.aux").read_text())["version"] == 2
    minion = ["minion", "o.minion", "-findallsols", "-solsout", "table"]
    subprocess.run(minion, check=True, capture_output=True)
    read = ["-mode", "ReadSolution", "-out-aux", "o.aux", "-minion-sol-file", "table"]
    assert run_eprime(*read, "-out-solution", "last").status == 0
    assert Path("last").read_text() == HEADER + "letting x be 2\nletting y be 3\n"
    run_eprime(*read, "-out-solution", "some", "-num-solutions", "2")
    assert [name for name in made() if "some" in name] == ["some.000001", "some.000002"]
    Path("table").write_text("1 2 3 4 5\n")
    assert run_eprime(*read, "-out-solution", "bad").status == 1
    assert "bad" not in made()


SAVED = {
    "cadical": ("-sat", []),
    "fzn-gecode": ("-gecode", []),
    "z3": ("-smt", ["-smt2"]),
    "minion": ("-minion", []),
}


@pytest.mark.parametrize(
    "solver", [pytest.param(name, marks=pytest.mark.needs(name)) for name in SAVED]
)
def test_saved_solver_output_is_read_back(run_translate, solver):
    model("find x : matrix indexed by [int(0..1)] of int(-9..9)\nfind b : bool\n"
          "such that x[0] * x[1] = -35, x[0] + x[1] = 2, x[0] < 0, b = (x[1] > 3)")  # fmt: skip
    flag, words = SAVED[solver]
    assert run_translate("m.eprime", flag, "-O0", "-o", "in", "--symbols", "aux").status == 0
    Path("out").write_bytes(subprocess.run([solver, *words, "in"], capture_output=True).stdout)
    assert run_translate("--symbols", "aux", "--solver-output", "out") == (
        0,
        HEADER + "letting b be true\nletting x be [-5, 7;int(0..1)]\n\n----------\n",
        "",
    )


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ('{"format": "eprime-symbols", "version": 99}', "has version 99"),
        ('{"format": "eprime-symbols", "version": 1}', "not a symbol file"),
        ("[1, 2", "not a symbol file"),
    ],
)
def test_a_bad_symbol_file_is_refused(run_translate, content, complaint):
    Path("aux").write_text(content)
    status, _, err = run_translate("--symbols", "aux", "--solver-output", "p.param")
    assert status == 1
    assert complaint in err


def test_parameters_to_json_and_back(run_eprime):
    Path("p.param").write_text(
        "letting n be 1 + 1 letting D be domain int(1..2) letting b = true\n"
        "letting M = [[i, 2 * i; int(0..1)] | i : D] letting E = []"
    )
    assert run_eprime("p.param", "-param-to-json") == (0, "", "")
    converted = json.loads(Path("p.param.json").read_text())
    assert list(converted.items()) == [("n", 2), ("b", True), ("M", [[1, 2], [2, 4]]), ("E", [])]
    assert "x = 1\ny = 2\n" in run_eprime(*SOLVE, "p.param.json", "--pretty").out


def test_check_only(run_eprime):
    assert run_eprime("m.eprime", "--check-only") == (0, "No errors in m.eprime\n", "")
    assert run_eprime("m.eprime", "p.param", "--check-only").status == 0
    assert "-params:1:" in run_eprime("m.eprime", "-params", "letting n = 10", "--check-only").err
    model("find x : int(1..3)\nsuch that x = why")
    status, out, err = run_eprime("m.eprime", "--check-only", "--json")
    [diagnostic] = json_lines(out)
    assert (status, err, diagnostic["type"], diagnostic["severity"]) == (
        1,
        "",
        "diagnostic",
        "error",
    )
    assert "why" in diagnostic["message"]
    assert made() == []


def test_all_errors_of_a_run_are_printed(run_eprime):
    model("find x : int(1..3)\nsuch that x = why,\nx != how")
    err = run_eprime("m.eprime").err
    assert [line[:17] for line in err.splitlines() if "ERROR" in line] == [
        "ERROR: m.eprime:3",
        "ERROR: m.eprime:4",
    ]
    assert len(json_lines(run_eprime("m.eprime", "--json").out)) == 2


def test_check_solution(run_eprime):
    model(
        "find x : matrix indexed by [int(0..2)] of int(1..5)\nminimising x[2]\n"
        "such that\nforAll i : int(0..1) . x[i] < x[i + 1]"
    )

    def check(text):
        Path("s").write_text(text)
        return run_eprime("m.eprime", "--check-solution", "s")

    assert check("letting x be [1, 2, 4]") == (0, "s is a solution, with objective 4.\n", "")
    status, out, err = check("letting x be [1, 2, 2]")
    assert (status, out) == (1, "s is not a solution: it has 1 fault.\n")
    assert "m.eprime:5:" in err
    assert "with i = 1" in err
    assert "x[2] is outside its domain int(1..5)" in check("letting x be [1, 2, 6]").err
    assert "x has the wrong shape" in check("letting x be [1, 2]").err
    assert "x has no value" in check("letting y be 1").err


def test_json_lines(run_eprime):
    model(BEST)
    status, out, err = run_eprime(*SOLVE, "--json", "--stats")
    lines = json_lines(out)
    solutions = [line for line in lines if line["type"] == "solution"]
    assert (status, err) == (0, "")
    assert solutions[-1] == {"type": "solution", "values": {"x": 8, "y": 2}, "objective": 18}
    assert (lines[-1]["status"], lines[-1]["statistics"]["ObjectiveValue"]) == ("optimal", 18)
    [passes] = [line["passes"] for line in lines if line["type"] == "passes"]
    assert passes[0]["name"] == "eprime-unroll"


def test_pretty_aligns_grids(run_eprime):
    model(
        """find M : matrix indexed by [int(1..2), int(1..2)] of int(-10..10)
        find C : matrix indexed by [bool, int(1..1), int(1..2)] of int(7)
        such that M[1, 1] = -10, M[1, 2] = 1, M[2, 1] = 2, M[2, 2] = 10"""
    )
    expected = "M =\n  -10   1\n    2  10\nC[false, .., ..] =\n  7 7\nC[true, .., ..] =\n  7 7\n"
    assert expected in run_eprime(*SOLVE, "--pretty").out


def test_stats_and_verbose(run_eprime):
    status, out, err = run_eprime("m.eprime", "p.param", "-sat", "-O0", "--stats", "-v")
    assert status == 0
    assert "sat.clauses" in out
    assert [line.split()[0] for line in err.splitlines()[:2]] == ["Pass", "eprime-unroll"]


def test_make_table_is_honoured_from_level_two(run_eprime):
    def pipeline(*flags):
        return run_eprime("m.eprime", "--print-pipeline", *flags).out

    assert "tabulate" not in pipeline()
    model("find x, y : int(1..9) such that makeTable(x * y = x + y + 5)")
    assert "marks=true" in pipeline()
    assert 'unrolled-tabulate{heuristics="none"}' in pipeline()
    assert "tabulate" not in pipeline("-O1")


def test_opt_piped_into_translate_gives_the_same_cnf(run_eprime, run_opt, run_translate):
    instance = [EXAMPLES / "schedule.eprime", EXAMPLES / "schedule.param"]
    run_eprime(*instance, "-sat", "-out-sat", "direct")
    direct = Path("direct").read_text()
    printed = run_eprime(*instance, "-sat", "--print-pipeline").out
    for stage in [[], ["-p", "to-unrolled"], ["-sat", "-p", "to-flat"], ["-sat"], ["-p", printed]]:
        assert run_opt(*instance, *stage, "-o", "ir").status == 0
        assert run_translate("ir", "-sat").out == direct
    for seed in ("1", "2"):
        environment = os.environ | {"PYTHONHASHSEED": seed}
        command = ["eprime-translate", *instance, "-sat"]
        assert subprocess.check_output(command, env=environment, text=True) == direct


def test_a_plain_run_imports_nothing_that_it_does_not_need():
    script = (
        "import sys, xdsl.irdl, xdsl.passes, xdsl.pattern_rewriter, lark\n"
        "before = set(sys.modules)\n"
        "from eprime.commands.eprime import main\n"
        "assert main(['m.eprime', 'p.param', '-sat']) == 0; print(*set(sys.modules) - before)"
    )
    imported = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    slow = {"argparse", "importlib.metadata", "json", "subprocess", "rich", "xdsl.parser", "numpy"}
    assert imported & (slow | {"pysat", "eprime.reference"}) == set()


@pytest.mark.parametrize(
    ("name", "parameters", "objective"),
    [
        ("sudoku", "sudoku.param", None),
        ("queens", "queens.param", None),
        ("knapsack", "knapsack.param", 61),
        ("golomb", "golomb.param", 17),
        ("colouring", "colouring.json", 4),
        ("schedule", "schedule.param", 11),
    ],
)
def test_the_examples(run_eprime, name, parameters, objective):
    instance = [EXAMPLES / f"{name}.eprime", EXAMPLES / parameters]
    status, out, _ = run_eprime(*instance, *SOLVE[1:], "--json", "-out-prefix", "o")
    lines = json_lines(out)
    assert status == 0
    assert [line for line in lines if line["type"] == "diagnostic"] == []
    assert lines[-1]["status"] == ("satisfiable" if objective is None else "optimal")
    assert lines[-1]["statistics"].get("ObjectiveValue") == objective
