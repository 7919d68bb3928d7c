"""The SAT and MaxSAT back ends, through real solvers."""

import io
import os
import random
import shutil
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise, product

import pytest
from pysat.formula import CNF, WCNF
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

import eprime
from eprime_backends.sat.dimacs import clause_text
from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf
from eprime_dialects.sat import Number
from eprime_dialects.semantics.domain import BOOL
from eprime_dialects.semantics.matrix import Shape
from eprime_dialects.support.blocks import Inserter
from eprime_dialects.support.errors import SolverError, UnsupportedError, UsageError
from eprime_solvers.protocol import Outcome, Request
from eprime_solvers.sat.backend import SatBackend
from eprime_solvers.sat.maxsat import MaxSatBackend


def external(family):
    return pytest.param(f"-sat -sat-family {family}", marks=pytest.mark.needs(family))


SOLVERS = [
    "-sat",
    "-sat -sat-family glucose -interactive-solver",
    "-sat -sat-family minisat -interactive-solver",
    "-sat -sat-family bc_minisat_all -interactive-solver",
    "-maxsat",
    *map(external, ["cadical", "minisat", "kissat"]),
    pytest.param("-maxsat -satsolver-bin rc2.py", marks=pytest.mark.needs("rc2.py")),
]


def module_of(clauses, variables, cells=(), objectives=()):
    module, cnf = ModuleOp([]), Cnf()
    emit = Inserter(module.body.block).emit_with
    for clause in clauses:
        cnf.add(*clause)
    ops = [(sat.ProblemOp, variables), (sat.ClausesOp, cnf.take())]
    ops += [(sat.FindOp, "x", Shape((), BOOL), (cell,)) for cell in cells]
    ops += [(sat.ObjectiveOp, *objective) for objective in objectives]
    for cls, *data in ops:
        emit(cls, (), cls.properties_of(tuple(data)))
    return module


def pigeons(holes, soft=False):
    """One pigeon too many. If `soft`, the last may stay out, at a cost."""
    rows = [range(3 + at * holes, 3 + (at + 1) * holes) for at in range(holes + 1)]
    clauses = [(-a, -b) for column in zip(*rows, strict=True) for a, b in combinations(column, 2)]
    clauses += [*rows[:-1], [*rows[-1], *[2] * soft]]
    cost = Number(0, (1,), (2,))
    return module_of(clauses, rows[-1][-1], [cost], [(False, "order", (cost, cost))] * soft)


def run(backend, module, **settings):
    outcome = Outcome()
    return list(backend.solve(module, Request(**settings), outcome)), outcome


def script(folder, text):
    path = folder / "a solver"
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return str(path)


@pytest.fixture
def empty_path(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))


def test_empty_clauses_have_lines_of_their_own():
    assert clause_text([0, 0, 10, -20, 0, 0, 0, 3, 0]) == "0\n0\n10 -20 0\n0\n0\n3 0\n"


@pytest.mark.parametrize("variables", [30, 500_000])
def test_large_blocks_are_written_whole(variables):
    rng = random.Random(0)
    clauses = [[rng.randint(2, variables), -rng.randint(2, variables)] for _ in range(30_000)]
    module = module_of(clauses, variables)
    plain, weighted = io.StringIO(), io.StringIO()
    SatBackend().emit(Context(), module, plain)
    assert SatBackend().sizes(module) == {"SATVars": variables, "SATClauses": 30_001}
    MaxSatBackend().emit(Context(), module, weighted)
    assert CNF(from_string=plain.getvalue()).clauses == [[1], *clauses]
    assert WCNF(from_string=weighted.getvalue()).hard == [[1], *clauses]


@pytest.mark.parametrize("flags", SOLVERS)
def test_enumeration_includes_unconstrained_variables(flags):
    model = "find x : int(1, 3..4) find b : bool such that x != 3 \\/ b"
    found = eprime.solutions("find free : bool " + model, flags=f"{flags} -O0")
    expected = [row for row in product((1, 3, 4), (0, 1), (0, 1)) if row[:2] != (3, 0)]
    if "rc2" not in flags:  # each of its runs starts Python
        assert sorted((each["x"], each["b"], each["free"]) for each in found) == expected
    found = eprime.solutions(model.replace("such", "branching on [b] such"), flags=f"{flags} -O0")
    assert sorted(each["b"] for each in found) == [False, True]


@pytest.mark.parametrize("flags", SOLVERS)
def test_lexicographic_optimum_and_unsatisfiability(flags):
    model = "find x, y : int(-3..6) maximising [x + y, -2 * x] such that 2 * x + 3 * y <= 11, y > 0"
    best = max((x + y, -2 * x) for x in range(-3, 7) for y in range(1, 7) if 2 * x + 3 * y <= 11)
    result = eprime.solve(model, flags=f"{flags} -O0")
    assert (result.status, result.objective) == ("optimal", list(best))
    result = eprime.solve(model + ", x * y = 7", flags=f"{flags} -O0")
    assert result.status == "unsatisfiable"


@pytest.mark.parametrize("family", ["kissat", "lingeling", "glucose", "nbc_minisat_all"])
def test_python_sat_stands_in_for_a_missing_program(family, empty_path):
    module = module_of([(2, 3)], 3, [Number(0, (1, 2), (2, 3))])
    answers, outcome = run(SatBackend(family), module, solutions=None)
    assert sorted(answer.cells[0] for answer in answers) == [1, 2, 3]
    assert outcome.complete


def test_a_value_with_two_spellings_is_yielded_once():
    answers, _ = run(SatBackend(), module_of([], 3, [Number(0, (1, 1), (2, 3))]), solutions=None)
    assert sorted(answer.cells[0] for answer in answers) == [0, 1, 2]


@pytest.mark.parametrize("strategy", ["bisect", "linear", "unsat", None, "maxsat"])
def test_optima_of_random_problems(strategy):
    is_soft = strategy == "maxsat"
    backend = MaxSatBackend() if is_soft else SatBackend(strategy=strategy)
    for seed in range(60):
        rng = random.Random(seed)
        literals = [rng.choice([x, -x]) for x in range(2, 10)]
        clauses = [rng.sample(literals, 2) for _ in range(rng.randint(0, 9))]
        clauses += [[-x for x in rng.sample(literals, 2)] for _ in range(rng.randint(0, 6))]
        objectives = []
        for part in (literals[:5], literals[4:]):
            encoding = "soft" if is_soft else rng.choice(["order", "binary"])
            weights = [1 << k if encoding == "binary" else rng.randint(1, 40) for k in range(5)]
            if encoding == "order":
                clauses += [(a, -b) for a, b in pairwise(part)]
            cost = Number(rng.randint(-9, 9), tuple(weights[: len(part)]), tuple(part))
            value = Number(-cost.offset, tuple(-w for w in cost.weights), cost.literals)
            maximise = rng.random() < 0.5
            objectives.append((maximise, encoding, (value if maximise else cost, cost)))
        costs = [
            [
                offset + sum(w for w, x in zip(weights, part, strict=True) if x in true)
                for _, _, (_, (offset, weights, part, _)) in objectives
            ]
            for true in map(set, product(*[(x, -x) for x in literals]))
            if all(true.intersection(clause) for clause in clauses)
        ]
        answers, outcome = run(backend, module_of(clauses, 9, (), objectives))
        signs = [-1 if maximise else 1 for maximise, _, _ in objectives]
        found = [list(map(int.__mul__, signs, answer.objective)) for answer in answers]
        assert outcome.complete
        assert found[-1:] == sorted(costs)[:1], seed
        assert all(a > b for a, b in pairwise(found))


def test_unsat_strategy_crosses_a_huge_range_in_few_steps():
    model = "find x, y : int(0..10**12) minimising x such that x - 3 * y = 123456789012"
    result = eprime.solve(model, flags="-sat -O0 -opt-strategy unsat")
    assert (result.status, result.objective) == ("optimal", 123456789012)
    assert 0 < sum(line.startswith("Testing value: ") for line in result.messages) < 120


def test_progress_lines_speak_of_values_not_costs():
    model = "find x, y : int(1..9) maximising x such that x * y = 14"
    messages = eprime.solve(model, flags="-sat -O0 -opt-strategy bisect").messages
    assert messages[0] == "In dichotomic search, lower: 1 upper: 9"
    assert "While optimising, found value: 7" in messages
    assert "In dichotomic search, lower: 8 upper: 9 midpoint: 9" in messages


@pytest.mark.parametrize("family", [None, "minisat", "kissat"])
def test_a_search_in_another_thread_stops_on_request(family, empty_path):
    stop = threading.Event()
    with ThreadPoolExecutor() as pool:
        running = pool.submit(run, SatBackend(family), pigeons(14), stop=stop)
        threading.Timer(0.2, stop.set).start()
        answers, outcome = running.result(60)
    assert (answers, outcome.complete, outcome.timed_out) == ([], False, True)


@pytest.mark.parametrize("backend", [SatBackend(), MaxSatBackend()])
def test_the_best_solution_survives_a_stop(backend):
    request, outcome = Request(), Outcome()
    for answer in backend.solve(pigeons(6, soft=True), request, outcome):
        assert answer.objective == (1,)
        request.stop.set()
    assert (request.stop.is_set(), outcome.complete, outcome.timed_out) == (True, False, True)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_is_a_keyboard_interrupt():
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run(SatBackend(), pigeons(14))
    finally:
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize(
    ("family", "options"),
    [
        (None, "-cpulimit 0.1"),
        pytest.param("cadical", "-t 1", marks=pytest.mark.needs("cadical")),
        pytest.param("kissat", "--time=1", marks=pytest.mark.needs("kissat")),
        pytest.param("minisat", "-cpu-lim=1", marks=pytest.mark.needs("minisat")),
    ],
)
def test_a_solvers_own_time_limit_is_not_unsatisfiability(family, options):
    answers, outcome = run(SatBackend(family), pigeons(30), solver_options=options.split())
    assert (answers, outcome.complete, outcome.timed_out) == ([], False, True)


@pytest.mark.parametrize("options", ["--plain", "-t", "--time=soon"])
def test_the_embedded_solver_refuses_other_options_by_name(options):
    with pytest.raises(UsageError, match=options):
        run(SatBackend(), pigeons(2), solver_options=[options])


@pytest.mark.needs("cadical")
def test_a_failure_quotes_the_solver():
    with pytest.raises(SolverError, match=r"(?s)exit code 1.*--no-such-thing"):
        run(SatBackend("cadical"), pigeons(2), solver_options=["--no-such-thing"])
    with pytest.raises(SolverError, match="was not found"):
        run(SatBackend("cadical", "no-such-solver"), pigeons(2))


@pytest.mark.needs("sh")
@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("echo s SATISFIABLE; echo v 1 2", "did not print it"),
        ("echo s SATISFIABLE; echo v 1 2 0", "does not satisfy"),
        ("echo s SATISFIABLE; echo v 1 9 0", "unknown to us"),
        ("echo s SATISFIABLE; echo v 1 x 0", "cannot be read"),
        ("true", "without an answer"),
    ],
)
def test_a_faulty_reply_is_an_error(body, message, tmp_path):
    module = module_of([], 2, [Number(0, (1,), (2,))])
    with pytest.raises(SolverError, match=message):
        run(SatBackend("cadical", script(tmp_path, body)), module, solutions=None)


@pytest.mark.needs("sh")
def test_a_list_of_all_solutions_is_projected_and_completed(tmp_path):
    binary = script(tmp_path, 'printf "1 2 3 0\\n1 2 -3 0\\n1 -2 3 4 0\\n" > "$2"')
    module = module_of([(2, 3), (2, 4)], 4, [Number(0, (1, 2), (2, 4))])
    answers, outcome = run(SatBackend("bc_minisat_all", binary), module, solutions=None)
    assert sorted(answer.cells[0] for answer in answers) == [1, 2, 3]
    assert outcome.complete


@pytest.mark.needs("rc2.py")
@pytest.mark.parametrize("classic", [False, True])
@pytest.mark.parametrize("style", [[], ["--vnew"]])
def test_both_wcnf_dialects_and_both_styles_of_values(classic, style):
    backend = MaxSatBackend(binary="rc2.py", classic=classic)
    answers, outcome = run(backend, pigeons(3, soft=True), solver_options=style)
    assert ([tuple(answer) for answer in answers], outcome.complete) == ([([1], (1,))], True)


def test_weights_past_63_bits_are_refused_in_a_file_but_solved_in_process():
    cost = Number(0, (2**70, 3), (2, 3))
    module = module_of([(2, 3)], 3, (), [(False, "soft", (cost, cost))])
    with pytest.raises(UnsupportedError, match="63 bits"):
        MaxSatBackend().emit(Context(), module, io.StringIO())
    assert run(MaxSatBackend(), module)[0][-1].objective == (3,)


@pytest.mark.needs("cadical")
def test_saved_output_is_read_back(tmp_path):
    backend, path = SatBackend(), tmp_path / "problem.cnf"
    module = module_of([(2,), (-3,), (4,)], 5, [Number(-1, (1, 2, 4), (2, 3, 4))])
    with path.open("w") as stream:
        backend.emit(Context(), module, stream)
    text = subprocess.run([shutil.which("cadical"), path], capture_output=True, text=True).stdout
    (answer,) = backend.read_output(backend.symbols(module), text, Outcome())
    assert answer.cells == [4]


@pytest.mark.parametrize(
    ("backend", "text", "cells", "complete"),
    [
        (SatBackend(), "SAT\n1 -2 3 0\n", [[2]], False),
        (SatBackend(), "UNSAT\n", [], True),
        (SatBackend(), "c UNKNOWN\n", [], False),
        (MaxSatBackend(), "s OPTIMUM FOUND\nv 110\n", [[1]], False),
        (MaxSatBackend(), "v 1 2\nv 3\ns OPTIMUM FOUND\n", [[3]], False),
        (MaxSatBackend(), "o 2\nv 111\no 1\nv 1 -2 -3 0\n", [[3], [0]], False),
    ],
)
def test_styles_of_saved_output(backend, text, cells, complete):
    symbols, outcome = backend.symbols(module_of([], 3, [Number(0, (1, 2), (2, 3))])), Outcome()
    assert [answer.cells for answer in backend.read_output(symbols, text, outcome)] == cells
    assert outcome.complete == complete
    with pytest.raises(SolverError, match="no answer"):
        list(backend.read_output(symbols, "c nothing here\n", outcome))
