"""The anytime search, through the real embedded solvers."""

import os
import random
import signal
import threading
import time
from functools import cache
from itertools import islice, pairwise, permutations, product
from operator import mul

import pytest

import eprime
from eprime.compile.driver import Driver
from eprime.options.settings import parse_options
from eprime.solving.interface import Interface
from eprime.solving.solver import with_narrowing
from eprime_backends.sat.problem import Problem
from eprime_dialects.support.errors import SolverError
from eprime_solvers.processes.forking import CAN_FORK
from eprime_solvers.protocol import Answer, News, Outcome, Request
from eprime_solvers.sat import tuning
from eprime_solvers.sat.engines import Engine, ForkedEngine

_rng = random.Random(5)
FAR = [[_rng.randint(1, 60) for _ in range(7)] for _ in range(7)]
TOUR = f"""letting far be {FAR}
find stop : matrix indexed by [int(1..7)] of int(1..7)
minimising sum i : int(1..6) . far[stop[i], stop[i + 1]]
such that allDiff(stop)"""
GAIN, WEIGHT = ([_rng.randint(5, 40) for _ in range(14)] for _ in range(2))
KNAPSACK = f"""letting gain be {GAIN} letting weight be {WEIGHT}
find take : matrix indexed by [int(1..14)] of bool
find total : int(0..9999)
maximising total
such that total = (sum i : int(1..14) . gain[i] * take[i]),
    (sum i : int(1..14) . weight[i] * take[i]) <= 120"""
JOBS = """letting length be [30, 50, 20, 40]
find start : matrix indexed by [int(1..4)] of int(0..3000000)
find end : int(0..3000000)
minimising end
such that disjunctive(start, length), forAll j : int(1..4) . start[j] + length[j] <= end"""


def length_of(stops):
    return sum(FAR[a - 1][b - 1] for a, b in pairwise(stops))


@cache
def shortest_tour():
    return min(permutations(range(1, 8)), key=length_of)


def best_gain():
    best = [0] * 121
    for gain, weight in zip(GAIN, WEIGHT, strict=True):
        best = [max(b, best[r - weight] + gain) if r >= weight else b for r, b in enumerate(best)]
    return best[-1]


def lowered(model, *flags):
    driver = Driver(parse_options(["-sat", *flags]), solving=True)
    module = driver.load(driver.read_text(model, "model"))
    driver.lower(module)
    return driver, module


def search(model, *flags, **settings):
    driver, module = lowered(model, *flags)
    outcome = Outcome()
    return driver.target.solve(module, Request(**settings), outcome), outcome


def test_solutions_improve_and_bounds_rise_until_they_meet():
    bounds, optimum = [], length_of(shortest_tour())
    answers, outcome = search(TOUR, on_bound=bounds.append)
    values = [length_of(answer.cells) for answer in answers]
    assert values == sorted(set(values), reverse=True)
    assert bounds == sorted(set(bounds))
    assert len(bounds) > 2
    assert (values[-1], outcome.bound, outcome.complete) == (optimum, optimum, True)


@pytest.mark.parametrize("flags", ["-sat", "-maxsat", "-sat -seed -7", f"-sat -seed {10**30}"])
def test_an_objective_that_names_a_sum(flags):
    result = eprime.solve(KNAPSACK, flags=flags)
    assert (result.status, result.objective) == ("optimal", best_gain())
    assert f"While optimising, found value: {best_gain()}" in result.messages


@pytest.mark.parametrize("model", [TOUR, KNAPSACK])
def test_neighbourhoods_alone_reach_the_optimum(model, monkeypatch):
    monkeypatch.setattr(tuning, "PROVING_SHARE", (0, 0))
    monkeypatch.setattr(tuning, "CORES_SHARE", (0, 0))
    optimum = length_of(shortest_tour()) if model is TOUR else best_gain()
    request_count = iter(range(3000))

    def news():
        assert next(request_count, None) is not None, "too many steps"
        return News()

    answers, _ = search(model, news=news)
    assert any(answer.objective == (optimum,) for answer in answers)


def test_linear_constraints_bound_the_objective_before_any_proving(monkeypatch):
    monkeypatch.setattr(tuning, "PROVING_SHARE", (0, 0))
    monkeypatch.setattr(tuning, "CORES_SHARE", (0, 0))
    stop = threading.Event()
    steps = iter(range(10))

    def news():
        if next(steps, None) is None:
            stop.set()
        return News()

    answers, outcome = search(KNAPSACK, stop=stop, news=news)
    assert list(answers)
    assert best_gain() <= outcome.bound < best_gain() + max(GAIN) < sum(GAIN)


def test_optima_of_random_linear_programs():
    for seed in range(25):
        rng = random.Random(seed)
        goal, *rows = [[rng.randint(-30, 30) for _ in range(9)] for _ in range(rng.randint(2, 4))]
        bounds = [rng.randint(-15, 25) for _ in rows]
        model = f"""letting goal be {goal} letting rows be {rows} letting bounds be {bounds}
        find x : matrix indexed by [int(1..9)] of int(-1, 2)
        minimising sum i : int(1..9) . goal[i] * x[i]
        such that forAll r : int(1..{len(rows)}) .
            (sum i : int(1..9) . rows[r, i] * x[i]) <= bounds[r]"""
        best = min(
            sum(map(mul, goal, x))
            for x in product((-1, 2), repeat=9)
            if all(sum(map(mul, row, x)) <= b for row, b in zip(rows, bounds, strict=True))
        )
        result = eprime.solve(model, flags="-sat -O1")
        assert (result.status, result.objective) == ("optimal", best), seed


def test_a_seed_fixes_the_sequence_of_solutions():
    def sequence(seed):
        return [answer.cells for answer in islice(search(model, "-seed", str(seed))[0], 4)]

    model = """find x : matrix indexed by [int(1..16)] of int(1..16)
    minimising sum i : int(1..15) . [[(a * a * 7 + b * 31 + a * b) % 53 | a : int(1..16)]
        | b : int(1..16)][x[i], x[i + 1]]
    such that allDiff(x)"""
    assert sequence(3) == sequence(3) != sequence(4)


def test_levels_of_a_lexicographic_objective():
    model = TOUR.replace("minimising ", "minimising [|stop[1] - stop[7]|, ").replace(
        "]]\ns", "]]]\ns"
    )
    best = min([abs(s[0] - s[6]), length_of(s)] for s in permutations(range(1, 8)))
    result = eprime.solve(model, flags="-sat")
    assert (result.status, result.objective) == ("optimal", best)


def test_a_foreign_optimum_is_proved_and_not_repeated():
    stops = shortest_tour()
    answers, outcome = search(TOUR, news=lambda: News(Answer(stops, (length_of(stops),))))
    assert (list(answers), outcome.complete, outcome.bound) == ([], True, length_of(stops))


def test_only_improvements_on_a_foreign_solution_are_yielded():
    stops = sorted(permutations(range(1, 8)), key=length_of)[9]
    answers, _ = search(TOUR, news=lambda: News(Answer(stops, (length_of(stops),))))
    values = [answer.objective[0] for answer in answers]
    assert length_of(stops) > values[0] >= values[-1] == length_of(shortest_tour())


@pytest.mark.parametrize("flags", [[], ["-opt-strategy", "linear"]])
def test_the_first_solution_follows_a_partial_hint(flags):
    answers, _ = search(TOUR, *flags, hint=[7, None, 2, None, None, 5, None])
    (first,) = islice(answers, 1)
    assert [first.cells[at] for at in (0, 2, 5)] == [7, 2, 5]


def test_a_hint_that_cannot_be_completed_is_a_warning():
    warnings = []
    model = "find x, y, z, w : int(1..9) such that x + y = z, w != z"
    answers, _ = search(model, "-O0", hint=[8, 7, None, 4], warn=warnings.append)
    ((x, y, z, w),) = [answer.cells for answer in answers]
    assert (x + y, w, len(warnings)) == (z, 4, 1)


def test_a_loose_horizon_is_narrowed(monkeypatch):
    monkeypatch.setattr(tuning, "WORK_BEFORE_NARROWING", 0)
    driver, module = lowered(JOBS)
    narrow = with_narrowing(Request(), driver, Interface.of(module)).narrow
    problems, outcome = [], Outcome()

    def recording(objective):
        narrowed = narrow(objective)
        problems.append(Problem(narrowed))
        return narrowed

    request = Request(narrow=recording)
    *_, best = driver.target.solve(module, request, outcome)
    assert (best.objective, outcome.complete) == ((140,), True)
    assert Problem(module).objectives[0].encoding != problems[0].objectives[0].encoding == "order"


@pytest.mark.skipif(not CAN_FORK, reason="needs fork")
def test_a_solver_in_a_child_process_gives_the_same_solutions(monkeypatch):
    def sequence(work_before_fork):
        monkeypatch.setattr(tuning, "WORK_BEFORE_FORK", work_before_fork)
        return [answer.cells for answer in search(TOUR, "-opt-strategy", "linear")[0]]

    assert sequence(0) == sequence(5000) == sequence(10**9)


@pytest.mark.skipif(not CAN_FORK, reason="needs fork")
def test_a_large_problem_under_a_time_limit_is_searched_alike_in_children(monkeypatch):
    def sequence(literals):
        monkeypatch.setattr(tuning, "LITERALS_BEFORE_FORK", literals)
        monkeypatch.setattr(tuning, "WORK_BEFORE_FORK", 0)
        return [answer.cells for answer in search(TOUR, deadline=time.monotonic() + 600)[0]]

    assert sequence(0) == sequence(10**9)


@pytest.mark.skipif(not CAN_FORK, reason="needs fork")
def test_a_killed_child_is_an_error_and_a_closed_one_is_gone():
    problem = Problem(lowered(TOUR)[1])
    killed, closed = (ForkedEngine(Engine("cadical195", problem, lambda: False)) for _ in range(2))
    os.kill(killed.process.pid, signal.SIGKILL)
    with pytest.raises(SolverError, match="ended by signal 9"):
        killed.load()
    pid = closed.process.pid
    killed.close()
    closed.close()
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)
