"""Models on which a real solver, left to itself, is wrong or takes for ever."""

import itertools
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from support.flat_cases import Model, every_backend, solve

import eprime
from eprime_dialects.semantics.domain import BOOL
from eprime_solvers.common.pacing import NewsWatch
from eprime_solvers.common.seeds import seed_in_range
from eprime_solvers.cpsat.backend import CpSatBackend
from eprime_solvers.flatzinc.backend import GecodeBackend
from eprime_solvers.protocol import Answer, News

needs = pytest.mark.needs
SOLVERS = {
    "-minion": "minion",
    "-gecode": "fzn-gecode",
    "-chuffed": "fzn-chuffed",
    "--cp-sat": "ortools",
    "-smt -z3": "z3",
    "-sat -sat-family cadical": "cadical",
}


def on(*flags):
    marked = [pytest.param(each, marks=needs(SOLVERS[each])) for each in flags or SOLVERS]
    return pytest.mark.parametrize("flags", marked)


def optimum(model, flags, **options):
    result = eprime.solve(model, flags=flags, total_timelimit=60, **options)
    assert result.status == "optimal"
    return result.objective


def program(folder, name, script):
    path = folder / name
    path.write_text(f"#!{sys.executable} -S\nimport sys, time\n{script}\n")
    path.chmod(0o755)
    return str(path)


def guarded_budget(scale):
    """A model and its optimum. Three items exclude each other, and a bonus sets a budget."""
    weights = [scale * share // 100 + share for share in (61, 47, 52, 38, 44, 66, 57, 33)]
    values, budget = [4, 2, 6, 8, 3, 7, 5, 9], scale * 13 // 10

    def total(numbers, taken):
        return sum(itertools.compress(numbers, taken))

    best = max(
        total(values, x) + bonus
        for *x, bonus in itertools.product((0, 1), repeat=9)
        if sum(x[:3]) <= 1 and x[3] + bonus <= 1 and (not bonus or total(weights, x) <= budget)
    )
    model = f"""letting w be {weights} letting v be {values} letting ITEM be domain int(1..8)
    find x : matrix indexed by [ITEM] of bool find bonus : bool
    maximising bonus + (sum i : ITEM . v[i] * x[i])
    such that sum(x[1..3]) <= 1, x[4] + bonus <= 1,
    bonus -> (sum i : ITEM . w[i] * x[i]) <= {budget}"""
    return model, best


@needs("ortools")
@pytest.mark.parametrize("scale", [2**31 + 10**8, 2**32, 2**53 + 10**14, 2**62])
def test_cp_sat_keeps_the_guard_of_a_sum_with_large_weights(scale):
    model, best = guarded_budget(scale)
    assert optimum(model, "--cp-sat") == best


def test_how_fzn_cp_sat_is_called_and_that_it_timed_out(tmp_path):
    script = (
        f"print(*sys.argv[1:-1], file=open({str(tmp_path / 'words')!r}, 'w'))\nprint('%% TIMEOUT')"
    )
    options = {"or_tools_bin": program(tmp_path, "fzn-cp-sat", script), "or_tools": True}
    model, _ = guarded_budget(2**32)
    result = eprime.solve(model, solver_options="--params=num_workers:3", **options)
    assert result.status == "unknown"
    words = (tmp_path / "words").read_text()
    assert "--params=num_workers:3 presolve_inclusion_work_limit:0 " in words
    eprime.solve("find x, y : int(1..5) such that x < y", num_solutions=3, seed=-1, **options)
    assert (tmp_path / "words").read_text().split() == ["-a", "-s", "-f", "-r", "1999999999"]


@needs("ortools")
def test_cp_sat_takes_domains_that_add_up_past_64_bits():
    model = """letting N be domain int(1..30)
    find x : matrix indexed by [N] of int(-9..-3, 5..2**58) find i : N
    minimising max(x[1..2]) + |x[3]|
    such that allDiff(x[1..4]), x[i] = 2**57 + 7,
    forAll k : int(5..30) . x[k] >= 2**40 + x[k - 1] \\/ x[k] in int(-4, 6)"""
    assert optimum(model, "--cp-sat -O1") == -8 + 3


def test_an_old_ortools_is_named(tmp_path, monkeypatch):
    (tmp_path / "ortools").mkdir()
    (tmp_path / "ortools" / "__init__.py").write_text("__version__ = '9.12.4544'")
    monkeypatch.syspath_prepend(tmp_path)
    for name in ["ortools", *[name for name in sys.modules if name.startswith("ortools.")]]:
        monkeypatch.setitem(sys.modules, name, None)  # so that it is put back afterwards
        del sys.modules[name]
    with pytest.raises(eprime.SolverError, match=r"9\.15 or later, and 9\.12\.4544 is installed"):
        eprime.solve("find x, y : int(1..5) such that x < y", flags="--cp-sat")


@on("-minion", "-gecode", "-chuffed")
def test_an_objective_far_from_the_first_solution(flags):
    model = "find a, b : int(0..9000000) maximising 2 * a + b such that 3 * a + 2 * b <= 6000001"
    assert optimum(model, flags) == 4_000_000


@on("-minion", "-gecode", "-chuffed")
def test_levels_that_do_not_fit_one_variable(flags):
    model = """find a, b, c : int(0..5000) maximising [a - b, b, c - a]
    such that a + c <= 6000, a <= b + 70, b + 2 * c <= 4000, c >= 1000"""
    with pytest.warns(eprime.EprimeWarning, match="only optimises the first"):
        eprime.translate(model, flags=flags)
    assert optimum(model, flags) == [70, 2000, -1070]


@needs("minion")
def test_minion_in_parallel_gives_only_improvements():
    model = """find x : matrix indexed by [int(1..12)] of bool
    maximising sum i : int(1..12) . (i * 7 % 11 + 1) * x[i] such that sum(x) <= 3"""
    assert optimum(model, "-minion", solver_options="-parallel") == 11 + 10 + 9


def test_a_worse_solution_in_a_saved_output_is_passed_over(run_translate):
    Path("m.eprime").write_text("find x, y : int(1..9) maximising x such that x != y")
    assert run_translate("m.eprime", "-O0", "-o", "in", "--symbols", "aux").status == 0
    Path("out").write_text("3 1 3\n9 1 9\n5 1 5\n")
    assert "x be 9" in run_translate("--symbols", "aux", "--solver-output", "out").out


@needs("fzn-gecode")
def test_gecode_gets_a_fixed_capacity_over_a_long_horizon():
    model = """find start : matrix indexed by [int(1..2)] of int(0..20000)
    find use : matrix indexed by [int(1..2)] of int(2..4) find room : int(1..9)
    minimising room such that sum(use) = 7, cumulative(start, [30000, 30000], use, room)"""
    assert optimum(model, "-gecode") == 7
    (call,) = [x for x in eprime.translate(model, flags="-gecode").splitlines() if "cumul" in x]
    assert call.endswith(",9);")


def test_chuffed_gets_no_clauses_for_the_holes_of_a_look_up():
    prices = [n * n * 1000 for n in range(1, 41)]
    model = f"""letting price be {prices} find i, j : int(1..40)
    such that price[i] + price[j] > 50000"""
    assert eprime.translate(model, flags="-chuffed").count("constraint") < 6


@pytest.mark.parametrize(
    "flags",
    [
        "-minion -minion-bin",
        "-chuffed -chuffed-bin",
        "-smt -z3-bin",
        "-sat -sat-family glucose -satsolver-bin",
        "-maxsat -satsolver-bin",
    ],
)
def test_no_solver_is_started_for_a_decided_instance(flags, tmp_path):
    words = [*flags.split(), program(tmp_path, "crash", "sys.exit(3)")]
    assert eprime.solve("find x : int(1..5) such that x > 4", flags=words).solutions[0]["x"] == 5
    assert eprime.solve("find x : int(1..5) such that x > 5", flags=words).status == "unsatisfiable"


@on()
def test_any_seed_will_do(flags):
    assert seed_in_range(0) == 0
    for seed in (-7, 3_000_000_000):
        model = "find x, y : int(1..5) such that x < y"
        assert eprime.solve(model, flags=flags, seed=seed).status == "satisfiable"


@on()
def test_a_partial_hint_is_completed_and_a_wrong_one_dropped(flags):
    model = "find x, y, z : int(1..30) such that x + y = z, x != y"
    found = eprime.solve(model, flags=flags, hint={"x": 11, "z": 28}).solutions[0]
    assert (found["x"], found["y"]) == (11, 17)
    with pytest.warns(eprime.EprimeWarning, match="No solution with all the values of the hint"):
        result = eprime.solve(model, flags=flags, hint={"x": 9, "z": 18})
    assert result.status == "satisfiable"
    best = model.replace("such", "maximising x - y such")
    assert optimum(best, flags, hint={"x": 11}) == 28


def pair_in_a_budget():
    model = Model()
    x, y = model.var(range(50)), model.var(range(50))
    model.add("linear", (x, y), (1, -1), "le", -8, "holds")
    model.add("objective", (x,), (2,), 1, True)
    model.add("goal", (x,), True)
    return model.find()


@every_backend
def test_bounds_close_in_on_the_optimum(backend, tmp_path):
    bounds = []
    answers, outcome = solve(backend, pair_in_a_budget(), tmp_path, on_bound=bounds.append)
    assert bounds == sorted(set(bounds), reverse=True)
    assert (bounds[0], outcome.bound, answers[-1].objective) == (99, 83, (83,))


@needs("ortools")
@pytest.mark.parametrize(
    ("theirs", "better"), [(Answer([40, 49], (81,)), [83]), (Answer([41, 49], (83,)), [])]
)
def test_cp_sat_only_improves_on_another_solver_s_solution(theirs, better, tmp_path):
    answers, outcome = solve(
        CpSatBackend(), pair_in_a_budget(), tmp_path, news=lambda: News(theirs)
    )
    assert ([answer.objective[0] for answer in answers], outcome.complete) == (better, True)


@needs("ortools")
def test_cp_sat_is_interrupted_by_a_solution_that_comes_while_it_is_stuck(tmp_path, monkeypatch):
    monkeypatch.setattr(NewsWatch, "_FIRST_WAIT", 0.1)
    model, draw = Model(), random.Random(0)
    flags, bonus = [model.var(BOOL) for _ in range(80)], model.var(range(4))
    planted = [draw.randrange(2) for _ in flags]
    for _ in range(9):  # equations that no solver satisfies in hours
        weights = tuple(draw.randrange(100) for _ in flags)
        model.add(
            "linear", flags, weights, "eq", sum(itertools.compress(weights, planted)), "holds"
        )
    model.add("objective", (bonus,), (1,), 0, True)
    model.add("goal", (bonus,), True)
    news = itertools.chain([News()] * 5, itertools.repeat(News(Answer([*planted, 3], (3,)))))
    answers, outcome = solve(
        CpSatBackend(), model.find(), tmp_path, news=news.__next__, deadline=time.monotonic() + 60
    )
    assert (answers, outcome.complete) == ([], True)


@needs("ortools")
def test_a_proof_that_a_known_solution_contradicts_is_an_error(tmp_path):
    news = News(Answer([45, 49], (91,)))  # as if CP-SAT were wrong to rule it out
    with pytest.raises(eprime.SolverError, match="contradicted by a solution of 91"):
        solve(CpSatBackend(), pair_in_a_budget(), tmp_path, news=lambda: news)


@needs("ortools")
def test_cp_sat_takes_its_own_parameters(capfd):
    options = "-p 1 --params 'log_search_progress:true,linearization_level:2'"
    assert eprime.solve(KNAPSACK, cp_sat=True, solver_options=options).status == "optimal"
    assert "linearization_level: 2" in capfd.readouterr().err
    for text, complaint in [
        ("no_such:1", "cannot read"),
        ("enumerate_all_solutions:true", "alone"),
    ]:
        with pytest.raises(eprime.UsageError, match=complaint):
            eprime.solve(KNAPSACK, cp_sat=True, solver_options=f"--params={text}")


@needs("ortools")
def test_cp_sat_gets_a_whole_and_feasible_hint(capfd):
    """The values come from a response, whose fields are views that end with it."""
    options, hint = "-p 1 --params log_search_progress:true", {"take": [True] * 3 + [False] * 27}
    eprime.solve(KNAPSACK, cp_sat=True, solver_options=options, hint=hint)
    assert "hint is complete and is feasible" in capfd.readouterr().err


@needs("ortools")
def test_a_solution_within_cp_sat_s_own_gap_is_not_called_optimal():
    options = "-p 1 --params absolute_gap_limit:9999,cp_model_presolve:false,linearization_level:0"
    assert eprime.solve(KNAPSACK, cp_sat=True, solver_options=options).status == "satisfiable"


@needs("ortools")
@pytest.mark.parametrize("start", ["", "del os.fork"])
def test_a_script_may_end_while_cp_sat_is_listing(start):
    script = f"""import os\n{start}\nimport eprime
model = "find x : matrix indexed by [int(1..30)] of int(1..3) such that sum(x) > 31"
stream = eprime.solutions(model, flags="--cp-sat")
print(sum(next(stream)["x"]) > 31)"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")


@pytest.mark.parametrize(
    "flags", ["--portfolio-config -sat", pytest.param("--cp-sat", marks=needs("ortools"))]
)
def test_a_search_outlives_the_thread_that_began_it(flags):
    model = "find x : matrix indexed by [int(1..30)] of int(1..3) such that sum(x) > 31"
    with closing(eprime.solutions(model, flags=flags)) as stream:
        with ThreadPoolExecutor(1) as pool:
            pool.submit(next, stream).result()
        assert len(list(itertools.islice(stream, 1500))) == 1500


@needs("minizinc")
def test_minizinc_leaves_no_files_when_it_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    model = "find x : matrix indexed by [int(1..30)] of int(1..3) such that sum(x) > 31"
    stream = eprime.solutions(model, flags="-minizinc -S0")
    next(stream)
    stream.close()
    assert os.listdir(tmp_path) == []


KNAPSACK = """find take : matrix indexed by [int(1..30)] of bool
maximising sum i : int(1..30) . (i * i % 37 + 5) * take[i]
such that (sum i : int(1..30) . (i * 17 % 23 + 4) * take[i]) <= 150"""
PAIRS = "find x, y : int(1..5) maximising x such that x != y, x + y != 6"


@pytest.mark.parametrize(
    ("flags", "script"),
    [
        ("-sat -sat-family lingeling", "print('c s UNKNOWN')"),
        ("-maxsat -solver-options -cpu-lim=1", "time.sleep(1); sys.exit(1)"),
    ],
)
def test_a_sat_solver_s_own_time_limit_is_no_failure(flags, script, tmp_path):
    binary = program(tmp_path, "solver", script)
    assert eprime.solve(PAIRS, flags=flags, satsolver_bin=binary).status == "unknown"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_an_all_solutions_solver_is_stopped_when_it_has_listed_enough(tmp_path):
    endless = "out = open(sys.argv[2], 'w')\nwhile True: out.write('1 0\\n')"
    options = {"flags": "-sat -S0 -sat-family bc_minisat_all", "total_timelimit": 60}
    model = "find x : matrix indexed by [int(1..4)] of bool"
    result = eprime.solve(
        model, satsolver_bin=program(tmp_path, "a", endless), num_solutions=3, **options
    )
    assert len(result.solutions) == 3
    with pytest.raises(eprime.SolverError, match="without an answer"):
        eprime.solve(model, satsolver_bin=program(tmp_path, "silent", ""), **options)


@needs("fzn-gecode")
def test_without_process_groups_a_solver_still_runs(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "killpg")
    monkeypatch.setattr("eprime_solvers.processes.process.SolverProcess._has_warned", False)
    warnings = []
    answers, _ = solve(GecodeBackend(), pair_in_a_budget(), tmp_path, warn=warnings.append)
    assert answers[-1].objective == (83,)
    assert ["may keep running" in text for text in warnings] == [True]
