"""Enumeration, optimisation, limits, faults and saved output, on each constraint solver."""

import json
import random
import subprocess
import sys
import threading
import time
from itertools import combinations

import pytest
from support.flat_cases import Model, every_backend, solve
from xdsl.context import Context

from eprime_dialects.semantics.domain import BOOL
from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.cpsat.backend import CpSatBackend
from eprime_solvers.flatzinc.backend import ChuffedBackend, GecodeBackend, MiniZincBackend
from eprime_solvers.minion.backend import MinionBackend
from eprime_solvers.protocol import Outcome, Request

needs = pytest.mark.needs


def ordered_pairs():
    """x < y in 0..3, which has six solutions."""
    model = Model()
    x, y = model.var(range(4), "x"), model.var(range(4), "y")
    model.add("linear", (x, y), (1, -1), "le", -1, "holds")
    model.find()
    return model, x, y


def market_split():
    """A few equations over Booleans, which no solver decides in hours."""
    model, draw = Model(), random.Random(0)
    flags = [model.var(BOOL) for _ in range(80)]
    for _ in range(9):
        weights = tuple(draw.randrange(100) for _ in flags)
        model.add("linear", flags, weights, "eq", sum(weights) // 2, "holds")
    return model.find()


def best_pair():
    model, x, y = ordered_pairs()
    goal = model.var(range(-20, 20), "")
    model.add("linear", (x, y, goal), (-4, 1, -1), "eq", 0, "holds")
    model.add("objective", (x,), (-1,), 10, True)
    model.add("objective", (y,), (1,), 0, True)
    model.add("goal", (goal,), True)
    return model.module


@every_backend
@pytest.mark.parametrize("wanted", [1, 4, 9])
def test_a_number_of_solutions(backend, wanted, tmp_path):
    answers, outcome = solve(backend, ordered_pairs()[0].module, tmp_path, wanted)
    found = {tuple(answer.cells) for answer in answers}
    assert len(answers) == len(found) == min(wanted, 6)
    assert all(x < y for x, y in found)
    assert outcome.complete == (wanted > 6)
    assert not outcome.timed_out


@every_backend
def test_distinct_on_the_branching_values_despite_many_free_variables(backend, tmp_path):
    model = Model()
    x, y, flag = model.var(range(3)), model.var(range(9)), model.var(BOOL)
    model.add("linear", (x, flag), (1, 1), "ne", 2, "holds")
    for _ in range(30):
        model.var(range(3))
    model.find()
    model.add("search", (model.view(flag), x, model.view(y, [4]), x), "sdf", True)
    answers, outcome = solve(backend, model.module, tmp_path)
    keys = sorted((a.cells[0], a.cells[2], a.cells[1] == 4) for a in answers)
    pairs = [(0, 0), (0, 1), (1, 0), (2, 1)]
    assert keys == [(*pair, four) for pair in pairs for four in (False, True)]
    assert outcome.complete


@every_backend
def test_branching_on_nothing_gives_one_solution(backend, tmp_path):
    model, _, _ = ordered_pairs()
    model.add("search", (), "static", True)
    answers, outcome = solve(backend, model.module, tmp_path)
    assert (len(answers), outcome.complete) == (1, True)


@every_backend
def test_free_auxiliaries_repeat_no_solution(backend, tmp_path):
    model, x, _ = ordered_pairs()
    for _ in range(30):
        model.add("linear", (x, model.var(BOOL, "")), (1,), "le", 1, "implies")
    answers, outcome = solve(backend, model.module, tmp_path)
    assert (len(answers), outcome.complete) == (6, True)


@every_backend
def test_lexicographic_optimum(backend, tmp_path):
    answers, outcome = solve(backend, best_pair(), tmp_path)
    objectives = [answer.objective for answer in answers]
    assert objectives == sorted(set(objectives))
    assert (answers[-1].cells, objectives[-1], outcome.complete) == ([0, 3], (10, 3), True)


@every_backend
def test_optimum_of_a_variable_that_is_not_branched_on(backend, tmp_path):
    model = Model()
    x, y = model.var(range(2)), model.var(range(6))
    model.add("search", (x,), "static", True)
    model.add("objective", (y,), (1,), 0, True)
    model.add("goal", (y,), True)
    answers, outcome = solve(backend, model.find(), tmp_path)
    assert (answers[-1].objective, outcome.complete) == ((5,), True)


@every_backend
def test_constant_objective(backend, tmp_path):
    model, _, _ = ordered_pairs()
    model.add("objective", (model.const(3),), (2,), 1, False)
    model.add("goal", (model.var([3], ""),), False)
    answers, outcome = solve(backend, model.module, tmp_path)
    assert ([answer.objective for answer in answers], outcome.complete) == ([(7,)], True)


@every_backend
def test_a_deadline_is_not_unsatisfiability(backend, tmp_path):
    answers, outcome = solve(backend, market_split(), tmp_path, deadline=time.monotonic() + 0.3)
    assert (answers, outcome.timed_out, outcome.complete) == ([], True, False)


@every_backend
def test_stopping_an_endless_enumeration(backend, tmp_path):
    model = Model()
    for _ in range(40):
        model.var(range(3))
    stop, outcome = threading.Event(), Outcome()
    for _ in backend.solve(model.find(), Request(None, stop=stop), outcome):
        stop.set()
    assert (outcome.timed_out, outcome.complete) == (True, False)


@pytest.mark.parametrize(
    ("backend", "options"),
    [
        pytest.param(MinionBackend(), "-nodelimit 50", marks=needs("minion")),
        pytest.param(MinionBackend(preprocess="None"), "-timelimit 1", marks=needs("minion")),
        pytest.param(GecodeBackend(), "-t 100", marks=needs("fzn-gecode")),
        pytest.param(ChuffedBackend(), "-t 100", marks=needs("fzn-chuffed")),
        pytest.param(MiniZincBackend(), "--time-limit 200", marks=needs("minizinc")),
        pytest.param(CpSatBackend(), "-t 1 --threads=1", marks=needs("ortools")),
    ],
)
def test_a_limit_of_the_solver_is_not_unsatisfiability(backend, options, tmp_path):
    answers, outcome = solve(backend, market_split(), tmp_path, solver_options=options.split())
    assert (answers, outcome.timed_out, outcome.complete) == ([], True, False)


@every_backend
def test_an_unknown_solver_option_is_named(backend, tmp_path):
    with pytest.raises((SolverError, UsageError), match=r"frobnicate|[uU]sage"):
        solve(backend, ordered_pairs()[0].module, tmp_path, solver_options=["--frobnicate"])


@pytest.mark.parametrize("make", [MinionBackend, MiniZincBackend, ChuffedBackend])
class TestFaultySolvers:
    def run(self, make, folder, script):
        program = folder / "broken"
        program.write_text(f"#!{sys.executable} -S\n{script}\n")
        program.chmod(0o755)
        solve(make(str(program)), ordered_pairs()[0].module, folder)

    def test_missing(self, make, tmp_path):
        with pytest.raises(SolverError, match=r"absent was not found.*-sat"):
            solve(make(str(tmp_path / "absent")), ordered_pairs()[0].module, tmp_path)

    def test_crash(self, make, tmp_path):
        with pytest.raises(SolverError, match=r"exit code 1:\nout of luck"):
            self.run(make, tmp_path, "raise SystemExit('out of luck')")

    def test_nonsense(self, make, tmp_path):
        with pytest.raises(SolverError, match=r"without an answer:\nhello"):
            self.run(make, tmp_path, "print('hello')")

    def test_half_a_solution(self, make, tmp_path):
        with pytest.raises(SolverError, match="gave a solution"):
            self.run(make, tmp_path, r"print('Sol: 1\nx = 1;\n----------')")


def saved(backend, module, folder, command):
    """Run a solver by hand on the emitted file; return the symbols and what it printed."""
    path = folder / f"model{backend.suffix}"
    with path.open("w") as file:
        backend.emit(Context(), module, file)
    words = [*command.split(), path.name]
    printed = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True).stdout
    return json.loads(json.dumps(backend.symbols(module))), printed


@pytest.mark.parametrize(
    ("backend", "command"),
    [
        pytest.param(MinionBackend(), "minion", marks=needs("minion")),
        pytest.param(GecodeBackend(), "fzn-gecode -s", marks=needs("fzn-gecode")),
        pytest.param(ChuffedBackend(), "fzn-chuffed -a", marks=needs("fzn-chuffed")),
        pytest.param(MiniZincBackend(), "minizinc", marks=needs("minizinc")),
    ],
)
def test_saved_output(backend, command, tmp_path):
    symbols, printed = saved(backend, best_pair(), tmp_path, command)
    outcome = Outcome()
    *_, best = backend.read_output(symbols, printed, outcome)
    assert (best, outcome.complete) == (([0, 3], (10, 3)), True)
    with pytest.raises(SolverError, match="neither a solution nor a verdict"):
        list(backend.read_output(symbols, "hello", Outcome()))


@needs("minion")
def test_saved_solution_table_of_minion(tmp_path):
    backend = MinionBackend()
    symbols, _ = saved(
        backend, ordered_pairs()[0].module, tmp_path, "minion -findallsols -solsout s"
    )
    answers = backend.read_output(symbols, (tmp_path / "s").read_text(), Outcome())
    assert [tuple(answer.cells) for answer in answers] == list(combinations(range(4), 2))


@needs("ortools")
def test_saved_response_of_cp_sat():
    from ortools.sat.python import cp_model_helper

    from eprime_backends.common.flat_model import FlatModel

    backend, module, outcome = CpSatBackend(), best_pair(), Outcome()
    model = cp_model_helper.CpModelProto()
    assert model.parse_text_format(backend.translate(FlatModel(module)).text)
    response = str(cp_model_helper.SolveWrapper().solve(model))
    answers = list(backend.read_output(backend.symbols(module), response, outcome))
    assert (answers, outcome.complete) == ([([0, 3], (10, 3))], True)


@every_backend
def test_statistics(backend, tmp_path):
    _, outcome = solve(backend, best_pair(), tmp_path)
    assert outcome.statistics["SolverTotalWallTime"] > 0
    assert "SolverNodes" in outcome.statistics or backend.binary == "fzn-gecode"
